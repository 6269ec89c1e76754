//! Finding the boxes that meet each other, in any number of dimensions.

use std::ops::Range;

const LEAF: usize = 8;

/// The least and the greatest value in each dimension.
pub(super) type Bounds<const N: usize> = [[f64; 2]; N];

struct BoxNode<const N: usize> {
    bounds: Bounds<N>,
    items: Range<usize>,
    /// The two halves, unless it is a leaf.
    halves: Option<Box<[Self; 2]>>,
}

/// Calls `look` with each pair of items whose bounds meet, and gives the first thing that it finds.
pub(super) fn find_in_pairs<const N: usize, T: Copy, Found>(
    items: &mut [(Bounds<N>, T)],
    look: &impl Fn(T, T) -> Option<Found>,
) -> Option<Found> {
    if items.len() < 2 {
        return None;
    }
    let root = BoxNode::new(items, 0);
    root.find(&root, items, look)
}

fn meet<const N: usize>(a: &Bounds<N>, b: &Bounds<N>) -> bool {
    a.iter().zip(b).all(|(a, b)| a[0] <= b[1] && b[0] <= a[1])
}

impl<const N: usize> BoxNode<N> {
    fn new<T>(items: &mut [(Bounds<N>, T)], start: usize) -> Self {
        let mut bounds = items[0].0;
        let mut widths = [0.0; N];
        for (item, _) in &*items {
            for (axis, [low, high]) in item.iter().enumerate() {
                bounds[axis] = [low.min(bounds[axis][0]), high.max(bounds[axis][1])];
                widths[axis] += high - low;
            }
        }
        let range = start..start + items.len();
        if items.len() <= LEAF {
            return Self { bounds, items: range, halves: None };
        }
        // The best axis is the one along which the items have the most room.
        let room = |axis: usize| (bounds[axis][1] - bounds[axis][0]) / widths[axis].max(1e-300);
        let axis = (0..N).max_by(|&a, &b| room(a).total_cmp(&room(b))).unwrap_or(0);
        let middle = items.len() / 2;
        let centre = |item: &Bounds<N>| item[axis][0] + item[axis][1];
        items.select_nth_unstable_by(middle, |a, b| centre(&a.0).total_cmp(&centre(&b.0)));
        let (low, high) = items.split_at_mut(middle);
        let halves = [Self::new(low, start), Self::new(high, start + middle)];
        Self { bounds, items: range, halves: Some(Box::new(halves)) }
    }

    /// Looks at the pairs of one of its own items and a later one of `other`'s.
    fn find<T: Copy, Found>(
        &self,
        other: &Self,
        items: &[(Bounds<N>, T)],
        look: &impl Fn(T, T) -> Option<Found>,
    ) -> Option<Found> {
        if self.items.start >= other.items.end || !meet(&self.bounds, &other.bounds) {
            return None;
        }
        match (&self.halves, &other.halves) {
            (Some(halves), _) if self.items.len() >= other.items.len() => {
                halves.iter().find_map(|half| half.find(other, items, look))
            }
            (_, Some(halves)) => halves.iter().find_map(|half| self.find(half, items, look)),
            _ => self.items.clone().find_map(|index| {
                let (bounds, item) = &items[index];
                let later = &items[other.items.start.max(index + 1)..other.items.end];
                later.iter().filter(|it| meet(bounds, &it.0)).find_map(|it| look(*item, it.1))
            }),
        }
    }
}
