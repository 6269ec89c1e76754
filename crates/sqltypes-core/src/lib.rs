#![doc = include_str!("../README.md")]
#![no_std]
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;
#[cfg(feature = "text-input")]
extern crate std;

#[cfg(feature = "scalars")]
mod decimal;
#[cfg(feature = "values")]
mod definition;
mod error;
mod field;
mod hint;
#[cfg(feature = "scalars")]
mod money;
#[cfg(all(feature = "scalars", feature = "serde"))]
mod number_serde;
#[cfg(feature = "values")]
mod value;
#[cfg(feature = "values")]
mod value_conversions;

// The hidden modules serve the other sqltypes crates, which pin this one's version. They are not part
// of the public API.
#[cfg(feature = "values")]
#[doc(hidden)]
pub mod collation;
#[cfg(feature = "values")]
#[doc(hidden)]
pub mod declared;
#[doc(hidden)]
pub mod glue;
#[doc(hidden)]
pub mod kit;
#[doc(hidden)]
pub mod message;
#[cfg(feature = "values")]
#[doc(hidden)]
pub mod rows;
#[cfg(feature = "scalar-parsers")]
#[doc(hidden)]
pub mod temporal;
#[doc(hidden)]
pub mod text;
#[cfg(feature = "values")]
#[doc(hidden)]
pub mod variant;

#[cfg(feature = "scalars")]
pub use decimal::Decimal;
#[cfg(feature = "values")]
pub use definition::{
    Action, Check, Column, ColumnDefault, ComputedColumn, Definition, Enforcement, Identity, Index,
    IndexColumn, IndexKind, Key, KeyKind, ObjectKind, OtherObject, Reference, Type,
};
pub use error::{Error, ErrorKind, Result};
pub use field::Field;
pub use hint::Hint;
#[cfg(feature = "scalars")]
pub use money::Money;
#[cfg(feature = "scalars")]
pub use rust_decimal;
#[cfg(feature = "values")]
pub use value::Value;
