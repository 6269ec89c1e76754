//! The tables of a BACPAC, and bcp's native files.

mod column;

use std::path::Path;
use std::sync::Arc;

use arrow_schema::{DataType, TimeUnit};
use sqltypes::{Error, Result, SqlType};
use sqltypes_bcp::{Bacpac, Chunk, Column, Table, Type, Value};

use self::column::Gathered;
use super::name::TableName;
use super::{Original, Source};
use crate::batch::field::Field;
use crate::batch::{Batch, Places};
use crate::event::Event;
use crate::input::Input;
use crate::options::Options;
use crate::parallel::Job;

const SEVENTH_DIGIT: &str = "a timestamp keeps six digits of a second, and a value has seven; the option times_as_text keeps all";
const OFFSET: &str =
    "a timestamp is in UTC, and a value has another offset; the option times_as_text keeps it";

pub(super) fn bacpac(input: &mut Input, options: &Options) -> Result<Vec<Table>> {
    let bacpac = Bacpac::read(input.file()?)?;
    if bacpac.is_edited() {
        options.tell(Event::Warning(&format!(
            "{}: its model was changed after the export, and may not fit the rows",
            input.name
        )));
    }
    Ok(bacpac.tables().into())
}

/// The table that a format file describes.
pub(super) fn described(path: &Path, options: &Options) -> Result<Table> {
    let read = || {
        let bytes = Input::from(path).peek(16 << 20)?;
        let text = sqltypes::binxml::decode_text(&bytes)
            .unwrap_or_else(|_| encoding_rs::WINDOWS_1252.decode(&bytes).0);
        Table::from_format_file(&text)
    };
    let table = read()
        .map_err(|error: Error| error.within(format_args!("the format file {}", path.display())))?;
    Ok(options.encoding.into_iter().fold(table, Table::with_code_page))
}

pub(super) fn name(table: &Table) -> TableName {
    TableName::declared(vec![table.schema().into(), table.name().into()])
}

pub(super) fn source(
    table: &Table,
    input: &mut Input,
    name: String,
    is_arrow: bool,
    options: &Options,
) -> Result<Source> {
    let table = table.clone().max_row_size(options.max_row_bytes());
    let fields: Vec<_> = table.columns().iter().map(|column| field(column, options)).collect();
    let types = fields.iter().map(|it| is_arrow.then(|| it.arrow.data_type().clone()));
    let decoding =
        Arc::new(Decoding { table, types: types.collect(), keeps_text: options.rejects.is_some() });
    let mut rows = decoding.table.rows(input.file().map_err(|error| error.within(&name))?);
    let (size, mut read, place) = (decoding.table.size().or(input.size()), 0, name.clone());
    Ok(Source::new(name, fields, Original::Other, move || {
        let Some(chunk) = rows.next_chunk().map_err(|error| error.within(&place))? else {
            return Ok(None);
        };
        read += chunk.bytes.len() as u64;
        let (decoding, place, share) =
            (decoding.clone(), place.clone(), size.map(|size| read as f64 / size.max(read) as f64));
        let job: Job<Batch> = Box::new(move || {
            Ok(Batch { share, ..decode(&decoding, &chunk).map_err(|error| error.within(place))? })
        });
        Ok(Some(job))
    }))
}

fn field(column: &Column, options: &Options) -> Field {
    let data_type = match column.column_type() {
        Type::Time(_)
        | Type::SmallDateTime
        | Type::DateTime
        | Type::DateTime2(_)
        | Type::DateTimeOffset(_)
            if options.times_as_text =>
        {
            DataType::Utf8
        }
        Type::Bit => DataType::Boolean,
        Type::TinyInt => DataType::UInt8,
        Type::SmallInt => DataType::Int16,
        Type::Int => DataType::Int32,
        Type::BigInt => DataType::Int64,
        Type::Real => DataType::Float32,
        Type::Float => DataType::Float64,
        Type::SmallMoney => DataType::Decimal128(10, 4),
        Type::Money => DataType::Decimal128(19, 4),
        Type::Decimal(Some((precision, scale))) => DataType::Decimal128(precision, scale as i8),
        Type::Date => DataType::Date32,
        Type::Time(..=6) => DataType::Time64(TimeUnit::Microsecond),
        Type::Time(_) => DataType::Time64(TimeUnit::Nanosecond),
        // Nanoseconds end in the year 2262.
        Type::SmallDateTime | Type::DateTime | Type::DateTime2(_) => {
            DataType::Timestamp(TimeUnit::Microsecond, None)
        }
        Type::DateTimeOffset(_) => DataType::Timestamp(TimeUnit::Microsecond, Some("UTC".into())),
        Type::Binary | Type::Geometry | Type::Geography | Type::HierarchyId => DataType::Binary,
        _ => DataType::Utf8,
    };
    let sql_type = match column.column_type() {
        Type::Geometry => Some(SqlType::Geometry),
        Type::Geography => Some(SqlType::Geography),
        Type::HierarchyId => Some(SqlType::HierarchyId),
        _ => None,
    };
    Field { sql_type, type_name: Some(column.to_string()), ..Field::new(column.name(), data_type) }
}

struct Decoding {
    table: Table,
    /// Each column's type, if the output takes Arrow.
    types: Vec<Option<DataType>>,
    /// Rejects are written from cells, which have every digit.
    keeps_text: bool,
}

fn decode(Decoding { table, types, keeps_text }: &Decoding, chunk: &Chunk) -> Result<Batch> {
    let rows = (chunk.rows.end - chunk.rows.start) as usize;
    let places = Places { first: chunk.rows.start, ..Places::default() };
    let mut batch = Batch { rows, places, size: chunk.bytes.len(), ..Batch::default() };
    let mut columns: Vec<_> =
        types.iter().map(|it| Gathered::new(it.as_ref().filter(|_| !keeps_text), rows)).collect();
    let mut filled = vec![0; columns.len()];
    let (mut rest, mut room) = (&chunk.bytes[..], String::new());
    for (row, number) in chunk.rows.clone().enumerate() {
        rest = table.visit_row(rest, number, &mut room, |column, value| {
            let value = value.unwrap_or_else(|error| {
                batch.bad_cells.push((row, column, error));
                &Value::Null
            });
            columns[column].push(value);
            filled[column] += 1;
            if !matches!(types[column], Some(DataType::Timestamp(..))) {
                return;
            }
            for loss in losses(value).into_iter().flatten() {
                if !batch.remarks.contains(&(column, loss)) {
                    batch.remarks.push((column, loss));
                }
            }
        })?;
    }
    // A format file may name a column that no field fills.
    for (column, filled) in columns.iter_mut().zip(filled) {
        (filled..rows).for_each(|_| column.push(&Value::Null));
    }
    Ok(Batch {
        columns: columns.into_iter().map(Gathered::finish).collect::<Result<_>>()?,
        ..batch
    })
}

#[inline]
fn losses(value: &Value<'_>) -> [Option<&'static str>; 2] {
    let seventh = |nanoseconds: u32| (!nanoseconds.is_multiple_of(1000)).then_some(SEVENTH_DIGIT);
    match value {
        Value::DateTime(at, _) => [seventh(at.nanosecond()), None],
        Value::DateTimeOffset(at, _) => {
            [seventh(at.nanosecond()), (!at.offset().is_utc()).then_some(OFFSET)]
        }
        _ => [None; 2],
    }
}
