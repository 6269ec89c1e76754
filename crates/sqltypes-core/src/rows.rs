//! What the readers of rows share.

pub use crate::value::without_borrow;

/// How many bytes one row may have, unless the caller allows more. The hex of a 64 MiB value fits.
pub const MAX_ROW_BYTES: usize = 128 << 20;
