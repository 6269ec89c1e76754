//! Arrow's record batches, for `Reader` and for Parquet.

use std::sync::Arc;

use arrow_array::{RecordBatch, RecordBatchOptions};
use arrow_schema::{DataType, Schema, SchemaRef};
use sqltypes::{Format, Result};
use sqltypes_core::Value;
use sqltypes_core::message::hint;

use crate::batch::Batch;
use crate::batch::column::{Values, arrow_error};
use crate::batch::field::Field;
use crate::needs::{Needs, Polygons, ShapeRules, Typing};
use crate::notice::Notice;
use crate::sink::Render;

pub struct RecordBatches(SchemaRef);

impl RecordBatches {
    pub const NEEDS: Needs = Needs {
        // GeoArrow has one CRS for a column, and no curves.
        shape_rules: Some(ShapeRules {
            format: Format::Wkb,
            allows_curves: false,
            allows_mixed_srids: false,
            polygons: Polygons::AsStored,
        }),
        typing: Typing::Arrow,
        ..Needs::plain("GeoArrow")
    };

    pub fn new(fields: Vec<Field>) -> Self {
        Self(Arc::new(Schema::new(fields.into_iter().map(|field| field.arrow).collect::<Vec<_>>())))
    }

    pub fn schema(&self) -> SchemaRef {
        self.0.clone()
    }

    pub fn batch(&self, batch: &Batch) -> Result<RecordBatch> {
        let arrays =
            batch.columns.iter().zip(self.0.fields()).map(|(values, field)| values.array(field));
        let reporter = RecordBatchOptions::new().with_row_count(Some(batch.rows));
        RecordBatch::try_new_with_options(self.schema(), arrays.collect::<Result<_>>()?, &reporter)
            .map_err(arrow_error)
    }
}

impl Render for RecordBatches {
    type Rows = RecordBatch;

    fn render(&self, batch: &mut Batch) -> Result<RecordBatch> {
        for (column, field) in self.0.fields().iter().enumerate() {
            if let (Values::Scalars(values), DataType::Timestamp(..)) =
                (&batch.columns[column], field.data_type())
            {
                batch.remarks.extend(losses(values).map(|notice| (column, notice)));
            }
        }
        self.batch(batch)
    }
}

/// What these times lose by becoming microseconds in UTC.
fn losses(values: &[Value<'_>]) -> impl Iterator<Item = Notice> + use<> {
    let has_seventh_digit = |value: &Value<'_>| match value {
        Value::DateTime(at, _) => !at.nanosecond().is_multiple_of(1000),
        Value::DateTimeOffset(at, _) => !at.nanosecond().is_multiple_of(1000),
        _ => false,
    };
    let has_offset =
        |value: &Value<'_>| matches!(value, Value::DateTimeOffset(at, _) if !at.offset().is_utc());
    let losses = [
        (
            values.iter().any(has_seventh_digit),
            "a timestamp keeps six digits of a second, and a value has seven",
        ),
        (values.iter().any(has_offset), "a timestamp is in UTC, and a value has another offset"),
    ];
    let found = losses.into_iter().filter(|(is_lost, _)| *is_lost);
    found.map(|(_, text)| {
        Notice::doubtful(text).with_hint(hint("{} keeps the value whole", "times_as_text"))
    })
}
