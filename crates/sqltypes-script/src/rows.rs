//! Reading a table's rows from its script.

use std::collections::{HashSet, VecDeque};
use std::fmt;
use std::io::{Read, Seek};

use sqltypes_core::message::excerpt;
use sqltypes_core::{Error, Result, Value};

use crate::chunk::{Chunk, Chunks};
use crate::evaluate::Found;
use crate::table::Table;
use crate::value::Known;
use crate::warning::Warning;

/// The rows of a table, in the order of the script. It holds a few hundred kilobytes of them at a time.
///
/// ```
/// use sqltypes_script::{Script, Value};
///
/// let mut file = std::io::Cursor::new("INSERT Trees VALUES (1, N'Ash')");
/// let script = Script::read(&mut file)?;
/// let mut rows = script.tables()[0].rows(&mut file);
/// assert_eq!(rows.next_row()?, Some(vec![Value::Integer(1), Value::Text("Ash")]));
/// assert_eq!(rows.next_row()?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Rows<R> {
    table: Table,
    chunks: Chunks<R>,
    /// The rows of the present chunk that have not been given, each with its line.
    waiting: VecDeque<(u64, Result<Vec<Known<'static>>>)>,
    /// The row that was given last, and how many have been.
    row: Vec<Known<'static>>,
    rows_given: u64,
    warnings: Vec<Warning>,
    /// The column and the kind of each warning about a column.
    warned: HashSet<(usize, u8)>,
}

impl Table {
    /// The table's rows. `file` is the script that the table is from.
    pub fn rows<R: Read + Seek>(&self, file: R) -> Rows<R> {
        let chunks = Chunks::new(self, file);
        Rows {
            table: self.clone(),
            warnings: [&self.0.script_warnings, chunks.warnings()].concat(),
            chunks,
            waiting: VecDeque::new(),
            row: Vec::new(),
            rows_given: 0,
            warned: HashSet::new(),
        }
    }
}

impl<R: Read + Seek> Rows<R> {
    /// A value for each column, or `None` at the end.
    ///
    /// # Errors
    ///
    /// `Syntax` for a statement whose rows cannot be had, `Malformed` for a row that does not fit its
    /// statement, and a constructor's own error. These name their line, and the next call goes on after
    /// them. After `Io` or the script's [damage](crate::Script::damage) there are no more rows.
    pub fn next_row(&mut self) -> Result<Option<Vec<Value<'_>>>> {
        let (line, row) = loop {
            if let Some(next) = self.waiting.pop_front() {
                break next;
            }
            let Some(chunk) = self.chunks.next_chunk()? else { return Ok(None) };
            self.evaluate(&chunk)?;
        };
        let number = self.rows_given;
        self.rows_given += 1;
        self.row =
            row.map_err(|error| error.within(format_args!("line {line}")).in_cell(number, None))?;
        let placed = |error: &Error, name: &str| {
            error
                .clone()
                .within(format_args!("line {line}, column {}", excerpt(name)))
                .in_cell(number, Some(name))
        };
        let cells = self.row.iter().zip(self.table.columns());
        cells
            .map(|(known, column)| known.as_value().map_err(|error| placed(error, column.name())))
            .collect::<Result<_>>()
            .map(Some)
    }

    fn evaluate(&mut self, chunk: &Chunk) -> Result<()> {
        let mut lines = LineCounter { chunk, next_start: 0, offset: 0, line: 0 };
        chunk.visit(|found| match found {
            Found::Unreadable { offset, error, .. } => {
                self.waiting.push_back((lines.at(offset), Err(error)))
            }
            Found::Row(row) => {
                for (column, cell) in row.cells().enumerate() {
                    if let Some(kind) =
                        cell.doubt.filter(|kind| self.warned.insert((column, *kind as u8)))
                    {
                        self.warnings.push(
                            Warning::from(kind).about_column(self.table.columns()[column].name()),
                        );
                    }
                }
                let values = row.cells().map(|cell| cell.value.clone().into_static());
                self.waiting.push_back((lines.at(row.offset), Ok(values.collect())));
            }
        })
    }
}

impl<R> Rows<R> {
    /// Where the rows may differ from what the server would hold. The list grows as rows are read, has
    /// each kind once for a column, and is whole after the last row.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// Finds the lines of offsets in a chunk, which come in order.
struct LineCounter<'a> {
    chunk: &'a Chunk,
    next_start: usize,
    offset: usize,
    line: u64,
}

impl LineCounter<'_> {
    fn at(&mut self, offset: usize) -> u64 {
        while let Some(&(start, line)) =
            self.chunk.starts.get(self.next_start).filter(|(start, _)| *start <= offset)
        {
            self.next_start += 1;
            self.offset = start;
            self.line = line;
        }
        self.line += memchr::memchr_iter(b'\n', &self.chunk.text.as_bytes()[self.offset..offset])
            .count() as u64;
        self.offset = offset;
        self.line
    }
}

impl<R> fmt::Debug for Rows<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").field("table", &self.table).finish_non_exhaustive()
    }
}
