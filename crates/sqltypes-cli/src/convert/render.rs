//! Rows in the form of the output.

use std::fmt::Write;

use arrow_array::ArrayRef;
use smallvec::SmallVec;
use sqltypes::{Format, Output};
use sqltypes_arrow::ColumnBuilder;
use sqltypes_core::internal::push_hex;

use super::args::Target;
use super::cell::Cell;
use super::plan::Plan;
use super::{Job, geoparquet};

/// Some rows, ready to be written.
pub(super) enum Body {
    Text(String),
    Columns(Vec<ArrayRef>),
}

pub(super) struct Renderer {
    form: Form,
    out: String,
}

enum Form {
    Delimited(Delimited),
    Json(Json),
    Columns(Vec<ColumnBuilder>),
}

struct Delimited {
    separator: u8,
    guard_formulas: bool,
    /// bcp writes no bytes as a NUL, since nothing at all is NULL.
    for_bcp: bool,
    /// Alone on its line a NULL is an empty row, which readers skip. It is written as `""` unless
    /// that is a value of the column.
    quotes_lone_null: bool,
    /// Which columns pass through, and so print their bytes after `0x`.
    passes: Vec<bool>,
}

struct Json {
    /// Each column's `"name":`, whether its text is JSON already, and whether it passes through.
    columns: Vec<(String, bool, bool)>,
    is_feature: bool,
    geometry: Option<usize>,
}

impl Renderer {
    /// `size` is about how much text is to come.
    pub(super) fn new(job: &Job<'_>, plan: &Plan, size: usize) -> Self {
        let columns = plan.columns.iter();
        let form = match job.target {
            Target::Csv | Target::Tsv => Form::Delimited(Delimited {
                separator: if job.target == Target::Csv { b',' } else { b'\t' },
                guard_formulas: job.args.guard_formulas,
                for_bcp: job.args.encode,
                quotes_lone_null: !job.args.encode
                    && !columns
                        .clone()
                        .any(|it| matches!(it.format(), Some(Format::Ltree | Format::Xml))),
                passes: columns.map(|column| column.converter.is_none()).collect(),
            }),
            Target::Jsonl | Target::Geojson => Form::Json(Json {
                columns: columns
                    .map(|it| {
                        (
                            json_key(&it.name),
                            it.format() == Some(Format::GeoJson),
                            it.converter.is_none(),
                        )
                    })
                    .collect(),
                is_feature: job.target == Target::Geojson,
                geometry: plan.geometry,
            }),
            Target::Parquet => Form::Columns(
                columns
                    .map(|it| ColumnBuilder::new(geoparquet::field(it).data_type(), 0))
                    .collect(),
            ),
        };
        let capacity = if matches!(form, Form::Columns(_)) { 0 } else { size };
        Self { form, out: String::with_capacity(capacity) }
    }

    /// Whether rows may have keys that are no column.
    pub(super) fn takes_extras(&self) -> bool {
        matches!(self.form, Form::Json(_))
    }

    #[inline]
    pub(super) fn row<'a>(
        &mut self,
        cells: impl Iterator<Item = &'a Cell<'a>>,
        extras: &[(String, &str)],
    ) -> sqltypes::Result<()> {
        match &mut self.form {
            Form::Delimited(form) => form.row(&mut self.out, cells),
            Form::Json(form) => {
                form.row(&mut self.out, &cells.collect::<SmallVec<[_; 32]>>(), extras)
            }
            Form::Columns(builders) => {
                for (builder, cell) in builders.iter_mut().zip(cells) {
                    builder.append(match cell {
                        Cell::Null | Cell::Absent => Output::Null,
                        Cell::Integer(number) => Output::Integer(*number),
                        Cell::Binary(bytes) => Output::Binary(bytes),
                        text => Output::Text(text.text()),
                    })?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Body {
        match self.form {
            Form::Columns(builders) => {
                Body::Columns(builders.into_iter().map(ColumnBuilder::finish).collect())
            }
            _ => Body::Text(self.out),
        }
    }
}

impl Delimited {
    #[inline]
    fn row<'a>(&self, out: &mut String, cells: impl Iterator<Item = &'a Cell<'a>>) {
        let start = out.len();
        for (index, cell) in cells.enumerate() {
            if index > 0 {
                out.push(if self.separator == b',' { ',' } else { '\t' });
            }
            match cell {
                Cell::Null | Cell::Absent | Cell::Bare("") => {}
                Cell::Integer(number) => push_integer(out, *number),
                Cell::Binary([]) if self.for_bcp && !self.passes[index] => out.push('\0'),
                Cell::Binary(bytes) => push_bytes(out, bytes, self.passes[index]),
                text => self.text(out, text.text()),
            }
        }
        if self.quotes_lone_null && out.len() == start {
            out.push_str("\"\"");
        }
        out.push('\n');
    }

    /// Empty text is quoted, which is how PostgreSQL tells it from NULL.
    #[inline]
    fn text(&self, out: &mut String, text: &str) {
        let is_formula = self.guard_formulas && is_formula(text);
        let is_special = |byte: u8| {
            (byte == self.separator) | (byte == b'"') | (byte == b'\n') | (byte == b'\r')
        };
        if !is_formula && !text.is_empty() && !has_any(text, is_special) {
            return out.push_str(text);
        }
        out.push_str(if is_formula { "\"'" } else { "\"" });
        for part in text.split_inclusive('"') {
            out.push_str(part);
            out.extend(part.ends_with('"').then_some('"'));
        }
        out.push('"');
    }
}

/// Looks at whole blocks, of which the last overlaps, since the compiler does those in one step.
#[inline(always)]
fn has_any(text: &str, is_it: impl Fn(u8) -> bool + Copy) -> bool {
    #[inline(always)]
    fn in_blocks<const N: usize>(bytes: &[u8], is_it: impl Fn(u8) -> bool + Copy) -> Option<bool> {
        let in_block = |block: &[u8; N]| block.iter().fold(false, |any, &byte| any | is_it(byte));
        Some(in_block(bytes.last_chunk()?) | bytes.as_chunks().0.iter().any(in_block))
    }
    let bytes = text.as_bytes();
    in_blocks::<16>(bytes, is_it)
        .or_else(|| in_blocks::<8>(bytes, is_it))
        .unwrap_or_else(|| text.bytes().any(is_it))
}

/// A signed number is no formula.
fn is_formula(text: &str) -> bool {
    let start = text.trim_start_matches(' ');
    start.starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !start.parse::<f64>().is_ok_and(f64::is_finite)
}

impl Json {
    fn row(&self, out: &mut String, cells: &[&Cell<'_>], extras: &[(String, &str)]) {
        if self.is_feature {
            // The sink drops the first of these commas.
            out.push_str(",\n{\"type\":\"Feature\",\"geometry\":");
            self.value(
                out,
                self.geometry.unwrap_or(0),
                self.geometry.map_or(&Cell::Null, |column| cells[column]),
            );
            out.push_str(",\"properties\":");
        }
        out.push('{');
        let start = out.len();
        for (column, cell) in cells.iter().enumerate() {
            if Some(column) != self.geometry && !matches!(cell, Cell::Absent) {
                out.extend((out.len() > start).then_some(','));
                out.push_str(&self.columns[column].0);
                self.value(out, column, cell);
            }
        }
        for (key, value) in extras {
            out.extend((out.len() > start).then_some(','));
            out.push_str(&json_key(key));
            push_on_one_line(out, value);
        }
        out.push_str(if self.is_feature { "}}" } else { "}\n" });
    }

    fn value(&self, out: &mut String, column: usize, cell: &Cell<'_>) {
        match cell {
            Cell::Null | Cell::Absent => out.push_str("null"),
            Cell::Integer(number) => push_integer(out, *number),
            Cell::Json(json) => push_on_one_line(out, json),
            Cell::Text(json) if self.columns[column].1 => out.push_str(json),
            Cell::Binary(bytes) => {
                out.push('"');
                push_bytes(out, bytes, self.columns[column].2);
                out.push('"');
            }
            text => push_json_string(out, text.text()),
        }
    }
}

fn push_integer(out: &mut String, number: i32) {
    // Writing to a String cannot fail.
    let _ = write!(out, "{number}");
}

fn push_bytes(out: &mut String, bytes: &[u8], prefixed: bool) {
    out.extend(prefixed.then_some("0x"));
    push_hex(out, bytes);
}

/// In JSON a raw line break is only ever white space.
fn push_on_one_line(out: &mut String, json: &str) {
    out.extend(json.split(['\r', '\n']).map(str::trim_ascii));
}

fn push_json_string(out: &mut String, text: &str) {
    if has_any(text, |byte| (byte < b' ') | (byte == b'"') | (byte == b'\\')) {
        out.push_str(&serde_json::to_string(text).expect("any text is JSON"));
    } else {
        out.extend(["\"", text, "\""]);
    }
}

fn json_key(name: &str) -> String {
    let mut key = String::new();
    push_json_string(&mut key, name);
    key + ":"
}
