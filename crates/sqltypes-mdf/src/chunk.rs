//! Whole rows that have been read and not yet decoded, so that another thread can do that.

use std::collections::HashMap;
use std::ops::Range;

use sqltypes_core::rows::{ColumnReader, Lent};
use sqltypes_core::text::TextRoom;
use sqltypes_core::{Error, Result, Type, Value, bail, error};

use crate::page::Page;
use crate::pager::PageBuffer;
use crate::record::{Record, Records, Stored};
use crate::table::{OlderRows, Partition, Table};
use crate::value::{Reading, scalar, variant};

/// What a pointer leads to. `None` is NULL.
type LargeValue = Result<Option<Vec<u8>>>;

/// Some whole rows of a table.
pub struct Chunk {
    table: Table,
    partition: usize,
    /// Checked pages, each with its slots that belong to this chunk.
    pub(crate) pages: Vec<(PageBuffer, Range<u16>)>,
    /// For each column that has pointers in those rows, their values in order.
    pub(crate) large_values: HashMap<usize, Vec<LargeValue>>,
    /// The rows' numbers, from 1.
    pub rows: Range<u64>,
    /// About how many bytes its values have.
    pub size: usize,
}

/// A cell in its plain stored form.
enum Plain<'a> {
    Null,
    Bit(bool),
    Bytes(&'a [u8]),
}

/// Goes through a chunk one column at a time, in all of its rows.
struct Columns<'a> {
    chunk: &'a Chunk,
    partition: &'a Partition,
    /// Each page's rows, with their slots.
    pages: Vec<(Records<'a>, Vec<(u16, Record<'a>)>)>,
    next: usize,
}

impl Chunk {
    pub(crate) fn new(table: &Table, partition: usize, first_row: u64) -> Self {
        let (pages, large_values) = (Vec::new(), HashMap::new());
        Self {
            table: table.clone(),
            partition,
            pages,
            large_values,
            rows: first_row..first_row,
            size: 0,
        }
    }

    /// The chunk's cells. A value that does not decode is only a bad cell, since its row is whole all
    /// the same.
    ///
    /// # Errors
    ///
    /// `Malformed` for a record that does not fit its table. The reader may give that too.
    pub fn columns(&self) -> Result<impl ColumnReader> {
        self.parsed()
    }

    fn parsed(&self) -> Result<Columns<'_>> {
        let partition =
            &self.table.contents.partitions.as_ref().map_err(Error::clone)?[self.partition];
        let mut pages = Vec::new();
        for (bytes, slots) in &self.pages {
            let records = Records::of(Page::again(bytes)?, partition.has_sparse_columns)?;
            let mut rows = Vec::with_capacity(slots.len());
            for slot in slots.clone() {
                if let Some(record) = records.row(slot)? {
                    rows.push((slot, record));
                }
            }
            pages.push((records, rows));
        }
        Ok(Columns { chunk: self, partition, pages, next: 0 })
    }

    /// The base type of each sql_variant that is not NULL, as T-SQL, by its row and its column.
    pub fn variant_types(&self) -> HashMap<(usize, usize), String> {
        let mut types = HashMap::new();
        // Any fault is reported when the cells are read.
        let Ok(columns) = self.parsed() else { return types };
        for (column, _) in self
            .table
            .columns()
            .iter()
            .enumerate()
            .filter(|(_, it)| it.column_type() == Type::Variant)
        {
            let mut row = 0;
            let _ = columns.visit_stored(column, |cell| {
                if let Ok(Plain::Bytes(bytes)) = cell {
                    types.extend(variant::type_name(bytes).map(|name| ((row, column), name)));
                }
                row += 1;
            });
        }
        types
    }
}

impl Columns<'_> {
    fn reading(&self, column: usize) -> Reading {
        let own = self.chunk.table.contents.readings[column];
        Reading { code_page: self.chunk.table.code_page.or(own.code_page), ..own }
    }

    #[inline(always)]
    fn visit_stored(&self, column: usize, mut visit: impl FnMut(Result<Plain<'_>>)) -> Result<()> {
        let (placed, reading) = (&self.partition.columns[column], self.reading(column));
        let mut large_values = self.chunk.large_values.get(&column).into_iter().flatten();
        let (mut joined, mut expanded) = (Vec::new(), Vec::new());
        for (records, rows) in &self.pages {
            for (slot, record) in rows {
                let stored = records.cell(record, &placed.field, &mut joined);
                visit(match stored.map_err(|error| records.placed(error, *slot))? {
                    // The usual case has a call of its own, so that it is not looked at twice.
                    Stored::Plain(bytes) => {
                        visit(Ok(Plain::Bytes(bytes)));
                        continue;
                    }
                    Stored::Null => Ok(Plain::Null),
                    Stored::Bit(truth) => Ok(Plain::Bit(truth)),
                    Stored::Compressed(bytes) => {
                        reading.expand(bytes, &mut expanded).map(|()| Plain::Bytes(&expanded))
                    }
                    Stored::Pointer(_) => large_value(large_values.next()),
                    Stored::Absent => older_row(&placed.older_rows),
                });
            }
        }
        Ok(())
    }

    /// `visit_bytes` passes on a cell that has bytes.
    #[inline(always)]
    fn visit_with<V: FnMut(Lent<'_>)>(
        &self,
        column: usize,
        mut visit: V,
        mut visit_bytes: impl FnMut(&[u8], &mut V),
    ) -> Result<()> {
        let declared = &self.chunk.table.columns()[column];
        self.visit_stored(
            column,
            #[inline(always)]
            |cell| {
                let value = match cell {
                    Ok(Plain::Bytes(bytes)) => return visit_bytes(bytes, &mut visit),
                    Ok(Plain::Bit(truth)) if declared.column_type() == Type::Bit => {
                        Ok(Value::Bit(truth))
                    }
                    Ok(Plain::Bit(_)) => {
                        Err(error!(Malformed, "expected a value of its type, found a bit"))
                    }
                    Ok(Plain::Null) if declared.is_nullable() => Ok(Value::Null),
                    Ok(Plain::Null) => {
                        Err(error!(Malformed, "the value is NULL, and its column is NOT NULL"))
                    }
                    Err(error) => Err(error),
                };
                visit(Lent::of(&value));
            },
        )
    }

    #[inline(always)]
    fn visit_scalars(&self, column: usize, of: Type, visit: impl FnMut(Lent<'_>)) -> Result<()> {
        self.visit_with(
            column,
            visit,
            #[inline(always)]
            |bytes, visit| match scalar(bytes, of) {
                Ok(value) => visit(Lent::Value(&value)),
                Err(error) => visit(Lent::Bad(error)),
            },
        )
    }
}

impl ColumnReader for Columns<'_> {
    fn next_column(&mut self) -> Result<Option<usize>> {
        Ok((self.next < self.partition.columns.len()).then_some(self.next))
    }

    fn visit(&mut self, visit: impl FnMut(Lent<'_>)) -> Result<()> {
        let column = self.next;
        self.next += 1;
        let reading = self.reading(column);
        let mut room = TextRoom::default();
        // Naming the commonest types here lets the compiler make a tight loop for each.
        match reading.of {
            Type::Int => self.visit_scalars(column, Type::Int, visit),
            Type::DateTime => self.visit_scalars(column, Type::DateTime, visit),
            Type::Uuid => self.visit_scalars(column, Type::Uuid, visit),
            Type::Text if reading.is_unicode() => self.visit_with(
                column,
                visit,
                #[inline(always)]
                |bytes, visit| visit(Lent::Utf16(bytes)),
            ),
            Type::Geography | Type::Geometry => self.visit_with(
                column,
                visit,
                #[inline(always)]
                |bytes, visit| visit(Lent::Value(&Value::Binary(bytes))),
            ),
            _ => self.visit_with(column, visit, |bytes, visit| {
                visit(Lent::of(&reading.value(bytes, &mut room)))
            }),
        }
    }
}

fn large_value(fetched: Option<&LargeValue>) -> Result<Plain<'_>> {
    match fetched {
        Some(Ok(Some(bytes))) => Ok(Plain::Bytes(bytes)),
        Some(Ok(None)) => Ok(Plain::Null),
        Some(Err(error)) => Err(error.clone()),
        None => bail!(
            Malformed,
            "the row points at a large value, and its table has no pages for those"
        ),
    }
}

fn older_row(older_rows: &OlderRows) -> Result<Plain<'_>> {
    match older_rows {
        OlderRows::Null => Ok(Plain::Null),
        OlderRows::Default(bytes) => Ok(Plain::Bytes(bytes)),
        OlderRows::Unknown => bail!(
            Unrepresentable,
            "the column was added after this row was written, and we cannot tell which of the catalog's \
             defaults is its own; rebuild the table on a server, and back it up again"
        ),
    }
}
