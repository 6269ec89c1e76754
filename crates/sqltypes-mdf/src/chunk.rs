//! Whole rows that have been read and not yet decoded, so that another thread can do that.

use std::collections::HashMap;
use std::ops::Range;

use sqltypes_core::text::TextRoom;
use sqltypes_core::{Error, Result, Type, Value, bail, error};

use crate::page::Page;
use crate::pager::PageBuffer;
use crate::record::{Records, Stored};
use crate::table::{OlderRows, Partition, Table};
use crate::value::{Reading, variant};

/// Some whole rows of a table.
pub struct Chunk {
    table: Table,
    partition: usize,
    /// Checked pages, each with its slots that belong to this chunk.
    pub(crate) pages: Vec<(PageBuffer, Range<u16>)>,
    /// What each pointer of those rows leads to, in order. `None` is NULL.
    pub(crate) large_values: Vec<Result<Option<Vec<u8>>>>,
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

impl Chunk {
    pub(crate) fn new(table: &Table, partition: usize, first_row: u64) -> Self {
        let (pages, large_values) = (Vec::new(), Vec::new());
        Self {
            table: table.clone(),
            partition,
            pages,
            large_values,
            rows: first_row..first_row,
            size: 0,
        }
    }

    /// Passes each value with its row in the chunk and its column. One that does not decode is passed as
    /// an error, since the row is whole all the same.
    ///
    /// # Errors
    ///
    /// `Malformed` for a record that does not fit its table.
    #[inline]
    pub fn visit(&self, mut visit: impl FnMut(usize, usize, Result<&Value<'_>>)) -> Result<()> {
        let readings = self.readings();
        let columns = self.table.columns();
        let mut room = TextRoom::default();
        self.visit_stored(&readings, |row, column, cell| {
            let value = match cell {
                Ok(Plain::Bytes(bytes)) => readings[column].value(bytes, &mut room),
                Ok(Plain::Bit(truth)) if readings[column].of == Type::Bit => Ok(Value::Bit(truth)),
                Ok(Plain::Bit(_)) => {
                    Err(error!(Malformed, "expected a value of its type, found a bit"))
                }
                Ok(Plain::Null) if columns[column].is_nullable() => Ok(Value::Null),
                Ok(Plain::Null) => {
                    Err(error!(Malformed, "the value is NULL, and its column is NOT NULL"))
                }
                Err(error) => Err(error),
            };
            // The value is lent by reference, because moving it just after it was made stalls the processor.
            match value {
                Ok(ref value) => visit(row, column, Ok(value)),
                Err(error) => visit(row, column, Err(error)),
            }
        })
    }

    /// The base type of each sql_variant that is not NULL, as T-SQL, by its row and its column.
    pub fn variant_types(&self) -> HashMap<(usize, usize), String> {
        let readings = self.readings();
        let mut types = HashMap::new();
        // Any fault is reported by `visit`.
        let _ = self.visit_stored(&readings, |row, column, cell| {
            if let (Type::Variant, Ok(Plain::Bytes(bytes))) = (readings[column].of, cell) {
                types.extend(variant::type_name(bytes).map(|name| ((row, column), name)));
            }
        });
        types
    }

    fn readings(&self) -> Vec<Reading> {
        let with_page =
            |own: &Reading| Reading { code_page: self.table.code_page.or(own.code_page), ..*own };
        self.table.contents.readings.iter().map(with_page).collect()
    }

    fn partition(&self) -> Result<&Partition> {
        Ok(&self.table.contents.partitions.as_ref().map_err(Error::clone)?[self.partition])
    }

    #[inline]
    fn visit_stored(
        &self,
        readings: &[Reading],
        mut visit: impl FnMut(usize, usize, Result<Plain<'_>>),
    ) -> Result<()> {
        let partition = self.partition()?;
        let mut large_values = self.large_values.iter();
        let (mut joined, mut expanded) = (Vec::new(), Vec::new());
        let mut row = 0;
        for (bytes, slots) in &self.pages {
            let records = Records::of(Page::again(bytes)?, partition.has_sparse_columns)?;
            for slot in slots.clone() {
                let Some(record) = records.row(slot)? else { continue };
                for (column, placed) in partition.columns.iter().enumerate() {
                    let stored = records.cell(&record, &placed.field, &mut joined);
                    let cell = match stored.map_err(|error| records.placed(error, slot))? {
                        Stored::Plain(bytes) => Ok(Plain::Bytes(bytes)),
                        Stored::Null => Ok(Plain::Null),
                        Stored::Bit(truth) => Ok(Plain::Bit(truth)),
                        Stored::Compressed(bytes) => readings[column]
                            .expand(bytes, &mut expanded)
                            .map(|()| Plain::Bytes(&expanded)),
                        Stored::Pointer(_) => large_value(large_values.next()),
                        Stored::Absent => older_row(&placed.older_rows),
                    };
                    visit(row, column, cell);
                }
                row += 1;
            }
        }
        Ok(())
    }
}

fn large_value(fetched: Option<&Result<Option<Vec<u8>>>>) -> Result<Plain<'_>> {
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
