//! The tables of a T-SQL script.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use arrow_schema::DataType;
use sqltypes::Result;
use sqltypes_core::message::{hint, hint_with};
use sqltypes_core::text::{TextEncoding, TextInput};
use sqltypes_core::{Column, Value};
use sqltypes_script::{Cell, Chunk, Chunks, Found, Reading, Script, Table, Warning, WarningKind};

use super::{Opening, Original, Pieces, Source};
use crate::batch::cells::{Cells, Kind};
use crate::batch::column::Values;
use crate::batch::field::Field;
use crate::batch::scalars::push_cell;
use crate::batch::{Batch, Fault, Places};
use crate::input::Input;
use crate::notice::{Notice, NoticeKind};
use crate::options::{OnError, Options};
use crate::parallel::Job;
use crate::schema::TableFacts;
use crate::table_name::TableName;

const UNKNOWN: &str = "only a server knows the value of this expression";

/// Whether a file with this start and this name is a script. An option for delimited text says no.
pub(super) fn is_start(start: &[u8], file_name: &str, options: &Options) -> bool {
    let lower_case = file_name.to_ascii_lowercase();
    let is_named_so = lower_case.trim_end_matches(".gz").trim_end_matches(".zst").ends_with(".sql");
    if options.delimiter.is_some() || options.header.is_some() && !is_named_so {
        return false;
    }
    let mut input = TextInput::new(start, options.encoding);
    let mut text = String::new();
    while input.read_into(&mut text).unwrap_or(false) {}
    sqltypes_script::is_script(&text, is_named_so)
}

pub(super) fn read(input: &mut Input, options: &Options) -> Result<Script> {
    let reading = Reading { code_page: options.encoding, max_row_size: options.max_row_bytes() };
    reading.read(Cancellable { file: input.file()?, options })
}

/// The first reading of a large script takes a while.
struct Cancellable<'a> {
    file: File,
    options: &'a Options,
}

impl Read for Cancellable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.options.reporter.check_cancelled().map_err(io::Error::other)?;
        self.file.read(buffer)
    }
}

impl Seek for Cancellable<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

pub(super) fn name(table: &Table) -> TableName {
    TableName::declared(Chunk::name_of(table).into())
}

pub(super) fn source(table: &Table, input: &mut Input, opening: Opening) -> Result<Source> {
    let Opening { table: facts, reading, options } = opening;
    let chunks = Chunks::new(table, input.file().map_err(|error| error.within(&facts.place))?);
    for warning in chunks.warnings() {
        options.reporter.tell(&notice_of(warning).within(&facts.place));
    }
    let facts = TableFacts { has_header: chunks.has_names(), ..facts }.with_declarations(
        table.keys(),
        table.computed_columns(),
        &options.reporter,
    );
    let batching = Batching {
        table: table.clone(),
        facts: facts.clone(),
        has_standard_spelling: reading.standard_spelling,
        options,
    };
    let fields = table.columns().iter().map(field).collect();
    let settings: &[&str] = if facts.has_header {
        &["encoding", "infer_types"]
    } else {
        &["encoding", "infer_types", "names"]
    };
    let source = Source::new(facts, fields, ScriptPieces { chunks, batching: batching.into() });
    Ok(Source { original: Original::Text(String::new()), settings, ..source })
}

fn notice_of(warning: &Warning) -> Notice {
    match warning.kind() {
        WarningKind::GuessedEncoding => Notice::new(NoticeKind::Guess, warning.to_string())
            .with_hint(hint("{} overrides that", "encoding")),
        _ => Notice::doubtful(warning.to_string()),
    }
}

/// Its type in Arrow waits for a look at all its values, since any of them may be an expression.
fn field(column: &Column) -> Field {
    let declared =
        Some(column.as_ref().clone()).filter(|declared| !declared.declared_type.spelled.is_empty());
    let mut field = Field {
        declared,
        unconvertible: Some((Kind::Opaque, UNKNOWN)),
        ..Field::text(column.name())
    };
    if field.is_untyped_bytes() {
        field.arrow.set_data_type(DataType::Binary);
    }
    field
}

struct ScriptPieces {
    chunks: Chunks<File>,
    batching: Arc<Batching>,
}

impl Pieces for ScriptPieces {
    fn next(&mut self) -> Result<Option<Job<Batch>>> {
        let batching = self.batching.clone();
        let Some(chunk) =
            self.chunks.next_chunk().map_err(|error| error.within(&batching.facts.place))?
        else {
            return Ok(None);
        };
        Ok(Some(Box::new(move || {
            batching.batch(&chunk).map_err(|error| error.within(&batching.facts.place))
        })))
    }

    fn share(&self) -> Option<f64> {
        Some(self.chunks.share())
    }

    fn encoding(&self) -> Option<TextEncoding> {
        Some(self.chunks.encoding())
    }
}

/// What a worker needs in order to make a batch of a chunk.
struct Batching {
    table: Table,
    facts: TableFacts,
    has_standard_spelling: bool,
    options: Arc<Options>,
}

impl Batching {
    fn batch(&self, chunk: &Chunk) -> Result<Batch> {
        let places = Places::in_parts(chunk.text.clone(), "\n", chunk.starts.clone());
        let originals = self.options.rejects.is_some().then(Cells::default);
        let mut batch = Batch { places, originals, size: chunk.text.len(), ..Batch::default() };
        let mut columns: Vec<_> =
            self.table.columns().iter().map(|_| Cells::within(&chunk.text, chunk.rows)).collect();
        let mut doubts = Vec::new();
        chunk.visit(|found| match found {
            Found::Row(row) => {
                for (column, (cells, cell)) in columns.iter_mut().zip(row.cells()).enumerate() {
                    match cell.value() {
                        Ok(value) => self.push(cells, cell, value),
                        Err(error) => {
                            batch.bad_cells.push((batch.rows, column, error.clone()));
                            cells.push_null();
                        }
                    }
                    if let Some(doubt) =
                        cell.doubt.filter(|doubt| !doubts.contains(&(column, *doubt)))
                    {
                        doubts.push((column, doubt));
                    }
                }
                if let Some(originals) = &mut batch.originals {
                    originals.push(Kind::Text, &row.statement());
                }
                batch.places.marks.push(row.offset as u32);
                batch.rows += 1;
            }
            Found::Unreadable { offset, mut error, statement } => {
                if self.options.error_policy() == OnError::Stop {
                    error = error.with_hint(hint_with("{} leaves it out", "on_error", "skip"));
                }
                batch.faults.push(Fault {
                    before: batch.rows,
                    mark: offset,
                    error,
                    original: statement,
                });
            }
        })?;
        for (column, doubt) in doubts {
            let notice = notice_of(&doubt.into());
            match doubt {
                // In a column that is converted, such a cell is a bad one, or is read after all.
                WarningKind::Expression | WarningKind::Misfit => batch.remark(column, notice),
                _ => batch
                    .notices
                    .push(self.facts.about_column(self.table.columns()[column].name(), notice)),
            }
        }
        Ok(Batch { columns: columns.into_iter().map(Values::Cells).collect(), ..batch })
    }

    #[inline]
    fn push(&self, cells: &mut Cells, cell: &Cell<'_>, value: Value<'_>) {
        let is_number = matches!(value, Value::Integer(_) | Value::Real(_) | Value::Float(_));
        match (value, cell.spelling()) {
            (Value::Text(text), _) if cell.doubt == Some(WarningKind::Expression) => {
                cells.push(Kind::Opaque, text)
            }
            _ if self.has_standard_spelling => push_standard(cells, cell, value),
            (Value::Text(text), _) => cells.push(Kind::Text, text),
            (_, Some(spelling)) => {
                cells.push(if is_number { Kind::Json } else { Kind::Text }, spelling)
            }
            _ => push_cell(cells, &value),
        }
    }
}

/// For a database, which must be told of a value that does not have its column's type, and of one that is
/// more than text where the column has no type.
fn push_standard(cells: &mut Cells, cell: &Cell<'_>, value: Value<'_>) {
    match value {
        _ if cell.doubt == Some(WarningKind::Misfit) => {
            cells.push_with(Kind::Opaque, |out| value.write_text(out))
        }
        Value::Decimal(_) | Value::Money(_) | Value::Date(_) | Value::DateTime(..) => {
            cells.push_with(Kind::Json, |out| value.write_text(out));
        }
        _ => push_cell(cells, &value),
    }
}
