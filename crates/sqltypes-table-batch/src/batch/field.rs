//! What a source knows about a column.

use std::any::Any;
use std::sync::Arc;

use arrow_schema::DataType;
use serde_json::{Value, json};
use sqltypes::{Result, SqlType};
use sqltypes_core::declared::{Declared, DeclaredType, Family};
use sqltypes_core::message::{excerpt, hint};
use sqltypes_core::{Type, bail, error};

use super::cells::Kind;
use crate::table_name::same_name;

#[derive(Clone)]
pub struct Field {
    /// The column's name, its type in Arrow, and such annotations as a CRS.
    pub arrow: arrow_schema::Field,
    /// Set if the source gives its SQL type.
    pub declared: Option<Declared>,
    /// The name of its type, in a source whose types are not SQL Server's.
    pub foreign_type: Option<String>,
    pub role: Role,
    /// Cells of this kind cannot be converted, for this reason.
    pub unconvertible: Option<(Kind, &'static str)>,
    /// What only the source's own form understands. A sink of that form may write it back.
    pub form_details: Option<Arc<dyn Any + Send + Sync>>,
}

/// What a column means to the GIS that it comes from, if it comes from one.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    /// The shapes of Features, as JSON.
    FeatureShape,
    FeatureId,
    /// The shapes of a layer. No output knows their system unless they are converted.
    LayerShape,
}

impl Field {
    pub fn new(name: impl Into<String>, data_type: DataType) -> Self {
        arrow_schema::Field::new(name, data_type, true).into()
    }

    pub fn text(name: impl Into<String>) -> Self {
        Self::new(name, DataType::Utf8)
    }

    /// The shapes of Features, in the CRS that their collection names.
    pub fn feature_shapes(name: &str, crs: Option<&str>) -> Self {
        let mut field = Self { role: Role::FeatureShape, ..Self::text(name) };
        field.arrow.metadata_mut().extend(geoarrow_annotation("geojson", &json!({"crs": crs})));
        field
    }

    pub fn name(&self) -> &str {
        self.arrow.name()
    }

    pub fn declared_type(&self) -> Option<&DeclaredType> {
        self.declared.as_ref().map(|declared| &declared.declared_type)
    }

    /// Set if the source says that it holds the server's bytes of this type. Only pages have those of xml.
    pub fn sql_type(&self) -> Option<SqlType> {
        match self.declared_type()?.base {
            Type::Geometry => Some(SqlType::Geometry),
            Type::Geography => Some(SqlType::Geography),
            Type::HierarchyId => Some(SqlType::HierarchyId),
            Type::Binary if self.is_declared_as(Family::Xml) => Some(SqlType::Xml),
            _ => None,
        }
    }

    /// Whether the source says that it has no NULL.
    pub fn is_required(&self) -> bool {
        self.declared.as_ref().map_or(!self.arrow.is_nullable(), |declared| declared.is_required)
    }

    pub fn is_declared_as(&self, family: Family) -> bool {
        self.declared_type().is_some_and(|declared| declared.family == family)
    }

    /// Whether the source's type is one in which people keep the server's bytes.
    pub fn is_untyped_bytes(&self) -> bool {
        self.is_declared_as(Family::Binary) || self.is_declared_as(Family::VarBinary)
    }

    /// Makes it a column of any text, whatever type it had.
    pub fn make_text(&mut self) {
        self.arrow.set_data_type(DataType::Utf8);
        if let Some(declared) = &mut self.declared {
            declared.declared_type = DeclaredType::named("nvarchar", &[None], "nvarchar(max)");
        }
    }

    /// The column's type in the source's own words.
    pub fn type_for_people(&self) -> Option<String> {
        if self.foreign_type.is_some() {
            return self.foreign_type.clone();
        }
        match self.role {
            Role::FeatureShape => Some("GeoJSON".into()),
            _ => self.declared_type().map(|declared| declared.spelled.clone()),
        }
    }
}

impl From<arrow_schema::Field> for Field {
    fn from(arrow: arrow_schema::Field) -> Self {
        Self {
            arrow,
            declared: None,
            foreign_type: None,
            role: Role::Plain,
            unconvertible: None,
            form_details: None,
        }
    }
}

/// Whether it holds shapes as a GIS has them, and not the server's bytes.
pub fn is_geoarrow(field: &arrow_schema::Field) -> bool {
    field.extension_type_name().is_some_and(|name| name.starts_with("geoarrow."))
}

/// What GeoArrow's annotation has under a key, such as `crs` or `edges`.
pub fn geoarrow_property(field: &arrow_schema::Field, key: &str) -> Value {
    let annotation = field.extension_type_metadata().and_then(|text| text.parse::<Value>().ok());
    annotation.and_then(|all| all.get(key).cloned()).unwrap_or_default()
}

pub fn geoarrow_annotation(encoding: &str, metadata: &Value) -> [(String, String); 2] {
    [
        ("ARROW:extension:name".into(), format!("geoarrow.{encoding}")),
        ("ARROW:extension:metadata".into(), metadata.to_string()),
    ]
}

/// Finds a column by its number from 1, or else by its name in any letter case.
pub fn find_column(fields: &[Field], wanted: &str) -> Result<usize> {
    if let Some(number) = wanted.parse().ok().filter(|number| (1..=fields.len()).contains(number)) {
        return Ok(number - 1);
    }
    let matching = |is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
        let is_named = |field: &Field| field.role != Role::FeatureId && is_it(field.name());
        (0..fields.len()).filter(|&index| is_named(&fields[index])).collect()
    };
    let exact = matching(&|name| name == wanted);
    let found = if exact.is_empty() { matching(&|name| same_name(name, wanted)) } else { exact };
    let wanted = excerpt(wanted);
    match found[..] {
        [only] => Ok(only),
        [first, second, ..] => {
            let first = first + 1;
            let second = second + 1;
            bail!(
                InvalidArgument,
                "columns {first} and {second} are both named {wanted}; give a number"
            )
        }
        [] => {
            let listed: Vec<_> = fields.iter().take(20).map(|it| excerpt(it.name())).collect();
            let more = if fields.len() > listed.len() { ", ..." } else { "" };
            let count = fields.len();
            let listed = listed.join(", ");
            Err(error!(
                InvalidArgument,
                "there is no column {wanted}; the input has {count} ({listed}{more}). A column is a name or a number from 1"
            )
            .with_hint(hint("if the file was read wrongly, see {}", "delimiter"))
            .with_hint(hint("see also {}", "header")))
        }
    }
}

/// A name or a number by which `find_column` finds this column, and which needs no quotes in a shell.
pub fn name_for_request(fields: &[Field], index: usize) -> String {
    let name = fields[index].name();
    let is_word = name.len() < 40 && name.chars().all(|it| it.is_alphanumeric() || it == '_');
    let is_own_name = name.starts_with(char::is_alphabetic) && !name.starts_with("column");
    match find_column(fields, name) {
        Ok(found) if found == index && is_word && is_own_name => name.into(),
        _ => (index + 1).to_string(),
    }
}
