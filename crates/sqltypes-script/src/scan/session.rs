//! What lasts from one statement to the next: settings, the batch, and the segment that is growing.

use std::sync::Arc;

use sqltypes_core::{Result, bail};

use super::catalog::Catalog;
use crate::grammar::dates::DateOrder;
use crate::segment::{Entry, Position, Segment, Statement};

/// A segment is evaluated whole, so it has about this many bytes and cells at most.
const SEGMENT_BYTES: u64 = 192 * 1024;
const SEGMENT_CELLS: usize = 1 << 18;
/// The limits on what `GO` with a count adds to a script.
const MAX_REPEATED_STATEMENTS: u64 = 1_000_000;
const MAX_REPEATED_BYTES: u64 = 1 << 30;

#[derive(Default)]
pub(super) struct Session {
    pub(super) catalog: Catalog,
    pub(super) date_order: Option<DateOrder>,
    /// The table whose last segment the next row may join.
    open_segment: Option<usize>,
    /// How many batches have ended.
    batches: u64,
    batch_starts: Vec<BatchStart>,
    repeated_statements: u64,
    repeated_bytes: u64,
    /// The tables that have had rows since BEGIN TRANSACTION, if that has been.
    pub(super) transaction: Option<Vec<usize>>,
    /// The line of the first EXEC of text that is put together as the script runs, and may insert.
    pub(super) dynamic_insert: Option<u64>,
}

/// A table's first row in the present batch.
struct BatchStart {
    table: usize,
    entry: usize,
    /// Set if that entry began in an earlier batch.
    inside: Option<InsideSegment>,
}

struct InsideSegment {
    start: Position,
    statement: Arc<Statement>,
    rows_before: u32,
}

/// A row that the scan has found.
pub(super) struct FoundRow<'a> {
    pub(super) table: usize,
    pub(super) statement: &'a Arc<Statement>,
    pub(super) executed: Option<&'a Arc<str>>,
    pub(super) start: Position,
    pub(super) end: u64,
    pub(super) has_constructor: bool,
}

impl Session {
    /// The next row will start a segment of its own.
    pub(super) fn close_segment(&mut self) {
        self.open_segment = None;
    }

    #[inline]
    pub(super) fn add_row(&mut self, row: FoundRow<'_>) {
        let draft = &mut self.catalog.tables[row.table];
        let version = draft.columns.version;
        let width = draft.columns.all.len();
        let is_first_in_batch =
            std::mem::replace(&mut draft.last_batch, self.batches + 1) != self.batches + 1;
        let may_grow = |segment: &Segment| {
            let has_room = row.start.byte - segment.start.byte < SEGMENT_BYTES
                && segment.rows as usize * width < SEGMENT_CELLS;
            has_room && segment.version == version && segment.date_order == self.date_order
        };
        let mut inside = None;
        match draft.entries.last_mut() {
            Some(Entry::Rows(segment))
                if self.open_segment == Some(row.table) && may_grow(segment) =>
            {
                if is_first_in_batch {
                    inside = Some(InsideSegment {
                        start: row.start,
                        statement: row.statement.clone(),
                        rows_before: segment.rows,
                    });
                }
                segment.end = row.end;
                segment.rows += 1;
                segment.has_constructor |= row.has_constructor;
            }
            _ => draft.entries.push(Entry::Rows(Segment {
                executed: row.executed.cloned(),
                start: row.start,
                end: row.end,
                rows: 1,
                statement: row.statement.clone(),
                version,
                date_order: self.date_order,
                has_constructor: row.has_constructor,
            })),
        }
        if is_first_in_batch {
            self.batch_starts.push(BatchStart {
                table: row.table,
                entry: draft.entries.len() - 1,
                inside,
            });
        }
        if let Some(tables) =
            self.transaction.as_mut().filter(|tables| tables.last() != Some(&row.table))
        {
            tables.push(row.table);
        }
        self.open_segment = Some(row.table);
    }

    /// Ends a batch that is run `count` times.
    #[inline]
    pub(super) fn end_batch(&mut self, count: u64) -> Result<()> {
        if count > 1 {
            self.close_segment();
            for start in std::mem::take(&mut self.batch_starts) {
                self.repeat(start, count - 1)?;
            }
        }
        self.batch_starts.clear();
        self.batches += 1;
        Ok(())
    }

    fn repeat(&mut self, start: BatchStart, times: u64) -> Result<()> {
        let entries = &mut self.catalog.tables[start.table].entries;
        let mut batch = entries[start.entry..].to_vec();
        if let (Some(Entry::Rows(first)), Some(inside)) = (batch.first_mut(), start.inside) {
            first.start = inside.start;
            first.statement = inside.statement;
            first.rows -= inside.rows_before;
        }
        let length =
            |entry: &Entry| if let Entry::Rows(segment) = entry { segment.length() } else { 0 };
        let bytes: u64 = batch.iter().map(length).sum();
        self.repeated_bytes = self.repeated_bytes.saturating_add(bytes.saturating_mul(times));
        self.repeated_statements =
            self.repeated_statements.saturating_add(times.saturating_mul(batch.len() as u64));
        if self.repeated_statements > MAX_REPEATED_STATEMENTS
            || self.repeated_bytes > MAX_REPEATED_BYTES
        {
            bail!(
                Limit,
                "GO with a count passes the limit of {MAX_REPEATED_STATEMENTS} repeated statements or 1 GiB"
            );
        }
        for _ in 0..times {
            entries.extend_from_slice(&batch);
        }
        Ok(())
    }
}
