//! What errors and warnings are worded with.

pub use crate::error::{before, excerpt, found};
pub use crate::hint::{hint, hint_with, with_hints};
