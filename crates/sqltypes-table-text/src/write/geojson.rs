//! A GeoJSON FeatureCollection. The first spatial column is the geometry, and the rest are properties.

use sqltypes::{Format, Result};
use sqltypes_core::error;
use sqltypes_core::message::hint_with;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::field::Role;
use sqltypes_table_batch::batch::json::push_value;
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::needs::Needs;
use sqltypes_table_batch::schema::Schema;
use sqltypes_table_batch::sink::{Render, Sink};

use super::json_lines::ObjectRenderer;

pub struct GeoJson<'a> {
    out: OutputFile<'a>,
    has_features: bool,
}

impl<'a> GeoJson<'a> {
    pub fn new(out: OutputFile<'a>) -> Self {
        Self { out, has_features: false }
    }
}

impl<'a> Sink<'a> for GeoJson<'a> {
    type Renderer = Features;

    fn needs(&self) -> Needs {
        Needs {
            main_shape_format: Some(Format::GeoJson),
            converts_gis_shapes: true,
            takes_new_keys: true,
            takes_feature_ids: true,
            allows_encoding: false,
            ..Needs::plain("GeoJSON")
        }
    }

    fn start(&mut self, schema: &Schema) -> Result<Features> {
        let with_role = |role| schema.columns.iter().position(|column| column.field.role == role);
        let converted =
            schema.columns.iter().position(|column| column.format() == Some(Format::GeoJson));
        let geometry = converted.or_else(|| with_role(Role::FeatureShape));
        if geometry.is_none() && !schema.is_one_of_many && !schema.columns.is_empty() {
            return Err(error!(
                InvalidArgument,
                "GeoJSON needs a spatial column with no other format"
            )
            .with_hint(hint_with(
                "name one with {}",
                "column",
                "NAME_OR_NUMBER=geography",
            )));
        }
        let id = with_role(Role::FeatureId);
        let properties =
            ObjectRenderer::new(schema, |column| ![geometry, id].contains(&Some(column)));
        self.out.put(r#"{"type":"FeatureCollection","features":["#)?;
        Ok(Features { geometry, id, properties })
    }

    fn write(&mut self, features: String) -> Result<()> {
        let Some(without_comma) = features.strip_prefix(',') else { return Ok(()) };
        self.out.put(if self.has_features { &features } else { without_comma })?;
        self.has_features = true;
        Ok(())
    }

    fn finish(mut self) -> Result<OutputFile<'a>> {
        self.out.put("\n]}\n")?;
        Ok(self.out)
    }
}

/// Makes a Feature of each row, with a comma before it.
pub struct Features {
    geometry: Option<usize>,
    id: Option<usize>,
    properties: ObjectRenderer,
}

impl Render for Features {
    type Rows = String;

    fn render(&self, batch: &mut Batch) -> Result<String> {
        let columns = batch.cells()?;
        let mut out = String::with_capacity(2 * batch.size);
        for row in 0..batch.rows {
            out.push_str(",\n{\"type\":\"Feature\",");
            if let Some(id) = self.id.filter(|id| !columns[*id].is_null(row)) {
                out.push_str("\"id\":");
                push_value(&mut out, &columns[id], row, "");
                out.push(',');
            }
            out.push_str("\"geometry\":");
            match self.geometry {
                Some(geometry) => push_value(&mut out, &columns[geometry], row, ""),
                None => out.push_str("null"),
            }
            out.push_str(",\"properties\":");
            self.properties.push(&mut out, &columns, batch, row);
            out.push('}');
        }
        let warnings = self.properties.warnings(&columns);
        batch.remarks.extend(warnings);
        Ok(out)
    }
}
