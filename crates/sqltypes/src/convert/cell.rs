//! Values as they stand in a table's cells, for the command and sqltypes-arrow. Not public API.

use sqltypes_core::internal::{decode_base64, decode_hex, strip_hex_prefix};
use sqltypes_core::{Error, ErrorKind, Result, bail};

use super::outcome::may_be_geography_srid;
use super::{Converted, Decoder, Encoder, Format, SqlType};

/// How many values a guess about a column looks at.
pub const SAMPLE_VALUES: usize = 200;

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

/// How a column spells bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    /// Hex, as a rule after `0x`.
    PrefixedHex,
    /// Hex, as a rule without it.
    BareHex,
    /// Standard or URL-safe base64.
    Base64,
}

impl Codec {
    /// Replaces `out` with the bytes that `text` spells.
    pub fn decode(self, text: &str, out: &mut Vec<u8>) -> Result<()> {
        if text == "System.Byte[]" {
            bail!(
                Malformed,
                "found the text System.Byte[], which PowerShell's Export-Csv writes in place of the \
                 bytes; export the column again as CONVERT(varchar(max), CAST(x AS varbinary(max)), 1)"
            );
        }
        if self == Self::Base64 { decode_base64(text, out) } else { decode_hex(text, out) }
    }
}

/// Drops the spaces and quotes that come with a pasted value.
pub fn tidy(text: &str) -> &str {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
    let unquoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    unquoted('"').or_else(|| unquoted('\'')).map_or(text, str::trim)
}

/// Whether it is `NULL` in any letter case.
pub fn is_null_word(text: &str) -> bool {
    text.eq_ignore_ascii_case("NULL")
}

/// Names the tool that cuts values at this length, if there is one.
pub fn explain_cut(error: Error, characters: usize, bytes: usize) -> Error {
    let hint = match (characters, bytes) {
        _ if !matches!(error.kind(), ErrorKind::Truncated | ErrorKind::Syntax) => return error,
        (43_679, _) => {
            "SSMS cuts a copied cell at 43,679 characters; save the results to a file, or use bcp"
        }
        (32_759 | 32_767, _) => {
            "Excel cuts a cell at this length; use the file as it was before Excel saved it"
        }
        (65_535, _) | (_, 32_767) => {
            "SSMS cuts a value at 32,767 bytes; raise Options > Query Results > Results to Grid > \
             Maximum Characters Retrieved, or use bcp"
        }
        (_, 65_535) => {
            "Azure Data Studio and VS Code cut a value at 65,535 bytes; raise the setting \
             mssql.query.maxCharsToStore, or use bcp"
        }
        (256, _) | (_, 127) => {
            "sqlcmd and SSMS's Results to Text cut a value at 256 characters; use sqlcmd -y 0"
        }
        (_, 1024) => "Invoke-Sqlcmd cuts a value at 1,024 bytes; raise -MaxBinaryLength",
        _ => return error,
    };
    error.with_hint(hint)
}

/// A conversion in either direction.
#[derive(Clone, Debug)]
pub enum Action {
    /// From the server's bytes.
    Decode(Decoder),
    /// To them.
    Encode(Encoder),
}

/// Converts the cells of one column.
#[derive(Clone, Debug)]
pub struct CellConverter {
    /// What it does.
    pub action: Action,
    /// `None` until a value has shown it.
    pub codec: Option<Codec>,
    /// Whether an empty field is the root hierarchyid.
    pub empty_is_root: bool,
    /// Whether the column must fit GeoParquet.
    pub for_geoparquet: bool,
    bytes: Vec<u8>,
}

impl CellConverter {
    /// A converter that has seen no value.
    pub fn new(action: Action) -> Self {
        Self { action, codec: None, empty_is_root: false, for_geoparquet: false, bytes: Vec::new() }
    }

    /// The decoder, unless this encodes.
    pub fn decoder(&self) -> Option<&Decoder> {
        match &self.action {
            Action::Decode(decoder) => Some(decoder),
            Action::Encode(_) => None,
        }
    }

    /// The SRID of a GeoParquet column: that of its first value.
    pub fn geoparquet_srid(&self) -> Option<i32> {
        self.decoder()?.geoparquet_srid
    }

    /// Whether `learn` has anything left to find out.
    pub fn is_learning(&self) -> bool {
        self.decoder().is_some()
            && (self.codec.is_none() || self.for_geoparquet && self.geoparquet_srid().is_none())
    }

    /// Settles what holds for the whole column, from cells that have not been converted yet.
    pub fn learn<'a>(&mut self, cells: impl Iterator<Item = Raw<'a>>) {
        let sample: Vec<_> = cells.filter(|cell| cell.has_content()).take(SAMPLE_VALUES).collect();
        if self.codec.is_none() && !sample.is_empty() {
            self.codec = Some(self.likeliest_codec(&sample));
        }
        if self.for_geoparquet && self.geoparquet_srid().is_none() {
            let srid = sample.into_iter().find_map(|cell| self.convert(cell).ok()?.srid);
            if let Action::Decode(decoder) = &mut self.action {
                decoder.geoparquet_srid = srid;
            }
        }
    }

    /// `5AC0` is both hex and base64, so the one that gives more good values wins, and hex a tie.
    fn likeliest_codec(&self, sample: &[Raw<'_>]) -> Codec {
        let texts = || {
            sample.iter().filter_map(|cell| match cell {
                Raw::Field(text) | Raw::String(text) => Some(tidy(text)),
                Raw::Bytes(_) => None,
            })
        };
        let hex = if texts().any(|text| strip_hex_prefix(text).is_some()) {
            Codec::PrefixedHex
        } else {
            Codec::BareHex
        };
        let Some(sql_type) = self.decoder().map(Decoder::sql_type) else { return hex };
        let score = |codec: Codec| {
            let (mut bytes, mut good, mut spelled) = (Vec::new(), 0, 0);
            for text in texts() {
                if codec.decode(text, &mut bytes).is_ok() {
                    spelled += 1;
                    good += usize::from(is_of_type(sql_type, &bytes));
                }
            }
            // With no good value at all, damaged hex must not pass for base64.
            (good, if codec == Codec::Base64 && hex == Codec::PrefixedHex { 0 } else { spelled })
        };
        if score(Codec::Base64) > score(hex) { Codec::Base64 } else { hex }
    }

    /// Converts one cell.
    pub fn convert(&mut self, cell: Raw<'_>) -> Result<Converted<'_>> {
        let decoder = match &mut self.action {
            Action::Decode(decoder) => decoder,
            Action::Encode(encoder) => return encode(encoder, cell, self.empty_is_root),
        };
        let text = match cell {
            Raw::Bytes(bytes) => {
                return decoder.decode(bytes).map_err(|error| explain_cut(error, 0, bytes.len()));
            }
            Raw::Field(text) | Raw::String(text) => tidy(text),
        };
        let is_hierarchyid = decoder.sql_type() == SqlType::HierarchyId;
        let spells_no_bytes =
            matches!(cell, Raw::String(_)) && self.codec != Some(Codec::PrefixedHex);
        match text {
            "" if is_hierarchyid && (self.empty_is_root || spells_no_bytes) => decoder.decode(&[]),
            "" => Ok(Converted::NULL),
            // bcp writes this for no bytes, since nothing at all is NULL.
            "\0" => decoder.decode(&[]),
            _ if is_null_word(text) => Ok(Converted::NULL),
            _ => {
                let spelled = self.codec.unwrap_or(Codec::BareHex).decode(text, &mut self.bytes);
                let length = self.bytes.len();
                spelled
                    .and_then(|()| decoder.decode(&self.bytes))
                    .map_err(|error| explain_cut(error, text.len(), length))
            }
        }
    }
}

fn encode<'a>(
    encoder: &'a mut Encoder,
    cell: Raw<'_>,
    empty_is_root: bool,
) -> Result<Converted<'a>> {
    let is_ltree = encoder.format == Some(Format::Ltree);
    match (cell, encoder.sql_type()) {
        (Raw::Bytes(bytes), _) => encoder.encode_bytes(bytes),
        (Raw::String(text), SqlType::Xml) => encoder.encode(text),
        (Raw::String(""), _) if is_ltree => encoder.encode(""),
        (Raw::Field(text) | Raw::String(text), sql_type) => match text.trim() {
            "" if empty_is_root && sql_type == SqlType::HierarchyId => {
                encoder.encode(if is_ltree { "" } else { "/" })
            }
            trimmed if trimmed.is_empty() || is_null_word(trimmed) => Ok(Converted::NULL),
            trimmed => encoder.encode(if sql_type == SqlType::Xml { text } else { trimmed }),
        },
    }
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
