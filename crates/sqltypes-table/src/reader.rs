//! A converted table as Arrow batches.

use std::fmt;
use std::sync::Arc;

use arrow_array::{RecordBatch, RecordBatchOptions};
use arrow_schema::{Schema, SchemaRef};
use sqltypes::Result;

use crate::batch::column::arrow_error;
use crate::event::Summary;
use crate::input::Input;
use crate::options::Options;
use crate::output::OutputFile;
use crate::pipeline::Pipeline;
use crate::plan::draft::Purpose;
use crate::sink::render::Body;
use crate::source::open::Opened;

/// The converted rows of a table, as Arrow batches. After an error there are no more.
pub struct Reader {
    pipeline: Pipeline,
    schema: SchemaRef,
    has_ended: bool,
}

impl Reader {
    /// Reads the start of the input, which settles the schema.
    pub fn open(input: impl Into<Input>, options: &Options) -> Result<Self> {
        let input = input.into();
        let rejects = options
            .rejects
            .as_ref()
            .map(|path| OutputFile::create(path.into(), Some(&input)))
            .transpose()?;
        let mut opened = Opened::new(input, options)?;
        let table = opened.chosen(options.table.as_deref(), false)?;
        let pipeline = Pipeline::new(
            &mut opened,
            table,
            Purpose { form: None, is_one_of_many: false },
            rejects,
            options,
        )?;
        let schema = Arc::new(Schema::new(
            pipeline.plan.fields().into_iter().map(|it| it.arrow).collect::<Vec<_>>(),
        ));
        Ok(Self { pipeline, schema, has_ended: false })
    }

    /// The schema of every batch.
    pub fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }

    /// What has happened to the rows so far.
    pub fn summary(&self) -> Summary {
        self.pipeline.summary
    }

    fn read(&mut self) -> Result<Option<RecordBatch>> {
        while let Some(body) = self.pipeline.next()? {
            if let Body::Columns(columns, rows @ 1..) = body {
                let options = RecordBatchOptions::new().with_row_count(Some(rows));
                return RecordBatch::try_new_with_options(self.schema(), columns, &options)
                    .map(Some)
                    .map_err(arrow_error);
            }
        }
        self.pipeline.finish().map(|()| None)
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

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("schema", &self.schema).finish_non_exhaustive()
    }
}
