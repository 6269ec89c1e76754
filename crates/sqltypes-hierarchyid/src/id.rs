//! The value and its bytes.

use core::borrow::Borrow;
use core::iter;

use smallvec::SmallVec;
use sqltypes_core::{Error, Result, bail};

use crate::labels::{Labels, Level, Packer, check_length, first_word, for_each_digit};

pub(crate) type Bytes = SmallVec<[u8; 16]>;

/// A position in a tree, such as `/1/2.5/`.
///
/// It holds the server's bytes, checked once; up to 16 of them need no allocation. Equal paths
/// have equal bytes, and values sort depth first, as on the server. The default is the root.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HierarchyId {
    pub(crate) bytes: Bytes,
}

impl HierarchyId {
    /// The size of the largest value.
    pub const MAX_BYTES: usize = 892;

    /// The root, `/`, which has no bytes.
    #[doc(alias = "GetRoot")]
    pub fn root() -> Self {
        Self::default()
    }

    /// Checks and copies the server's bytes.
    ///
    /// Microsoft's library ignores a wrong constant bit and so has unequal values with the same
    /// path. Those bytes are an error here.
    #[doc(alias = "Read")]
    #[inline]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        check_ends(bytes)?;
        let word = first_word(bytes);
        if bytes.len() <= 8 && for_each_digit(word, |_| {}) {
            return Ok(Self::from_word(word, bytes.len()));
        }
        let mut labels = Labels::new(bytes);
        while labels.try_next()?.is_some() {}
        Ok(Self { bytes: Bytes::from_slice(bytes) })
    }

    #[inline]
    pub(crate) fn from_word(word: u64, length: usize) -> Self {
        let buffer = (u128::from(word) << 64).to_be_bytes();
        Self { bytes: Bytes::from_buf_and_len(buffer, length) }
    }

    /// Builds a value from the labels of each level.
    ///
    /// ```
    /// # use sqltypes_hierarchyid::HierarchyId;
    /// let node = HierarchyId::from_levels([vec![1], vec![2, -5]])?;
    /// assert_eq!(node.to_string(), "/1/2.-5/");
    /// assert_eq!(HierarchyId::from_levels(node.levels())?, node);
    /// # Ok::<(), sqltypes_hierarchyid::Error>(())
    /// ```
    pub fn from_levels(
        levels: impl IntoIterator<Item = impl IntoIterator<Item = i64>>,
    ) -> Result<Self> {
        let mut packer = Packer::default();
        levels.into_iter().try_for_each(|level| packer.push_level(level))?;
        packer.finish()
    }

    /// The bytes that the server stores and takes.
    #[doc(alias = "Write")]
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether this is `/`.
    pub fn is_root(&self) -> bool {
        self.bytes.is_empty()
    }

    /// The depth: 0 for the root. Dots add none.
    #[doc(alias = "GetLevel")]
    pub fn level(&self) -> usize {
        self.labels().filter(|label| label.ends_level).count()
    }

    /// The levels from the top down, each an iterator over its labels. Allocates nothing.
    pub fn levels(&self) -> impl Iterator<Item = Level<'_>> + Clone {
        let mut labels = self.labels();
        iter::from_fn(move || Level::take(&mut labels))
    }

    #[inline]
    pub(crate) fn labels(&self) -> Labels<'_> {
        Labels::new(&self.bytes)
    }
}

#[inline]
pub(crate) fn check_ends(bytes: &[u8]) -> Result<()> {
    check_length(bytes.len()).map_err(|error| error.at(HierarchyId::MAX_BYTES))?;
    if bytes.last() == Some(&0) {
        bail!(Malformed at bytes.len() - 1, "expected the end of a label, found a zero byte");
    }
    Ok(())
}

impl AsRef<[u8]> for HierarchyId {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// Lets a map with these keys be searched by bytes, and so by [`Subtree`](crate::Subtree).
impl Borrow<[u8]> for HierarchyId {
    fn borrow(&self) -> &[u8] {
        &self.bytes
    }
}

impl TryFrom<&[u8]> for HierarchyId {
    type Error = Error;

    fn try_from(bytes: &[u8]) -> Result<Self> {
        Self::from_bytes(bytes)
    }
}
