//! For the page: what a pasted text can be.

use sqltypes::SqlType::{self, Geography, Geometry, HierarchyId, Xml};
use sqltypes::cell::{Spelling, inspect, may_be_geography_srid, text_type, tidy, value_in_text};
use sqltypes::{Encoder, ErrorKind};
use wasm_bindgen::prelude::*;

use crate::to_js::Thrown;

const TYPES: [SqlType; 4] = [Geography, Geometry, HierarchyId, Xml];

/// The types that read the text. If none does, the one that it is most like.
#[wasm_bindgen]
pub fn candidates(text: &str) -> Vec<String> {
    let text = &*tidied(text);
    let mut types: Vec<_> = TYPES.into_iter().filter(|it| reads(*it, text)).collect();
    // A few bytes of anything may pass for a path.
    if types.is_empty() || types == [HierarchyId] && most_like(text) != HierarchyId {
        types = vec![most_like(text)];
    }
    types.iter().map(SqlType::to_string).collect()
}

/// Whether the text is to be encoded, and is no spelling of the server's bytes.
#[wasm_bindgen(js_name = isForEncoding)]
pub fn is_for_encoding(sql_type: &str, text: &str) -> Result<bool, Thrown> {
    Ok(needs_encoding(sql_type.parse()?, tidy(text)))
}

/// The text without the quotes and spaces that come with a paste, or the breaks in long hex or base64.
#[wasm_bindgen]
pub fn tidied(text: &str) -> String {
    let text = tidy(text);
    let is_digits = |line: &str| {
        line.trim().bytes().all(|it| it.is_ascii_alphanumeric() || b"+/=_-".contains(&it))
    };
    let is_wrapped =
        text.lines().next().is_some_and(|it| it.len() >= 16) && text.lines().all(is_digits);
    if is_wrapped { text.split_whitespace().collect() } else { text.into() }
}

fn needs_encoding(sql_type: SqlType, text: &str) -> bool {
    let spelling = Spelling::of_value(sql_type, text);
    let is_wkb = || sql_type.is_spatial() && Encoder::new(sql_type).encode(text).is_ok();
    spelling == Spelling::Text
        || !spelling.spells(sql_type, text) && (marked_type(text).is_some() || is_wkb())
}

/// The type that text has the first mark of, however it goes on.
fn marked_type(text: &str) -> Option<SqlType> {
    text_type(text).or(match text.as_bytes() {
        [b'/', ..] => Some(HierarchyId),
        [b'<', ..] if !text.starts_with("<Buffer") => Some(Xml),
        _ => None,
    })
}

fn reads(sql_type: SqlType, text: &str) -> bool {
    let is_possible = |srid| sql_type != Geography || may_be_geography_srid(srid);
    if needs_encoding(sql_type, text) {
        // Any text is an XML fragment.
        return (sql_type != Xml || text.starts_with('<'))
            && Encoder::new(sql_type).encode(text).is_ok_and(|it| it.srid.is_none_or(is_possible));
    }
    value_in_text(text, sql_type, false).is_ok_and(|bytes| match inspect(sql_type, &bytes, drop) {
        Ok(()) => srid(&bytes).is_none_or(|srid| srid == -1 || is_possible(srid)),
        Err((_, error)) => error.kind() == ErrorKind::TextXml,
    })
}

fn srid(bytes: &[u8]) -> Option<i32> {
    bytes.first_chunk().copied().map(i32::from_le_bytes)
}

fn most_like(text: &str) -> SqlType {
    let like_bytes = |bytes: Vec<u8>| match bytes[..] {
        [0xDF, 0xFF, ..] => Xml,
        [_, _, _, 0, ..] if srid(&bytes).is_some_and(may_be_geography_srid) => Geography,
        [_, _, 0, 0, _, ..] | [_, _, _, 0, 1 | 2, ..] => Geometry,
        _ => HierarchyId,
    };
    // Where the spelling itself is damaged, its start may not be.
    let bytes = [Some(text), text.get(..12)]
        .into_iter()
        .flatten()
        .find_map(|it| value_in_text(it, HierarchyId, false).ok());
    marked_type(text).or(bytes.map(like_bytes)).unwrap_or(Geometry)
}
