//! What the sqltypes crates build their parsers from.

#[cfg(feature = "text-input")]
mod marks;
pub mod parse;

#[cfg(feature = "text-input")]
pub use self::marks::Marks;
