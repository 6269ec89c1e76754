//! Rows in COPY's text form. Every backslash and line break is escaped, so no cell can end the rows.

use std::borrow::Cow;

use sqltypes::Result;
use sqltypes_core::Value;
use sqltypes_core::text::push_hex;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::database::shape_summary::ShapeSummary;
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::sink::Render;
use sqltypes_table_batch::times::{SpelledTime, TimeLosses};

use super::POSTGRESQL;
use super::columns::{CopyContent, PostgresColumn};
use super::row_width::RowWidth;
use super::table::PostgresTable;

const NULL: &str = "\\N";

pub struct CopyLines {
    /// What each column of the source holds. It is `None` if PostgreSQL computes the column.
    contents: Vec<Option<CopyContent>>,
    width: Option<RowWidth>,
}

pub struct CopyText {
    pub(super) text: String,
    pub(super) shapes: Vec<(usize, ShapeSummary)>,
    /// About how many bytes its widest row needs, if any can be too wide.
    pub(super) widest_row: usize,
}

impl CopyLines {
    pub(super) fn new(table: &PostgresTable) -> Self {
        let content =
            |column: &PostgresColumn| column.generated.is_none().then_some(column.content);
        Self {
            contents: table.columns.iter().map(content).collect(),
            width: RowWidth::of(table.copied_columns()),
        }
    }
}

impl Render for CopyLines {
    type Rows = CopyText;

    fn render(&self, batch: &mut Batch) -> Result<CopyText> {
        let mut writers = Vec::new();
        for (column, (values, content)) in batch.columns.iter().zip(&self.contents).enumerate() {
            if let Some(content) = content {
                writers.push((column, ColumnWriter::new(values, *content)?));
            }
        }
        let mut text = String::with_capacity(2 * batch.size);
        for row in 0..batch.rows {
            for (place, (_, writer)) in writers.iter_mut().enumerate() {
                if place > 0 {
                    text.push('\t');
                }
                writer.write(&mut text, row);
            }
            text.push('\n');
        }
        for (column, writer) in &writers {
            batch.remarks.extend(writer.warnings().into_iter().map(|warning| (*column, warning)));
        }
        let widest_row = self
            .width
            .as_ref()
            .and_then(|width| text.lines().map(|line| width.of_line(line)).max());
        Ok(CopyText {
            text,
            shapes: ShapeSummary::of_batch(batch),
            widest_row: widest_row.unwrap_or(0),
        })
    }
}

/// Writes one column of a batch, and remembers what its values lose.
struct ColumnWriter<'a> {
    values: Readable<'a>,
    content: CopyContent,
    time_losses: TimeLosses,
    has_nul: bool,
    /// False if one look at the whole column has shown that no text needs an escape.
    may_need_escapes: bool,
    /// A time's text, before it is cut.
    spelled: String,
}

enum Readable<'a> {
    Scalars(&'a [Value<'static>]),
    Cells(Cow<'a, Cells>),
}

impl<'a> ColumnWriter<'a> {
    fn new(values: &'a Values, content: CopyContent) -> Result<Self> {
        let values = match values {
            Values::Scalars(scalars) => Readable::Scalars(scalars),
            other => Readable::Cells(other.cells()?),
        };
        let may_need_escapes = match &values {
            Readable::Cells(cells) => cells.own_text().is_none_or(needs_escape),
            Readable::Scalars(_) => false,
        };
        Ok(Self {
            may_need_escapes,
            values,
            content,
            time_losses: TimeLosses::default(),
            has_nul: false,
            spelled: String::new(),
        })
    }

    #[inline]
    fn write(&mut self, out: &mut String, row: usize) {
        match &self.values {
            Readable::Scalars(scalars) => match (&scalars[row], self.content) {
                (Value::Null, _) => out.push_str(NULL),
                (time, CopyContent::Time(digits)) if !is_kept_whole(time, digits) => {
                    self.spelled.clear();
                    time.write_text(&mut self.spelled);
                    push_time(out, &self.spelled, digits, &mut self.time_losses);
                }
                (scalar, _) => scalar.write_text(out),
            },
            Readable::Cells(cells) => match (cells.kind(row), self.content) {
                (Kind::Null | Kind::Absent, _) => out.push_str(NULL),
                (Kind::Bare, _) if cells.text(row).is_empty() => out.push_str(NULL),
                (_, CopyContent::Shapes(_)) => push_hex(out, cells.bytes(row)),
                (_, CopyContent::Bytes) => push_bytes(out, "\\\\x", cells.bytes(row)),
                (Kind::Binary, _) => push_bytes(out, "0x", cells.bytes(row)),
                (_, CopyContent::Time(digits)) => with_year(out, cells.text(row), |out, text| {
                    push_time(out, text, digits, &mut self.time_losses)
                }),
                (_, CopyContent::Day) => with_year(out, cells.text(row), |out, text| {
                    push_escaped(out, text, &mut self.has_nul)
                }),
                (_, CopyContent::Unpadded) => {
                    push_escaped(out, cells.text(row).trim_end_matches(' '), &mut self.has_nul)
                }
                _ if self.may_need_escapes => push_escaped(out, cells.text(row), &mut self.has_nul),
                _ => out.push_str(cells.text(row)),
            },
        }
    }

    fn warnings(&self) -> Vec<Notice> {
        let mut warnings = match self.content {
            CopyContent::Time(digits) => self.time_losses.warnings(POSTGRESQL, digits),
            _ => Vec::new(),
        };
        if self.has_nul {
            warnings.push(Notice::doubtful(
                "PostgreSQL's text cannot hold a NUL, so each becomes U+FFFD",
            ));
        }
        warnings
    }
}

fn push_bytes(out: &mut String, prefix: &str, bytes: &[u8]) {
    out.push_str(prefix);
    push_hex(out, bytes);
}

/// Writes a text that may start with a year as ISO 8601 has it: with a sign past 9999, and with a year 0
/// before the year 1. PostgreSQL takes no sign, and counts back from 1 BC.
#[inline]
fn with_year(out: &mut String, text: &str, push: impl FnOnce(&mut String, &str)) {
    let is_before_1 = text.starts_with('-') || text.starts_with("0000-");
    let early = is_before_1.then(|| text.trim_start_matches('-').split_once('-')).flatten();
    let Some((Ok(years_back), rest)) = early.map(|(year, rest)| (year.parse::<u32>(), rest)) else {
        return push(out, text.strip_prefix('+').unwrap_or(text));
    };
    push(out, &format!("{:04}-{rest}", u64::from(years_back) + 1));
    out.push_str(" BC");
}

fn push_time(out: &mut String, text: &str, digits: usize, losses: &mut TimeLosses) {
    let time = SpelledTime::new(text).cut(digits, losses);
    push_escaped(out, time.whole, &mut false);
    if !time.fraction.is_empty() {
        out.push('.');
        out.push_str(time.fraction);
    }
    push_escaped(out, time.offset, &mut false);
}

/// Whether a value is a time with no offset whose text has at most this many digits of a second.
fn is_kept_whole(value: &Value<'_>, digits: usize) -> bool {
    let Value::DateTime(at, own_digits) = value else { return false };
    usize::from(*own_digits).max(3) <= digits && at.nanosecond().is_multiple_of(1_000_000)
}

#[inline]
fn needs_escape(text: &str) -> bool {
    // With no early exit, the compiler looks at many bytes at once.
    text.bytes().fold(false, |found, byte| found | (byte < b' ') | (byte == b'\\'))
}

#[inline]
fn push_escaped(out: &mut String, text: &str, has_nul: &mut bool) {
    if !needs_escape(text) {
        return out.push_str(text);
    }
    for character in text.chars() {
        match character {
            '\\' => out.push_str("\\\\"),
            '\t' => out.push_str("\\t"),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            // On Windows, psql takes this character for the end of its input.
            '\x1A' => out.push_str("\\x1A"),
            '\0' => {
                *has_nul = true;
                out.push(char::REPLACEMENT_CHARACTER);
            }
            _ => out.push(character),
        }
    }
}
