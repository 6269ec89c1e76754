//! A row group of Parquet, whose columns are encoded on several threads.

use std::cmp::Reverse;
use std::io::Write;
use std::sync::Mutex;
use std::thread;

use arrow_array::RecordBatch;
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowLeafColumn, compute_leaves};
use parquet::errors::{ParquetError, Result};
use parquet::file::properties::DEFAULT_MAX_ROW_GROUP_ROW_COUNT;
use parquet::file::writer::SerializedFileWriter;
use sqltypes_table_batch::limits::MIB;

/// A row group is held in memory until it is whole.
const MAX_MEMORY: usize = 24 * MIB;
/// So much is encoded at a time: enough to start threads for, and to keep a column's dictionary in
/// the cache for a while.
const ROUND: usize = 12 * MIB;

struct ColumnEncoder {
    writer: ArrowColumnWriter,
    waiting: Vec<ArrowLeafColumn>,
}

pub(super) struct RowGroup {
    columns: Vec<ColumnEncoder>,
    threads: usize,
    rows: usize,
    /// The size of the batches of this round.
    round: usize,
}

impl RowGroup {
    pub(super) fn new(writers: Vec<ArrowColumnWriter>, threads: usize) -> Self {
        // Once glibc has seen a block this large freed, it keeps a round's memory for the next round.
        // Otherwise it gives that back each time, and every page of it must be fetched again.
        drop(std::hint::black_box(Vec::<u8>::with_capacity(ROUND)));
        let columns =
            writers.into_iter().map(|writer| ColumnEncoder { writer, waiting: Vec::new() });
        Self { columns: columns.collect(), threads, rows: 0, round: 0 }
    }

    /// Adds rows, and says whether the group is full.
    pub(super) fn add(&mut self, batch: &RecordBatch) -> Result<bool> {
        let mut columns = self.columns.iter_mut();
        for (field, array) in batch.schema_ref().fields().iter().zip(batch.columns()) {
            for (leaf, column) in compute_leaves(field, array)?.into_iter().zip(&mut columns) {
                column.waiting.push(leaf);
            }
        }
        self.rows += batch.num_rows();
        self.round += batch.get_array_memory_size();
        if self.round < ROUND {
            return Ok(false);
        }
        self.round = 0;
        self.encode()?;
        let memory: usize = self.columns.iter().map(|it| it.writer.memory_size()).sum();
        Ok(memory > MAX_MEMORY || self.rows >= DEFAULT_MAX_ROW_GROUP_ROW_COUNT)
    }

    fn encode(&mut self) -> Result<()> {
        // The largest columns are encoded first, so that the threads finish at about the same time.
        let mut columns: Vec<_> = self.columns.iter_mut().collect();
        columns.sort_by_cached_key(|it| Reverse(it.writer.memory_size()));
        let helpers = self.threads.min(columns.len()).saturating_sub(1);
        let columns = Mutex::new(columns.into_iter());
        let work = || {
            while let Some(ColumnEncoder { writer, waiting }) =
                columns.lock().ok().and_then(|mut it| it.next())
            {
                waiting.drain(..).try_for_each(|leaf| writer.write(&leaf))?;
            }
            Ok(())
        };
        thread::scope(|scope| {
            // If a thread cannot start, the others do its share.
            let helpers: Vec<_> = (0..helpers)
                .flat_map(|_| thread::Builder::new().spawn_scoped(scope, work))
                .collect();
            let failed = |_| Err(ParquetError::General("a worker has failed".into()));
            work().and(helpers.into_iter().try_for_each(|it| it.join().unwrap_or_else(failed)))
        })
    }

    pub(super) fn finish(
        mut self,
        file: &mut SerializedFileWriter<impl Write + Send>,
    ) -> Result<()> {
        self.encode()?;
        let mut group = file.next_row_group()?;
        self.columns
            .into_iter()
            .try_for_each(|it| it.writer.close()?.append_to_row_group(&mut group))?;
        group.close().map(drop)
    }
}
