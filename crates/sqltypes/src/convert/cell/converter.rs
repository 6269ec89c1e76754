//! Converting the cells of one column.

use sqltypes_core::Result;

use super::cuts::explain_cut;
use super::raw::{Raw, is_null_word, tidy};
use super::spelling::Spelling;
use crate::convert::geoparquet::GeoColumn;
use crate::{Converted, Decoder, Encoder, Format, Output, SqlType, Warning};

/// How many values a guess about a column looks at.
pub const SAMPLE_VALUES: usize = 200;

/// What becomes of a value.
#[derive(Clone, Debug)]
pub enum Action {
    /// From the server's bytes, or from text that stands for them, to a format.
    Decode(Decoder),
    /// From text or WKB to the server's bytes.
    Encode(Encoder),
    /// From what `Decode` takes to the server's bytes, which this decoder checks. If it
    /// gives EWKB, that is encoded in their place.
    Keep(Decoder),
}

/// Converts the cells of one column.
#[derive(Clone, Debug)]
pub struct CellConverter {
    /// What it does.
    pub action: Action,
    /// `None` until values have shown it.
    pub spelling: Option<Spelling>,
    /// Whether an empty field is the root hierarchyid.
    pub empty_is_root: bool,
    /// Makes the bytes of a column that is text already.
    pub text_reader: Encoder,
    /// Whether an empty string has been taken for the root, as all later ones then are.
    has_had_empty_root: bool,
    bytes: Vec<u8>,
    warnings: Vec<Warning>,
}

impl CellConverter {
    /// A converter that has seen no value.
    pub fn new(action: Action) -> Self {
        let text_reader = Encoder::new(match &action {
            Action::Decode(decoder) | Action::Keep(decoder) => decoder.sql_type(),
            Action::Encode(encoder) => encoder.sql_type(),
        });
        let bytes = Vec::new();
        Self {
            action,
            spelling: None,
            empty_is_root: false,
            text_reader,
            has_had_empty_root: false,
            bytes,
            warnings: Vec::new(),
        }
    }

    /// The type that it reads or writes.
    pub fn sql_type(&self) -> SqlType {
        self.text_reader.sql_type()
    }

    /// The format that it writes, unless that is the server's bytes.
    pub fn format(&self) -> Option<Format> {
        match &self.action {
            Action::Decode(decoder) => Some(decoder.output_format()),
            _ => None,
        }
    }

    /// Demands of the values what GeoParquet does, and gathers what it says about them.
    pub fn fit_geoparquet(&mut self) {
        if let Action::Decode(decoder) = &mut self.action {
            decoder.geoparquet = Some(GeoColumn::default());
        }
    }

    /// What it has gathered for GeoParquet.
    pub fn geoparquet(&self) -> Option<&GeoColumn> {
        match &self.action {
            Action::Decode(decoder) => decoder.geoparquet.as_ref(),
            _ => None,
        }
    }

    /// Whether `learn` has anything left to find out.
    pub fn is_learning(&self) -> bool {
        let lacks_srid = self.geoparquet().is_some_and(|it| it.srid.is_none());
        !matches!(self.action, Action::Encode(_)) && (self.spelling.is_none() || lacks_srid)
    }

    /// Whether what this cell means depends on what `learn` finds.
    pub fn depends_on_learning(&self, cell: Raw<'_>) -> bool {
        let may_be_root = matches!(cell, Raw::String(text) if tidy(text).is_empty());
        cell.has_content()
            || may_be_root && self.sql_type() == SqlType::HierarchyId && !self.has_had_empty_root
    }

    /// Settles what holds for the whole column, from cells that have not been converted yet.
    pub fn learn<'a>(&mut self, cells: impl Iterator<Item = Raw<'a>>) {
        let mut is_waiting = false;
        let cells = cells.inspect(|cell| is_waiting |= self.depends_on_learning(*cell));
        let sample: Vec<_> = cells.filter(|cell| cell.has_content()).take(SAMPLE_VALUES).collect();
        if self.spelling.is_none() && sample.is_empty() {
            self.has_had_empty_root |= is_waiting;
        } else if self.spelling.is_none() {
            let texts = sample.iter().filter_map(|cell| match cell {
                Raw::Field(text) | Raw::String(text) => Some(tidy(text)),
                Raw::Bytes(_) => None,
            });
            let texts: Vec<_> = texts.collect();
            // Text that comes later among bytes is most likely a script's path.
            let of_texts = || Spelling::of_column(self.sql_type(), &texts);
            self.spelling = Some(if texts.is_empty() { Spelling::Text } else { of_texts() });
        }
        if self.geoparquet().is_some_and(|it| it.srid.is_none()) {
            // The first good value leaves its SRID.
            sample.into_iter().any(|cell| self.convert(cell).is_ok_and(|it| it.srid.is_some()));
        }
    }

    /// Converts one cell.
    #[inline]
    pub fn convert(&mut self, cell: Raw<'_>) -> Result<Converted<'_>> {
        let (decoder, keeps) = match &mut self.action {
            Action::Decode(decoder) => (decoder, false),
            Action::Keep(decoder) => (decoder, true),
            Action::Encode(encoder) => return encode(encoder, cell, self.empty_is_root),
        };
        let (mut characters, mut borrowed) = (0, None);
        self.warnings.clear();
        match cell {
            Raw::Bytes(bytes) if keeps => bytes.clone_into(&mut self.bytes),
            Raw::Bytes(bytes) => borrowed = Some(bytes),
            Raw::Field(whole) | Raw::String(whole) => {
                let (text, spelling) = (tidy(whole), self.spelling.unwrap_or(Spelling::BareHex));
                let has_root_of_its_own = !matches!(spelling, Spelling::BareHex | Spelling::Base64);
                let is_root = self.empty_is_root
                    || matches!(cell, Raw::String(_))
                        && (self.has_had_empty_root || !has_root_of_its_own);
                let is_text = spelling == Spelling::Text && !text.starts_with("0x");
                characters = text.len();
                match text {
                    "" if is_root && decoder.sql_type() == SqlType::HierarchyId => {
                        self.bytes.clear()
                    }
                    // bcp writes this for no bytes, since nothing at all is NULL.
                    "\0" => self.bytes.clear(),
                    _ if text.is_empty() || is_null_word(text) => return Ok(Converted::NULL),
                    _ if is_text && keeps && !decoder.changes_shapes() => {
                        return self.text_reader.encode(text);
                    }
                    _ if is_text => {
                        let encoded = self
                            .text_reader
                            .encode(text)
                            .map_err(|error| explain_cut(error, characters, 0))?;
                        let Output::Binary(bytes) = encoded.output else {
                            return Ok(Converted::NULL);
                        };
                        bytes.clone_into(&mut self.bytes);
                        // The other warnings are about bytes that nobody will see.
                        let changes_the_shape = |it: &&Warning| **it == Warning::WideFlatEdge;
                        self.warnings
                            .extend(encoded.warnings.iter().filter(changes_the_shape).cloned());
                    }
                    _ => spelling
                        .decode(text, &mut self.bytes)
                        .map_err(|error| explain_cut(error, characters, self.bytes.len()))?,
                }
            }
        }
        let length = borrowed.map_or(self.bytes.len(), <[u8]>::len);
        let converted = decoder
            .decode(borrowed.unwrap_or(&self.bytes))
            .map_err(|error| explain_cut(error, characters, length))?;
        let converted = match converted.output {
            Output::Null => converted,
            Output::Binary(changed) if keeps => self.text_reader.encode_bytes(changed)?,
            _ if keeps => Converted { output: Output::Binary(&self.bytes), ..converted },
            _ => converted,
        };
        if self.warnings.is_empty() {
            return Ok(converted);
        }
        self.warnings.extend_from_slice(converted.warnings);
        Ok(Converted { warnings: &self.warnings, ..converted })
    }

    /// Converts a value that is in no column, in the spelling that it has.
    pub fn convert_alone(&mut self, text: &str) -> Result<Converted<'_>> {
        // After base64, `5AC0` is base64 too.
        let is_still_base64 = self.spelling == Some(Spelling::Base64)
            && !text.starts_with("0x")
            && Spelling::Base64.decode(tidy(text), &mut self.bytes).is_ok();
        if !is_still_base64 {
            self.spelling = Some(Spelling::of_value(self.sql_type(), tidy(text)));
        }
        self.convert(Raw::String(text))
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
