//! Parquet: one file, or a folder of parts.

mod geo;
mod parts;
mod twelve_bytes;

use std::fs::File;
use std::iter::repeat_n;
use std::sync::Arc;

use arrow_array::{ArrayRef, StringArray};
use arrow_schema::{Schema, SchemaRef};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader,
    ParquetRecordBatchReaderBuilder,
};
use sqltypes::{Error, Result};
use sqltypes_core::{bail, error};

use self::parts::Part;
use self::twelve_bytes::Survey;
use super::{Original, Source, guarded};
use crate::batch::column::Values;
use crate::batch::field::Field;
use crate::batch::{Batch, Places};
use crate::input::Input;
use crate::options::{MIB, Options};
use crate::parallel::Job;

const MAX_BATCH_ROWS: i64 = 4096;

fn unreadable(cause: impl ToString) -> Error {
    error!(Malformed, "the Parquet file cannot be read: {:.200}", cause.to_string())
}

fn footer(file: &File) -> Result<ArrowReaderMetadata> {
    ArrowReaderMetadata::load(file, ArrowReaderOptions::new()).map_err(unreadable)
}

pub(super) fn source(
    input: &mut Input,
    name: String,
    is_arrow: bool,
    options: &Options,
) -> Result<Source> {
    let mut reading = Reading::new(input, !is_arrow || options.times_as_text)
        .map_err(|error| error.within(&name))?;
    let (fields, place) = (reading.fields.clone(), name.clone());
    Ok(Source::new(name, fields, Original::Parquet, move || {
        let batch = guarded("Parquet file", || reading.next()).map_err(|error| {
            reading.part.as_ref().map_or(error.clone(), |it| it.placed(error)).within(&place)
        })?;
        Ok(batch.map(|batch| -> Job<Batch> { Box::new(|| Ok(batch)) }))
    }))
}

struct Reading {
    parts: std::vec::IntoIter<Part>,
    part: Option<Part>,
    /// The present part's reader, and a second for the columns that take two readings.
    readers: Option<(ParquetRecordBatchReader, Option<ParquetRecordBatchReader>)>,
    fields: Vec<Field>,
    survey: Survey,
    rows_read: u64,
    rows: u64,
}

impl Reading {
    fn new(input: &mut Input, wants_text: bool) -> Result<Self> {
        let parts = parts::of(input)?;
        let (mut first, mut survey, mut rows) = (None, Survey::new(wants_text), 0_u64);
        for part in &parts {
            let look = || {
                let (file, metadata) =
                    part.open().and_then(|file| footer(&file).map(|it| (file, it)))?;
                let fields = geo::fields(&metadata, part);
                let first: &Vec<Field> = first.get_or_insert_with(|| fields.clone());
                let is_same = |(a, b): (&Field, &Field)| {
                    a.name() == b.name()
                        && a.arrow.data_type() == b.arrow.data_type()
                        && a.arrow.extension_type_metadata() == b.arrow.extension_type_metadata()
                };
                if first.len() != fields.len() || !first.iter().zip(&fields).all(is_same) {
                    bail!(
                        Malformed,
                        "its columns differ from those of the first part, in name, type or CRS"
                    );
                }
                rows = rows
                    .saturating_add(metadata.metadata().file_metadata().num_rows().max(0) as u64);
                survey.add(file, &metadata)
            };
            guarded("Parquet file", look).map_err(|error| part.placed(error))?;
        }
        let mut fields = first.unwrap_or_default();
        survey.adjust(&mut fields)?;
        if parts.len() > 1 {
            fields.iter_mut().for_each(geo::forget_extent);
        }
        Ok(Self {
            parts: parts.into_iter(),
            part: None,
            readers: None,
            fields,
            survey,
            rows_read: 0,
            rows,
        })
    }

    fn next(&mut self) -> Result<Option<Batch>> {
        loop {
            if let Some(((reader, second), part)) = self.readers.as_mut().zip(self.part.as_ref())
                && let Some(batch) = reader.next().transpose().map_err(unreadable)?
            {
                let second =
                    second.as_mut().and_then(Iterator::next).transpose().map_err(unreadable)?;
                let (size, (_, mut arrays, rows)) =
                    (batch.get_array_memory_size(), batch.into_parts());
                self.survey.join(&mut arrays, second.as_ref().map_or(&[], |it| it.columns()))?;
                arrays.extend(part.keys.iter().map(|(_, value)| {
                    Arc::new(repeat_n(value.as_deref(), rows).collect::<StringArray>()) as ArrayRef
                }));
                let places = Places { first: self.rows_read + 1, ..Places::default() };
                self.rows_read += rows as u64;
                let (columns, share) = (
                    arrays.into_iter().map(Values::Arrow).collect(),
                    Some(self.rows_read as f64 / self.rows.max(self.rows_read).max(1) as f64),
                );
                return Ok(Some(Batch {
                    columns,
                    rows,
                    places,
                    size,
                    share,
                    remarks: self.survey.remarks(),
                    ..Batch::default()
                }));
            }
            self.part = self.parts.next();
            let Some(part) = &self.part else { return Ok(None) };
            let metadata = footer(&part.open()?)?;
            let (hint, second_hint) = self.survey.hints(metadata.schema());
            let second = second_hint
                .map(|(hint, columns)| reader(part, &metadata, Some(hint), Some(columns)))
                .transpose()?;
            self.readers = Some((reader(part, &metadata, hint, None)?, second));
        }
    }
}

/// A reader with batches of about 1 MiB.
fn reader(
    part: &Part,
    metadata: &ArrowReaderMetadata,
    hint: Option<Schema>,
    columns: Option<Vec<usize>>,
) -> Result<ParquetRecordBatchReader> {
    let widths = metadata
        .metadata()
        .row_groups()
        .iter()
        .map(|group| group.total_byte_size() / group.num_rows().max(1));
    let rows = (MIB as i64 / widths.max().unwrap_or(0).max(1)).clamp(1, MAX_BATCH_ROWS) as usize;
    let mask = columns.map_or_else(ProjectionMask::all, |it| {
        ProjectionMask::roots(metadata.parquet_schema(), it)
    });
    let hinted = |hint| {
        ArrowReaderMetadata::try_new(
            metadata.metadata().clone(),
            ArrowReaderOptions::new().with_schema(SchemaRef::new(hint)),
        )
    };
    let metadata = hint.map_or_else(|| Ok(metadata.clone()), hinted).map_err(unreadable)?;
    ParquetRecordBatchReaderBuilder::new_with_metadata(part.open()?, metadata)
        .with_projection(mask)
        .with_batch_size(rows)
        .build()
        .map_err(unreadable)
}
