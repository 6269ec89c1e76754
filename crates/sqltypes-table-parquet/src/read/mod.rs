//! Parquet: one file, or a folder of parts.

mod geo;
mod nested_floats;
mod parts;
mod rejects;
mod twelve_bytes;

use std::fs::File;
use std::iter::repeat_n;
use std::sync::Arc;

use arrow_array::StringArray;
use arrow_schema::{Schema, SchemaRef};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader,
    ParquetRecordBatchReaderBuilder,
};
use sqltypes::{Error, Result};
use sqltypes_core::{bail, error};
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::batch::{Batch, Places};
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::guard::guarded;
use sqltypes_table_batch::limits::MIB;
use sqltypes_table_batch::needs::Typing;
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::source::{
    Job, Opening, Original, Pieces, Source, TableFile, Types, share_of,
};

use self::parts::Part;
use self::twelve_bytes::Survey;

const MAX_BATCH_ROWS: i64 = 4096;

fn unreadable(cause: impl ToString) -> Error {
    error!(Malformed, "the Parquet file cannot be read: {:.200}", cause.to_string())
}

fn footer(file: &File) -> Result<ArrowReaderMetadata> {
    ArrowReaderMetadata::load(file, ArrowReaderOptions::new()).map_err(unreadable)
}

/// A Parquet file, or a folder of the parts of one table.
pub struct ParquetParts {
    times_as_text: bool,
}

impl ParquetParts {
    /// With `times_as_text`, a time that no Arrow type holds whole is always given as text.
    pub fn new(times_as_text: bool) -> Self {
        Self { times_as_text }
    }
}

impl TableFile for ParquetParts {
    fn types(&self) -> Types {
        Types::OfFields
    }

    fn source(&mut self, _: usize, input: &mut Input, opening: Opening) -> Result<Source> {
        source(input, opening, self.times_as_text)
    }
}

fn source(input: &mut Input, opening: Opening, times_as_text: bool) -> Result<Source> {
    let Opening { table, reading, .. } = opening;
    let wants_whole_times = times_as_text || reading.typing == Typing::Cells;
    let placed = |error: Error| error.within(&table.place);
    let parts = parts::of(input).map_err(placed)?;
    let mut footers = PartFooters { fields: None, survey: Survey::new(wants_whole_times), rows: 0 };
    for part in &parts {
        guarded("Parquet file", || footers.add(part))
            .map_err(|error| placed(part.placed(error)))?;
    }
    let PartFooters { fields, mut survey, rows } = footers;
    let mut fields = fields.unwrap_or_default();
    survey.adjust(&mut fields).map_err(placed)?;
    if parts.len() > 1 {
        fields.iter_mut().for_each(geo::forget_extent);
    }
    let place = table.place.clone();
    let batches = Batches {
        place,
        parts: parts.into_iter(),
        part: None,
        readers: None,
        survey,
        rows_read: 0,
        becomes_json: reading.typing != Typing::Arrow,
        rows,
    };
    Ok(Source {
        original: Original::Own(rejects::start),
        used_options: &[OptionName::InferTypes],
        ..Source::new(table, fields, batches)
    })
}

/// What the footers of all parts say.
struct PartFooters {
    /// The columns of the first part, which every other must have too.
    fields: Option<Vec<Field>>,
    survey: Survey,
    rows: u64,
}

impl PartFooters {
    fn add(&mut self, part: &Part) -> Result<()> {
        let file = part.open()?;
        let metadata = footer(&file)?;
        let fields = geo::fields(&metadata, part);
        let first = self.fields.get_or_insert_with(|| fields.clone());
        let is_same = |(a, b): (&Field, &Field)| {
            let has_same_crs =
                a.arrow.extension_type_metadata() == b.arrow.extension_type_metadata();
            a.name() == b.name() && a.arrow.data_type() == b.arrow.data_type() && has_same_crs
        };
        if first.len() != fields.len() || !first.iter().zip(&fields).all(is_same) {
            bail!(
                Malformed,
                "its columns differ from those of the first part, in name, type or CRS"
            );
        }
        let rows = metadata.metadata().file_metadata().num_rows();
        self.rows = self.rows.saturating_add(rows.max(0) as u64);
        self.survey.add(file, &metadata)
    }
}

struct Batches {
    place: String,
    parts: std::vec::IntoIter<Part>,
    /// The part that is being read, and its readers.
    part: Option<Part>,
    readers: Option<Readers>,
    survey: Survey,
    /// Whether the output gets nested values as JSON.
    becomes_json: bool,
    rows_read: u64,
    rows: u64,
}

struct Readers {
    main: ParquetRecordBatchReader,
    /// For the columns that take two readings.
    second: Option<ParquetRecordBatchReader>,
}

impl Pieces for Batches {
    fn next(&mut self) -> Result<Option<Job<Batch>>> {
        match guarded("Parquet file", || self.read()) {
            Ok(batch) => Ok(batch.map(|batch| -> Job<Batch> { Box::new(|| Ok(batch)) })),
            Err(error) => Err(match &self.part {
                Some(part) => part.placed(error).within(&self.place),
                None => error.within(&self.place),
            }),
        }
    }

    fn share(&self) -> Option<f64> {
        Some(share_of(self.rows_read, self.rows))
    }
}

impl Batches {
    fn read(&mut self) -> Result<Option<Batch>> {
        loop {
            if let Some(batch) = self.read_from_part()? {
                return Ok(Some(batch));
            }
            self.part = self.parts.next();
            let Some(part) = &self.part else { return Ok(None) };
            let metadata = footer(&part.open()?)?;
            let hint = self.survey.main_schema(metadata.schema());
            let second = self
                .survey
                .second_reading(metadata.schema())
                .map(|(hint, columns)| reader(part, &metadata, Some(hint), Some(columns)));
            self.readers = Some(Readers {
                main: reader(part, &metadata, hint, None)?,
                second: second.transpose()?,
            });
        }
    }

    fn read_from_part(&mut self) -> Result<Option<Batch>> {
        let (Some(readers), Some(part)) = (&mut self.readers, &self.part) else { return Ok(None) };
        let Some(batch) = readers.main.next().transpose().map_err(unreadable)? else {
            return Ok(None);
        };
        let second =
            readers.second.as_mut().and_then(Iterator::next).transpose().map_err(unreadable)?;
        let size = batch.get_array_memory_size();
        let (_, mut arrays, rows) = batch.into_parts();
        self.survey.join(&mut arrays, second.as_ref().map_or(&[], |second| second.columns()))?;
        for (_, value) in &part.keys {
            arrays.push(Arc::new(repeat_n(value.as_deref(), rows).collect::<StringArray>()));
        }
        let places = Places::from_row(self.rows_read + 1);
        self.rows_read += rows as u64;
        let mut remarks = self.survey.remarks();
        if self.becomes_json {
            remarks.extend(nested_floats::warnings(&arrays));
        }
        let columns = arrays.into_iter().map(Values::Arrow).collect();
        Ok(Some(Batch { columns, rows, places, size, remarks, ..Batch::default() }))
    }
}

/// Makes a reader whose batches have about 1 MiB each.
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
