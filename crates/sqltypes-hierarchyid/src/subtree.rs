//! A subtree as a range of keys.

use core::ops::{Bound, RangeBounds};

use crate::HierarchyId;
use crate::packer::Bytes;

/// The range of bytes that holds a node, its descendants, and no other value.
///
/// ```
/// # use std::collections::BTreeSet;
/// # use sqltypes_hierarchyid::HierarchyId;
/// let paths = ["/1/", "/1/7/", "/1.1/", "/2/"];
/// let nodes = paths.iter().map(|path| path.parse()).collect::<Result<BTreeSet<HierarchyId>, _>>()?;
///
/// let top: HierarchyId = "/1/".parse()?;
/// let found: Vec<String> = nodes.range(top.subtree()).map(HierarchyId::to_path).collect();
/// assert_eq!(found, ["/1/", "/1/7/"]);
/// # Ok::<(), sqltypes_hierarchyid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subtree {
    start: Bytes,
    end: Option<Bytes>,
}

impl HierarchyId {
    /// The range of bytes to scan in an ordered store for this node and all below it.
    pub fn subtree(&self) -> Subtree {
        // Adding 1 at the last bit gives the first bit string that does not start with this one.
        let mut end = self.bytes.clone();
        let mut carry = end.last().map_or(0, |last| 1 << last.trailing_zeros());
        while let Some(last) = end.pop() {
            if let Some(sum) = last.checked_add(carry) {
                end.push(sum);
                break;
            }
            carry = 1;
        }
        Subtree { start: self.bytes.clone(), end: (!end.is_empty()).then_some(end) }
    }
}

impl Subtree {
    /// The first key: the node's own bytes.
    pub fn start(&self) -> &[u8] {
        &self.start
    }

    /// The first key past the subtree, or `None` for the root's. It need not be a valid value.
    pub fn end(&self) -> Option<&[u8]> {
        self.end.as_deref()
    }
}

impl RangeBounds<[u8]> for Subtree {
    fn start_bound(&self) -> Bound<&[u8]> {
        Bound::Included(self.start())
    }

    fn end_bound(&self) -> Bound<&[u8]> {
        self.end().map_or(Bound::Unbounded, Bound::Excluded)
    }
}
