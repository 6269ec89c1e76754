//! A file of the rejected rows of a Parquet table.

use sqltypes::Result;

use crate::batch::Batch;
use crate::batch::field::Field;
use crate::output::OutputFile;
use crate::sink::arrow::RecordBatches;
use crate::sink::parquet_file::ParquetFile;
use crate::source::RowFile;

struct Rejects {
    file: ParquetFile<'static>,
    batches: RecordBatches,
}

pub(super) fn start(out: OutputFile<'static>, fields: &[Field]) -> Result<Box<dyn RowFile>> {
    let file = ParquetFile::new(out, fields.into(), 1)?;
    Ok(Box::new(Rejects { file, batches: RecordBatches::new(fields.into()) }))
}

impl RowFile for Rejects {
    fn write(&mut self, batch: &Batch) -> Result<()> {
        self.file.write(&self.batches.batch(batch)?)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.file.finish(Vec::new())?.finish()
    }
}
