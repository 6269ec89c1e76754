//! hierarchyid, beside the crate of that name.

use std::fmt::Write;
use std::hint::black_box;

use hid::bytes as peer;
use sqltypes::HierarchyId;

use crate::Setting;
use crate::timing::{Timing, Work, best};

const NODES: usize = 100_000;
const FAN_OUT: usize = 6;
const PEER: &str = "the hierarchyid crate";

/// The paths of a tree, level by level, and the peer's bytes for them.
fn tree() -> (Vec<String>, Vec<Vec<u8>>) {
    let mut paths = vec!["/".to_owned()];
    for node in 0..NODES - 1 {
        paths.push(format!("{}{}/", paths[node / FAN_OUT], node % FAN_OUT + 1));
    }
    let values = paths.iter().map(|path| peer::parse(path).expect("a path")).collect();
    (paths, values)
}

pub(crate) fn decode(_: &Setting) -> Option<Timing> {
    let (paths, values) = tree();
    let ours =
        |bytes: &Vec<u8>| HierarchyId::from_bytes(black_box(bytes)).expect("good bytes").to_path();
    assert!(values.iter().map(ours).eq(paths));
    let theirs = || {
        best(|| values.iter().for_each(|bytes| drop(black_box(peer::to_string(black_box(bytes))))))
    };
    Some(Timing::race(
        Work::Values(NODES),
        || values.iter().for_each(|it| drop(black_box(ours(it)))),
        PEER,
        theirs,
    ))
}

pub(crate) fn encode(_: &Setting) -> Option<Timing> {
    let (paths, values) = tree();
    let ours = |path: &String| black_box(path).parse::<HierarchyId>().expect("a path");
    assert!(paths.iter().zip(values).all(|(path, bytes)| ours(path).as_bytes() == bytes));
    let theirs =
        || best(|| paths.iter().for_each(|path| drop(black_box(peer::parse(black_box(path))))));
    Some(Timing::race(
        Work::Values(NODES),
        || paths.iter().for_each(|it| drop(black_box(ours(it)))),
        PEER,
        theirs,
    ))
}

/// FileTable gives each level three random labels of up to 48 bits, which the peer does not read.
pub(crate) fn decode_wide(_: &Setting) -> Option<Timing> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut level =
        || format!("{}.{}.{}/", random.u64(..1 << 48), random.u64(..1 << 48), random.u32(..));
    let paths: Vec<_> = (0..NODES)
        .map(|node| (0..=node % 3).fold("/".to_owned(), |path, _| path + &level()))
        .collect();
    let nodes: Vec<HierarchyId> = paths.iter().map(|path| path.parse().expect("a path")).collect();
    let ours = |node: &HierarchyId| {
        HierarchyId::from_bytes(black_box(node.as_bytes())).expect("good bytes").to_path()
    };
    assert!(nodes.iter().map(ours).eq(paths));
    let labels: Vec<Vec<i64>> =
        nodes.iter().map(|node| node.levels().flatten().collect()).collect();
    let print = |labels: &Vec<i64>| {
        let mut text = String::with_capacity(16 * labels.len() + 1);
        labels.iter().for_each(|label| _ = write!(text, "{label}/"));
        drop(black_box(text));
    };
    Some(Timing::race(
        Work::Values(NODES),
        || nodes.iter().for_each(|it| drop(black_box(ours(it)))),
        "`write!` only printing the same numbers",
        || best(|| labels.iter().for_each(print)),
    ))
}
