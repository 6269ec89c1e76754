//! CSV and TSV.

use sqltypes::{Format, Result};
use sqltypes_core::text::push_hex;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::needs::Needs;
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::schema::{OutputColumn, Schema};
use sqltypes_table_batch::sink::{Render, Sink};
use wide::u8x16;

/// How CSV or TSV is written.
#[derive(Clone, Copy)]
pub struct DelimitedSettings {
    pub separator: u8,
    /// Whether `'` goes before text that a spreadsheet would run as a formula.
    pub guard_formulas: bool,
    /// Whether the file is for bcp, to which an empty field means NULL.
    pub for_bcp: bool,
}

pub struct Delimited<'a> {
    out: OutputFile<'a>,
    settings: DelimitedSettings,
}

impl<'a> Delimited<'a> {
    pub fn new(out: OutputFile<'a>, settings: DelimitedSettings) -> Self {
        Self { out, settings }
    }
}

impl<'a> Sink<'a> for Delimited<'a> {
    type Renderer = DelimitedRows;

    fn needs(&self) -> Needs {
        let name = if self.settings.separator == b',' { "CSV" } else { "TSV" };
        Needs {
            unique_names: false,
            used_options: &[OptionName::GuardFormulas],
            ..Needs::plain(name)
        }
    }

    fn start(&mut self, schema: &Schema) -> Result<DelimitedRows> {
        let may_be_empty =
            |column: &OutputColumn| matches!(column.format(), Some(Format::Ltree | Format::Xml));
        let DelimitedSettings { separator, guard_formulas, for_bcp } = self.settings;
        let rows = DelimitedRows {
            separator,
            guard_formulas,
            for_bcp,
            quotes_lone_null: !for_bcp && !schema.columns.iter().any(may_be_empty),
            passes: schema.columns.iter().map(|column| column.conversion.is_none()).collect(),
        };
        if schema.table.has_header && !schema.columns.is_empty() {
            self.out.put(rows.header(schema.names()))?;
        }
        Ok(rows)
    }

    fn write(&mut self, lines: Vec<u8>) -> Result<()> {
        self.out.put(lines)
    }

    fn finish(self) -> Result<OutputFile<'a>> {
        Ok(self.out)
    }
}

pub struct DelimitedRows {
    separator: u8,
    guard_formulas: bool,
    /// Whether a value with no bytes is written as a NUL, as bcp needs. For bcp, an empty field
    /// means NULL.
    for_bcp: bool,
    /// Alone on its line a NULL is an empty row, which readers skip. It is written as `""` unless
    /// that is a value of the column.
    quotes_lone_null: bool,
    /// Which columns pass through, and so print their bytes after `0x`.
    passes: Vec<bool>,
}

impl Render for DelimitedRows {
    type Rows = Vec<u8>;

    fn render(&self, batch: &mut Batch) -> Result<Vec<u8>> {
        if self.quotes_lone_null && self.passes == [true] {
            let cells = batch.columns[0].cells()?;
            if (0..batch.rows).any(|row| cells.is_null(row)) {
                let text = "NULL is written as \"\", since readers skip an empty line";
                batch.remark(0, Notice::new(NoticeKind::LeftOut, text));
            }
        }
        self.lines(batch)
    }
}

impl DelimitedRows {
    /// Makes a renderer of CSV for columns that all pass through.
    pub fn plain(width: usize) -> Self {
        Self {
            separator: b',',
            guard_formulas: false,
            for_bcp: false,
            quotes_lone_null: true,
            passes: vec![true; width],
        }
    }

    pub fn header<'a>(&self, names: impl Iterator<Item = &'a str>) -> Vec<u8> {
        let mut out = Vec::new();
        for name in names {
            self.text(&mut out, name);
            out.push(self.separator);
        }
        out.pop();
        out.push(b'\n');
        out
    }

    pub fn lines(&self, batch: &Batch) -> Result<Vec<u8>> {
        let mut out = Vec::with_capacity(batch.size + batch.size / 4);
        let mut hex = String::new();
        let columns = batch.cells()?;
        let columns: Vec<(&Cells, bool)> =
            columns.iter().map(|it| &**it).zip(self.passes.iter().copied()).collect();
        for row in 0..batch.rows {
            let start = out.len();
            for &(cells, passes) in &columns {
                match cells.padded(row) {
                    (Kind::Null | Kind::Absent | Kind::Bare, _, 0) => {}
                    (Kind::Nul, ..) if self.for_bcp => out.push(0),
                    (Kind::Binary, _, 0) if self.for_bcp && !passes => out.push(0),
                    (Kind::Binary, bytes, length) => {
                        hex.clear();
                        if passes {
                            hex.push_str("0x");
                        }
                        push_hex(&mut hex, &bytes[..length]);
                        out.extend(hex.as_bytes());
                    }
                    // With no quotes, this would be read as bcp's empty value.
                    (_, [0, ..], 1) => out.extend(b"\"\0\""),
                    (_, bytes, length @ 1..)
                        if !self.guard_formulas && self.copy_if_plain(&mut out, bytes, length) => {}
                    _ => self.text(&mut out, cells.text(row)),
                }
                out.push(self.separator);
            }
            out.truncate(start.max(out.len().saturating_sub(1)));
            if self.quotes_lone_null && out.len() == start {
                out.extend(b"\"\"");
            }
            out.push(b'\n');
        }
        Ok(out)
    }

    /// Copies a cell if it needs no quotes. Most cells are short and plain, so this checks and
    /// copies a block at a time.
    #[inline]
    fn copy_if_plain(&self, out: &mut Vec<u8>, padded: &[u8], length: usize) -> bool {
        let start = out.len();
        for block in padded.as_chunks::<16>().0 {
            let bytes = u8x16::new(*block);
            let left = start + length - out.len();
            let is = |byte: u8| bytes.cmp_eq(u8x16::splat(byte));
            let plain = (is(self.separator) | is(b'"') | is(b'\n') | is(b'\r'))
                .move_mask()
                .trailing_zeros() as usize;
            if plain < left.min(16) {
                break;
            }
            out.extend_from_slice(block);
            if left <= 16 {
                out.truncate(start + length);
                return true;
            }
        }
        out.truncate(start);
        false
    }

    /// Writes a cell of text. Empty text is quoted, which is how PostgreSQL tells it from NULL.
    fn text(&self, out: &mut Vec<u8>, text: &str) {
        let is_formula = self.guard_formulas && is_formula(text);
        let is_special = |byte: u8| byte == self.separator || matches!(byte, b'"' | b'\n' | b'\r');
        if !is_formula && !text.is_empty() && !text.bytes().any(is_special) {
            return out.extend(text.as_bytes());
        }
        out.push(b'"');
        if is_formula {
            out.push(b'\'');
        }
        for part in text.split_inclusive('"') {
            out.extend(part.as_bytes());
            out.extend(part.ends_with('"').then_some(b'"'));
        }
        out.push(b'"');
    }
}

/// Whether a spreadsheet would run this text as a formula. A number with a sign is no formula.
fn is_formula(text: &str) -> bool {
    let start = text.trim_start_matches(' ');
    start.starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !start.parse::<f64>().is_ok_and(f64::is_finite)
}
