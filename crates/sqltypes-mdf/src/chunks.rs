//! Reading a table's pages, and the large values that their rows point at, in chunks of bounded size.

use std::ops::Range;

use sqltypes_core::{Result, bail};

use crate::chunk::Chunk;
use crate::large::LargeValues;
use crate::page::Page;
use crate::pager::{PageBuffer, new_buffer};
use crate::record::{Record, RecordKind, Records, Stored};
use crate::table::{Partition, Table};
use crate::walk::Walk;
use crate::warning::{Warning, WarningKind};

/// About how many bytes a chunk has once it is decoded.
const CHUNK_BYTES: usize = 256 * 1024;

/// The chunks of a table, in order.
pub struct Chunks {
    table: Table,
    partition: usize,
    /// Set once the present partition has been started.
    walk: Option<Walk>,
    large_values: LargeValues,
    /// A page of which the last chunk took only the slots before this one.
    unfinished: Option<(PageBuffer, u16)>,
    /// About how many bytes padding and defaults add to a row that its record does not have.
    row_weight: usize,
    counts: Counts,
    warnings: Vec<Warning>,
    has_ended: bool,
}

#[derive(Default)]
struct Counts {
    rows: u64,
    moved_rows: u64,
    stubs: u64,
}

impl Chunks {
    /// Starts at the table's first row.
    pub fn new(table: &Table) -> Self {
        Self {
            table: table.clone(),
            partition: 0,
            walk: None,
            large_values: LargeValues::new(&table.contents.pager),
            unfinished: None,
            row_weight: 0,
            counts: Counts::default(),
            warnings: table.contents.warnings.clone(),
            has_ended: false,
        }
    }

    /// What is doubtful about the rows. The list is whole after the last chunk.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The share of the table that has been read.
    pub fn share(&self) -> f64 {
        let count = self.table.contents.partitions.as_ref().map_or(1, |all| all.len().max(1));
        (self.partition as f64 + self.walk.as_ref().map_or(0.0, Walk::share)) / count as f64
    }

    /// The next chunk, or `None` at the end and after an error.
    ///
    /// # Errors
    ///
    /// Those of [`Rows::next_row`](crate::Rows::next_row) that are not about one value.
    pub fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        if std::mem::replace(&mut self.has_ended, true) {
            return Ok(None);
        }
        let contents = self.table.contents.clone();
        let partitions = contents.partitions.as_ref().map_err(Clone::clone)?;
        while let Some(partition) = partitions.get(self.partition) {
            let chunk = self.read_from(partition)?;
            if !chunk.rows.is_empty() {
                self.has_ended = false;
                return Ok(Some(chunk));
            }
        }
        self.check_counts(partitions)?;
        Ok(None)
    }

    /// Reads a chunk, and moves on to the next partition if this one has no more.
    fn read_from(&mut self, partition: &Partition) -> Result<Chunk> {
        let mut walk = match self.walk.take() {
            Some(walk) => walk,
            None => {
                self.row_weight = partition.added_bytes(&self.table.contents.readings);
                Walk::new(&self.table.contents.pager, &partition.rowset)?
            }
        };
        let mut chunk = Chunk::new(&self.table, self.partition, self.counts.rows + 1);
        while chunk.size < CHUNK_BYTES {
            let (buffer, first_slot) = match self.unfinished.take() {
                Some(unfinished) => unfinished,
                None => {
                    let mut buffer = new_buffer();
                    if !walk.next_page(&mut buffer)? {
                        self.partition += 1;
                        return Ok(chunk);
                    }
                    (buffer, 0)
                }
            };
            let page = Page::again(&buffer)?;
            let slots = self.take_rows(page, first_slot, partition, &mut chunk)?;
            if slots.end < page.header.slot_count {
                self.unfinished = Some((buffer.clone(), slots.end));
            }
            chunk.size += buffer.len();
            chunk.pages.push((buffer, slots));
        }
        self.walk = Some(walk);
        Ok(chunk)
    }

    /// Counts a page's rows from a slot on, until the chunk is full, and gives the slots that it took.
    fn take_rows(
        &mut self,
        page: Page<'_>,
        first: u16,
        partition: &Partition,
        chunk: &mut Chunk,
    ) -> Result<Range<u16>> {
        let records = Records::of(page, partition.has_sparse_columns)?;
        for slot in first..page.header.slot_count {
            if chunk.size >= CHUNK_BYTES {
                return Ok(first..slot);
            }
            let Some(bytes) = page.record(slot)? else { continue };
            let kind = RecordKind::of(bytes[0]).map_err(|error| records.placed(error, slot))?;
            self.counts.moved_rows += u64::from(kind == RecordKind::MovedRow);
            self.counts.stubs += u64::from(kind == RecordKind::Stub);
            if !kind.is_row() {
                continue;
            }
            self.counts.rows += 1;
            chunk.rows.end += 1;
            chunk.size += self.row_weight;
            if partition.rowset.has_large_values
                && let Some(record) = records.row(slot)?
            {
                self.fetch_large_values(&records, &record, partition, chunk)
                    .map_err(|error| records.placed(error, slot))?;
            }
        }
        Ok(first..page.header.slot_count)
    }

    fn fetch_large_values<'a>(
        &mut self,
        records: &Records<'a>,
        record: &Record<'a>,
        partition: &Partition,
        chunk: &mut Chunk,
    ) -> Result<()> {
        if matches!(record, Record::Plain(plain) if !plain.has_pointer() && !partition.has_sparse_columns)
        {
            return Ok(());
        }
        let mut room = Vec::new();
        let mut bytes_left = self.table.max_row_size;
        for (number, column) in partition.columns.iter().enumerate() {
            let Stored::Pointer(pointer) = records.cell(record, &column.field, &mut room)? else {
                continue;
            };
            let value = self.large_values.read(pointer, bytes_left);
            let size = value.as_ref().map_or(0, |bytes| bytes.as_ref().map_or(0, Vec::len));
            bytes_left = bytes_left.saturating_sub(size);
            chunk.size += size;
            chunk.large_values.entry(number).or_default().push(value);
        }
        Ok(())
    }

    fn check_counts(&mut self, partitions: &[Partition]) -> Result<()> {
        let Counts { rows, moved_rows, stubs } = self.counts;
        if moved_rows != stubs {
            bail!(
                Malformed,
                "the heap is damaged: {moved_rows} rows have moved, and {stubs} stubs point at such rows"
            );
        }
        let stated: i128 =
            partitions.iter().map(|partition| i128::from(partition.rowset.row_count)).sum();
        if stated != i128::from(rows) {
            let text = format!(
                "its pages have {rows} rows, and the catalog counts {stated}; that count can drift, or the file may be damaged"
            );
            self.warnings.push(Warning::new(WarningKind::RowCount, text));
        }
        Ok(())
    }
}
