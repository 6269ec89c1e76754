//! What a source knows about a column.

use arrow_schema::DataType;
use sqltypes::{Result, SqlType};
use sqltypes_core::bail;
use sqltypes_core::internal::excerpt;

use super::cells::Kind;
use crate::request::same_name;

#[derive(Clone)]
pub(crate) struct Field {
    /// Its name, its type in Arrow, and such annotations as a CRS.
    pub(crate) arrow: arrow_schema::Field,
    /// Set if the source says that it holds the server's values of this type.
    pub(crate) sql_type: Option<SqlType>,
    /// Its type as the source spells it.
    pub(crate) type_name: Option<String>,
    /// Cells of this kind cannot be converted, for this reason.
    pub(crate) unconvertible: Option<(Kind, &'static str)>,
    /// Its type in the Parquet file that it is from, and that file's `geo` key.
    #[cfg(feature = "parquet")]
    pub(crate) parquet:
        Option<(parquet::schema::types::TypePtr, std::sync::Arc<serde_json::Value>)>,
}

impl Field {
    pub(crate) fn new(name: impl Into<String>, data_type: DataType) -> Self {
        arrow_schema::Field::new(name, data_type, true).into()
    }

    pub(crate) fn text(name: impl Into<String>) -> Self {
        Self::new(name, DataType::Utf8)
    }

    pub(crate) fn name(&self) -> &str {
        self.arrow.name()
    }

    /// The shapes of GeoJSON Features, in the CRS that their collection names.
    pub(crate) fn geojson(name: &str, crs: Option<&str>) -> Self {
        let mut field = Self { type_name: Some("GeoJSON".into()), ..Self::text(name) };
        field
            .arrow
            .metadata_mut()
            .extend(geoarrow_annotation("geojson", &serde_json::json!({"crs": crs})));
        field
    }

    pub(crate) fn is_geojson(&self) -> bool {
        self.arrow.extension_type_name() == Some("geoarrow.geojson")
    }

    /// Its type in Arrow's words, if it is from Parquet.
    pub(crate) fn parquet_type(&self) -> Option<String> {
        #[cfg(feature = "parquet")]
        if self.parquet.is_some() {
            return Some(self.arrow.data_type().to_string());
        }
        None
    }

    /// Whether the source's type is one in which people keep the server's bytes.
    pub(crate) fn is_untyped_bytes(&self) -> bool {
        self.type_name.as_ref().is_some_and(|name| name.contains("binary") || name == "image")
    }
}

impl From<arrow_schema::Field> for Field {
    fn from(arrow: arrow_schema::Field) -> Self {
        Self {
            arrow,
            sql_type: None,
            type_name: None,
            unconvertible: None,
            #[cfg(feature = "parquet")]
            parquet: None,
        }
    }
}

/// Whether it holds shapes as a GIS has them, and not the server's bytes.
pub(crate) fn is_geoarrow(field: &arrow_schema::Field) -> bool {
    field.extension_type_name().is_some_and(|name| name.starts_with("geoarrow."))
}

pub(crate) fn geoarrow_annotation(
    encoding: &str,
    metadata: &serde_json::Value,
) -> [(String, String); 2] {
    [
        ("ARROW:extension:name".into(), format!("geoarrow.{encoding}")),
        ("ARROW:extension:metadata".into(), metadata.to_string()),
    ]
}

/// By its name in any letter case, or by its number from 1.
pub(crate) fn find_column(fields: &[Field], wanted: &str) -> Result<usize> {
    let matching = |is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..fields.len()).filter(|&index| is_it(fields[index].name())).collect()
    };
    let exact = matching(&|name| name == wanted);
    let found = if exact.is_empty() { matching(&|name| same_name(name, wanted)) } else { exact };
    match (wanted.parse::<usize>(), &found[..]) {
        (Ok(number), _) if (1..=fields.len()).contains(&number) => Ok(number - 1),
        (_, [only]) => Ok(*only),
        (_, [first, second, ..]) => {
            bail!(
                InvalidArgument,
                "columns {} and {} are both named {}; give a number",
                first + 1,
                second + 1,
                excerpt(wanted)
            )
        }
        (_, []) => {
            let listed: Vec<_> = fields.iter().take(20).map(|it| excerpt(it.name())).collect();
            let more = if fields.len() > listed.len() { ", ..." } else { "" };
            bail!(
                InvalidArgument,
                "there is no column {}; the input has {} ({}{more}). A column is a name or a number from 1; if \
                 the file was read wrongly, see the option delimiter and the option header",
                excerpt(wanted),
                fields.len(),
                listed.join(", ")
            )
        }
    }
}
