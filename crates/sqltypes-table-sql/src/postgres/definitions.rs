//! A table's computed columns, defaults and checks.

use sqltypes_core::text::double_quoted;
use sqltypes_core::{Check, Enforcement};

use super::columns::CopyContent;
use super::ending::Ending;
use super::frame::code;
use super::left_out::{DISABLED, NOT_TRANSLATED, Part};
use super::sequences::Sequences;
use super::table::PostgresTable;
use super::translate;

impl Ending<'_> {
    /// Computed columns are added after the rows, since PostgreSQL lets no column change its type once
    /// another is computed from it. One that fails on some row is then left out, and does not undo the
    /// load.
    pub(super) fn add_computed_columns(&mut self, table: &PostgresTable) {
        for column in table.columns.iter() {
            let Some(expression) = &column.generated else { continue };
            let name = double_quoted(&column.name);
            let step = format!(
                "ALTER TABLE {} ADD {name} {} GENERATED ALWAYS AS ({expression}) STORED",
                table.name, column.type_name
            );
            let codes: &[&str] =
                if let CopyContent::Shapes(_) = column.content { &[code::POSTGIS] } else { &[] };
            self.attempt(
                table,
                &step,
                &format!("the computed column {}.{name} is left out", table.name),
                codes,
            );
        }
    }

    pub(super) fn add_defaults(&mut self, table: &PostgresTable, sequences: &mut Sequences) {
        for column in table.columns.iter() {
            if column.is_row_version() {
                self.add_row_version(table, column);
            }
            let Some(text) = &column.default else { continue };
            let mut name_of_sequence = |name: &[String]| sequences.name_for(name, self);
            let Some(default) = translate::default(
                text,
                column,
                table.columns.default_collation,
                &mut name_of_sequence,
            ) else {
                self.left_out.add(
                    Part::Default,
                    table.name_of_part(&column.source_name),
                    NOT_TRANSLATED,
                    text,
                );
                continue;
            };
            let name = double_quoted(&column.name);
            let step = format!("ALTER TABLE {} ALTER {name} SET DEFAULT {default}", table.name);
            self.attempt(table, &step, &format!("{}.{name} has no default", table.name), &[]);
            self.count_on_from_default(table, column, sequences);
        }
    }

    pub(super) fn add_checks(&mut self, table: &PostgresTable) {
        for check in &table.source.table.definition.checks {
            let reason = match translate::check(&check.expression, &table.columns) {
                _ if check.enforcement == Enforcement::Disabled => DISABLED,
                None => NOT_TRANSLATED,
                Some(condition) => {
                    self.add_check(table, check, &condition);
                    continue;
                }
            };
            let name = check.name.as_ref().map_or_else(
                || format!("of {}", table.source.table.name),
                |name| table.name_of_part(name),
            );
            self.left_out.add(Part::Check, name, reason, &check.expression);
        }
    }

    fn add_check(&mut self, table: &PostgresTable, check: &Check, condition: &str) {
        let name = self.name_of(table, "check", check.name.as_deref(), "check");
        let step = format!(
            "ALTER TABLE {} ADD CONSTRAINT {name} CHECK ({condition}) NOT VALID",
            table.name
        );
        self.attempt(table, &step, &format!("the check {name} of {} is left out", table.name), &[]);
        if check.enforcement == Enforcement::Trusted {
            self.validate(table, "check", &name);
        }
    }

    /// If the old rows break a constraint, it still holds for new ones.
    pub(super) fn validate(&mut self, table: &PostgresTable, what: &str, name: &str) {
        let step = format!("ALTER TABLE {} VALIDATE CONSTRAINT {name}", table.name);
        let otherwise =
            format!("the {what} {name} does not hold for the rows that {} has", table.name);
        self.attempt(table, &step, &otherwise, &[code::NO_CONSTRAINT]);
    }
}
