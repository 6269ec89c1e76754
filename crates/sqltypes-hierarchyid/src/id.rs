//! The value and its bytes.

use alloc::vec::Vec;
use core::borrow::Borrow;
use core::{fmt, iter};

use sqltypes_core::text::{bytes_of_hex, format_hex};
use sqltypes_core::{Error, Result};

use crate::labels::{Labels, Level};
use crate::packer::{Bytes, Packer, bytes_of_word};
use crate::{code, fast_path, grammar};

/// A position in a tree, such as `/1/2.5/`.
///
/// It holds the server's bytes, checked once; up to 16 of them need no allocation. Equal paths
/// have equal bytes, and values sort depth first, as on the server. The default is the root.
///
/// ```
/// # use sqltypes_hierarchyid::HierarchyId;
/// let mut nodes: Vec<HierarchyId> = vec!["/2/".parse()?, "/1.5/".parse()?, "/1/9/".parse()?];
/// nodes.sort();
/// assert_eq!(nodes.iter().map(HierarchyId::to_path).collect::<Vec<_>>(), ["/1/9/", "/1.5/", "/2/"]);
/// # Ok::<(), sqltypes_hierarchyid::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HierarchyId {
    pub(crate) bytes: Bytes,
}

#[inline(never)]
fn check(bytes: &[u8]) -> Result<()> {
    if fast_path::is_value(bytes) { Ok(()) } else { grammar::bytes(bytes, |_, _| {}) }
}

impl HierarchyId {
    /// The size of the largest value.
    pub const MAX_BYTES: usize = code::MAX_BYTES;

    /// The root, `/`, which has no bytes.
    #[doc(alias = "GetRoot")]
    pub fn root() -> Self {
        Self::default()
    }

    /// Checks and copies the server's bytes.
    ///
    /// Microsoft's library ignores a wrong constant bit and so has unequal values with the same
    /// path. Those bytes are an error here.
    ///
    /// ```
    /// # use sqltypes_hierarchyid::HierarchyId;
    /// # use sqltypes_hierarchyid::ErrorKind;
    /// assert_eq!(HierarchyId::from_bytes(&[0x5B, 0x40])?.to_path(), "/1/2/");
    /// assert_eq!(HierarchyId::from_bytes(&[0xF8]).unwrap_err().kind(), ErrorKind::Truncated);
    /// # Ok::<(), sqltypes_hierarchyid::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Truncated` if the bytes end too soon, `Malformed` if they break a rule of the format, and
    /// `OutOfRange` if there are too many.
    #[doc(alias = "Read")]
    #[inline]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let bytes = match fast_path::short_bytes(bytes) {
            Some(word) => bytes_of_word(word, bytes.len()),
            None => check(bytes).map(|()| Bytes::from_slice(bytes))?,
        };
        Ok(Self { bytes })
    }

    /// Reads the hex that SSMS shows, with or without its `0x`. The format `{:#X}` prints that.
    ///
    /// ```
    /// let node = sqltypes_hierarchyid::HierarchyId::from_hex("0x5B40")?;
    /// assert_eq!(format!("{node} is {node:#X}, or {node:X}"), "/1/2/ is 0x5B40, or 5B40");
    /// # Ok::<(), sqltypes_hierarchyid::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Syntax` for text that is not hex, `Truncated` for half a byte, and those of
    /// [`from_bytes`](Self::from_bytes).
    pub fn from_hex(text: &str) -> Result<Self> {
        Self::from_bytes(&bytes_of_hex(text)?)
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
    ///
    /// # Errors
    ///
    /// `InvalidArgument` for a level with no label, and `OutOfRange` if a label or the whole value
    /// is too large.
    pub fn from_levels(
        levels: impl IntoIterator<Item = impl IntoIterator<Item = i64>>,
    ) -> Result<Self> {
        let mut packer = Packer::default();
        levels.into_iter().try_for_each(|level| packer.push_level(level))?;
        packer.finish().map(|bytes| Self { bytes })
    }

    /// The bytes that the server stores and takes.
    #[doc(alias = "Write")]
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The bytes that the server stores, as a `Vec`.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes.into_vec()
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

/// Prints the server's bytes. `{:#X}` puts `0x` before them, as T-SQL has it.
impl fmt::UpperHex for HierarchyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        format_hex(self.as_bytes(), f)
    }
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

impl TryFrom<Vec<u8>> for HierarchyId {
    type Error = Error;

    fn try_from(bytes: Vec<u8>) -> Result<Self> {
        Self::from_bytes(&bytes)
    }
}
