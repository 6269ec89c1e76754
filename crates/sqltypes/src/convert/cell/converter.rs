//! Converting the cells of one column.

use sqltypes_core::Result;
use sqltypes_core::text::{is_null_word, tidy};

use super::cuts::explain_cut;
use super::{Cell, Spelling};
use crate::{Converted, Decoder, Encoder, Format, Output, Pasted, SqlType, Warning};

/// Converts the cells of one column. Make it from a [`Decoder`] or an [`Encoder`].
///
/// Unlike those two it knows the words for NULL, and the ways in which text spells the server's bytes:
/// hex, base64, and the forms that Python, PostgreSQL and Node print.
///
/// ```
/// use sqltypes::{Cell, CellConverter, Decoder, Output, SqlType};
///
/// let cells = [Cell::Field("W0A="), Cell::Field("NULL")];
/// let mut paths = CellConverter::from(Decoder::new(SqlType::HierarchyId));
/// paths.look_ahead(cells);
/// assert_eq!(paths.convert(cells[0])?.output, Output::Text("/1/2/"));
/// assert_eq!(paths.convert(cells[1])?.output, Output::Null);
/// # Ok::<(), sqltypes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CellConverter {
    task: Task,
    /// Makes the server's bytes of cells that hold a format, such as WKT.
    encoder: Encoder,
    /// Whether every cell holds a format, so that none is the server's bytes.
    holds_a_format: bool,
    /// Whether the first values that were text held a format.
    has_shown_formats: bool,
    /// `None` until values have shown it.
    spelling: Option<Spelling>,
    empty_is_root: bool,
    /// Whether an empty string has been taken for the root, as all later ones then are.
    has_had_empty_root: bool,
    bytes: Vec<u8>,
    warnings: Vec<Warning>,
}

#[derive(Clone, Debug)]
enum Task {
    /// From the server's bytes to a format.
    Decode(Decoder),
    /// From a format to the server's bytes.
    Encode,
    /// From the server's bytes to the same, which this decoder checks. If it gives EWKB, that is
    /// encoded in their place.
    Check(Decoder),
}

/// What a cell turned out to hold.
enum Content<'a> {
    Null,
    /// The server's bytes, as the cell has them.
    Stored(&'a [u8]),
    /// Text that spells the server's bytes.
    Spelled(&'a str, Spelling),
    /// A format, which needs encoding.
    Foreign,
}

impl From<Decoder> for CellConverter {
    fn from(decoder: Decoder) -> Self {
        Self::new(Encoder::new(decoder.sql_type()), Task::Decode(decoder))
    }
}

impl From<Encoder> for CellConverter {
    fn from(encoder: Encoder) -> Self {
        Self::new(encoder, Task::Encode)
    }
}

impl CellConverter {
    fn new(encoder: Encoder, task: Task) -> Self {
        Self {
            holds_a_format: matches!(task, Task::Encode),
            task,
            encoder,
            has_shown_formats: false,
            spelling: None,
            empty_is_root: false,
            has_had_empty_root: false,
            bytes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Says that bytes are spelled in base64, or else in hex, so that nothing is guessed.
    #[must_use]
    pub fn base64(self, base64: bool) -> Self {
        Self { spelling: Some(if base64 { Spelling::Base64 } else { Spelling::BareHex }), ..self }
    }

    /// Whether an empty field is the root hierarchyid, and not NULL.
    #[must_use]
    pub fn empty_is_root(self, empty_is_root: bool) -> Self {
        Self { empty_is_root, ..self }
    }

    /// The type that it reads or writes.
    pub fn sql_type(&self) -> SqlType {
        self.encoder.sql_type()
    }

    /// The format that it writes, unless that is the server's bytes.
    pub fn output_format(&self) -> Option<Format> {
        match &self.task {
            Task::Decode(decoder) => Some(decoder.output_format()),
            _ => None,
        }
    }

    /// Settles how the column spells its values, from the first 200 of these cells that have any.
    /// Without this, it is taken for hex.
    pub fn look_ahead<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) {
        if !self.lacks_spelling() {
            return;
        }
        let mut is_waited_for = false;
        let cells = cells.into_iter().inspect(|cell| is_waited_for |= self.needs_spelling(*cell));
        let sample: Vec<_> = cells.filter(|cell| cell.has_content()).take(Self::SAMPLE).collect();
        if sample.is_empty() {
            self.has_had_empty_root |= is_waited_for;
            return;
        }
        let text_of = |cell| match cell {
            Cell::Field(text) | Cell::String(text) => Some(tidy(text)),
            Cell::Bytes(_) => None,
        };
        let texts: Vec<_> = sample.into_iter().filter_map(text_of).collect();
        // Text that comes later among bytes is most likely a script's path.
        self.spelling = Some(match texts[..] {
            [] => Spelling::Text,
            _ => Spelling::of_column(self.sql_type(), &texts),
        });
        self.has_shown_formats = !texts.is_empty() && self.spelling == Some(Spelling::Text);
    }

    /// Converts one cell.
    ///
    /// # Errors
    ///
    /// Those of its decoder or encoder, and `Syntax` or `Truncated` for text that spells no bytes.
    #[inline]
    pub fn convert(&mut self, cell: Cell<'_>) -> Result<Converted<'_>> {
        if let Task::Encode = self.task {
            return encode(&mut self.encoder, cell, self.empty_is_root);
        }
        self.warnings.clear();
        let mut characters = 0;
        let stored = match self.content(cell) {
            Content::Null => return Ok(Converted::NULL),
            Content::Stored(bytes) => Some(bytes),
            Content::Spelled(text, spelling) => {
                characters = text.len();
                let decoded = spelling.decode(text, &mut self.bytes);
                decoded.map_err(|error| explain_cut(error, characters, self.bytes.len()))?;
                None
            }
            Content::Foreign => {
                let cell = if self.holds_a_format { cell } else { tidied(cell) };
                if matches!(&self.task, Task::Check(decoder) if !decoder.changes_values()) {
                    return encode(&mut self.encoder, cell, self.empty_is_root);
                }
                if !self.encode_first(cell)? {
                    return Ok(Converted::NULL);
                }
                None
            }
        };
        self.decode(stored, characters)
    }

    /// Converts a value that is in no column, in whatever spelling it has. To an encoder the text is
    /// given exactly as it is, unless it is a cast or a constructor of a shape or a hierarchyid.
    ///
    /// # Errors
    ///
    /// As for [`convert`](Self::convert).
    pub fn convert_alone(&mut self, text: &str) -> Result<Converted<'_>> {
        if let Task::Encode = self.task {
            // Quotes and spaces are a part of XML, and so is text that looks like T-SQL.
            let is_tsql =
                self.sql_type() != SqlType::Xml && Pasted::new(text).cast_type().is_some();
            if !is_tsql {
                return self.encoder.encode(text);
            }
            return self.encoder.encode(Pasted::for_type(text, self.sql_type())?.text());
        }
        let pasted = Pasted::for_type(text, self.sql_type())?;
        let text = pasted.text();
        // After base64, `5AC0` is base64 too.
        let is_still_base64 = self.spelling == Some(Spelling::Base64)
            && !text.starts_with("0x")
            && Spelling::Base64.decode(text, &mut self.bytes).is_ok();
        if !is_still_base64 {
            self.spelling = Some(Spelling::of_value(self.sql_type(), text));
        }
        self.convert(Cell::String(text))
    }

    #[inline]
    fn content<'a>(&self, cell: Cell<'a>) -> Content<'a> {
        let text = match cell {
            _ if self.holds_a_format => return Content::Foreign,
            Cell::Bytes(bytes) => return Content::Stored(bytes),
            Cell::Field(text) | Cell::String(text) => tidy(text),
        };
        let spelling = self.spelling.unwrap_or(Spelling::BareHex);
        match text {
            "" if self.is_empty_root(cell, spelling) => Content::Stored(&[]),
            // bcp writes this for no bytes, since nothing at all is NULL.
            "\0" => Content::Stored(&[]),
            _ if text.is_empty() || is_null_word(text) => Content::Null,
            _ if spelling == Spelling::Text && !text.starts_with("0x") => Content::Foreign,
            _ => Content::Spelled(text, spelling),
        }
    }

    /// In bare hex and in base64 the root has no other spelling than an empty string.
    fn is_empty_root(&self, cell: Cell<'_>, spelling: Spelling) -> bool {
        let root_is_empty =
            self.has_had_empty_root || matches!(spelling, Spelling::BareHex | Spelling::Base64);
        let is_root = self.empty_is_root || matches!(cell, Cell::String(_)) && root_is_empty;
        is_root && self.sql_type() == SqlType::HierarchyId
    }

    /// Leaves the server's bytes for a format in `self.bytes`, and is false for NULL.
    fn encode_first(&mut self, cell: Cell<'_>) -> Result<bool> {
        let characters =
            if let Cell::Field(text) | Cell::String(text) = cell { text.len() } else { 0 };
        let encoded = encode(&mut self.encoder, cell, self.empty_is_root);
        let encoded = encoded.map_err(|error| explain_cut(error, characters, 0))?;
        let Output::Binary(bytes) = encoded.output else { return Ok(false) };
        bytes.clone_into(&mut self.bytes);
        // The encoder's other warnings are about bytes that nobody will see.
        self.warnings.extend(changes_among(encoded.warnings));
        Ok(true)
    }

    /// Converts `stored`, or else `self.bytes`. The cell had this many characters.
    #[inline]
    fn decode(&mut self, stored: Option<&[u8]>, characters: usize) -> Result<Converted<'_>> {
        let bytes = stored.unwrap_or(&self.bytes);
        let length = bytes.len();
        let explained = |error| explain_cut(error, characters, length);
        let converted = match &mut self.task {
            Task::Decode(decoder) => decoder.decode(bytes).map_err(explained)?,
            Task::Check(decoder) => {
                let checked = decoder.decode(bytes).map_err(explained)?;
                if let Some(stored) = stored {
                    stored.clone_into(&mut self.bytes);
                }
                match checked.output {
                    Output::Null => checked,
                    Output::Binary(changed) => {
                        self.warnings.extend(changes_among(checked.warnings));
                        self.encoder.encode_bytes(changed)?
                    }
                    _ => Converted { output: Output::Binary(&self.bytes), ..checked },
                }
            }
            Task::Encode => unreachable!("`convert` encodes such cells itself"),
        };
        if self.warnings.is_empty() {
            return Ok(converted);
        }
        self.warnings.extend_from_slice(converted.warnings);
        Ok(Converted { warnings: &self.warnings, ..converted })
    }
}

/// The methods here serve `sqltypes-arrow` and `sqltypes-table`.
#[doc(hidden)]
impl CellConverter {
    /// How many values a guess about a column looks at.
    pub const SAMPLE: usize = 200;

    /// A converter that gives the server's bytes of its cells, after `decoder` has checked them and
    /// made its changes to them.
    pub fn checking(decoder: Decoder) -> Result<Self> {
        let sql_type = decoder.sql_type();
        // Bytes that stay as they are need only the check that the cheapest format makes.
        let decoder = match sql_type.is_spatial() {
            true if decoder.changes_values() => decoder.format(Format::Ewkb)?,
            true => decoder.format(Format::Srid)?,
            false => decoder,
        };
        Ok(Self::new(Encoder::new(sql_type), Task::Check(decoder)))
    }

    /// The encoder for cells that hold a format. With `is_for_all`, every cell does.
    pub fn with_encoder(self, encoder: Encoder, is_for_all: bool) -> Self {
        Self { encoder, holds_a_format: self.holds_a_format || is_for_all, ..self }
    }

    /// The converter's encoder, if encoding is all that it does.
    pub fn only_encoder(&self) -> Option<&Encoder> {
        matches!(self.task, Task::Encode).then_some(&self.encoder)
    }

    /// Whether its cells are known to hold a format, and not the server's bytes.
    pub fn reads_formats(&self) -> bool {
        self.holds_a_format || self.has_shown_formats
    }

    /// Whether `look_ahead` has anything left to find out.
    pub fn lacks_spelling(&self) -> bool {
        self.spelling.is_none() && !self.holds_a_format
    }

    /// Whether what this cell means depends on the column's spelling.
    pub fn needs_spelling(&self, cell: Cell<'_>) -> bool {
        let is_empty = matches!(cell, Cell::String(text) if tidy(text).is_empty());
        let may_be_root = is_empty && self.sql_type() == SqlType::HierarchyId;
        cell.has_content() || may_be_root && !self.has_had_empty_root
    }
}

fn changes_among(warnings: &[Warning]) -> impl Iterator<Item = Warning> + '_ {
    warnings.iter().filter(|warning| warning.is_of_a_change()).cloned()
}

fn tidied(cell: Cell<'_>) -> Cell<'_> {
    match cell {
        Cell::Field(text) | Cell::String(text) => Cell::Field(tidy(text)),
        bytes => bytes,
    }
}

fn encode<'a>(
    encoder: &'a mut Encoder,
    cell: Cell<'_>,
    empty_is_root: bool,
) -> Result<Converted<'a>> {
    let is_ltree = encoder.format == Some(Format::Ltree);
    match (cell, encoder.sql_type()) {
        (Cell::Bytes(bytes), _) => encoder.encode_bytes(bytes),
        (Cell::String(text), SqlType::Xml) => encoder.encode(text),
        (Cell::String(""), _) if is_ltree => encoder.encode(""),
        (Cell::Field(text) | Cell::String(text), sql_type) => match text.trim() {
            "" if empty_is_root && sql_type == SqlType::HierarchyId => {
                encoder.encode(if is_ltree { "" } else { "/" })
            }
            trimmed if trimmed.is_empty() || is_null_word(trimmed) => Ok(Converted::NULL),
            trimmed => encoder.encode(if sql_type == SqlType::Xml { text } else { trimmed }),
        },
    }
}
