//! What the one who loads the script should know beforehand.

use sqltypes_core::message::{excerpt, hint};
use sqltypes_table_batch::notice::{Notice, NoticeKind, counted};
use sqltypes_table_batch::reporter::Reporter;

use super::PostgresSettings;
use super::names::Names;
use super::row_width::MAX_ROW_BYTES;
use super::table::PostgresTable;

/// A transaction can lock about this many objects, unless the server is set up for more.
const USUAL_LOCKS: usize = 6400;
/// A table is locked with its type, and with the table and the index that hold its long values.
const LOCKS_OF_A_TABLE: usize = 3;

pub(super) fn of_row_width(table: &PostgresTable, widest_row: usize, reporter: &Reporter) {
    if widest_row > MAX_ROW_BYTES {
        let text = format!(
            "a row is too wide for a page: it needs about {widest_row} bytes, and PostgreSQL refuses one of more than {MAX_ROW_BYTES}"
        );
        let warning =
            Notice::doubtful(text).with_hint(hint("load fewer columns with {}", "select"));
        reporter.tell(&warning.within(&table.source.table.place));
    }
}

pub(super) fn of_renamings(names: &Names, input: &str, reporter: &Reporter) {
    for schema in names.renamed_in_vain() {
        let warning = Notice::new(
            NoticeKind::UnusedOption,
            format!("no table is in a schema {}", excerpt(schema)),
        );
        reporter.tell(&warning.with_hint(hint("{} has no effect", "rename_schema")).within(input));
    }
}

pub(super) fn of_tables(
    tables: &[PostgresTable],
    names: &Names,
    settings: &PostgresSettings,
    input: &str,
    reporter: &Reporter,
) {
    let columns =
        || tables.iter().flat_map(|table| table.columns.iter().map(move |column| (table, column)));
    let ignoring_case = columns().filter(|(_, column)| column.ignores_case()).count();
    if ignoring_case > 0 && !settings.citext {
        let text = format!(
            "PostgreSQL tells `a` from `A` in {} of text where the server does not",
            counted(ignoring_case as u64, "column")
        );
        reporter.tell(
            &Notice::new(NoticeKind::LeftOut, text)
                .with_hint(hint("{} keeps that", "citext"))
                .within(input),
        );
    }
    let unfilled =
        columns().filter(|(_, column)| column.has_lost_not_null && column.generated.is_none());
    let unfilled: Vec<_> =
        unfilled.map(|(table, column)| excerpt(&table.name_of_part(&column.source_name))).collect();
    if !unfilled.is_empty() {
        let text = "columns that only the server could fill take NULL, so that an INSERT can leave them out";
        reporter.tell(&Notice::new(NoticeKind::LeftOut, text).listing(unfilled).within(input));
    }
    let locks = names.relation_count() + LOCKS_OF_A_TABLE * tables.len();
    if locks > USUAL_LOCKS {
        let text = format!(
            "one transaction creates all these tables, so the server may need a max_locks_per_transaction of {}",
            locks.div_ceil(50)
        );
        reporter.tell(&Notice::new(NoticeKind::Requirement, text).within(input));
    }
}
