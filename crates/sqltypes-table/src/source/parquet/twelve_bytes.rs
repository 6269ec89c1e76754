//! INT96 and INTERVAL. Each has twelve bytes, of which Arrow's reader keeps eight without a word:
//! it wraps a timestamp past 2262, and drops an interval's months.

use std::collections::BTreeMap;
use std::fs::File;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    IntervalDayTimeType, IntervalYearMonthType, TimestampMicrosecondType, TimestampNanosecondType,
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
use sqltypes_core::kit::{excerpt, hint};

use super::unreadable;
use crate::batch::field::Field;
use crate::notice::Notice;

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
        let Some(reader) = (!leaves.is_empty())
            .then(|| SerializedFileReader::new(file))
            .transpose()
            .map_err(unreadable)?
        else {
            return Ok(());
        };
        for (group, &leaf) in (0..reader.num_row_groups())
            .flat_map(|group| leaves.iter().map(move |leaf| (group, leaf)))
        {
            let needs = self.columns.entry(schema.get_column_root_idx(leaf)).or_default();
            match reader
                .get_row_group(group)
                .and_then(|group| group.get_column_reader(leaf))
                .map_err(unreadable)?
            {
                ColumnReader::Int96ColumnReader(values) => each_value(values, |value| {
                    let [low, high, day] = [0, 1, 2].map(|word| i128::from(value.data()[word]));
                    let nanoseconds = (i128::from(day as i32) - JULIAN_1970) * 86_400_000_000_000
                        + i128::from((high << 32 | low) as i64);
                    needs.is_past_nanoseconds |= i64::try_from(nanoseconds).is_err();
                    needs.is_finer_than_microseconds |= nanoseconds % 1000 != 0;
                })?,
                ColumnReader::FixedLenByteArrayColumnReader(values) => {
                    each_value(values, |value| {
                        needs.has_months |= !value.data().starts_with(&[0; 4])
                    })?
                }
                _ => {}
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

    /// Gives the schema to read with. If some columns need a second reading, it gives those and
    /// their schema too.
    pub(super) fn hints(&self, schema: &Schema) -> (Option<Schema>, Option<(Schema, Vec<usize>)>) {
        let with = |is_it: fn(&TimeRange) -> bool,
                    change: &dyn Fn(&DataType) -> Option<DataType>| {
            let field = |(field, index): (&FieldRef, usize)| {
                if self.columns.get(&index).is_some_and(is_it) {
                    changed_field(field, change)
                } else {
                    field.clone()
                }
            };
            Schema::new(schema.fields().iter().zip(0..).map(field).collect::<Vec<_>>())
        };
        let joined: Vec<_> = self.joined().collect();
        let first = self
            .columns
            .values()
            .any(|it| it.is_past_nanoseconds)
            .then(|| with(|it| it.is_past_nanoseconds, &to_microseconds));
        (first, (!joined.is_empty()).then(|| (with(|it| it.has_months, &to_months), joined)))
    }

    fn joined(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().filter(|(_, needs)| needs.is_joined).map(|(column, _)| *column)
    }

    /// Makes text of the columns that have been read twice.
    pub(super) fn join(&self, arrays: &mut [ArrayRef], seconds: &[ArrayRef]) -> Result<()> {
        for (column, second) in self.joined().zip(seconds) {
            let texts: StringArray = match second.as_primitive_opt::<IntervalYearMonthType>() {
                Some(months) => {
                    let pairs =
                        arrays[column].as_primitive::<IntervalDayTimeType>().iter().zip(months);
                    let text = |(it, months): (arrow_array::types::IntervalDayTime, i32)| {
                        format!("P{months}M{}DT{}S", it.days, f64::from(it.milliseconds) / 1000.0)
                    };
                    pairs.map(|(rest, months)| rest.zip(months).map(text)).collect()
                }
                None => {
                    let pairs = arrays[column]
                        .as_primitive::<TimestampMicrosecondType>()
                        .iter()
                        .zip(second.as_primitive::<TimestampNanosecondType>());
                    pairs
                        .map(|(micro, wrapped)| micro.zip(wrapped).map(exact_time).transpose())
                        .collect::<Result<_>>()?
                }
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

/// Joins the two readings of one time. The nanoseconds have overflowed, but still give the last
/// three digits.
fn exact_time((microseconds, wrapped): (i64, i64)) -> Result<String> {
    let seconds = microseconds.div_euclid(1_000_000);
    let rest = wrapped.wrapping_sub(microseconds.wrapping_mul(1000));
    let whole = temporal_conversions::timestamp_s_to_datetime(seconds)
        .ok_or_else(|| unreadable("a timestamp is out of range"))?;
    let fraction = format!(".{:09}", microseconds.rem_euclid(1_000_000) * 1000 + rest);
    Ok(format!("{whole:?}{}", fraction.trim_end_matches("000").trim_end_matches('.')))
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
