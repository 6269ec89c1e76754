//! Values to and from text, and text to and from bytes.

pub(crate) mod append;
#[cfg(feature = "binary-text")]
pub(crate) mod binary_text;
mod cell_text;
#[cfg(feature = "code-pages")]
mod code_page;
mod crs;
#[cfg(feature = "float-text")]
mod degrees;
#[cfg(feature = "float-text")]
pub(crate) mod float_text;
#[cfg(feature = "binary-text")]
mod literal;
mod quoting;
mod shown_hex;
#[cfg(feature = "text-input")]
mod text_input;
#[cfg(feature = "code-pages")]
mod text_room;

pub use self::append::Append;
#[cfg(feature = "binary-text")]
pub use self::binary_text::*;
pub use self::cell_text::{is_cut_by_excel, is_null_word, tidy};
#[cfg(feature = "code-pages")]
pub use self::code_page::CodePage;
pub use self::crs::{may_be_geography_srid, srid_of_crs_name};
#[cfg(feature = "float-text")]
pub use self::float_text::*;
#[cfg(feature = "binary-text")]
pub use self::literal::{push_bytes_literal, push_text_literal, push_xml_literal};
pub use self::quoting::{bracketed, double_quoted, single_quoted};
pub use self::shown_hex::{bytes_of_hex, format_hex, strip_hex_prefix};
#[cfg(feature = "text-input")]
pub use self::text_input::{TextEncoding, TextInput, failed_read};
#[cfg(feature = "code-pages")]
pub use self::text_room::TextRoom;
#[cfg(feature = "scalars")]
pub use crate::decimal::write_decimal;
