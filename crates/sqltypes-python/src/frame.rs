//! A data frame as the input of a conversion.

use std::error::Error;
use std::fs::File;

use arrow_array::RecordBatchReader;
use parquet::arrow::ArrowWriter;
use pyo3::prelude::*;
use pyo3_arrow::input::AnyRecordBatch;
use sqltypes_table::{ErrorKind, Input};

use crate::errors::raised;

/// Rows are written out once they take this many bytes, so that a long stream is never held whole.
const ROW_GROUP_BYTES: usize = 32 << 20;

/// A conversion may read its input twice, and an Arrow stream can be read only once. So the rows go to a
/// temporary Parquet file, which keeps their types and a shape's CRS.
pub(crate) fn as_input(py: Python<'_>, frame: AnyRecordBatch) -> PyResult<Input> {
    let batches = frame.into_reader()?;
    let written = py.detach(|| as_parquet(batches).map_err(|error| error.to_string()));
    let unreadable = |cause| {
        raised(sqltypes::Error::new(
            ErrorKind::InvalidArgument,
            format_args!("the frame cannot be read: {cause}"),
        ))
    };
    Ok(Input::temporary_file(written.map_err(unreadable)?, "frame"))
}

fn as_parquet(batches: impl RecordBatchReader) -> Result<File, Box<dyn Error>> {
    let mut writer = ArrowWriter::try_new(tempfile::tempfile()?, batches.schema(), None)?;
    for batch in batches {
        writer.write(&batch?)?;
        if writer.in_progress_size() > ROW_GROUP_BYTES {
            writer.flush()?;
        }
    }
    Ok(writer.into_inner()?)
}
