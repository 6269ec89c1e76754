//! The grammar of a `sql_variant`.
//!
//! ```text
//! variant    := type, 1, properties, value
//! properties := precision and scale | a time's scale | u16 length of bytes | u16 length, u32 collation
//! ```

use nom::Parser;
use nom::combinator::rest;
use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_core::kit::parse::{byte, slice};
use sqltypes_core::text::{CodePage, TextRoom};
use sqltypes_core::{Result, Type, Value, error, variant};

use super::Reading;
use crate::collation;
use crate::page::{Bytes, parse};

pub(crate) struct Variant<'a> {
    pub(crate) type_code: u8,
    properties: &'a [u8],
    pub(crate) value: &'a [u8],
}

pub(crate) fn variant(input: &[u8]) -> Bytes<'_, Variant<'_>> {
    const WHAT: &str = "a sql_variant's header";
    let (after, (type_code, _version)) = (byte(WHAT), byte(WHAT)).parse(input)?;
    let size = match type_code {
        41..=43 => 1,
        106 | 108 | 165 | 173 => 2,
        167 | 175 | 231 | 239 => 6,
        _ => 0,
    };
    (slice(size, WHAT), rest)
        .map(|(properties, value)| Variant { type_code, properties, value })
        .parse(after)
}

/// `fallback` is the code page of text whose collation we do not know.
pub(super) fn value<'a>(
    bytes: &'a [u8],
    fallback: Option<CodePage>,
    room: &'a mut TextRoom,
) -> Result<Value<'a>> {
    let Variant { type_code, properties, value } = parse(bytes, variant)?;
    let plain = |of| Reading::of(&DeclaredType::plain(of, ""));
    let reading = match (type_code, properties) {
        (106 | 108, &[precision, scale]) => plain(Type::Decimal(Some((precision, scale)))),
        (165 | 173, _) => plain(Type::Binary),
        (231 | 239, _) => Reading { family: Family::NVarChar, ..plain(Type::Text) },
        (167 | 175, &[_, _, a, b, c, d]) => {
            let code_page = collation::code_page(u32::from_le_bytes([a, b, c, d])).or(fallback);
            Reading { code_page, ..plain(Type::Text) }
        }
        _ => plain(variant::plain_type(type_code, properties).ok_or_else(|| {
            error!(Malformed, "expected a type that a sql_variant holds, found {type_code}")
        })?),
    };
    reading.value(value, room)
}

/// The base type of a sql_variant, as T-SQL.
pub(crate) fn type_name(bytes: &[u8]) -> Option<String> {
    let Variant { type_code, properties, .. } = parse(bytes, variant).ok()?;
    let length = properties.first_chunk().map_or(0, |length| u16::from_le_bytes(*length));
    variant::type_name(type_code, properties, length)
}
