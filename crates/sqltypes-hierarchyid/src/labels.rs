//! Walking the labels of some bytes, and packing labels into bytes.

use core::fmt;

use sqltypes_core::{Error, Result, bail, error};

use crate::code::{Label, MAX_BITS, MAX_LABEL, MIN_LABEL, Range, one_digit};
use crate::id::{Bytes, HierarchyId};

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

    /// Like `next`, for bytes that have not been checked.
    #[inline]
    pub(crate) fn try_next(&mut self) -> Result<Option<Label>> {
        let range = Range::of(self.window);
        let ends_at = self.position + range.bits as usize;
        // A label that a dot follows ends in a zero, so one cannot be last.
        if self.position < self.end && (ends_at > self.end || !range.matches(self.window)) {
            return Err(bad_label(self.bytes, self.position, self.window));
        }
        Ok(self.next())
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

/// Passes each digit of a value like `/1/4/2/` that fits a word, and says whether it was one.
#[inline]
pub(crate) fn for_each_digit(mut word: u64, mut visit: impl FnMut(u8)) -> bool {
    while let Some((digit, length)) = one_digit(word) {
        visit(digit);
        word <<= length;
    }
    word == 0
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
        let (head, tail) = (u32::from_be_bytes(*head), u32::from_be_bytes(*tail));
        u64::from(head) << 32 | u64::from(tail) << (64 - 8 * bytes.len())
    } else {
        bytes.iter().rev().fold(0, |word, &byte| word >> 8 | u64::from(byte) << 56)
    }
}

fn window_at(bytes: &[u8], position: usize) -> u64 {
    let (rest, skipped) = (&bytes[position / 8..], position % 8);
    let ninth = u64::from(rest.get(8).copied().unwrap_or(0));
    first_word(rest) << skipped | ninth >> (8 - skipped)
}

#[cold]
fn bad_label(bytes: &[u8], position: usize, window: u64) -> Error {
    let range = Range::of(window);
    let error = if !range.is_assigned() {
        error!(
            Malformed,
            "expected a label at bit {position}, found the prefix {:06b}",
            window >> 58
        )
    } else if position + range.bits as usize > bytes.len() * 8 {
        error!(Truncated, "expected {} bits for the label at bit {position}", range.bits)
    } else if range.matches(window) {
        error!(Truncated, "expected another label after the dotted one at bit {position}")
    } else {
        error!(Malformed, "the label at bit {position} has a wrong constant bit")
    };
    error.at(position / 8)
}

/// One level of a path: the labels between two slashes. It iterates over them.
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

/// Packs labels into a value.
#[derive(Default)]
pub(crate) struct Packer {
    bytes: Bytes,
    /// The bits that are not yet in `bytes`, at the bottom.
    pending: u64,
    pending_bits: u32,
}

impl Packer {
    #[inline]
    pub(crate) fn push(&mut self, label: Label) -> Result<()> {
        let Some((bits, length)) = label.encode() else { return Err(out_of_range(label)) };
        if self.pending_bits + length <= 64 {
            self.pending = self.pending << length | bits;
            self.pending_bits += length;
            return Ok(());
        }
        self.spill(bits, length)
    }

    fn spill(&mut self, bits: u64, length: u32) -> Result<()> {
        debug_assert!(length <= MAX_BITS);
        let all = u128::from(self.pending) << length | u128::from(bits);
        self.pending_bits = self.pending_bits + length - 64;
        self.bytes.extend_from_slice(&((all >> self.pending_bits) as u64).to_be_bytes());
        self.pending = bits & ((1 << self.pending_bits) - 1);
        check_length(self.bytes.len())
    }

    pub(crate) fn push_level(&mut self, numbers: impl IntoIterator<Item = i64>) -> Result<()> {
        let mut numbers = numbers.into_iter().peekable();
        if numbers.peek().is_none() {
            bail!(InvalidArgument, "expected at least one label in each level");
        }
        while let Some(number) = numbers.next() {
            self.push(Label { number, ends_level: numbers.peek().is_none() })?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn finish(mut self) -> Result<HierarchyId> {
        let word = self.pending.unbounded_shl(64 - self.pending_bits);
        let length = self.pending_bits.div_ceil(8) as usize;
        if self.bytes.is_empty() {
            return Ok(HierarchyId::from_word(word, length));
        }
        self.bytes.extend_from_slice(&word.to_be_bytes()[..length]);
        check_length(self.bytes.len())?;
        Ok(HierarchyId { bytes: self.bytes })
    }
}

#[inline]
pub(crate) fn check_length(bytes: usize) -> Result<()> {
    if bytes > HierarchyId::MAX_BYTES {
        bail!(OutOfRange, "a hierarchyid takes at most 892 bytes, and this one is longer");
    }
    Ok(())
}

#[cold]
fn out_of_range(label: Label) -> Error {
    let dot = i64::from(!label.ends_level);
    error!(OutOfRange, "expected a label from {} to {}", MIN_LABEL - dot, MAX_LABEL - dot)
}
