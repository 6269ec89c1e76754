//! Converting a Parquet file, a column at a time.

use std::fs::File;
use std::panic::{self, AssertUnwindSafe};

use arrow_array::{Array, ArrayRef, BooleanArray, RecordBatch};
use arrow_cast::display::{ArrayFormatter, FormatOptions};
use arrow_json::writer::{EncoderOptions, make_encoder};
use arrow_schema::{ArrowError, DataType, Field, FieldRef};
use arrow_select::filter::filter;
use parquet::arrow::arrow_reader::{ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder};
use sqltypes::cell::Raw;
use sqltypes_arrow::{Converter, cells};

use super::args::{OnError, Target};
use super::cell::Cell;
use super::geoparquet::{self, ParquetOutput};
use super::parallel::map_in_order;
use super::plan::{Column, Plan};
use super::render::{Body, Renderer};
use super::sink::{Batch, Sink};
use super::tally::{Tally, about_cell};
use super::{Job, Outputs};
use crate::failure::{Failure, Result};
use crate::text_input::MIB;

const MAX_BATCH_ROWS: i64 = 4096;

pub(super) fn convert(job: &Job<'_>, file: File, outputs: Outputs) -> Result<()> {
    let (mut reader, total) = guarded(job, || open(file))?;
    let input_fields: Vec<Field> = arrow_array::RecordBatchReader::schema(&reader)
        .fields()
        .iter()
        .map(|it| (**it).clone())
        .collect();
    let names: Vec<String> = input_fields.iter().map(|field| field.name().clone()).collect();
    let mut read = || guarded(job, || reader.next().transpose());
    let mut first = read()?;
    let mut plan = Plan::new(job, &names, |column| {
        first.as_ref().map_or_else(Vec::new, |batch| sample(batch, column))
    })?;
    let field = |column: &Column| match column.converter {
        Some(_) => geoparquet::field(column),
        None => input_fields[column.source].clone().with_name(&column.name),
    };
    let mut sink = Sink::new(
        job,
        &plan,
        outputs.rows,
        true,
        plan.columns.iter().map(field).collect(),
        Some(total),
    )?;
    let mut rejects =
        outputs.rejects.map(|out| ParquetOutput::new(out, input_fields.clone())).transpose()?;
    let mut rows_before = 0;
    map_in_order(
        job.args.threads,
        || {
            let Some(batch) = first.take().map_or_else(&mut read, |batch| Ok(Some(batch)))? else {
                return Ok(None);
            };
            plan.learn(|column| sample(&batch, column));
            let start = rows_before;
            rows_before += batch.num_rows();
            Ok(Some((batch, start, plan.clone())))
        },
        |(batch, start, plan)| work(job, &names, &batch, start, &plan),
        |batch| {
            let bad_rows = sink.take(batch?)?;
            rejects.as_mut().map_or(Ok(()), |rejects| rejects.write(bad_rows))
        },
    )?;
    sink.finish(&plan, rejects.map(|rejects| rejects.finish(None)).transpose()?)
}

/// The reader, with batches of about 1 MiB, and the number of rows.
fn open(file: File) -> Result<(ParquetRecordBatchReader, u64), ArrowError> {
    let builder = ParquetRecordBatchReaderBuilder::try_new(file)?;
    let groups = builder.metadata().row_groups();
    let widest = groups
        .iter()
        .map(|group| group.total_byte_size() / group.num_rows().max(1))
        .max()
        .unwrap_or(0);
    let total = builder.metadata().file_metadata().num_rows().max(0) as u64;
    Ok((
        builder
            .with_batch_size((MIB as i64 / widest.max(1)).clamp(1, MAX_BATCH_ROWS) as usize)
            .build()?,
        total,
    ))
}

/// The parquet crate panics on some damaged files.
fn guarded<T>(job: &Job<'_>, read: impl FnOnce() -> Result<T, ArrowError>) -> Result<T> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    panic::set_hook(hook);
    let message = match result {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => format!("the Parquet file cannot be read: {:.200}", error.to_string()),
        Err(_) => "the Parquet file is damaged".into(),
    };
    Err(Failure::Data(message).at(&job.name))
}

fn sample(batch: &RecordBatch, column: usize) -> Vec<Raw<'_>> {
    cells(batch.column(column)).into_iter().flatten().flatten().collect()
}

fn work(
    job: &Job<'_>,
    names: &[String],
    batch: &RecordBatch,
    start: usize,
    plan: &Plan,
) -> Result<Batch<Vec<ArrayRef>>> {
    let about = |row: usize, column, what: &dyn std::fmt::Display| {
        about_cell(&job.name, format_args!("row {}", start + row + 1), names, column, what)
    };
    let (mut tally, mut is_bad, mut arrays) =
        (Tally::default(), vec![false; batch.num_rows()], Vec::new());
    let on_error = job.args.on_error();
    for column in &plan.columns {
        let (source, input) = (column.source, batch.column(column.source));
        let Some(converter) = column.converter.clone() else {
            arrays.push(input.clone());
            continue;
        };
        let converted =
            Converter::from(converter).null_on_error(on_error != OnError::Stop).convert(input);
        let converted =
            converted.map_err(|bad| Failure::Data(about(bad.row, source, &bad.error)))?;
        tally.warnings += converted.warnings.len() as u64;
        converted
            .warnings
            .iter()
            .for_each(|(row, warning)| tally.note(|| about(*row, source, warning)));
        for bad in &converted.errors {
            is_bad[bad.row] = true;
            tally.nulled += u64::from(on_error == OnError::Null);
            tally.note(|| about(bad.row, source, &bad.error));
        }
        arrays.push(converted.array);
    }
    let select = |arrays: &[ArrayRef], bad: bool| -> Result<Vec<ArrayRef>> {
        let mask: BooleanArray = is_bad.iter().map(|&it| Some(it == bad)).collect();
        arrays.iter().map(|array| filter(array, &mask).map_err(Failure::data)).collect()
    };
    let rejects =
        if job.args.rejects.is_some() { select(batch.columns(), true)? } else { Vec::new() };
    if on_error == OnError::Skip {
        arrays = select(&arrays, false)?;
        tally.skipped = is_bad.iter().filter(|bad| **bad).count() as u64;
    }
    tally.rows = batch.num_rows() as u64 - tally.skipped;
    let converted =
        arrays.iter().zip(&plan.columns).filter(|(_, column)| column.converter.is_some());
    tally.nulls = converted.map(|(array, _)| array.null_count() as u64).sum::<u64>() - tally.nulled;
    let body = if job.target == Target::Parquet {
        Body::Columns(arrays)
    } else {
        render(job, plan, &arrays)?
    };
    Ok(Batch { body, tally, rejects, failure: None, progress: (start + batch.num_rows()) as u64 })
}

fn render(job: &Job<'_>, plan: &Plan, arrays: &[ArrayRef]) -> Result<Body> {
    let columns: Vec<_> = arrays
        .iter()
        .map(|array| cells_of(array))
        .collect::<Result<_, _>>()
        .map_err(Failure::data)?;
    let mut renderer = Renderer::new(job, plan, 0);
    for row in 0..arrays.first().map_or(0, |array| array.len()) {
        renderer.row(columns.iter().map(|column| &column[row]), &[])?;
    }
    Ok(renderer.finish())
}

fn cells_of(array: &dyn Array) -> Result<Vec<Cell<'_>>, ArrowError> {
    if let Some(cells) = cells(array) {
        return Ok(cells
            .map(|cell| match cell {
                None => Cell::Null,
                Some(Raw::Bytes(bytes)) => Cell::Binary(bytes),
                Some(Raw::Field(text) | Raw::String(text)) => Cell::Text(text.into()),
            })
            .collect());
    }
    let (data_type, nulls) = (array.data_type(), array.logical_nulls());
    let field = FieldRef::new(Field::new("", data_type.clone(), true));
    let (json_options, format_options) =
        (EncoderOptions::default().with_explicit_nulls(true), FormatOptions::new());
    let mut nested =
        data_type.is_nested().then(|| make_encoder(&field, array, &json_options)).transpose()?;
    let formatter = ArrayFormatter::try_new(array, &format_options)?;
    (0..array.len())
        .map(|row| {
            if nulls.as_ref().is_some_and(|nulls| nulls.is_null(row)) {
                return Ok(Cell::Null);
            }
            if let Some(encoder) = &mut nested {
                let mut json = Vec::new();
                encoder.encode(row, &mut json);
                return Ok(Cell::Json(String::from_utf8_lossy(&json).into_owned().into()));
            }
            let text = formatter.value(row).try_to_string()?;
            // JSON has no NaN or infinity.
            let is_json = *data_type == DataType::Boolean
                || data_type.is_numeric() && text.ends_with(|last: char| last.is_ascii_digit());
            Ok(if is_json { Cell::Json(text.into()) } else { Cell::Text(text.into()) })
        })
        .collect()
}
