//! The statements that come after all rows, while they are put together.

use std::collections::BTreeSet;

use sqltypes_core::text::{double_quoted, single_quoted};
use sqltypes_table_batch::database::declared::Changes;
use sqltypes_table_batch::reporter::Reporter;

use super::frame::{Routine, attempt, attempt_text, code};
use super::left_out::LeftOut;
use super::names::Names;
use super::table::PostgresTable;
use super::{POSTGRESQL, PostgresSettings};

pub(super) struct Ending<'a> {
    pub(super) sql: String,
    pub(super) routines: BTreeSet<Routine>,
    pub(super) names: &'a mut Names,
    pub(super) left_out: &'a mut LeftOut,
    pub(super) settings: &'a PostgresSettings,
    pub(super) reporter: &'a Reporter,
}

impl Ending<'_> {
    /// Adds a step that the table's rows may not allow.
    pub(super) fn attempt(
        &mut self,
        table: &PostgresTable,
        step: &str,
        otherwise: &str,
        codes: &[&str],
    ) {
        self.sql += &attempt(step, otherwise, &codes_for(table, codes));
    }

    /// Adds a step that makes something unique, in two halves. If its columns take NULL, the words that
    /// allow only one go between those.
    pub(super) fn attempt_unique(
        &mut self,
        table: &PostgresTable,
        halves: [&str; 2],
        takes_null: bool,
        what: &str,
    ) {
        let otherwise = format!("{what} is left out");
        if !takes_null || self.settings.keys_only {
            return self.attempt(table, &halves.concat(), &otherwise, &[]);
        }
        self.routines.insert(Routine::OneNull);
        let [start, end] = halves.map(single_quoted);
        let step = format!("{start} || pg_temp.one_null({}) || {end}", single_quoted(what));
        self.sql += &attempt_text(&step, &otherwise, &codes_for(table, &[]));
    }

    /// The name of a key, a check or an index, in quotes. One that has none is named as PostgreSQL would
    /// name it, after its table and with a suffix.
    pub(super) fn name_of(
        &mut self,
        table: &PostgresTable,
        what: &str,
        own: Option<&str>,
        suffix: &str,
    ) -> String {
        let wanted =
            own.map_or_else(|| format!("{}_{suffix}", table.own_name), |own| self.names.cased(own));
        let name = self.names.relation(table.schema.as_deref(), &wanted);
        if own.is_some() {
            let changes = Changes {
                database: POSTGRESQL,
                table: &table.source.table,
                reporter: self.reporter,
            };
            changes.tell_of_name(what, &wanted, &name);
        }
        double_quoted(&name)
    }

    /// The statements, with the routines that they need around them.
    pub(super) fn finish(self) -> String {
        let definitions = self.routines.iter().map(|routine| routine.definition());
        let removals = self.routines.iter().map(|routine| routine.removal());
        definitions.chain([self.sql.as_str()]).chain(removals).collect()
    }
}

/// Any step may need a computed column whose own step has not held.
fn codes_for<'c>(table: &PostgresTable, codes: &[&'c str]) -> Vec<&'c str> {
    let has_generated = table.columns.iter().any(|column| column.generated.is_some());
    codes.iter().copied().chain(has_generated.then_some(code::NO_COLUMN)).collect()
}
