//! Packing labels into bytes.

use smallvec::SmallVec;
use sqltypes_core::{Error, Result, bail, error};

use crate::code::{Label, MAX_BITS, MAX_LABEL, MIN_LABEL, check_length};

/// A value's bytes. Up to 16 of them need no allocation.
pub(crate) type Bytes = SmallVec<[u8; 16]>;

/// The first `length` bytes of a word.
#[inline]
pub(crate) fn bytes_of_word(word: u64, length: usize) -> Bytes {
    Bytes::from_buf_and_len((u128::from(word) << 64).to_be_bytes(), length)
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
    pub(crate) fn finish(mut self) -> Result<Bytes> {
        let word = self.pending.checked_shl(64 - self.pending_bits).unwrap_or(0);
        let length = self.pending_bits.div_ceil(8) as usize;
        if self.bytes.is_empty() {
            return Ok(bytes_of_word(word, length));
        }
        self.bytes.extend_from_slice(&word.to_be_bytes()[..length]);
        check_length(self.bytes.len())?;
        Ok(self.bytes)
    }
}

#[cold]
fn out_of_range(label: Label) -> Error {
    let dot = i64::from(!label.ends_level);
    error!(OutOfRange, "expected a label from {} to {}", MIN_LABEL - dot, MAX_LABEL - dot)
}
