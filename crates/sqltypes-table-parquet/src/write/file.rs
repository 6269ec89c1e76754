//! A Parquet file. A column that passes through keeps its annotations, which Arrow has no place for.

use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::Schema;
use parquet::arrow::arrow_writer::{ArrowRowGroupWriterFactory, ArrowWriterOptions};
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};
use parquet::basic::{Compression, LogicalType};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::{SchemaDescriptor, Type, TypePtr};
use serde_json::{Map, Value, json};
use sqltypes::{Error, Result};
use sqltypes_core::error;
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::files::output::OutputFile;

use super::row_group::RowGroup;
use crate::stored_column::StoredColumn;

pub(crate) struct ParquetFile<'a> {
    writer: SerializedFileWriter<OutputFile<'a>>,
    factory: ArrowRowGroupWriterFactory,
    group: Option<RowGroup>,
    threads: usize,
    fields: Vec<Field>,
}

impl<'a> ParquetFile<'a> {
    pub(crate) fn new(
        out: OutputFile<'a>,
        fields: Vec<Field>,
        shape_columns: &[String],
        threads: usize,
    ) -> Result<Self> {
        let schema =
            Arc::new(Schema::new(fields.iter().map(|it| it.arrow.clone()).collect::<Vec<_>>()));
        let plain = ArrowSchemaConverter::new().convert(&schema).map_err(failed)?.root_schema_ptr();
        let column = |(plain, field): (&TypePtr, &Field)| {
            StoredColumn::of(field)
                .map_or_else(|| plain.clone(), |old| annotated(plain, &old.parquet_type))
        };
        let columns = plain.get_fields().iter().zip(&fields).map(column).collect();
        let root = Type::GroupType { basic_info: plain.get_basic_info().clone(), fields: columns };
        let mut properties = WriterProperties::builder().set_compression(Compression::SNAPPY);
        // The least and the greatest WKB say nothing about a shape, and take time to find.
        for name in shape_columns {
            properties = properties
                .set_column_statistics_enabled(name.as_str().into(), EnabledStatistics::None);
        }
        let properties = properties.build();
        let reporter = ArrowWriterOptions::new()
            .with_properties(properties)
            .with_parquet_schema(SchemaDescriptor::new(root.into()));
        let (writer, factory) = ArrowWriter::try_new_with_options(out, schema, reporter)
            .and_then(ArrowWriter::into_serialized_writer)
            .map_err(failed)?;
        Ok(Self { writer, factory, group: None, threads, fields })
    }

    pub(crate) fn write(&mut self, batch: &RecordBatch) -> Result<()> {
        if batch.num_rows() == 0 || batch.num_columns() == 0 {
            return Ok(());
        }
        let group = match &mut self.group {
            Some(group) => group,
            none => {
                let writers =
                    self.factory.create_column_writers(self.writer.flushed_row_groups().len());
                none.insert(RowGroup::new(writers.map_err(failed)?, self.threads))
            }
        };
        if group.add(batch).map_err(failed)? { self.end_group() } else { Ok(()) }
    }

    fn end_group(&mut self) -> Result<()> {
        self.group.take().map_or(Ok(()), |group| group.finish(&mut self.writer)).map_err(failed)
    }

    /// `converted` has GeoParquet's entry for each new column of WKB. Old ones keep theirs.
    pub(crate) fn finish(mut self, converted: Vec<(String, Value)>) -> Result<OutputFile<'a>> {
        self.end_group()?;
        let mut columns = Map::new();
        let mut geo = json!({"version": "1.1.0"});
        for field in &self.fields {
            let Some(old) = StoredColumn::of(field) else { continue };
            let Some(entry) = old.geo_entry() else { continue };
            columns.insert(field.name().into(), entry.clone());
            let was_primary = old.geo["primary_column"] == old.parquet_type.name();
            if geo["primary_column"].is_null() || was_primary {
                geo = json!({"version": old.geo["version"], "primary_column": field.name()});
            }
        }
        if let Some((name, _)) = converted.first().filter(|_| columns.is_empty()) {
            geo["primary_column"] = json!(name);
        }
        columns.extend(converted);
        if !columns.is_empty() {
            geo["columns"] = columns.into();
            self.writer.append_key_value_metadata(KeyValue::new("geo".into(), geo.to_string()));
        }
        self.writer.into_inner().map_err(failed)
    }
}

/// `plain` with the annotations of `old`, wherever the two store the same.
fn annotated(plain: &TypePtr, old: &Type) -> TypePtr {
    match (&**plain, old) {
        (Type::GroupType { basic_info, fields }, Type::GroupType { fields: olds, .. })
            if fields.len() == olds.len() =>
        {
            let fields =
                fields.iter().zip(olds).map(|(plain, old)| annotated(plain, old)).collect();
            Type::GroupType { basic_info: basic_info.clone(), fields }.into()
        }
        (
            Type::PrimitiveType { basic_info, physical_type, type_length, .. },
            Type::PrimitiveType { basic_info: old_info, physical_type: old_type, .. },
        ) if physical_type == old_type => {
            use LogicalType::{Bson, Enum, Geography, Geometry, Json, Uuid};
            let kept = old_info.logical_type_ref().filter(|it| {
                matches!(it, Bson | Enum | Geography { .. } | Geometry { .. } | Json | Uuid)
            });
            let builder = Type::primitive_type_builder(basic_info.name(), *physical_type)
                .with_repetition(basic_info.repetition())
                .with_length(*type_length);
            let builder = builder.with_id(basic_info.has_id().then(|| basic_info.id()));
            kept.and_then(|it| builder.with_logical_type(Some(it.clone())).build().ok())
                .map_or_else(|| plain.clone(), Arc::new)
        }
        _ => plain.clone(),
    }
}

fn failed(error: ParquetError) -> Error {
    match error {
        ParquetError::External(cause) => cause
            .downcast::<std::io::Error>()
            .map_or_else(|other| error!(Io, "{other}"), |it| Error::io(*it)),
        other => error!(Unrepresentable, "{other}"),
    }
}
