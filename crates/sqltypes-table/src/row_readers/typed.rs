//! Making a batch of the cells that a reader of binary rows lends.

use std::collections::HashMap;
use std::ops::Range;

use sqltypes::{Error, Result};
use sqltypes_core::Value;
use sqltypes_core::rows::{ColumnReader, Lent, without_borrow};
use sqltypes_table_batch::batch::cells::Cells;
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::scalars::push_cell;
use sqltypes_table_batch::batch::utf16::Utf16Texts;
use sqltypes_table_batch::batch::{Batch, Places};
use sqltypes_table_batch::schema::TableFacts;

use super::{casts, typed_batch};

/// The base type of each sql_variant that is to become a cast, by its row and its column.
pub(super) type VariantTypes = HashMap<(usize, usize), String>;

/// The rows of a column's cells that could not be decoded, and stand as NULLs.
type BadCells = Vec<(usize, Error)>;

/// `rows` has their numbers, from 1, and `size` is how many bytes of the input they stand for.
pub(super) fn batch_of(
    mut reader: impl ColumnReader,
    table: &TableFacts,
    rows: Range<u64>,
    size: usize,
    variant_types: &VariantTypes,
) -> Result<Batch> {
    let count = (rows.end - rows.start) as usize;
    let mut batch = Batch {
        rows: count,
        places: Places::from_row(rows.start),
        size,
        ..typed_batch(table, count)
    };
    let mut texts = Utf16Texts::default();
    while let Some(column) = reader.next_column()? {
        let bad_cells = match &mut batch.columns[column] {
            Values::Scalars(values) => read_scalars(&mut reader, values)?,
            Values::Cells(cells) => {
                let type_in_row = |row| variant_types.get(&(row, column));
                read_cells(
                    &mut reader,
                    cells,
                    &mut texts,
                    (!variant_types.is_empty()).then_some(&type_in_row),
                )?
            }
            Values::Arrow(_) => unreachable!("a typed batch has no arrays"),
        };
        batch.bad_cells.extend(bad_cells.into_iter().map(|(row, error)| (row, column, error)));
    }
    batch.bad_cells.sort_by_key(|(row, column, _)| (*row, *column));
    // A format file may name a column that no field fills.
    for values in &mut batch.columns {
        for _ in values.len()..count {
            values.push(&Value::Null);
        }
    }
    Ok(batch)
}

fn read_scalars(
    reader: &mut impl ColumnReader,
    values: &mut Vec<Value<'static>>,
) -> Result<BadCells> {
    let mut bad_cells = Vec::new();
    reader.visit(
        #[inline(always)]
        |cell| match cell {
            Lent::Value(value) => values.push(without_borrow(*value)),
            Lent::Utf16(_) => unreachable!("only a column of text has text"),
            Lent::Bad(error) => {
                bad_cells.push((values.len(), error));
                values.push(Value::Null);
            }
        },
    )?;
    Ok(bad_cells)
}

fn read_cells<'t>(
    reader: &mut impl ColumnReader,
    cells: &mut Cells,
    texts: &mut Utf16Texts,
    type_in_row: Option<&dyn Fn(usize) -> Option<&'t String>>,
) -> Result<BadCells> {
    let mut bad_cells = Vec::new();
    reader.visit(
        #[inline(always)]
        |cell| match cell {
            Lent::Value(value) => {
                match type_in_row.and_then(|type_in_row| type_in_row(cells.len())) {
                    Some(name) => casts::push_cast(cells, *value, Some(name)),
                    None => push_cell(cells, value),
                }
            }
            Lent::Utf16(bytes) => {
                texts.add(cells.len(), bytes);
                cells.push_null();
            }
            Lent::Bad(error) => {
                bad_cells.push((cells.len(), error));
                cells.push_null();
            }
        },
    )?;
    texts.decode_into(cells, |row, error| bad_cells.push((row, error)));
    Ok(bad_cells)
}
