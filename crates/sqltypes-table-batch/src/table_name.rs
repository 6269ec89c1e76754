//! The name of a table.

use std::fmt;

use sqltypes_core::Reference;

/// The schema of a table for which a script names none.
pub const DEFAULT_SCHEMA: &str = "dbo";

/// What is the same for `Sites`, `dbo.Sites` and `Shop.DBO.sites`.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TableKey {
    schema: String,
    name: String,
}

impl TableKey {
    fn new(schema: &str, name: &str) -> Self {
        let schema = if schema.is_empty() { DEFAULT_SCHEMA } else { schema };
        Self { schema: schema.to_lowercase(), name: name.to_lowercase() }
    }

    /// That of the table which a foreign key points at.
    pub fn of_reference(reference: &Reference) -> Self {
        Self::new(&reference.schema, &reference.table)
    }
}

#[derive(Clone, Debug, Default)]
pub struct TableName {
    /// Database, schema and table, as far as they are given.
    pub parts: Vec<String>,
    pub origin: NameOrigin,
}

/// What a table's name was given to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum NameOrigin {
    /// A file or a sheet.
    #[default]
    File,
    /// A layer, whose name has one part.
    Layer,
    /// A table in SQL Server.
    Declared,
}

impl TableName {
    pub fn declared(parts: Vec<String>) -> Self {
        Self { parts, origin: NameOrigin::Declared }
    }

    pub fn plain(name: &str) -> Self {
        Self { parts: vec![name.into()], origin: NameOrigin::File }
    }

    pub fn of_layer(name: &str) -> Self {
        Self { origin: NameOrigin::Layer, ..Self::plain(name) }
    }

    /// The table's schema, if it has one, and its own name. A database's name becomes part of the
    /// schema's.
    pub fn split(&self) -> (Option<String>, &str) {
        let Some((own, owners)) = self.parts.split_last() else { return (None, "") };
        let owners: Vec<&str> =
            owners.iter().map(String::as_str).filter(|part| !part.is_empty()).collect();
        ((!owners.is_empty()).then(|| owners.join("_")), own)
    }

    pub fn key(&self) -> TableKey {
        let part =
            |from_end: usize| self.parts.iter().rev().nth(from_end).map_or("", String::as_str);
        TableKey::new(part(1), part(0))
    }

    pub fn is_spelled(&self, wanted: &str) -> bool {
        same_name(&self.to_string(), wanted)
    }
}

impl fmt::Display for TableName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.parts.join(".").replace(char::is_control, "\u{FFFD}"))
    }
}

/// Whether two names differ only in letter case, or in the spaces around them.
pub fn same_name(a: &str, b: &str) -> bool {
    a.len() < 1000 && a.trim().to_lowercase() == b.trim().to_lowercase()
}
