//! Reading fields from bytes, with errors that say where and what.

use crate::{Error, Result, error};

/// A position in some bytes.
#[derive(Clone, Copy, Debug)]
pub struct Cursor<'a> {
    rest: &'a [u8],
    length: usize,
}

impl<'a> Cursor<'a> {
    /// Starts at the first byte.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, length: bytes.len() }
    }

    /// How many bytes have been read.
    #[inline]
    pub fn offset(&self) -> usize {
        self.length - self.rest.len()
    }

    /// The unread bytes.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Takes `count` items of `size` bytes, having checked that they are there.
    #[inline]
    pub fn items(&mut self, count: u32, size: u8, what: &str) -> Result<&'a [u8]> {
        let length = u64::from(count) * u64::from(size);
        match usize::try_from(length).ok().and_then(|length| self.rest.split_at_checked(length)) {
            Some((taken, rest)) => {
                self.rest = rest;
                Ok(taken)
            }
            None => Err(truncated(what, length, self.rest.len()).at(self.offset())),
        }
    }

    /// Takes `N` bytes. `what` names them if they are missing.
    #[inline]
    pub fn array<const N: usize>(&mut self, what: &str) -> Result<[u8; N]> {
        match self.rest.split_first_chunk() {
            Some((taken, rest)) => {
                self.rest = rest;
                Ok(*taken)
            }
            None => Err(truncated(what, N as u64, self.rest.len()).at(self.offset())),
        }
    }

    /// Takes a byte.
    #[inline]
    pub fn u8(&mut self, what: &str) -> Result<u8> {
        self.array(what).map(u8::from_le_bytes)
    }

    /// Takes a little-endian number.
    #[inline]
    pub fn u32(&mut self, what: &str) -> Result<u32> {
        self.array(what).map(u32::from_le_bytes)
    }
}

/// The error for input that ends too early.
#[cold]
pub fn truncated(what: &str, needed: u64, left: usize) -> Error {
    let unit = if needed == 1 { "byte" } else { "bytes" };
    error!(Truncated, "the value is cut short: expected {what} ({needed} {unit}), found {left}")
}
