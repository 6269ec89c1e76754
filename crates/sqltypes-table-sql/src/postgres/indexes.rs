//! A table's indexes.

use sqltypes_core::text::{bracketed, double_quoted};
use sqltypes_core::{Index, IndexColumn, IndexKind};
use sqltypes_table_batch::notice::{Notice, NoticeKind};

use super::columns::{CopyContent, PostgresColumn};
use super::ending::Ending;
use super::left_out::{DISABLED, NOT_TRANSLATED, Part};
use super::table::PostgresTable;
use super::translate;

/// PostgreSQL refuses a row whose entry in an index would be larger than this.
const MAX_ENTRY_BYTES: usize = 2700;

/// Whether an index becomes a unique constraint. That cannot be descending, so such a one stays an index.
pub(super) fn becomes_key(index: &Index) -> bool {
    index.as_key().is_some() && !index.columns.iter().any(|column| column.is_descending)
}

impl Ending<'_> {
    pub(super) fn add_indexes(&mut self, table: &PostgresTable) {
        for index in
            table.source.table.definition.indexes.iter().filter(|index| !becomes_key(index))
        {
            let has_gist_index = |column: &IndexColumn| {
                table
                    .columns
                    .named(&column.name)
                    .is_some_and(|column| matches!(column.content, CopyContent::Shapes(_)))
            };
            let reason = match index.kind {
                _ if index.is_disabled => Some(DISABLED),
                IndexKind::Plain => {
                    self.add_index(table, index).is_none().then_some(NOT_TRANSLATED)
                }
                IndexKind::Spatial if index.columns.iter().all(has_gist_index) => None,
                _ => Some("PostgreSQL has none of its kind"),
            };
            if let Some(reason) = reason {
                self.left_out.add(
                    Part::Index,
                    table.name_of_part(&index.name),
                    reason,
                    &in_tsql(index),
                );
            }
        }
    }

    fn add_index(&mut self, table: &PostgresTable, index: &Index) -> Option<()> {
        let names: Vec<String> = index.columns.iter().map(|column| column.name.clone()).collect();
        let columns = table.key_columns(&names)?;
        let filter = match &index.filter {
            Some(text) => format!(" WHERE {}", translate::filter(text, &table.columns)?),
            None => String::new(),
        };
        let ordered = |(column, own): (&&PostgresColumn, &IndexColumn)| {
            double_quoted(&column.name) + if own.is_descending { " DESC" } else { "" }
        };
        let listed: Vec<String> = columns.iter().zip(&index.columns).map(ordered).collect();
        let included = self.include_clause(table, index, &columns);
        let name = self.name_of(table, "index", Some(&index.name), "idx");
        let unique = if index.is_unique { "UNIQUE " } else { "" };
        let start = format!(
            "CREATE {unique}INDEX {name} ON {} ({}){included}",
            table.name,
            listed.join(", ")
        );
        let takes_null = index.is_unique && columns.iter().any(|column| !column.is_required);
        self.attempt_unique(
            table,
            [&start, &filter],
            takes_null,
            &format!("the index {name} of {}", table.name),
        );
        Some(())
    }

    /// An included column only saves time. One that could make an entry too large is not included, since
    /// PostgreSQL would then refuse the row.
    pub(super) fn include_clause(
        &self,
        table: &PostgresTable,
        index: &Index,
        key: &[&PostgresColumn],
    ) -> String {
        let mut size = key.iter().fold(0_usize, |sum, column| sum.saturating_add(column.max_bytes));
        let (mut kept, mut dropped) = (Vec::new(), Vec::new());
        for name in &index.included_columns {
            let has_room = key.len() + kept.len() < PostgresTable::MAX_KEY_COLUMNS;
            match table.columns.named(name).filter(|column| {
                has_room && size.saturating_add(column.max_bytes) <= MAX_ENTRY_BYTES
            }) {
                Some(column) => {
                    size += column.max_bytes;
                    kept.push(double_quoted(&column.name));
                }
                None => dropped.push(format!("{name:?} of {:?}", index.name)),
            }
        }
        if !dropped.is_empty() {
            let note = Notice::new(
                NoticeKind::LeftOut,
                "an index does not include columns that may be too long for it, or are missing",
            );
            self.reporter.tell(&note.listing(dropped).within(&table.source.table.place));
        }
        if kept.is_empty() { String::new() } else { format!(" INCLUDE ({})", kept.join(", ")) }
    }

    /// A GiST index finds the shapes in an area, or the nodes under another.
    pub(super) fn add_gist_indexes(&mut self, table: &PostgresTable) {
        for column in table.columns.iter() {
            let kind = match column.content {
                CopyContent::Shapes(_) => "spatial",
                CopyContent::Nodes if !self.settings.keys_only => "GiST",
                _ => continue,
            };
            let index = self.name_of(table, "index", None, &format!("{}_idx", column.name));
            let name = double_quoted(&column.name);
            let step = format!("CREATE INDEX {index} ON {} USING gist ({name})", table.name);
            self.attempt(table, &step, &format!("{}.{name} has no {kind} index", table.name), &[]);
        }
    }
}

/// Such as `UNIQUE ([Name] DESC) INCLUDE ([Size]) WHERE [Size] > 0`.
fn in_tsql(index: &Index) -> String {
    let ordered = |column: &IndexColumn| {
        bracketed(&column.name) + if column.is_descending { " DESC" } else { "" }
    };
    let columns: Vec<String> = index.columns.iter().map(ordered).collect();
    let mut text =
        format!("{}({})", if index.is_unique { "UNIQUE " } else { "" }, columns.join(", "));
    if !index.included_columns.is_empty() {
        let included: Vec<String> =
            index.included_columns.iter().map(|name| bracketed(name)).collect();
        text += &format!(" INCLUDE ({})", included.join(", "));
    }
    text + &index.filter.as_ref().map_or(String::new(), |filter| format!(" WHERE {filter}"))
}
