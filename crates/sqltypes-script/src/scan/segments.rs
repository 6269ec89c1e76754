//! Joining rows into segments, and repeating those of a batch that `GO` runs more than once.

use std::sync::Arc;

use sqltypes_core::{Result, bail};

use super::draft::Draft;
use crate::grammar::fast_path::Signs;
use crate::segment::{Draw, Entry, Insertion, Position, Segment};
use crate::variables::Scope;

/// A segment is evaluated whole, so it has about this much text, padding and cells at most.
const SEGMENT_BYTES: u64 = 192 * 1024;
const SEGMENT_PADDING: usize = 512 * 1024;
const SEGMENT_CELLS: usize = 1 << 18;
/// The limits on what `GO` with a count adds to a script.
const MAX_REPEATED_STATEMENTS: u64 = 1_000_000;
const MAX_REPEATED_BYTES: u64 = 1 << 30;

#[derive(Default)]
pub(super) struct Segments {
    /// The table whose last segment the next row may join.
    open: Option<usize>,
    /// How many batches have ended.
    batches: u64,
    batch_starts: Vec<BatchStart>,
    repeated_statements: u64,
    repeated_bytes: u64,
}

/// A table's first row in the present batch.
struct BatchStart {
    table: usize,
    generation: u32,
    entry: usize,
    /// Set if that entry began in an earlier batch.
    inside: Option<InsideSegment>,
}

struct InsideSegment {
    start: Position,
    insertion: Arc<Insertion>,
    rows_before: u32,
}

/// A row that the scan has found.
pub(super) struct FoundRow<'a> {
    pub(super) table: usize,
    pub(super) insertion: &'a Arc<Insertion>,
    pub(super) executed: Option<&'a Arc<str>>,
    pub(super) start: Position,
    pub(super) end: u64,
    pub(super) scope: Scope,
    pub(super) draws: Vec<Draw>,
    pub(super) signs: Signs,
}

impl FoundRow<'_> {
    #[inline]
    fn may_join(&self, segment: &Segment, draft: &Draft) -> bool {
        let has_room = self.start.byte - segment.start.byte < SEGMENT_BYTES
            && segment.signs.padding < SEGMENT_PADDING
            && segment.rows as usize * draft.columns.all.len() < SEGMENT_CELLS;
        let goes_on_counting = self.draws.len() == segment.draws.len()
            && self.draws.iter().zip(&segment.draws).all(|(own, first)| {
                own.sequence == first.sequence && Some(own.first) == first.for_row(segment.rows)
            });
        has_room
            && goes_on_counting
            && segment.version == draft.columns.version
            && segment.scope == self.scope
    }
}

impl Segments {
    /// The next row will start a segment of its own.
    pub(super) fn close(&mut self) {
        self.open = None;
    }

    #[inline]
    pub(super) fn add_row(&mut self, draft: &mut Draft, row: FoundRow<'_>) {
        let is_first_in_batch =
            std::mem::replace(&mut draft.last_batch, self.batches + 1) != self.batches + 1;
        let joins = self.open == Some(row.table)
            && matches!(draft.entries.last(), Some(Entry::Rows(last)) if row.may_join(last, draft));
        let mut inside = None;
        match draft.entries.last_mut() {
            Some(Entry::Rows(segment)) if joins => {
                inside = is_first_in_batch.then(|| InsideSegment {
                    start: row.start,
                    insertion: row.insertion.clone(),
                    rows_before: segment.rows,
                });
                segment.end = row.end;
                segment.rows += 1;
                segment.signs.add(row.signs);
            }
            _ => draft.entries.push(Entry::Rows(Segment {
                executed: row.executed.cloned(),
                start: row.start,
                end: row.end,
                rows: 1,
                insertion: row.insertion.clone(),
                version: draft.columns.version,
                scope: row.scope,
                draws: row.draws.into(),
                signs: row.signs,
            })),
        }
        if is_first_in_batch {
            let (generation, entry) = (draft.generation, draft.entries.len() - 1);
            self.batch_starts.push(BatchStart { table: row.table, generation, entry, inside });
        }
        self.open = Some(row.table);
    }

    /// The tables that have had rows in the present batch.
    pub(super) fn tables_of_batch(&self) -> Vec<usize> {
        self.batch_starts.iter().map(|start| start.table).collect()
    }

    /// Ends a batch that is run `count` times.
    #[inline]
    pub(super) fn end_batch(&mut self, tables: &mut [Draft], count: u64) -> Result<()> {
        if count > 1 {
            self.close();
            for start in std::mem::take(&mut self.batch_starts) {
                let draft = &mut tables[start.table];
                // A batch that empties a table leaves the same rows each time.
                if draft.emptied_in_batch != self.batches + 1
                    && draft.generation == start.generation
                {
                    self.repeat(&mut draft.entries, start, count - 1)?;
                }
            }
        }
        self.batch_starts.clear();
        self.batches += 1;
        Ok(())
    }

    /// Ends a table's rows, as TRUNCATE does.
    pub(super) fn empty(&mut self, draft: &mut Draft) {
        self.close();
        draft.emptied_in_batch = self.batches + 1;
        draft.forget_rows();
    }

    fn repeat(&mut self, entries: &mut Vec<Entry>, start: BatchStart, times: u64) -> Result<()> {
        let mut batch = entries.get(start.entry..).unwrap_or_default().to_vec();
        if let (Some(Entry::Rows(first)), Some(inside)) = (batch.first_mut(), start.inside) {
            first.start = inside.start;
            first.insertion = inside.insertion;
            first.rows -= inside.rows_before;
        }
        let mut bytes = 0_u64;
        for entry in &mut batch {
            if let Entry::Rows(segment) = entry {
                bytes += segment.length();
                // A sequence would give other numbers each time.
                segment.draws = Box::default();
            }
        }
        self.repeated_bytes = self.repeated_bytes.saturating_add(bytes.saturating_mul(times));
        self.repeated_statements = self
            .repeated_statements
            .saturating_add(times.saturating_mul(batch.len().max(1) as u64));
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
