//! The names of tables as a user types them.

use sqltypes_table_batch::table_name::{TableName, same_name};

/// Parses a name as T-SQL spells it. Any other text is split at its dots.
pub(crate) fn parse_name(text: &str) -> TableName {
    let parts = sqltypes_script::parts_of_name(text);
    TableName::declared(parts.unwrap_or_else(|| text.split('.').map(String::from).collect()))
}

/// Whether a user who types `wanted` may mean this table, with or without its schema.
pub(crate) fn answers_to(name: &TableName, wanted: &str) -> bool {
    let parts = parse_name(wanted).parts;
    let ends_alike = parts.iter().rev().zip(name.parts.iter().rev()).all(|(a, b)| same_name(a, b));
    let is_dbo = parts.len() <= name.parts.len()
        || name.parts.len() > 1
        || same_name(&parts[parts.len() - 2], "dbo");
    ends_alike && is_dbo
        || name.is_spelled(wanted)
        || name.parts.last().is_some_and(|it| same_name(it, wanted))
}
