//! Nodes, their texts and their tree.

use std::collections::BTreeSet;
use std::ops::RangeBounds;

use proptest::collection::vec;
use proptest::prelude::*;
use serde_test::{Configure, Token, assert_tokens};
use sqltypes_hierarchyid::{ErrorKind, HierarchyId};

type Levels = Vec<Vec<i64>>;

/// Mostly a few small labels, so that random nodes are often related.
fn label() -> impl Strategy<Value = i64> {
    let range_starts =
        vec![-4_294_971_464, -4168, -72, -8, 4, 8, 16, 80, 1104, 5200, 4_294_972_496];
    prop_oneof![
        6 => -1..3_i64,
        2 => (proptest::sample::select(range_starts), -2..2_i64).prop_map(|(start, step)| start + step),
        1 => -281_479_271_682_000..281_479_271_683_000_i64,
    ]
}

fn levels() -> impl Strategy<Value = Levels> {
    vec(vec(label(), 1..3), 0..5)
}

fn node(levels: &Levels) -> HierarchyId {
    HierarchyId::from_levels(levels.clone()).unwrap()
}

fn id(path: &str) -> HierarchyId {
    path.parse().unwrap()
}

/// A fixed seed gives the same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(20_261_220);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn text_bytes_and_ltree_round_trip(levels in levels()) {
        let spell = |level: &Vec<i64>| level.iter().map(i64::to_string).collect::<Vec<_>>().join(".") + "/";
        let path = "/".to_owned() + &levels.iter().map(spell).collect::<String>();
        let node = node(&levels);
        prop_assert_eq!(&id(&path), &node);
        prop_assert_eq!(HierarchyId::from_bytes(node.as_bytes()).unwrap().to_string(), path);
        prop_assert_eq!(node.levels().map(Vec::from_iter).collect::<Levels>(), levels);
        prop_assert_eq!(HierarchyId::from_ltree(&node.to_ltree().unwrap()).unwrap(), node);
    }

    #[test]
    fn byte_order_is_the_order_of_label_lists(a in levels(), b in levels()) {
        prop_assert_eq!(node(&a).as_bytes().cmp(node(&b).as_bytes()), a.cmp(&b));
        prop_assert_eq!(node(&a).cmp(&node(&b)), a.cmp(&b));
    }

    #[test]
    fn a_new_child_lies_strictly_between(parent in levels(), a in vec(label(), 1..4), b in vec(label(), 1..4)) {
        prop_assume!(a != b);
        let child = |level: &Vec<i64>| node(&[parent.clone(), vec![level.clone()]].concat());
        let left = child((&a).min(&b));
        let right = child((&a).max(&b));
        let parent = node(&parent);
        let new = parent.child_between(Some(&left), Some(&right)).unwrap();
        prop_assert!(left < new && new < right);
        prop_assert_eq!(new.parent(), Some(parent.clone()));
        prop_assert!(parent.child_between(None, Some(&left)).unwrap() < left);
        prop_assert!(parent.child_between(Some(&right), None).unwrap() > right);
    }

    #[test]
    fn a_subtree_holds_the_descendants_and_nothing_else(top in levels(), others in vec(levels(), 8)) {
        // Relatives at every depth: each start of `top`, continued in each other way.
        for (kept, other) in (0..=top.len()).flat_map(|kept| others.iter().map(move |other| (kept, other))) {
            let relative = [&top[..kept], other].concat();
            prop_assert_eq!(node(&top).subtree().contains(node(&relative).as_bytes()), relative.starts_with(&top));
            let shared = top.iter().zip(&relative).take_while(|(a, b)| a == b).count();
            prop_assert_eq!(node(&top).common_ancestor(&node(&relative)), node(&top[..shared].to_vec()));
        }
    }
}

#[test]
fn ancestors_go_from_the_parent_to_the_root() {
    let found: Vec<_> = id("/1/2.5/-3/").ancestors().map(|id| id.to_string()).collect();
    assert_eq!(found, ["/1/2.5/", "/1/", "/"]);
    assert_eq!((HierarchyId::root().ancestors().len(), HierarchyId::root().parent()), (0, None));
}

#[test]
fn a_set_of_plain_bytes_can_be_scanned() {
    let keys: BTreeSet<Vec<u8>> =
        ["/", "/3/", "/3/9/", "/3.0/", "/4/"].map(|path| id(path).as_bytes().to_vec()).into();
    assert_eq!(keys.range(id("/3/").subtree()).count(), 2);
    assert_eq!(keys.range(id("/").subtree()).count(), 5);
}

#[test]
fn the_largest_value_has_892_bytes() {
    let deepest = "/".to_owned() + &"1/".repeat(1427);
    assert_eq!((id(&deepest).as_bytes().len(), id(&deepest).level()), (892, 1427));
    assert_eq!(
        (deepest.clone() + "1/").parse::<HierarchyId>().unwrap_err().kind(),
        ErrorKind::OutOfRange
    );
    assert_eq!(id(&deepest).child_between(None, None).unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!(HierarchyId::from_bytes(&[0x5A; 893]).unwrap_err().offset(), Some(892));
}

#[test]
fn errors_name_the_place_and_the_mend() {
    for (text, offset, mend) in [
        ("/1/2", 4, "`/1/2/`"),
        ("1/", 0, "`/1/`"),
        ("/01/", 1, "`/1/`"),
        ("/1// 2/", 3, "`/1/2/`"),
    ] {
        let error = text.parse::<HierarchyId>().unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Syntax, Some(offset)), "{text}");
        assert!(error.message().contains(mend), "{error}");
    }
    assert_eq!(HierarchyId::from_levels([[0; 0]]).unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(
        HierarchyId::from_levels([[i64::MAX, 1]]).unwrap_err().kind(),
        ErrorKind::OutOfRange
    );
}

#[test]
fn ltree_spells_dots_and_signs_and_has_a_limit() {
    assert_eq!(id("/1/-2.5/0/").to_ltree().unwrap(), "1.n2_5.0");
    assert_eq!(id("/").to_ltree().unwrap(), "");
    assert_eq!(id(&format!("/{}1/", "1.".repeat(127))).to_ltree().unwrap().len(), 255);
    assert_eq!(
        id(&format!("/{}1/", "1.".repeat(128))).to_ltree().unwrap_err().kind(),
        ErrorKind::Unrepresentable
    );
    for text in ["1.", "1_", ".1", "n0", "a"] {
        assert_eq!(HierarchyId::from_ltree(text).unwrap_err().kind(), ErrorKind::Syntax, "{text}");
    }
}

#[test]
fn serde_uses_the_path_or_the_bytes() {
    assert_tokens(&id("/1/1/").readable(), &[Token::Str("/1/1/")]);
    assert_tokens(&id("/1/1/").compact(), &[Token::Bytes(&[0x5A, 0xC0])]);
    assert!(serde_json::from_str::<HierarchyId>("\"/1\"").unwrap_err().is_data());
}

#[test]
fn a_node_converts_from_and_to_plain_bytes() {
    let node = HierarchyId::try_from(vec![0x5B, 0x40]).unwrap();
    assert_eq!((node.to_path(), node.into_bytes()), ("/1/2/".into(), vec![0x5B, 0x40]));
}
