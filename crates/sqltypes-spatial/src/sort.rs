//! The crate's sorts.
//!
//! The standard library's sort is compiled anew for each call of it, and in WebAssembly those copies made up a
//! twentieth of what a browser downloads. So there all calls share one sort, which works on positions.

use std::cmp::Ordering;

const SHARES_ONE_SORT: bool = cfg!(target_family = "wasm");

/// Sorts the items. Equal ones may change places.
pub(crate) fn by<T>(items: &mut [T], compare: impl FnMut(&T, &T) -> Ordering) {
    if SHARES_ONE_SORT {
        through_positions(items, compare)
    } else {
        items.sort_unstable_by(compare)
    }
}

/// Sorts the items by a key. Those with equal keys may change places.
pub(crate) fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if SHARES_ONE_SORT {
        through_positions(items, |a, b| key(a).cmp(&key(b)));
    } else {
        items.sort_unstable_by_key(key);
    }
}

/// Sorts the items, and keeps equal ones in their order.
pub(crate) fn stably_by<T>(items: &mut [T], compare: impl FnMut(&T, &T) -> Ordering) {
    if SHARES_ONE_SORT { through_positions(items, compare) } else { items.sort_by(compare) }
}

fn through_positions<T>(items: &mut [T], mut compare: impl FnMut(&T, &T) -> Ordering) {
    let sources = sorted_positions(items.len(), &mut |a, b| compare(&items[a], &items[b]));
    rearrange(sources, &mut |a, b| items.swap(a, b));
}

fn sorted_positions(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..count).collect();
    positions.sort_by(|a, b| compare(*a, *b));
    positions
}

/// Brings the item at `sources[n]` to position `n`, following each cycle of such moves to its end.
fn rearrange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut position = start;
        loop {
            // A position that has its item becomes its own source, so its cycle is followed only once.
            let source = std::mem::replace(&mut sources[position], position);
            if source == start {
                break;
            }
            swap(position, source);
            position = source;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shared_sort_gives_the_order_of_the_standard_stable_one() {
        for count in 0..200_usize {
            let mut items: Vec<_> = (0..count).map(|at| ((at * 7919 + count) % 23, at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            super::through_positions(&mut items, |a, b| a.0.cmp(&b.0));
            assert_eq!(items, expected);
        }
    }
}
