//! A cell as it was found, and what can be told from it alone.

use sqltypes_core::ErrorKind;

use crate::SqlType;
use crate::convert::outcome::may_be_geography_srid;

/// A cell that is not null in its own format.
#[derive(Clone, Copy, Debug)]
pub enum Raw<'a> {
    /// From delimited text, which has no null but `NULL` and nothing.
    Field(&'a str),
    /// From a format that has a null of its own.
    String(&'a str),
    /// From a binary column.
    Bytes(&'a [u8]),
}

impl Raw<'_> {
    /// Whether it could tell anything about its column.
    pub fn has_content(self) -> bool {
        match self {
            Self::Field(text) | Self::String(text) => {
                !matches!(tidy(text), "" | "\0") && !is_null_word(tidy(text))
            }
            Self::Bytes(bytes) => !bytes.is_empty(),
        }
    }
}

/// Drops the spaces and quotes that come with a pasted value.
#[inline]
pub fn tidy(text: &str) -> &str {
    if let [b'0'..=b'z', .., b'0'..=b'z'] = text.as_bytes() {
        return text;
    }
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
    let unquoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    unquoted('"').or_else(|| unquoted('\'')).map_or(text, str::trim)
}

/// Whether it is `NULL` in any letter case, or the `\N` of PostgreSQL's COPY.
#[inline]
pub fn is_null_word(text: &str) -> bool {
    text.eq_ignore_ascii_case("NULL") || text == "\\N"
}

/// Whether the bytes are a good value of this type.
pub fn is_of_type(sql_type: SqlType, bytes: &[u8]) -> bool {
    match sql_type {
        SqlType::Geometry => crate::spatial::GeometryRef::from_bytes(bytes).is_ok(),
        SqlType::Geography => crate::spatial::GeographyRef::from_bytes(bytes).is_ok(),
        SqlType::HierarchyId => crate::HierarchyId::from_bytes(bytes).is_ok(),
        SqlType::Xml => match crate::binxml::Reader::new(bytes).version() {
            Err(error) => error.kind() == ErrorKind::TextXml,
            Ok(_) => true,
        },
    }
}

/// Whether the server could have written these bytes for a geography column.
pub fn may_be_geography(bytes: &[u8]) -> bool {
    crate::spatial::GeographyRef::from_bytes(bytes)
        .is_ok_and(|value| may_be_geography_srid(value.srid()))
}
