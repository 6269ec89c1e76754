//! Parquet output, with GeoParquet's metadata for the columns that are WKB.

use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::{DataType, Field, Schema, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use serde_json::{Map, Value, json};
use sqltypes::SqlType;
use sqltypes_arrow::Converter;

use super::plan::{Column, Plan};
use crate::failure::{Failure, Result};
use crate::output::Output;
use crate::text_input::MIB;

/// A row group is held in memory until it is whole.
const ROW_GROUP_MEMORY: usize = 24 * MIB;

/// The field of a converted column, or of text that passes through.
pub(super) fn field(column: &Column) -> Field {
    let converted =
        column.converter.clone().map(|cells| Converter::from(cells).field("").data_type().clone());
    Field::new(&column.name, converted.unwrap_or(DataType::Utf8), true)
}

pub(super) struct ParquetOutput {
    writer: ArrowWriter<Output>,
    schema: SchemaRef,
}

impl ParquetOutput {
    pub(super) fn new(out: Output, fields: Vec<Field>) -> Result<Self> {
        let schema = Arc::new(Schema::new(fields));
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        let writer = ArrowWriter::try_new(out, schema.clone(), Some(properties))
            .map_err(|error| Failure::of(&error))?;
        Ok(Self { writer, schema })
    }

    pub(super) fn write(&mut self, columns: Vec<ArrayRef>) -> Result<()> {
        if columns.is_empty() {
            return Ok(());
        }
        let batch = RecordBatch::try_new(self.schema.clone(), columns).map_err(Failure::data)?;
        self.writer.write(&batch).map_err(|error| Failure::of(&error))?;
        if self.writer.memory_size() > ROW_GROUP_MEMORY {
            self.writer.flush().map_err(|error| Failure::of(&error))?;
        }
        Ok(())
    }

    /// With a plan, its WKB columns are described.
    pub(super) fn finish(mut self, plan: Option<&Plan>) -> Result<Output> {
        if let Some(geo) = plan.and_then(metadata) {
            self.writer.append_key_value_metadata(KeyValue::new("geo".into(), geo.to_string()));
        }
        self.writer.into_inner().map_err(|error| Failure::of(&error))
    }
}

fn metadata(plan: &Plan) -> Option<Value> {
    let (mut columns, mut primary) = (Map::new(), None);
    for column in &plan.columns {
        let Some(converter) = column.converter.as_ref().filter(|it| it.for_geoparquet) else {
            continue;
        };
        let is_geography = converter.decoder()?.sql_type() == SqlType::Geography;
        let edges = if is_geography { "spherical" } else { "planar" };
        let crs = crs(converter.geoparquet_srid().or(is_geography.then_some(4326)));
        columns.insert(
            column.name.clone(),
            json!({"encoding": "WKB", "geometry_types": [], "crs": crs, "edges": edges}),
        );
        primary.get_or_insert(&column.name);
    }
    Some(json!({"version": "1.1.0", "primary_column": primary?, "columns": columns}))
}

/// The specification asks for PROJJSON, which takes a database of systems. For all but 4326 we
/// give the EPSG code as text, which GDAL and geopandas resolve.
fn crs(srid: Option<i32>) -> Value {
    let axis = |name: &str, abbreviation: &str, direction: &str| json!({"name": name, "abbreviation": abbreviation, "direction": direction, "unit": "degree"});
    match srid {
        None | Some(..=0) => Value::Null,
        Some(4326) => json!({
            "type": "GeographicCRS",
            "name": "WGS 84",
            "datum": {
                "type": "GeodeticReferenceFrame",
                "name": "World Geodetic System 1984",
                "ellipsoid": {"name": "WGS 84", "semi_major_axis": 6_378_137, "inverse_flattening": 298.257_223_563},
            },
            "coordinate_system": {
                "subtype": "ellipsoidal",
                "axis": [axis("Geodetic latitude", "Lat", "north"), axis("Geodetic longitude", "Lon", "east")],
            },
            "id": {"authority": "EPSG", "code": 4326},
        }),
        Some(srid) => format!("EPSG:{srid}").into(),
    }
}
