//! Names and texts in the script. None can end its quotes or start a line.

use std::collections::HashMap;

use sqltypes_core::text::{double_quoted, single_quoted};
use sqltypes_table_batch::unique_names::UniqueNames;

/// PostgreSQL would cut a longer name without asking whether another is then the same.
const MAX_BYTES: usize = 63;

const SYSTEM_COLUMNS: &[&str] = &["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"];

/// The tables, views and types that PostGIS and ltree put beside a table that has no schema.
const TAKEN_BY_EXTENSIONS: &[&str] = &[
    "spatial_ref_sys",
    "geometry_columns",
    "geography_columns",
    "geometry",
    "geography",
    "geometry_dump",
    "valid_detail",
    "box2d",
    "box2df",
    "box3d",
    "gidx",
    "spheroid",
    "ltree",
    "ltree_gist",
    "lquery",
    "ltxtquery",
];

/// The names that have been given out.
pub(super) struct Names {
    schemas: UniqueNames,
    /// What each of the input's schemas is called.
    schema_names: HashMap<String, String>,
    /// Tables, indexes, keys and sequences share one set of names in each schema.
    relations: HashMap<String, UniqueNames>,
}

impl Names {
    pub(super) fn new() -> Self {
        let schemas = UniqueNames::new(MAX_BYTES, false).without(&["information_schema"]);
        Self { schemas, schema_names: HashMap::new(), relations: HashMap::new() }
    }

    /// The same schema always gets the same name.
    pub(super) fn schema(&mut self, wanted: &str) -> String {
        let entry = self.schema_names.entry(wanted.into());
        entry.or_insert_with(|| self.schemas.claim(&unreserved(wanted))).clone()
    }

    /// A new name for a table, an index, a key or a sequence.
    pub(super) fn relation(&mut self, schema: Option<&str>, wanted: &str) -> String {
        let schema = schema.unwrap_or("public");
        let reserved = if schema == "public" { TAKEN_BY_EXTENSIONS } else { &[] };
        let names = self.relations.entry(schema.into());
        names
            .or_insert_with(|| UniqueNames::new(MAX_BYTES, false).without(reserved))
            .claim(&unreserved(wanted))
    }
}

pub(super) fn column_names(wanted: &[&str]) -> Vec<String> {
    UniqueNames::new(MAX_BYTES, false).without(SYSTEM_COLUMNS).claim_all(wanted)
}

/// PostgreSQL keeps the names that start with `pg_` for itself.
fn unreserved(name: &str) -> String {
    if name.starts_with("pg_") { format!("_{name}") } else { name.into() }
}

pub(super) fn qualified(schema: Option<&str>, name: &str) -> String {
    match schema {
        Some(schema) => format!("{}.{}", double_quoted(schema), double_quoted(name)),
        None => double_quoted(name),
    }
}

/// A statement that runs `step`. If the server refuses that, it warns with `otherwise` and goes on.
pub(super) fn attempt(step: &str, otherwise: &str) -> String {
    format!("CALL pg_temp.attempt({},\n    {});\n", single_quoted(step), single_quoted(otherwise))
}
