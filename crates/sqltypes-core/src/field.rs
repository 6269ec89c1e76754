//! What `inspect` tells of each part of a value.

use alloc::string::String;
use core::ops::Range;

/// A field of a binary value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// The bytes that hold it, whole or in part.
    pub bytes: Range<usize>,
    /// What it says, for people. The wording may change between releases.
    pub meaning: String,
}
