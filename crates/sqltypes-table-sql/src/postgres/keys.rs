//! What comes after all rows: keys, identities and spatial indexes.

use std::collections::HashMap;

use sqltypes_core::text::{double_quoted, single_quoted};
use sqltypes_core::{Action, Enforcement, Identity, Key, KeyKind, Reference};
use sqltypes_table_batch::database::declared::{
    Changes, KEYS_LEFT_OUT, identity_of, key_columns, key_in_words,
};
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;

use super::POSTGRESQL;
use super::columns::{CopyContent, PostgresColumn};
use super::names::{Names, attempt, qualified};
use super::table::PostgresTable;

pub(super) fn statements(
    tables: &[PostgresTable],
    names: &mut Names,
    reporter: &Reporter,
) -> String {
    let mut by_name: HashMap<String, Vec<&PostgresTable>> = HashMap::new();
    for table in tables {
        by_name.entry(table.source.table.name.split().1.to_lowercase()).or_default().push(table);
    }
    let mut sql = String::new();
    // A foreign key needs the key that it points at, so those come last.
    let mut foreign_keys = String::new();
    for table in tables {
        let mut left_out = Vec::new();
        for key in &table.source.table.definition.keys {
            let (statement, target) = match &key.kind {
                _ if key.enforcement == Enforcement::Disabled => (None, &mut sql),
                KeyKind::Foreign(reference) => (
                    foreign_key(table, key, reference, &by_name, names, reporter),
                    &mut foreign_keys,
                ),
                _ => (unique_key(table, key, names, reporter), &mut sql),
            };
            match statement {
                Some(statement) => *target += &statement,
                None => left_out.push(key_in_words(key)),
            }
        }
        if !left_out.is_empty() {
            let text = KEYS_LEFT_OUT;
            reporter.tell(
                &Notice::new(NoticeKind::LeftOut, text)
                    .listing(left_out)
                    .within(&table.source.table.place),
            );
        }
        for (column, source) in table.columns.iter().zip(&table.source.columns) {
            if let Some(counting) = identity_of(source) {
                sql += &identity(table, column, counting, names);
            }
            if let CopyContent::Shapes(_) = column.content {
                sql += &spatial_index(table, column, names);
            }
        }
    }
    sql + &foreign_keys
}

/// A key keeps its name. One that has none is named as PostgreSQL would name it.
fn key_name(
    table: &PostgresTable,
    key: &Key,
    suffix: &str,
    names: &mut Names,
    reporter: &Reporter,
) -> String {
    let wanted = key.name.clone().unwrap_or_else(|| format!("{}_{suffix}", table.own_name));
    let name = names.relation(table.schema.as_deref(), &wanted);
    if let Some(own) = &key.name {
        let changes = Changes { database: POSTGRESQL, table: &table.source.table, reporter };
        changes.tell_of_name("key", own, &name);
    }
    double_quoted(&name)
}

fn unique_key(
    table: &PostgresTable,
    key: &Key,
    names: &mut Names,
    reporter: &Reporter,
) -> Option<String> {
    let columns = table.column_list(&key_columns(&table.source, &key.columns)?);
    let (words, suffix) =
        if key.kind == KeyKind::Primary { ("PRIMARY KEY", "pkey") } else { ("UNIQUE", "key") };
    let name = key_name(table, key, suffix, names, reporter);
    Some(attempt(
        &format!("ALTER TABLE {} ADD CONSTRAINT {name} {words} ({columns})", table.name),
        &format!("the key {name} of {} is left out", table.name),
    ))
}

/// SQL Server may match `a` with `A`, or not have checked the rows at all. The key then still holds
/// for new rows.
fn foreign_key(
    table: &PostgresTable,
    key: &Key,
    reference: &Reference,
    by_name: &HashMap<String, Vec<&PostgresTable>>,
    names: &mut Names,
    reporter: &Reporter,
) -> Option<String> {
    let columns = table.column_list(&key_columns(&table.source, &key.columns)?);
    let other = referenced_table(table, reference, by_name.get(&reference.table.to_lowercase())?)?;
    let primary_key =
        other.source.table.definition.keys.iter().find(|key| key.kind == KeyKind::Primary);
    let other_names =
        if reference.columns.is_empty() { &primary_key?.columns } else { &reference.columns };
    let other_columns = other.column_list(&key_columns(&other.source, other_names)?);
    let on_delete = action_clause("DELETE", reference.on_delete);
    let on_update = action_clause("UPDATE", reference.on_update);
    let name = key_name(table, key, "fkey", names, reporter);
    let add = attempt(
        &format!(
            "ALTER TABLE {} ADD CONSTRAINT {name} FOREIGN KEY ({columns}) REFERENCES {} ({other_columns}){on_delete}{on_update} NOT VALID",
            table.name, other.name
        ),
        &format!("the key {name} of {} is left out", table.name),
    );
    let validate = attempt(
        &format!("ALTER TABLE {} VALIDATE CONSTRAINT {name}", table.name),
        &format!("the key {name} does not hold for the rows that {} has", table.name),
    );
    Some(add + &validate)
}

/// Picks among the tables of the right name. One in the same database, and then one whose name has the
/// same letter case, is preferred.
fn referenced_table<'a>(
    from: &PostgresTable,
    reference: &Reference,
    candidates: &[&'a PostgresTable],
) -> Option<&'a PostgresTable> {
    let part = |table: &PostgresTable, from_end: usize| -> String {
        table.source.table.name.parts.iter().rev().nth(from_end).cloned().unwrap_or_default()
    };
    let or_default =
        |schema: &str| if schema.is_empty() { "dbo".into() } else { schema.to_lowercase() };
    let in_schema = candidates
        .iter()
        .copied()
        .filter(|table| or_default(&part(table, 1)) == or_default(&reference.schema));
    in_schema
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

/// Makes the column count on from its last row, or from where the input has set the count. Only an integer can be an identity, so a numeric gets
/// a sequence as its default.
fn identity(
    table: &PostgresTable,
    column: &PostgresColumn,
    counting: Identity,
    names: &mut Names,
) -> String {
    let Identity { seed, step, next, .. } = counting;
    let table_name = &table.name;
    let name = double_quoted(&column.name);
    let sequence =
        names.relation(table.schema.as_deref(), &format!("{}_{}_seq", table.own_name, column.name));
    let sequence = qualified(table.schema.as_deref(), &sequence);
    let sequence_text = single_quoted(&sequence);
    let start = next.unwrap_or(seed);
    let (bound, limit, last, from_start_on) = match step < 0 {
        true => ("MAXVALUE", start.max(seed), "min", "<="),
        false => ("MINVALUE", start.min(seed), "max", ">="),
    };
    let rules = format!("START WITH {start} INCREMENT BY {step} {bound} {limit}");
    let create = if column.type_name.starts_with("numeric") {
        format!(
            "CREATE SEQUENCE {sequence} {rules} OWNED BY {table_name}.{name}; \
             ALTER TABLE {table_name} ALTER {name} SET DEFAULT nextval({sequence_text})"
        )
    } else {
        format!(
            "ALTER TABLE {table_name} ALTER {name} ADD GENERATED BY DEFAULT AS IDENTITY (SEQUENCE NAME {sequence} {rules})"
        )
    };
    // With no rows the last value is NULL, and `setval` then does nothing.
    let advance = format!(
        "SELECT setval({sequence_text}, {last}({name})::bigint) FROM {table_name} WHERE {name} {from_start_on} {start}"
    );
    attempt(
        &format!("{create}; {advance}"),
        &format!("{table_name}.{name} does not number new rows"),
    )
}

fn spatial_index(table: &PostgresTable, column: &PostgresColumn, names: &mut Names) -> String {
    let index =
        names.relation(table.schema.as_deref(), &format!("{}_{}_idx", table.own_name, column.name));
    let name = double_quoted(&column.name);
    attempt(
        &format!("CREATE INDEX {} ON {} USING gist ({name})", double_quoted(&index), table.name),
        &format!("{}.{name} has no spatial index", table.name),
    )
}
