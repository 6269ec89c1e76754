//! What the sqltypes crates build their parsers and printers from. They pin this crate's version,
//! so none of this is part of the public API.

pub(crate) mod append;
#[cfg(feature = "binary-text")]
pub(crate) mod binary_text;
mod cell_text;
#[cfg(feature = "code-pages")]
mod code_page;
#[cfg(feature = "scalars")]
pub(crate) mod conversions;
mod crs;
#[cfg(feature = "values")]
pub(crate) mod declared;
#[cfg(feature = "float-text")]
mod degrees;
#[cfg(any(feature = "mssql-types", feature = "tiberius"))]
mod drivers;
#[cfg(feature = "float-text")]
pub(crate) mod float_text;
#[cfg(feature = "binary-text")]
mod literal;
#[cfg(feature = "text-input")]
mod marks;
pub mod parse;
#[cfg(feature = "serde")]
mod serde_support;
#[cfg(feature = "scalar-parsers")]
pub mod temporal;
#[cfg(feature = "text-input")]
mod text_input;

pub use self::append::Append;
#[cfg(feature = "binary-text")]
pub use self::binary_text::*;
pub use self::cell_text::{is_cut_by_excel, is_null_word, tidy};
#[cfg(feature = "code-pages")]
pub use self::code_page::CodePage;
#[cfg(feature = "scalars")]
pub use self::conversions::{parse_text, whole_number, wrong_type};
pub use self::crs::{may_be_geography_srid, srid_of_crs_name};
#[cfg(feature = "values")]
pub use self::declared::{Declared, DeclaredType, Family, Identity};
#[cfg(any(feature = "mssql-types", feature = "tiberius"))]
pub use self::drivers::*;
#[cfg(feature = "float-text")]
pub use self::float_text::*;
#[cfg(feature = "binary-text")]
pub use self::literal::{push_bytes_literal, push_text_literal, push_xml_literal};
#[cfg(feature = "text-input")]
pub use self::marks::Marks;
#[cfg(feature = "serde")]
pub use self::serde_support::deserialize;
#[cfg(feature = "text-input")]
pub use self::text_input::{TextEncoding, TextInput, failed_read};
#[cfg(feature = "scalars")]
pub use crate::decimal::{stored_decimal, within_precision, write_decimal};
pub use crate::error::{before, excerpt, found};
pub use crate::hint::{hint, hint_with, with_hints};
#[cfg(feature = "values")]
pub use crate::value::without_borrow;
