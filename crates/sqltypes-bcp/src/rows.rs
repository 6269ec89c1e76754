//! Reading a table's rows from a file.

use std::fmt;
use std::io::{Read, Seek};
use std::ops::Range;
use std::sync::Arc;

use sqltypes_core::kit::parse::Fault;
use sqltypes_core::message::hint;
use sqltypes_core::rows::{Lent, without_borrow};
use sqltypes_core::text::TextRoom;
use sqltypes_core::{Result, bail, error};

use crate::chunk::Chunk;
use crate::parts::PartReader;
use crate::table::Table;
use crate::{Value, grammar};

/// About how many bytes are read at a time.
const CHUNK: usize = 256 * 1024;

/// The rows of a table, in order. It holds about one row or a quarter of a megabyte, whichever is more.
///
/// ```
/// let format_file = r#"16.0
/// 1
/// 1 SQLINT 0 4 "" 1 Id ""
/// "#;
/// let table = sqltypes_bcp::Table::from_format_file(format_file)?;
/// let mut rows = table.rows(std::io::Cursor::new([7, 0, 0, 0]));
/// while let Some(row) = rows.next_row()? {
///     assert_eq!(row, [sqltypes_bcp::Value::Integer(7)]);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Rows<R> {
    table: Arc<Table>,
    table_size: Option<u64>,
    file: R,
    reader: Option<PartReader>,
    next_part: usize,
    /// The start of a row whose end has not been read.
    rest: Vec<u8>,
    rows_framed: u64,
    has_seen_start: bool,
    has_failed: bool,
    /// `next_row` takes its rows from this chunk. The next fields say how far it has come, and hold
    /// the last row's data.
    chunk: Chunk,
    given: usize,
    texts: String,
    bytes: Vec<u8>,
}

impl Table {
    /// Reads the table's rows. `file` is the BACPAC that the table is from, or the native file that
    /// it describes.
    pub fn rows<R: Read + Seek>(&self, file: R) -> Rows<R> {
        let table = Arc::new(self.clone());
        Rows {
            chunk: Chunk {
                table: table.clone(),
                bytes: Vec::new(),
                starts: Vec::new(),
                rows: 0..0,
                table_size: None,
            },
            table_size: table.size(),
            table,
            file,
            reader: None,
            next_part: 0,
            rest: Vec::new(),
            rows_framed: 0,
            has_seen_start: false,
            has_failed: false,
            given: 0,
            texts: String::new(),
            bytes: Vec::new(),
        }
    }
}

/// A value whose text or bytes are in the buffers of `Rows`.
#[derive(Clone)]
enum Kept {
    Plain(Value<'static>),
    Text(Range<usize>),
    Binary(Range<usize>),
}

impl<R: Read + Seek> Rows<R> {
    /// A value for each column, or `None` at the end and after an error. An error names the row
    /// and the column.
    ///
    /// # Errors
    ///
    /// `Truncated` if the file ends inside a row, `Malformed` or `OutOfRange` for a field that is
    /// no value of its type, `Unrepresentable` for a type or a text that we cannot give, `Limit`
    /// for too large a row, and `Io`.
    pub fn next_row(&mut self) -> Result<Option<Vec<Value<'_>>>> {
        if self.chunk.rows.is_empty() || self.has_failed {
            let Some(chunk) = self.next_chunk()? else { return Ok(None) };
            self.chunk = chunk;
            self.given = 0;
        }
        let Self { table, chunk, texts, bytes, .. } = self;
        let row = chunk.rows.next().unwrap_or(0);
        let mut fault = None;
        let mut kept = vec![Kept::Plain(Value::Null); table.definition.columns.len()];
        texts.clear();
        bytes.clear();
        let mut room = TextRoom::default();
        let keep = |column: usize, cell: Lent<'_>| match cell.decoded(&mut room) {
            Ok(Value::Text(text)) => {
                texts.push_str(text);
                kept[column] = Kept::Text(texts.len() - text.len()..texts.len());
            }
            Ok(Value::Binary(data)) => {
                bytes.extend(data);
                kept[column] = Kept::Binary(bytes.len() - data.len()..bytes.len());
            }
            Ok(plain) => kept[column] = Kept::Plain(without_borrow(plain)),
            Err(error) => {
                let field = table.fields.iter().find(|it| it.column == Some(column));
                fault = field.map(|field| table.placed(error, row, field));
            }
        };
        let rest = table.visit_row(&chunk.bytes[self.given..], row, keep);
        let rest = rest
            .and_then(|rest| fault.map_or(Ok(rest), Err))
            .inspect_err(|_| self.has_failed = true)?;
        self.given = chunk.bytes.len() - rest.len();
        let value = |kept| match kept {
            Kept::Plain(value) => value,
            Kept::Text(range) => Value::Text(&self.texts[range]),
            Kept::Binary(range) => Value::Binary(&self.bytes[range]),
        };
        Ok(Some(kept.into_iter().map(value).collect()))
    }

    /// The next rows, measured but not decoded, so that other threads can do that.
    #[doc(hidden)]
    pub fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        if std::mem::replace(&mut self.has_failed, true) {
            return Ok(None);
        }
        self.read_chunk().inspect(|_| self.has_failed = false)
    }

    fn read_chunk(&mut self) -> Result<Option<Chunk>> {
        while self.reader.is_some() || self.open_next_part()? {
            let limit = self.table.max_row_size;
            let first = self.rows_framed + 1;
            if self.rest.len() > limit {
                return Err(error!(Limit, "row {first} passes the limit of {} MiB", limit >> 20)
                    .with_hint(hint("raise {}", "max_row_size")));
            }
            // Reading twice as much each time keeps the repeated measuring of a long row linear.
            let wanted = (2 * self.rest.len())
                .max(CHUNK)
                .min(limit.saturating_add(1))
                .max(self.rest.len() + 1);
            let Some(reader) = &mut self.reader else { break };
            let has_more = reader
                .fill(&mut self.file, &mut self.rest, wanted)
                .map_err(|error| error.within(format_args!("from row {first} on")))?;
            self.reader.take_if(|_| !has_more);
            if self.table.parts.is_none() && !std::mem::replace(&mut self.has_seen_start, true) {
                let mark_length = Arc::make_mut(&mut self.table).fit_to_file(&self.rest);
                self.rest.drain(..mark_length);
            }
            let mut starts = Vec::new();
            let length = self.frame_rows(has_more, &mut starts)?;
            if length > 0 {
                let rest = self.rest.split_off(length);
                let bytes = std::mem::replace(&mut self.rest, rest);
                let rows = first..self.rows_framed + 1;
                let table = self.table.clone();
                let table_size = self.table_size;
                return Ok(Some(Chunk { table, bytes, starts, rows, table_size }));
            }
        }
        Ok(None)
    }

    fn open_next_part(&mut self) -> Result<bool> {
        let part = match (&self.table.parts, self.next_part) {
            (None, 0) => None,
            (Some(parts), next) if next < parts.len() => Some(parts[next].clone()),
            _ => return Ok(false),
        };
        if let Some(reason) = &self.table.refusal {
            return Err(error!(Unrepresentable, "{reason}"));
        }
        self.reader = Some(PartReader::open(&mut self.file, part)?);
        self.next_part += 1;
        Ok(true)
    }

    /// Measures how many bytes of `rest` are whole rows, and where each starts. A part must end on a row's last byte.
    fn frame_rows(&mut self, has_more: bool, starts: &mut Vec<usize>) -> Result<usize> {
        let mut unread = &self.rest[..];
        while !unread.is_empty() {
            let mut input = unread;
            for field in &self.table.fields {
                input = match grammar::framed(input, field)
                    .map_err(|fault| Fault::or_incomplete(fault, has_more))
                {
                    Ok((rest, _)) => rest,
                    Err(nom::Err::Incomplete(_)) => return Ok(self.rest.len() - unread.len()),
                    Err(fault) => {
                        return Err(self.table.placed(
                            Fault::in_bytes(fault, input),
                            self.rows_framed + 1,
                            field,
                        ));
                    }
                };
            }
            if input.len() == unread.len() {
                bail!(Malformed, "the table has data, but no field that could hold it");
            }
            starts.push(self.rest.len() - unread.len());
            unread = input;
            self.rows_framed += 1;
        }
        Ok(self.rest.len())
    }
}

impl<R> fmt::Debug for Rows<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rows").field("table", &self.table).finish_non_exhaustive()
    }
}
