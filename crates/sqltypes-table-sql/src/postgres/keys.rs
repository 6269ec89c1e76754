//! Primary, unique and foreign keys.

use std::collections::HashMap;

use sqltypes_core::text::double_quoted;
use sqltypes_core::{Action, Enforcement, Index, Key, KeyKind, Reference};
use sqltypes_table_batch::database::declared::{KEYS_LEFT_OUT, key_in_words};
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::table_name::TableKey;

use super::columns::PostgresColumn;
use super::ending::Ending;
use super::frame::code;
use super::indexes::becomes_key;
use super::table::PostgresTable;

/// Such as `"Id", "Name"`.
fn column_list(columns: &[&PostgresColumn]) -> String {
    columns.iter().map(|column| double_quoted(&column.name)).collect::<Vec<_>>().join(", ")
}

impl Ending<'_> {
    /// Adds the primary key and the unique ones, and gives those that it cannot add.
    pub(super) fn add_unique_keys(&mut self, table: &PostgresTable) -> Vec<String> {
        let definition = &table.source.table.definition;
        let unique_indexes = definition
            .indexes
            .iter()
            .filter(|index| index.as_key().is_some() && !self.settings.keys_only);
        let indexes: HashMap<&str, &Index> =
            unique_indexes.map(|index| (index.name.as_str(), index)).collect();
        let mut left_out = Vec::new();
        let mut has_primary_key = false;
        for key in definition.keys.iter().filter(|key| !matches!(key.kind, KeyKind::Foreign(_))) {
            let index = key.name.as_deref().and_then(|name| indexes.get(name)).copied();
            if index.is_some_and(|index| !becomes_key(index)) {
                continue;
            }
            let is_second_primary =
                key.kind == KeyKind::Primary && std::mem::replace(&mut has_primary_key, true);
            if key.enforcement == Enforcement::Disabled
                || is_second_primary
                || self.add_unique_key(table, key, index).is_none()
            {
                left_out.push(key_in_words(key));
            }
        }
        left_out
    }

    fn add_unique_key(
        &mut self,
        table: &PostgresTable,
        key: &Key,
        index: Option<&Index>,
    ) -> Option<()> {
        let columns = table.key_columns(&key.columns)?;
        let is_primary = key.kind == KeyKind::Primary;
        let (words, suffix) = if is_primary { ("PRIMARY KEY", "pkey") } else { ("UNIQUE", "key") };
        let name = self.name_of(table, "key", key.name.as_deref(), suffix);
        let included =
            index.map(|index| self.include_clause(table, index, &columns)).unwrap_or_default();
        let start = format!("ALTER TABLE {} ADD CONSTRAINT {name} {words}", table.name);
        let end = format!(" ({}){included}", column_list(&columns));
        let takes_null = !is_primary && columns.iter().any(|column| !column.is_required);
        self.attempt_unique(
            table,
            [&start, &end],
            takes_null,
            &format!("the key {name} of {}", table.name),
        );
        Some(())
    }

    /// A foreign key needs the key that it points at, so these come last. `left_out` has each table's
    /// other keys that could not be added, which are told with its foreign ones.
    pub(super) fn add_foreign_keys(
        &mut self,
        tables: &[PostgresTable],
        left_out: Vec<Vec<String>>,
    ) {
        let mut by_name: HashMap<TableKey, Vec<&PostgresTable>> = HashMap::new();
        for table in tables {
            by_name.entry(table.source.table.name.key()).or_default().push(table);
        }
        for (table, mut left_out) in tables.iter().zip(left_out) {
            for key in &table.source.table.definition.keys {
                let KeyKind::Foreign(reference) = &key.kind else { continue };
                let candidates = by_name
                    .get(&TableKey::of_reference(reference))
                    .filter(|_| key.enforcement != Enforcement::Disabled);
                let other = candidates
                    .and_then(|candidates| referenced_table(table, reference, candidates));
                if other
                    .and_then(|other| self.add_foreign_key(table, key, reference, other))
                    .is_none()
                {
                    left_out.push(key_in_words(key));
                }
            }
            if !left_out.is_empty() {
                let note = Notice::new(NoticeKind::LeftOut, KEYS_LEFT_OUT).listing(left_out);
                self.reporter.tell(&note.within(&table.source.table.place));
            }
        }
    }

    /// The server may match `a` with `A`, so a key that it trusts may not hold for the rows here.
    fn add_foreign_key(
        &mut self,
        table: &PostgresTable,
        key: &Key,
        reference: &Reference,
        other: &PostgresTable,
    ) -> Option<()> {
        let columns = column_list(&table.key_columns(&key.columns)?);
        let primary_key =
            other.source.table.definition.keys.iter().find(|key| key.kind == KeyKind::Primary);
        let other_names =
            if reference.columns.is_empty() { &primary_key?.columns } else { &reference.columns };
        let other_columns = column_list(&other.key_columns(other_names)?);
        let on_delete = action_clause("DELETE", reference.on_delete);
        let on_update = action_clause("UPDATE", reference.on_update);
        let name = self.name_of(table, "key", key.name.as_deref(), "fkey");
        let step = format!(
            "ALTER TABLE {} ADD CONSTRAINT {name} FOREIGN KEY ({columns}) REFERENCES {} ({other_columns}){on_delete}{on_update} NOT VALID",
            table.name, other.name
        );
        let otherwise = format!("the key {name} of {} is left out", table.name);
        self.attempt(table, &step, &otherwise, &[code::NO_KEY_TO_POINT_AT, code::NO_COLUMN]);
        if key.enforcement == Enforcement::Trusted || self.settings.keys_only {
            self.validate(table, "key", &name);
        }
        Some(())
    }
}

/// Picks among the tables of the right schema and name. One in the same database, and then one whose name
/// has the same letter case, is preferred.
fn referenced_table<'a>(
    from: &PostgresTable,
    reference: &Reference,
    candidates: &[&'a PostgresTable],
) -> Option<&'a PostgresTable> {
    let part = |table: &PostgresTable, from_end: usize| -> String {
        table.source.table.name.parts.iter().rev().nth(from_end).cloned().unwrap_or_default()
    };
    candidates
        .iter()
        .copied()
        .max_by_key(|table| (part(table, 2) == part(from, 2), part(table, 0) == reference.table))
}

fn action_clause(event: &str, action: Action) -> String {
    let words = match action {
        Action::Cascade => "CASCADE",
        Action::SetNull => "SET NULL",
        Action::SetDefault => "SET DEFAULT",
        _ => return String::new(),
    };
    format!(" ON {event} {words}")
}
