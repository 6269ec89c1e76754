//! The nom parsers that every grammar is built from. For the sqltypes crates alone.
//!
//! Each leaf carries what it expects, so a grammar's errors need no `context` and cost nothing
//! until one happens.

mod fault;
mod leaves;
#[cfg(feature = "scalar-parsers")]
pub mod scalar;

pub use self::fault::{Fault, Parsed, checked, expect, placed, refuse, refuse_at};
pub use self::leaves::{byte, field, items, le_u32, slice, unsigned, varint};
