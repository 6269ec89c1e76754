//! For the page: what a pasted text can be, and a value as T-SQL to copy.

use sqltypes::{Pasted, SqlType, sql_literal};
use wasm_bindgen::prelude::*;

use crate::to_js::Thrown;

/// The types that read the text. If none does, the one that it is most like.
#[wasm_bindgen]
pub fn candidates(text: &str) -> Vec<String> {
    Pasted::new(text).likely_types().iter().map(SqlType::to_string).collect()
}

/// The piece of the text that each of its values comes from.
#[wasm_bindgen]
pub fn pieces(text: &str) -> Vec<String> {
    Pasted::pieces(text).into_iter().map(String::from).collect()
}

/// Whether a cast around the value names its type.
#[wasm_bindgen(js_name = isCast)]
pub fn is_cast(text: &str) -> bool {
    Pasted::new(text).cast_type().is_some()
}

/// Whether the text is to be encoded, and is no spelling of the server's bytes.
///
/// # Errors
///
/// `InvalidArgument` for an unknown type.
#[wasm_bindgen(js_name = isForEncoding)]
pub fn is_for_encoding(sql_type: &str, text: &str) -> Result<bool, Thrown> {
    Ok(Pasted::new(text).needs_encoding(sql_type.parse()?))
}

/// Whether SQL Server may have a geography with this SRID.
#[wasm_bindgen(js_name = mayBeGeographySrid)]
pub fn may_be_geography_srid(srid: i32) -> bool {
    sqltypes_core::text::may_be_geography_srid(srid)
}

/// The value's own text, without what came with the paste.
#[wasm_bindgen]
pub fn tidied(text: &str) -> String {
    Pasted::new(text).text().into()
}

/// The T-SQL for a value's bytes.
///
/// # Errors
///
/// Those of [`sql_literal`].
#[wasm_bindgen]
pub fn literal(sql_type: &str, bytes: &[u8]) -> Result<String, Thrown> {
    Ok(sql_literal(sql_type.parse()?, bytes)?)
}
