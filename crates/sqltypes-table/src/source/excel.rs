//! Excel workbooks. A sheet is streamed to a temporary CSV file, in which only text has quotes.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use calamine::{DataRef, Reader, Xlsx};
use sqltypes::{Error, Result};
use sqltypes_core::{bail, error};
use zip::ZipArchive;

use super::name::TableName;
use super::{Source, guarded, text};
use crate::batch::cells::Kind;
use crate::input::Input;
use crate::options::Options;

const NUMBER: &str = "Excel has turned this into a number, which loses digits and zeros; format the column as text before pasting, or keep the 0x";
/// Excel's own.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

fn damaged(cause: impl ToString) -> Error {
    error!(Malformed, "the workbook cannot be read: {:.200}", cause.to_string())
}

fn workbook(input: &mut Input) -> Result<Xlsx<BufReader<File>>> {
    let file = BufReader::new(input.file()?);
    guarded("workbook", || Xlsx::new(file).map_err(damaged))
}

pub(super) fn sheets(
    input: &mut Input,
    mut zip: ZipArchive<File>,
    options: &Options,
) -> Result<Vec<TableName>> {
    // The shared strings are held in memory, and the sizes that a zip states may be false.
    let (size, mut expanded) = (input.size().unwrap_or(0), 0);
    for index in 0..zip.len() {
        let mut entry = zip.by_index(index).map_err(damaged)?;
        while let count @ 1.. =
            io::copy(&mut entry.by_ref().take(1 << 20), &mut io::sink()).map_err(damaged)?
        {
            expanded += count;
            options.check_expansion(size, expanded)?;
        }
    }
    Ok(workbook(input)?.sheet_names().iter().map(|name| TableName::plain(name)).collect())
}

pub(super) fn source(
    input: &mut Input,
    sheet: &str,
    name: String,
    options: &Options,
) -> Result<Source> {
    let file = as_csv(input, sheet, options).map_err(|error| error.within(&name))?;
    let mut options = options.clone().delimiter(",").quotes(true).encoding("utf-8")?;
    options.row_terminator = None;
    let mut source = text::source(&mut Input::stream(file, &name), name, &options)?;
    source.fields.iter_mut().for_each(|field| field.unconvertible = Some((Kind::Bare, NUMBER)));
    Ok(source)
}

fn as_csv(input: &mut Input, sheet: &str, options: &Options) -> Result<File> {
    let mut book = workbook(input)?;
    // Every row must be as wide as the widest, and empty columns on the left are no part of the table.
    let (mut first, mut last, mut last_row) = (u32::MAX, 0, 0);
    each_cell(&mut book, sheet, |row, column, _| {
        Ok((first, last, last_row) = (first.min(column), last.max(column), row))
    })?;
    let first = first.min(last);
    options.check_expansion(
        input.size().unwrap_or(0),
        u64::from(last_row) * u64::from(last - first),
    )?;
    let (mut out, mut at) = (BufWriter::new(tempfile::tempfile().map_err(Error::io)?), (0, first));
    let mut write = |row: u32, column: u32, text: &str| {
        let mut gap = String::new();
        if row > at.0 {
            gap = ",".repeat((last - at.1) as usize) + &"\n".repeat((row - at.0) as usize);
            at.1 = first;
        }
        gap += &",".repeat((column - at.1) as usize);
        at = (row, column);
        write!(out, "{gap}{text}").map_err(Error::io)
    };
    each_cell(&mut book, sheet, |row, column, value| write(row, column, &spelled(value)))?;
    write(last_row + 1, first, "")?;
    let mut file = out.into_inner().map_err(|error| Error::io(error.into_error()))?;
    file.rewind().map(|()| file).map_err(Error::io)
}

/// Visits the cells that are not empty, row by row.
fn each_cell(
    book: &mut Xlsx<BufReader<File>>,
    sheet: &str,
    mut visit: impl FnMut(u32, u32, &DataRef<'_>) -> Result<()>,
) -> Result<()> {
    guarded("workbook", || {
        let (mut cells, mut last) = (book.worksheet_cells_reader(sheet).map_err(damaged)?, None);
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let place @ (row, column) = cell.get_position();
            if last.replace(place) >= Some(place) || row >= MAX_ROWS || column >= MAX_COLUMNS {
                bail!(
                    Malformed,
                    "the workbook's cells are out of order or out of range, in row {}",
                    u64::from(row) + 1
                );
            }
            if *cell.get_value() != DataRef::Empty {
                visit(row, column, cell.get_value())?;
            }
        }
        Ok(())
    })
}

fn spelled(value: &DataRef<'_>) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    match value {
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            quoted(text)
        }
        DataRef::SharedString(text) => quoted(text),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if *number != 0.0 && !(1e-7..1e21).contains(&number.abs()) => {
            format!("{number:E}")
        }
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(at) if at.is_datetime() && (0.0..2_958_466.0).contains(&at.as_f64()) => {
            let (year, month, day, hour, minute, second, milli) = at.to_ymd_hms_milli();
            let time = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
            let time = time.trim_end_matches(".000");
            if at.as_f64() < 1.0 {
                time.into()
            } else {
                format!("{year:04}-{month:02}-{day:02}T{time}")
            }
        }
        DataRef::DateTime(span) => span.as_f64().to_string(),
        DataRef::Error(error) => quoted(&error.to_string()),
        DataRef::Empty => String::new(),
    }
}
