//! The names in the script. None can end its quotes or start a line.

use std::collections::{BTreeMap, HashMap};

use sqltypes_core::text::double_quoted;
use sqltypes_table_batch::table_name::{DEFAULT_SCHEMA, NameOrigin, TableName};
use sqltypes_table_batch::unique_names::UniqueNames;

use super::PostgresSettings;

/// PostgreSQL would cut a longer name without asking whether another is then the same.
const MAX_BYTES: usize = 63;

const SYSTEM_COLUMNS: &[&str] = &["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"];

/// The tables, views and types that our extensions put beside a table that has no schema.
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
    "citext",
    "ltree",
    "ltree_gist",
    "lquery",
    "ltxtquery",
];

/// The names that have been given out.
pub(super) struct Names {
    is_lower_case: bool,
    /// The new name of each schema that is renamed, by its old one in lower case, and whether it was met.
    renamed: BTreeMap<String, (String, bool)>,
    /// Whether the input names any table's schema. A table that has none is then in `dbo`.
    has_schemas: bool,
    /// How the input first spells each schema, by its name in lower case.
    spellings: HashMap<String, String>,
    schemas: UniqueNames,
    /// What each of the input's schemas is called.
    schema_names: HashMap<String, String>,
    /// Tables, indexes, keys and sequences share one set of names in each schema.
    relations: HashMap<String, UniqueNames>,
    relation_count: usize,
}

/// The name that a schema should have, and the one that it gets.
type SchemaName = (String, String);

impl Names {
    pub(super) fn new(settings: &PostgresSettings) -> Self {
        let renamed = settings
            .renamed_schemas
            .iter()
            .map(|(old, new)| (old.to_lowercase(), (new.clone(), false)));
        Self {
            is_lower_case: settings.lower_case,
            renamed: renamed.collect(),
            has_schemas: false,
            spellings: HashMap::new(),
            schemas: UniqueNames::new(MAX_BYTES, false).without(&["information_schema"]),
            schema_names: HashMap::new(),
            relations: HashMap::new(),
            relation_count: 0,
        }
    }

    /// Looks at all of the input's tables, so that a table's schema does not depend on which are written.
    pub(super) fn learn_schemas(&mut self, tables: &[TableName]) {
        self.has_schemas = tables.iter().any(|table| table.parts.len() > 1);
        for schema in tables.iter().filter_map(|table| table.split().0) {
            self.spellings.entry(schema.to_lowercase()).or_insert(schema);
        }
    }

    /// A name in the case that was asked for.
    pub(super) fn cased(&self, name: &str) -> String {
        if self.is_lower_case { name.to_lowercase() } else { name.into() }
    }

    /// The schema of a table or a sequence of the input. `None` is the one that psql starts in.
    pub(super) fn schema_of(
        &mut self,
        name: &TableName,
        is_case_sensitive: bool,
    ) -> Option<SchemaName> {
        let mut name = name.clone();
        let is_in_dbo = name.origin == NameOrigin::Declared
            && (self.has_schemas || self.renamed.contains_key(DEFAULT_SCHEMA));
        match name.parts.len() {
            1 if is_in_dbo => name.parts.insert(0, DEFAULT_SCHEMA.into()),
            count @ 2.. if name.parts[count - 2].is_empty() => {
                name.parts[count - 2] = DEFAULT_SCHEMA.into()
            }
            _ => {}
        }
        let own = name.split().0?;
        let first_spelling =
            self.spellings.entry(own.to_lowercase()).or_insert_with(|| own.clone()).clone();
        Some(self.schema(if is_case_sensitive { &own } else { &first_spelling }))
    }

    /// The schema of a name that the user has given.
    pub(super) fn schema_as_asked(&mut self, name: &TableName) -> Option<SchemaName> {
        name.split().0.map(|own| self.schema(&own))
    }

    /// Names a schema, and gives that name again whenever it is asked for.
    fn schema(&mut self, own: &str) -> SchemaName {
        let wanted = match self.renamed.get_mut(&own.to_lowercase()) {
            Some((new, was_met)) => {
                *was_met = true;
                new.clone()
            }
            None => self.cased(own),
        };
        let entry = self.schema_names.entry(wanted.clone());
        let name = entry.or_insert_with(|| self.schemas.claim(&unreserved(&wanted))).clone();
        (wanted, name)
    }

    /// The schemas that were to be renamed, and that the input does not have.
    pub(super) fn renamed_in_vain(&self) -> impl Iterator<Item = &str> {
        let unmet = self
            .renamed
            .iter()
            .filter(|(old, (_, was_met))| !was_met && !self.spellings.contains_key(*old));
        unmet.map(|(old, _)| old.as_str())
    }

    /// A new name for a table, an index, a key or a sequence.
    pub(super) fn relation(&mut self, schema: Option<&str>, wanted: &str) -> String {
        self.relation_count += 1;
        let schema = schema.unwrap_or("public");
        let reserved = if schema == "public" { TAKEN_BY_EXTENSIONS } else { &[] };
        let names = self.relations.entry(schema.into());
        names
            .or_insert_with(|| UniqueNames::new(MAX_BYTES, false).without(reserved))
            .claim(&unreserved(wanted))
    }

    pub(super) fn relation_count(&self) -> usize {
        self.relation_count
    }
}

pub(super) fn names_of_columns() -> UniqueNames {
    UniqueNames::new(MAX_BYTES, false).without(SYSTEM_COLUMNS)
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

/// Every database has `public`, and asking for it would need a right that filling it does not.
pub(super) fn create_schema(schema: &str) -> Option<String> {
    (schema != "public")
        .then(|| format!("CREATE SCHEMA IF NOT EXISTS {};\n", double_quoted(schema)))
}
