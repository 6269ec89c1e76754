//! A sheet as CSV in which only text has quotes. Each row of the sheet starts a new line.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

use calamine::{DataRef, ExcelDateTime};
use sqltypes::{Error, Result};
use sqltypes_core::text::double_quoted;

use super::sheet::{Sheet, UsedRange};

/// The day after 9999-12-31, as Excel counts days.
const END_OF_DATES: f64 = 2_958_466.0;
const MILLISECONDS_PER_DAY: f64 = 86_400_000.0;

/// Text that is among `nulls` gets no quotes, since only such a field can mean NULL.
pub(super) fn write(sheet: &mut Sheet<'_>, extent: UsedRange, nulls: &[String]) -> Result<File> {
    let out = BufWriter::new(tempfile::tempfile().map_err(Error::io)?);
    let mut grid = CsvWriter { out, extent, row: 0, column: extent.first_column };
    sheet.visit(|cell| {
        grid.put(cell.row, cell.column, &field(&cell.value, nulls)).map_err(Error::io)
    })?;
    grid.finish().map_err(Error::io)
}

/// Writes the separators that lie between one cell and the next.
struct CsvWriter {
    out: BufWriter<File>,
    extent: UsedRange,
    /// Where the last cell was.
    row: u32,
    column: u32,
}

impl CsvWriter {
    fn put(&mut self, row: u32, column: u32, field: &str) -> io::Result<()> {
        if row > self.row {
            // Every row must be as wide as the widest.
            self.repeat(",", self.extent.last_column - self.column)?;
            self.repeat("\n", row - self.row)?;
            self.row = row;
            self.column = self.extent.first_column;
        }
        self.repeat(",", column - self.column)?;
        self.column = column;
        self.out.write_all(field.as_bytes())
    }

    fn repeat(&mut self, separator: &str, count: u32) -> io::Result<()> {
        self.out.write_all(separator.repeat(count as usize).as_bytes())
    }

    fn finish(mut self) -> io::Result<File> {
        self.put(self.extent.last_row + 1, self.extent.first_column, "")?;
        let mut file = self.out.into_inner()?;
        file.rewind()?;
        Ok(file)
    }
}

fn field(value: &DataRef<'_>, nulls: &[String]) -> String {
    match value {
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text_field(text, nulls)
        }
        DataRef::SharedString(text) => text_field(text, nulls),
        DataRef::Error(error) => text_field(&error.to_string(), nulls),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if *number != 0.0 && !(1e-7..1e21).contains(&number.abs()) => {
            format!("{number:E}")
        }
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(span) if span.is_duration() && span.as_f64().abs() < END_OF_DATES => {
            duration(span.as_f64())
        }
        DataRef::DateTime(moment) if (0.0..END_OF_DATES).contains(&moment.as_f64()) => {
            date_or_time(moment)
        }
        DataRef::DateTime(other) => other.as_f64().to_string(),
        DataRef::Empty => String::new(),
    }
}

fn text_field(text: &str, nulls: &[String]) -> String {
    let needs_quotes = text.is_empty() || text.contains([',', '"', '\r', '\n']);
    if !needs_quotes && nulls.iter().any(|null| null == text) {
        return text.into();
    }
    double_quoted(text)
}

fn date_or_time(moment: &ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let time = clock(hour.into(), minute.into(), second.into(), milli.into());
    if moment.as_f64() < 1.0 { time } else { format!("{year:04}-{month:02}-{day:02}T{time}") }
}

/// A duration's hours go on past 24, as in `36:20:00`.
fn duration(days: f64) -> String {
    let milliseconds = (days.abs() * MILLISECONDS_PER_DAY).round() as u64;
    let seconds = milliseconds / 1000;
    let sign = if days < 0.0 && milliseconds > 0 { "-" } else { "" };
    format!("{sign}{}", clock(seconds / 3600, seconds / 60 % 60, seconds % 60, milliseconds % 1000))
}

fn clock(hour: u64, minute: u64, second: u64, milli: u64) -> String {
    match milli {
        0 => format!("{hour:02}:{minute:02}:{second:02}"),
        _ => format!("{hour:02}:{minute:02}:{second:02}.{milli:03}"),
    }
}
