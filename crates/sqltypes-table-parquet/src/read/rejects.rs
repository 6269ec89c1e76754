//! A file of the rejected rows of a Parquet table.

use sqltypes::Result;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::record_batches::RecordBatches;
use sqltypes_table_batch::source::RowFile;

use crate::write::file::ParquetFile;

struct Rejects {
    file: ParquetFile<'static>,
    batches: RecordBatches,
}

pub(super) fn start(out: OutputFile<'static>, fields: &[Field]) -> Result<Box<dyn RowFile>> {
    let file = ParquetFile::new(out, fields.into(), &[], 1)?;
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
