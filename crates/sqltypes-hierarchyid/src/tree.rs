//! Moving about the tree, by cutting and joining bits.
//!
//! No label's bits start another's, so a node's bits start those of exactly its descendants.

use alloc::string::String;
use alloc::vec::Vec;
use core::iter;

use bitvec::order::Msb0;
use bitvec::slice::BitSlice;
use bitvec::view::BitView;
use sqltypes_core::message::excerpt;
use sqltypes_core::{Result, bail};

use crate::HierarchyId;
use crate::code::check_length;
use crate::labels::bit_length;
use crate::packer::Bytes;

type Bits = BitSlice<u8, Msb0>;

impl HierarchyId {
    /// The node `n` levels up: this one for 0, and `None` above the root.
    ///
    /// ```
    /// # use sqltypes_hierarchyid::HierarchyId;
    /// let node: HierarchyId = "/1/2.5/3/".parse()?;
    /// assert_eq!(node.ancestor(2), Some("/1/".parse()?));
    /// assert_eq!(node.ancestor(4), None);
    /// # Ok::<(), sqltypes_hierarchyid::Error>(())
    /// ```
    #[doc(alias = "GetAncestor")]
    pub fn ancestor(&self, n: usize) -> Option<Self> {
        let level = self.level().checked_sub(n)?;
        self.level_ends().nth(level).map(|end| self.prefix(end))
    }

    /// The node one level up, or `None` for the root.
    pub fn parent(&self) -> Option<Self> {
        self.ancestor(1)
    }

    /// The parent, its parent, and so on up to the root.
    pub fn ancestors(&self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        let ends: Vec<usize> = self.level_ends().collect();
        ends.into_iter().rev().skip(1).map(|end| self.prefix(end))
    }

    /// The deepest node of which both are descendants. It may be one of the two.
    ///
    /// ```
    /// # use sqltypes_hierarchyid::HierarchyId;
    /// let (one, other): (HierarchyId, HierarchyId) = ("/1/2/3/".parse()?, "/1/4/".parse()?);
    /// assert_eq!(one.common_ancestor(&other).to_path(), "/1/");
    /// # Ok::<(), sqltypes_hierarchyid::Error>(())
    /// ```
    pub fn common_ancestor(&self, other: &Self) -> Self {
        let shared = self.bits().iter().zip(other.bits()).take_while(|(a, b)| a == b).count();
        self.prefix(self.level_ends().take_while(|&end| end <= shared).last().unwrap_or(0))
    }

    /// Whether this node is `other` or lies below it.
    #[doc(alias = "IsDescendantOf")]
    pub fn is_descendant_of(&self, other: &Self) -> bool {
        self.bits().starts_with(other.bits())
    }

    /// A new child of this node that sorts after `left` and before `right`.
    ///
    /// The label is the one that SQL Server picks.
    ///
    /// ```
    /// # use sqltypes_hierarchyid::HierarchyId;
    /// let (first, second) = ("/1/".parse()?, "/2/".parse()?);
    /// let between = HierarchyId::root().child_between(Some(&first), Some(&second))?;
    /// assert_eq!(between.to_path(), "/1.1/");
    /// # Ok::<(), sqltypes_hierarchyid::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `InvalidArgument` unless the neighbours are children of this node and in order, and
    /// `OutOfRange` if the new label or the value is too large.
    #[doc(alias = "GetDescendant")]
    pub fn child_between(&self, left: Option<&Self>, right: Option<&Self>) -> Result<Self> {
        let labels_of = |child: &Self| -> Result<Vec<i64>> {
            if child.parent().as_ref() != Some(self) {
                bail!(InvalidArgument, "{} is not a child of {}", child.quoted(), self.quoted());
            }
            Ok(child.levels().last().into_iter().flatten().collect())
        };
        let level = match (left, right) {
            (None, None) => [1].into(),
            (Some(left), None) => [labels_of(left)?[0] + 1].into(),
            (None, Some(right)) => [labels_of(right)?[0] - 1].into(),
            (Some(left), Some(right)) => {
                let low = labels_of(left)?;
                let high = labels_of(right)?;
                if left >= right {
                    bail!(InvalidArgument, "{} is not before {}", left.quoted(), right.quoted());
                }
                level_between(low, &high)
            }
        };
        Self::join(self.bits(), Self::from_levels([level])?.bits())
    }

    /// Where this node lands when the subtree at `old` moves to `new`.
    ///
    /// ```
    /// # use sqltypes_hierarchyid::HierarchyId;
    /// let node: HierarchyId = "/1/2/3/".parse()?;
    /// assert_eq!(node.reparent(&"/1/2/".parse()?, &"/7/".parse()?)?.to_path(), "/7/3/");
    /// # Ok::<(), sqltypes_hierarchyid::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `InvalidArgument` unless this node is a descendant of `old`, and `OutOfRange` if the value
    /// grows too large.
    #[doc(alias = "GetReparentedValue")]
    pub fn reparent(&self, old: &Self, new: &Self) -> Result<Self> {
        if !self.is_descendant_of(old) {
            bail!(InvalidArgument, "{} is not a descendant of {}", self.quoted(), old.quoted());
        }
        Self::join(new.bits(), &self.bits()[old.bits().len()..])
    }

    fn bits(&self) -> &Bits {
        &self.bytes.view_bits()[..bit_length(&self.bytes)]
    }

    /// The bit length of the root, of each further ancestor, and of this node.
    fn level_ends(&self) -> impl Iterator<Item = usize> {
        let mut labels = self.labels();
        let next = move || labels.find(|label| label.ends_level).map(|_| labels.position());
        iter::once(0).chain(iter::from_fn(next))
    }

    fn prefix(&self, length: usize) -> Self {
        let mut bytes = Bytes::from_slice(&self.bytes[..length.div_ceil(8)]);
        bytes.view_bits_mut::<Msb0>()[length..].fill(false);
        Self { bytes }
    }

    fn join(head: &Bits, tail: &Bits) -> Result<Self> {
        let length = head.len() + tail.len();
        check_length(length.div_ceil(8))?;
        let mut bytes = Bytes::from_elem(0, length.div_ceil(8));
        let bits = bytes.view_bits_mut();
        bits[..head.len()].copy_from_bitslice(head);
        bits[head.len()..length].copy_from_bitslice(tail);
        Ok(Self { bytes })
    }

    fn quoted(&self) -> String {
        excerpt(&self.to_path())
    }
}

/// SQL Server's choice of a level between two, of which `low` sorts first.
fn level_between(mut low: Vec<i64>, high: &[i64]) -> Vec<i64> {
    let shared = low.iter().zip(high).take_while(|(a, b)| a == b).count();
    let (kept, last) = match low[shared..] {
        [] => (shared, high[shared] - 1),
        [first, ..] if high[shared] - first >= 2 => (shared, first + 1),
        [_] => (shared + 1, 1),
        [_, second, ..] => (shared + 1, second + 1),
    };
    low.truncate(kept);
    low.push(last);
    low
}
