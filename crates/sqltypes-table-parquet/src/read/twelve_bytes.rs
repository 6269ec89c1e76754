//! INT96 and INTERVAL. Each has twelve bytes, of which Arrow's reader keeps eight without a word:
//! it wraps a timestamp past 2262, and drops an interval's months.

use std::collections::BTreeMap;
use std::fs::File;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    IntervalDayTime, IntervalDayTimeType, IntervalYearMonthType, TimestampMicrosecondType,
    TimestampNanosecondType,
};
use arrow_array::{ArrayRef, StringArray, temporal_conversions};
use arrow_schema::{DataType, FieldRef, IntervalUnit, Schema, TimeUnit};
use parquet::arrow::arrow_reader::ArrowReaderMetadata;
use parquet::basic::{ConvertedType, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type;
use parquet::file::reader::{FileReader, SerializedFileReader};
use sqltypes::Result;
use sqltypes_core::bail;
use sqltypes_core::message::{excerpt, hint};
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::notice::Notice;

use super::unreadable;

const JULIAN_1970: i128 = 2_440_588;
const LOST_DIGITS: &str =
    "its years need timestamps of microseconds, which cut a value's last digits";
const AS_TEXT: &str = "its intervals have both months and days, which are kept as ISO 8601 text";

/// What type a column's times need, judging by the values seen so far.
#[derive(Default)]
struct TimeRange {
    is_past_nanoseconds: bool,
    is_finer_than_microseconds: bool,
    has_months: bool,
    /// Whether no one unit holds its values. It is then read twice, in two units, and becomes text.
    is_joined: bool,
}

impl TimeRange {
    fn add(&mut self, column: ColumnReader) -> Result<()> {
        match column {
            ColumnReader::Int96ColumnReader(timestamps) => each_value(timestamps, |timestamp| {
                let nanoseconds = nanoseconds_since_1970(timestamp);
                self.is_past_nanoseconds |= i64::try_from(nanoseconds).is_err();
                self.is_finer_than_microseconds |= nanoseconds % 1000 != 0;
            }),
            // An interval's first four bytes are its months.
            ColumnReader::FixedLenByteArrayColumnReader(intervals) => {
                each_value(intervals, |interval| {
                    self.has_months |= !interval.data().starts_with(&[0; 4])
                })
            }
            _ => Ok(()),
        }
    }
}

/// An INT96 has the nanoseconds since midnight in two words, and then the Julian day.
fn nanoseconds_since_1970(timestamp: &data_type::Int96) -> i128 {
    let [low, high, day] = [0, 1, 2].map(|word| i128::from(timestamp.data()[word]));
    let days = i128::from(day as i32) - JULIAN_1970;
    let since_midnight = i128::from((high << 32 | low) as i64);
    days * 86_400_000_000_000 + since_midnight
}

pub(super) struct Survey {
    wants_text: bool,
    /// Each column is found by its number among the top-level columns.
    columns: BTreeMap<usize, TimeRange>,
}

impl Survey {
    pub(super) fn new(wants_text: bool) -> Self {
        Self { wants_text, columns: BTreeMap::new() }
    }

    /// Looks at every twelve-byte time in a file.
    pub(super) fn add(&mut self, file: File, metadata: &ArrowReaderMetadata) -> Result<()> {
        let schema = metadata.parquet_schema();
        let is_twelve = |leaf: &usize| {
            schema.column(*leaf).physical_type() == Type::INT96
                || schema.column(*leaf).converted_type() == ConvertedType::INTERVAL
        };
        let leaves: Vec<_> = (0..schema.num_columns()).filter(is_twelve).collect();
        if leaves.is_empty() {
            return Ok(());
        }
        let reader = SerializedFileReader::new(file).map_err(unreadable)?;
        for group in 0..reader.num_row_groups() {
            let group = reader.get_row_group(group).map_err(unreadable)?;
            for &leaf in &leaves {
                let needs = self.columns.entry(schema.get_column_root_idx(leaf)).or_default();
                needs.add(group.get_column_reader(leaf).map_err(unreadable)?)?;
            }
        }
        Ok(())
    }

    /// Gives each column the type that holds its values.
    pub(super) fn adjust(&mut self, fields: &mut [Field]) -> Result<()> {
        for (&column, needs) in &mut self.columns {
            let field = &mut fields[column].arrow;
            let data_type = field.data_type();
            needs.has_months &= *data_type != changed(data_type, &to_months);
            needs.is_past_nanoseconds &= *data_type != changed(data_type, &to_microseconds);
            if needs.has_months && data_type.is_nested() {
                bail!(
                    Unrepresentable,
                    "column {} has intervals with months inside it, which cannot be read whole",
                    excerpt(field.name())
                );
            }
            let is_cut = needs.is_past_nanoseconds && needs.is_finer_than_microseconds;
            needs.is_joined =
                needs.has_months || is_cut && self.wants_text && !data_type.is_nested();
            if needs.is_joined {
                field.set_data_type(DataType::Utf8);
            } else if needs.is_past_nanoseconds {
                field.set_data_type(changed(data_type, &to_microseconds));
            }
        }
        Ok(())
    }

    /// The schema to read with, unless the file's own will do.
    pub(super) fn main_schema(&self, schema: &Schema) -> Option<Schema> {
        let is_needed = self.columns.values().any(|needs| needs.is_past_nanoseconds);
        is_needed.then(|| {
            self.changed_where(schema, |needs| needs.is_past_nanoseconds, &to_microseconds)
        })
    }

    /// The schema and the columns of a second reading, if some columns need one.
    pub(super) fn second_reading(&self, schema: &Schema) -> Option<(Schema, Vec<usize>)> {
        let columns: Vec<_> = self.joined().collect();
        if columns.is_empty() {
            return None;
        }
        Some((self.changed_where(schema, |needs| needs.has_months, &to_months), columns))
    }

    fn changed_where(
        &self,
        schema: &Schema,
        is_wanted: fn(&TimeRange) -> bool,
        change: &dyn Fn(&DataType) -> Option<DataType>,
    ) -> Schema {
        let mut fields = schema.fields().to_vec();
        for (column, field) in fields.iter_mut().enumerate() {
            if self.columns.get(&column).is_some_and(is_wanted) {
                *field = changed_field(field, change);
            }
        }
        Schema::new(fields)
    }

    fn joined(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().filter(|(_, needs)| needs.is_joined).map(|(column, _)| *column)
    }

    /// Makes text of the columns that have been read twice.
    pub(super) fn join(&self, arrays: &mut [ArrayRef], seconds: &[ArrayRef]) -> Result<()> {
        for (column, second) in self.joined().zip(seconds) {
            let texts = match second.data_type() {
                DataType::Interval(_) => joined_intervals(&arrays[column], second),
                _ => joined_times(&arrays[column], second)?,
            };
            arrays[column] = Arc::new(texts);
        }
        Ok(())
    }

    pub(super) fn remarks(&self) -> Vec<(usize, Notice)> {
        let remark = |needs: &TimeRange| match needs {
            TimeRange { has_months: true, .. } if !self.wants_text => {
                Some(Notice::doubtful(AS_TEXT))
            }
            TimeRange {
                is_past_nanoseconds: true,
                is_finer_than_microseconds: true,
                is_joined: false,
                ..
            } => {
                Some(Notice::doubtful(LOST_DIGITS).with_hint(hint("{} keeps all", "times_as_text")))
            }
            _ => None,
        };
        self.columns.iter().filter_map(|(column, needs)| Some((*column, remark(needs)?))).collect()
    }
}

/// Spells each interval in ISO 8601, from one reading of its days and time and one of its months.
fn joined_intervals(days: &ArrayRef, months: &ArrayRef) -> StringArray {
    let days = days.as_primitive::<IntervalDayTimeType>();
    let months = months.as_primitive::<IntervalYearMonthType>();
    let spell = |(rest, months): (Option<IntervalDayTime>, Option<i32>)| {
        let IntervalDayTime { days, milliseconds } = rest?;
        Some(format!("P{}M{days}DT{}S", months?, f64::from(milliseconds) / 1000.0))
    };
    days.iter().zip(months).map(spell).collect()
}

fn joined_times(microseconds: &ArrayRef, nanoseconds: &ArrayRef) -> Result<StringArray> {
    let microseconds = microseconds.as_primitive::<TimestampMicrosecondType>();
    let nanoseconds = nanoseconds.as_primitive::<TimestampNanosecondType>();
    let spell = |readings| match readings {
        (Some(microseconds), Some(wrapped)) => exact_time(microseconds, wrapped).map(Some),
        _ => Ok(None),
    };
    microseconds.iter().zip(nanoseconds).map(spell).collect()
}

/// Joins the two readings of one time. The nanoseconds have overflowed, but still give the last
/// three digits.
fn exact_time(microseconds: i64, wrapped: i64) -> Result<String> {
    let seconds = microseconds.div_euclid(1_000_000);
    let rest = wrapped.wrapping_sub(microseconds.wrapping_mul(1000));
    let whole = temporal_conversions::timestamp_s_to_datetime(seconds)
        .ok_or_else(|| unreadable("a timestamp is out of range"))?;
    let fraction = format!(".{:09}", microseconds.rem_euclid(1_000_000) * 1000 + rest);
    Ok(format!(
        "{}T{}{}",
        whole.date(),
        whole.time(),
        fraction.trim_end_matches("000").trim_end_matches('.')
    ))
}

fn each_value<T: data_type::DataType>(
    mut reader: ColumnReaderImpl<T>,
    mut visit: impl FnMut(&T::T),
) -> Result<()> {
    loop {
        let mut values = Vec::new();
        let (.., levels) = reader
            .read_records(8192, Some(&mut Vec::new()), Some(&mut Vec::new()), &mut values)
            .map_err(unreadable)?;
        values.iter().for_each(&mut visit);
        if levels == 0 {
            return Ok(());
        }
    }
}

fn to_microseconds(data_type: &DataType) -> Option<DataType> {
    let DataType::Timestamp(TimeUnit::Nanosecond, zone) = data_type else { return None };
    Some(DataType::Timestamp(TimeUnit::Microsecond, zone.clone()))
}

fn to_months(data_type: &DataType) -> Option<DataType> {
    (*data_type == DataType::Interval(IntervalUnit::DayTime))
        .then_some(DataType::Interval(IntervalUnit::YearMonth))
}

/// Applies `change` to a type, and to every type that is nested in it.
fn changed(data_type: &DataType, change: &dyn Fn(&DataType) -> Option<DataType>) -> DataType {
    match data_type {
        DataType::Struct(fields) => {
            DataType::Struct(fields.iter().map(|it| changed_field(it, change)).collect())
        }
        DataType::List(item) => DataType::List(changed_field(item, change)),
        DataType::LargeList(item) => DataType::LargeList(changed_field(item, change)),
        DataType::FixedSizeList(item, length) => {
            DataType::FixedSizeList(changed_field(item, change), *length)
        }
        DataType::Map(entries, is_sorted) => {
            DataType::Map(changed_field(entries, change), *is_sorted)
        }
        leaf => change(leaf).unwrap_or_else(|| leaf.clone()),
    }
}

fn changed_field(field: &FieldRef, change: &dyn Fn(&DataType) -> Option<DataType>) -> FieldRef {
    (**field).clone().with_data_type(changed(field.data_type(), change)).into()
}
