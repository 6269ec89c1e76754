//! Walking the labels of checked bytes.

use core::fmt;

use crate::code::{Label, Range};

/// Reads labels through a 64-bit window, which a value of up to 8 bytes fills just once.
#[derive(Clone)]
pub(crate) struct Labels<'a> {
    bytes: &'a [u8],
    /// The bits from `position` on, at the top, with zeros past the end of the bytes.
    window: u64,
    position: usize,
    end: usize,
}

impl<'a> Labels<'a> {
    #[inline]
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, window: first_word(bytes), position: 0, end: bit_length(bytes) }
    }

    /// How many bits have been read.
    #[inline]
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// Whether `next` would give a whole and proper label, in bytes that have not been checked.
    #[inline]
    pub(crate) fn has_good_label(&self) -> bool {
        let range = Range::of(self.window);
        self.position + range.bits as usize <= self.end && range.matches(self.window)
    }
}

impl Iterator for Labels<'_> {
    type Item = Label;

    #[inline]
    fn next(&mut self) -> Option<Label> {
        if self.position >= self.end {
            return None;
        }
        let range = Range::of(self.window);
        let label = range.decode(self.window);
        self.position += range.bits as usize;
        self.window = match self.bytes.len() {
            ..=8 => self.window << range.bits,
            _ => window_at(self.bytes, self.position),
        };
        Some(label)
    }
}

/// How many bits are not padding. A value ends in a 1, the end bit of its last level.
#[inline]
pub(crate) fn bit_length(bytes: &[u8]) -> usize {
    bytes.last().map_or(0, |last| bytes.len() * 8 - last.trailing_zeros() as usize)
}

/// The first eight bytes, filled with zeros. Overlapping loads avoid a call to `memcpy`.
#[inline]
pub(crate) fn first_word(bytes: &[u8]) -> u64 {
    if let Some(word) = bytes.first_chunk() {
        u64::from_be_bytes(*word)
    } else if let (Some(head), Some(tail)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let head = u32::from_be_bytes(*head);
        let tail = u32::from_be_bytes(*tail);
        u64::from(head) << 32 | u64::from(tail) << (64 - 8 * bytes.len())
    } else {
        bytes.iter().rev().fold(0, |word, &byte| word >> 8 | u64::from(byte) << 56)
    }
}

fn window_at(bytes: &[u8], position: usize) -> u64 {
    let rest = &bytes[position / 8..];
    let skipped = position % 8;
    let ninth = u64::from(rest.get(8).copied().unwrap_or(0));
    first_word(rest) << skipped | ninth >> (8 - skipped)
}

/// A level of a path: the labels between two slashes. It iterates over them.
///
/// ```
/// let node: sqltypes_hierarchyid::HierarchyId = "/1/2.-5/".parse()?;
/// let last = node.levels().last().expect("it is not the root");
/// assert_eq!(last.collect::<Vec<_>>(), [2, -5]);
/// # Ok::<(), sqltypes_hierarchyid::Error>(())
/// ```
#[derive(Clone)]
pub struct Level<'a> {
    labels: Labels<'a>,
    finished: bool,
}

impl<'a> Level<'a> {
    /// Takes the next level from `labels`.
    pub(crate) fn take(labels: &mut Labels<'a>) -> Option<Self> {
        let level = Self { labels: labels.clone(), finished: false };
        labels.find(|label| label.ends_level).map(|_| level)
    }
}

impl Iterator for Level<'_> {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        if self.finished {
            return None;
        }
        let label = self.labels.next()?;
        self.finished = label.ends_level;
        Some(label.number)
    }
}

impl fmt::Debug for Level<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
