//! Recognising a column that nobody declared.

use sqltypes::cell::{Codec, Raw, SAMPLE_VALUES, is_of_type, may_be_geography, tidy};
use sqltypes::{Decoder, Output, SqlType};
use sqltypes_core::internal::excerpt;

use crate::failure::{Failure, Result, say};

fn bytes_of(cell: Raw<'_>) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    match cell {
        Raw::Bytes(raw) => Some(raw.into()),
        Raw::Field(text) | Raw::String(text) => {
            let mut decode = |codec: Codec| codec.decode(tidy(text), &mut bytes).is_ok();
            (decode(Codec::BareHex) || decode(Codec::Base64)).then_some(bytes)
        }
    }
}

/// Whether the text spells a good value of this type.
pub(super) fn is_value_of(sql_type: SqlType, text: &str) -> bool {
    Raw::Field(text).has_content()
        && bytes_of(Raw::Field(text)).is_some_and(|bytes| is_of_type(sql_type, &bytes))
}

/// The column's type, if its bytes leave no doubt. `flag` is how `--column` would name it.
pub(super) fn detect<'a>(
    name: &str,
    flag: &str,
    cells: impl Iterator<Item = Raw<'a>>,
) -> Result<Option<SqlType>> {
    let sample: Vec<_> = cells.filter(|cell| cell.has_content()).take(SAMPLE_VALUES).collect();
    if sample
        .iter()
        .any(|cell| matches!(cell, Raw::Field("System.Byte[]") | Raw::String("System.Byte[]")))
    {
        say(format_args!(
            "warning: column {} has the text System.Byte[], which PowerShell writes in place of bytes",
            excerpt(name)
        ));
    }
    let values: Vec<_> = sample.iter().filter_map(|cell| bytes_of(*cell)).collect();
    // Some values may be damaged, but most of a column must agree.
    let most = |count: usize| count > 0 && count * 2 >= sample.len();
    let is_xml =
        |bytes: &&Vec<u8>| bytes.starts_with(&[0xDF, 0xFF]) && is_of_type(SqlType::Xml, bytes);
    if most(values.iter().filter(is_xml).count()) {
        return Ok(Some(SqlType::Xml));
    }
    let is_geometry = |bytes: &[u8]| is_of_type(SqlType::Geometry, bytes);
    let spatial: Vec<_> =
        values.iter().filter(|bytes| is_geometry(bytes) || may_be_geography(bytes)).collect();
    if !most(spatial.len()) {
        return Ok(None);
    }
    match (
        spatial.iter().all(|bytes| is_geometry(bytes)),
        spatial.iter().all(|bytes| may_be_geography(bytes)),
    ) {
        (true, false) => Ok(Some(SqlType::Geometry)),
        (false, true) => Ok(Some(SqlType::Geography)),
        _ => Err(Failure::usage(format!(
            "column {} could be geography or geometry; the bytes do not say which. Its first value is\n  \
             {}  with --column {flag}=geography\n  {}  with --column {flag}=geometry\n\
             or leave it as it is with --column {flag}=keep",
            excerpt(name),
            reading(SqlType::Geography, spatial[0]),
            reading(SqlType::Geometry, spatial[0]),
        ))),
    }
}

fn reading(sql_type: SqlType, bytes: &[u8]) -> String {
    const SHOWN: usize = 72;
    match Decoder::new(sql_type).decode(bytes).map(|converted| converted.output) {
        Ok(Output::Text(text)) if text.len() > SHOWN => format!("{}...", &text[..SHOWN]),
        Ok(Output::Text(text)) => text.into(),
        _ => "not readable".into(),
    }
}
