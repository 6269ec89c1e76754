//! Arrow's record batches, for `Reader` and for Parquet.

use std::sync::Arc;

use arrow_array::{RecordBatch, RecordBatchOptions};
use arrow_schema::{DataType, Schema, SchemaRef};
use sqltypes::{Format, Result};
use sqltypes_core::Value;

use crate::batch::Batch;
use crate::batch::column::{Values, arrow_error};
use crate::batch::field::Field;
use crate::needs::{Needs, Polygons, ShapeRules, Typing};
use crate::sink::Render;
use crate::times::{SpelledTime, TimeLosses};

/// Our timestamps have microseconds.
const TIME_DIGITS: usize = 6;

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
            if let DataType::Timestamp(..) = field.data_type() {
                let warnings = losses(&batch.columns[column]).warnings("a timestamp", TIME_DIGITS);
                batch.remarks.extend(warnings.into_iter().map(|warning| (column, warning)));
            }
        }
        self.batch(batch)
    }
}

/// What these times lose by becoming microseconds in UTC.
fn losses(values: &Values) -> TimeLosses {
    let mut losses = TimeLosses::default();
    match values {
        Values::Scalars(values) => {
            for value in values {
                let (nanoseconds, is_in_utc) = match value {
                    Value::DateTime(at, _) => (at.nanosecond(), true),
                    Value::DateTimeOffset(at, _) => (at.nanosecond(), at.offset().is_utc()),
                    _ => continue,
                };
                losses.digits |= !nanoseconds.is_multiple_of(1000);
                losses.offset |= !is_in_utc;
            }
        }
        Values::Cells(cells) => {
            for row in 0..cells.len() {
                SpelledTime::new(cells.text(row)).cut(TIME_DIGITS, &mut losses);
            }
        }
        // An array has its type already.
        Values::Arrow(_) => {}
    }
    losses
}
