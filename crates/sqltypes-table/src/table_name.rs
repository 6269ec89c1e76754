//! The name of a table.

use std::fmt;

#[derive(Clone, Debug, Default)]
pub(crate) struct TableName {
    /// Database, schema and table, as far as they are given.
    pub(crate) parts: Vec<String>,
    /// Whether it is a table's name in SQL, and not a file's or a sheet's.
    pub(crate) is_declared: bool,
}

impl TableName {
    pub(crate) fn declared(parts: Vec<String>) -> Self {
        Self { parts, is_declared: true }
    }

    pub(crate) fn plain(name: &str) -> Self {
        Self { parts: vec![name.into()], is_declared: false }
    }

    /// Parses a name as T-SQL spells it. Any other text is split at its dots.
    pub(crate) fn parse(text: &str) -> Self {
        let parts = sqltypes_script::parts_of_name(text);
        Self::declared(parts.unwrap_or_else(|| text.split('.').map(String::from).collect()))
    }

    /// Its schema, if it has one, and its own name. A database's name becomes part of the schema's.
    pub(crate) fn split(&self) -> (Option<String>, &str) {
        let Some((own, owners)) = self.parts.split_last() else { return (None, "") };
        let owners: Vec<&str> =
            owners.iter().map(String::as_str).filter(|part| !part.is_empty()).collect();
        ((!owners.is_empty()).then(|| owners.join("_")), own)
    }

    pub(crate) fn answers_to(&self, wanted: &str) -> bool {
        let parts = Self::parse(wanted).parts;
        let ends_alike =
            parts.iter().rev().zip(self.parts.iter().rev()).all(|(a, b)| same_name(a, b));
        let is_dbo = parts.len() <= self.parts.len()
            || self.parts.len() > 1
            || same_name(&parts[parts.len() - 2], "dbo");
        ends_alike && is_dbo
            || self.is_spelled(wanted)
            || self.parts.last().is_some_and(|it| same_name(it, wanted))
    }

    pub(crate) fn is_spelled(&self, wanted: &str) -> bool {
        same_name(&self.to_string(), wanted)
    }
}

impl fmt::Display for TableName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.parts.join(".").replace(char::is_control, "\u{FFFD}"))
    }
}

/// Whether two names differ only in letter case, or in the spaces around them.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    a.len() < 1000 && a.trim().to_lowercase() == b.trim().to_lowercase()
}
