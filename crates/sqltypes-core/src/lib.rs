#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;

mod advice;
mod append;
#[cfg(feature = "binary-text")]
mod binary_text;
#[cfg(feature = "code-pages")]
mod code_page;
#[cfg(feature = "scalars")]
mod conversions;
mod crs;
#[cfg(feature = "scalars")]
mod decimal;
#[cfg(feature = "float-text")]
mod degrees;
#[cfg(any(feature = "mssql-types", feature = "tiberius"))]
mod drivers;
mod error;
mod field;
#[cfg(feature = "float-text")]
mod float_text;
#[cfg(feature = "scalars")]
mod money;
#[cfg(all(feature = "scalars", feature = "serde"))]
mod number_serde;
#[doc(hidden)]
pub mod parse;
#[cfg(feature = "serde")]
mod serde_support;
#[cfg(feature = "scalar-parsers")]
#[doc(hidden)]
pub mod temporal;
#[cfg(feature = "values")]
mod value;
#[cfg(feature = "values")]
mod value_conversions;

#[cfg(feature = "scalars")]
pub use decimal::Decimal;
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "scalars")]
pub use money::Money;
#[cfg(feature = "scalars")]
pub use rust_decimal;
#[cfg(feature = "values")]
pub use value::Value;

/// For the sqltypes crates alone, which pin this crate's version. Not part of the public API.
#[doc(hidden)]
pub mod internal {
    pub use crate::advice::spell_options;
    pub use crate::append::Append;
    #[cfg(feature = "binary-text")]
    pub use crate::binary_text::*;
    #[cfg(feature = "code-pages")]
    pub use crate::code_page::CodePage;
    #[cfg(feature = "scalars")]
    pub use crate::conversions::{parse_text, whole_number, wrong_type};
    pub use crate::crs::srid_of_crs_name;
    #[cfg(any(feature = "mssql-types", feature = "tiberius"))]
    pub use crate::drivers::*;
    pub use crate::error::{before, excerpt, found};
    pub use crate::field::Field;
    #[cfg(feature = "float-text")]
    pub use crate::float_text::*;
    #[cfg(feature = "serde")]
    pub use crate::serde_support::deserialize;
}
