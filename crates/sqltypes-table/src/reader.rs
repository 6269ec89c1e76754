//! A converted table as Arrow batches.

use std::{fmt, process};

use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use sqltypes::Result;
use sqltypes_core::error;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::record_batches::RecordBatches;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_plan::summary::Summary;

use crate::options::Options;
use crate::run::pipeline::Pipeline;
use crate::run::{Run, create_rejects};

/// The converted rows of a table, as Arrow batches. After an error there are no more.
///
/// It works only in the process that opened it. After a fork the child gets an error, since reading
/// there would take rows from the parent.
pub struct Reader {
    /// `None` only while it is dropped.
    pipeline: Option<Pipeline<RecordBatches>>,
    reporter: Reporter,
    schema: SchemaRef,
    process: u32,
    has_ended: bool,
}

impl Reader {
    /// Reads the start of the input, which settles the schema.
    ///
    /// # Errors
    ///
    /// Those of [`convert`](crate::convert()).
    pub fn open(input: impl Into<Input>, options: &Options) -> Result<Self> {
        let input = input.into();
        let rejects = create_rejects(&input, options)?;
        let mut run = Run::new(input, options)?;
        let table = run.opened.chosen(false)?;
        let planned = run.plan(table, RecordBatches::NEEDS)?;
        let renderer = RecordBatches::new(planned.plan.schema().fields());
        Ok(Self {
            schema: renderer.schema(),
            pipeline: Some(planned.start(renderer, rejects)?),
            reporter: run.reporter,
            process: process::id(),
            has_ended: false,
        })
    }

    /// The schema of every batch.
    pub fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    /// What has happened to the rows so far.
    pub fn summary(&self) -> Summary {
        let mut summary = self.pipeline.as_ref().map(Pipeline::summary).unwrap_or_default();
        summary.warnings += self.reporter.warning_count();
        summary
    }

    /// Gives the batches to whatever takes Arrow's own reader. An error is an
    /// [`ArrowError::ExternalError`] that holds our [`Error`](crate::Error).
    pub fn into_arrow(self) -> impl RecordBatchReader + Send + 'static {
        let schema = self.schema();
        let batches =
            self.map(|batch| batch.map_err(|error| ArrowError::ExternalError(error.into())));
        RecordBatchIterator::new(batches, schema)
    }

    fn read(&mut self) -> Result<Option<RecordBatch>> {
        let Some(pipeline) = self.pipeline.as_mut().filter(|_| self.process == process::id())
        else {
            return Err(error!(
                InvalidArgument,
                "the table was opened before a fork; open it again in this process"
            ));
        };
        while let Some(batch) = pipeline.next()? {
            if batch.num_rows() > 0 {
                return Ok(Some(batch));
            }
        }
        if let Some(rejects) = pipeline.take_rejects() {
            rejects.finish()?;
        }
        Ok(None)
    }
}

impl Iterator for Reader {
    type Item = Result<RecordBatch>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = if self.has_ended { None } else { self.read().transpose() };
        self.has_ended = !matches!(next, Some(Ok(_)));
        next
    }
}

impl Drop for Reader {
    /// A child of a fork must neither remove the parent's temporary files, nor wait for a lock that
    /// one of the parent's threads held.
    fn drop(&mut self) {
        if self.process != process::id() {
            std::mem::forget(self.pipeline.take());
        }
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("schema", &self.schema).finish_non_exhaustive()
    }
}
