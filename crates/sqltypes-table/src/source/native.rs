//! The tables of a BACPAC, and bcp's native files.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use sqltypes::{Error, Result};
use sqltypes_bcp::{Bacpac, Chunk, Rows, Table};
use sqltypes_core::{Column, Type, Value};

use super::{Opening, Pieces, Source, share_of};
use crate::batch::column::Values;
use crate::batch::field::Field;
use crate::batch::scalars::arrow_type;
use crate::batch::{Batch, Places};
use crate::input::Input;
use crate::notice::Notice;
use crate::options::{MIB, Options};
use crate::parallel::Job;
use crate::table_name::TableName;

pub(super) fn bacpac(input: &mut Input, options: &Options) -> Result<Bacpac> {
    let bacpac = Bacpac::read(input.file()?)?;
    if bacpac.is_edited() {
        let notice =
            Notice::doubtful("its model was changed after the export, and may not fit the rows");
        options.reporter.tell(&notice.within(&input.name));
    }
    if bacpac.is_dacpac() {
        let text = "this is a DACPAC, which has no rows; if it has a postdeploy.sql, unzip that and convert it";
        options.reporter.tell(&Notice::doubtful(text).within(&input.name));
    }
    Ok(bacpac)
}

/// The table that a format file describes.
pub(super) fn described(format_file: &Path, options: &Options) -> Result<Table> {
    let placed =
        |error: Error| error.within(format_args!("the format file {}", format_file.display()));
    let bytes = Input::from(format_file).peek(16 * MIB).map_err(placed)?;
    let text = sqltypes::binxml::decode_text(&bytes)
        .unwrap_or_else(|_| encoding_rs::WINDOWS_1252.decode(&bytes).0);
    let table = Table::from_format_file(&text).map_err(placed)?;
    Ok(match options.encoding {
        Some(code_page) => table.with_code_page(code_page),
        None => table,
    })
}

pub(super) fn name(table: &Table) -> TableName {
    TableName::declared(vec![table.schema().into(), table.name().into()])
}

pub(super) fn source(table: &Table, input: &mut Input, opening: Opening) -> Result<Source> {
    let Opening { table: facts, options, .. } = opening;
    let file = input.file().map_err(|error| error.within(&facts.place))?;
    let chunks = Chunks {
        rows: table.clone().max_row_size(options.max_row_bytes()).rows(file),
        types: table.columns().iter().map(Column::column_type).collect(),
        place: facts.place.as_str().into(),
        size: input.size(),
        bytes_read: 0,
    };
    let fields = table.columns().iter().map(field).collect();
    let facts = facts.with_declarations(table.keys(), table.computed_columns(), &options.reporter);
    // A BACPAC has all of its text in UTF-16.
    let settings: &[&str] = if options.format_file.is_some() { &["encoding"] } else { &[] };
    Ok(Source { settings, ..Source::new(facts, fields, chunks) })
}

fn field(column: &Column) -> Field {
    let data_type = arrow_type(column.column_type());
    Field { declared: Some(column.as_ref().clone()), ..Field::new(column.name(), data_type) }
}

struct Chunks {
    rows: Rows<File>,
    types: Arc<[Type]>,
    place: Arc<str>,
    size: Option<u64>,
    bytes_read: u64,
}

impl Pieces for Chunks {
    fn next(&mut self) -> Result<Option<Job<Batch>>> {
        let Some(chunk) = self.rows.next_chunk().map_err(|error| error.within(&self.place))? else {
            return Ok(None);
        };
        self.size = chunk.table_size.or(self.size);
        self.bytes_read += chunk.bytes.len() as u64;
        let types = self.types.clone();
        let place = self.place.clone();
        Ok(Some(Box::new(move || decode(&chunk, &types).map_err(|error| error.within(place)))))
    }

    fn share(&self) -> Option<f64> {
        Some(share_of(self.bytes_read, self.size?))
    }
}

fn decode(chunk: &Chunk, types: &[Type]) -> Result<Batch> {
    let rows = (chunk.rows.end - chunk.rows.start) as usize;
    let mut columns: Vec<_> =
        types.iter().map(|column_type| Values::for_type(*column_type, rows)).collect();
    let mut bad_cells = Vec::new();
    chunk.visit(|row, column, value| match value {
        Ok(value) => columns[column].push(value),
        Err(error) => {
            bad_cells.push((row, column, error));
            columns[column].push(&Value::Null);
        }
    })?;
    // A format file may name a column that no field fills.
    for column in &mut columns {
        for _ in column.len()..rows {
            column.push(&Value::Null);
        }
    }
    let places = Places::from_row(chunk.rows.start);
    Ok(Batch { columns, rows, places, bad_cells, size: chunk.bytes.len(), ..Batch::default() })
}
