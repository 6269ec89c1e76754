use std::ops::RangeBounds;

use sqltypes::HierarchyId;
use sqltypes::hierarchyid::inspect;

use super::accepted;

pub(super) fn bytes(input: &[u8]) {
    let node = accepted(HierarchyId::from_bytes(input));
    assert_eq!(
        inspect(input, |field| assert!(field.bytes.end <= input.len())).is_ok(),
        node.is_some()
    );
    if let Some(node) = node {
        assert_eq!(node.as_bytes(), input);
        round_trips(&node);
    }
}

/// Each text has one spelling.
pub(super) fn text(input: &[u8]) {
    let Ok(text) = str::from_utf8(input) else { return };
    if let Some(node) = accepted(text.parse::<HierarchyId>()) {
        assert_eq!(node.to_string(), text);
        round_trips(&node);
    }
    if let Some(ltree) = accepted(HierarchyId::from_ltree(text).and_then(|node| node.to_ltree())) {
        assert_eq!(ltree, text);
    }
}

fn round_trips(node: &HierarchyId) {
    let same = |other: sqltypes::Result<HierarchyId>| assert_eq!(other.as_ref().ok(), Some(node));
    same(HierarchyId::from_bytes(node.as_bytes()));
    same(node.to_path().parse());
    same(HierarchyId::from_levels(node.levels()));
    node.to_ltree().into_iter().for_each(|ltree| same(HierarchyId::from_ltree(&ltree)));
    if let Some(parent) = node.parent() {
        assert!(parent.subtree().contains(node.as_bytes()) && parent.level() + 1 == node.level());
        assert!(parent.child_between(Some(node), None).into_iter().all(|next| next > *node));
    }
}
