//! What the scan does at a MERGE, and at the derived table of rows that an INSERT may have too.

use std::sync::Arc;

use nom::Parser;
use nom::multi::separated_list1;
use sqltypes_core::Result;

use super::inserts::{Inserting, QUERY};
use super::scanner::Scanner;
use crate::grammar::inserts::{
    RowSyntax, derived_end, derived_start, merge_actions, merge_using, target,
};
use crate::grammar::tokens::{item, keyword, mark, owned};
use crate::segment::{Derived, Entry, Statement};

impl Scanner<'_, '_> {
    /// After the word MERGE, which is at `start`.
    pub(super) fn merge(&mut self, start: usize) -> Result<()> {
        if self.window.take(|text| keyword("RANGE").map(drop).parse(text))?.is_some() {
            return Ok(());
        }
        let Some(name) = self.window.take(|text| target.map(owned).parse(text))? else {
            return Err(self.lacks_table(start));
        };
        let syntax = self
            .window
            .take(|text| (merge_using, derived_start).map(|(_, syntax)| syntax).parse(text))?;
        let table = self.session.catalog.find_or_add(&name);
        self.note_guards(table, start);
        let line = self.window.line_at(start);
        let statement = Statement::DefaultValues.into();
        let inserting = Inserting {
            table,
            statement,
            is_unnamed: false,
            line,
            excerpt: self.excerpt_at(start),
        };
        let draft = &mut self.session.catalog.tables[table];
        // Its rows may match earlier ones, which only a server could tell.
        draft.note_change("the matching of a MERGE", line);
        draft.is_listed = true;
        draft.is_sure |= syntax.is_some();
        let first_entry = draft.entries.len();
        self.session.close_segment();
        let derived =
            syntax.map(|syntax| self.derived_rows(&inserting, syntax)).transpose()?.flatten();
        let actions = self.window.take(merge_actions)?.unwrap_or_default();
        self.session.close_segment();
        let draft = &mut self.session.catalog.tables[table];
        if actions.has_condition {
            draft.note_doubt(
                "a MERGE inserts only the rows that meet a condition, and all are read",
                line,
            );
        }
        let mapped = match (derived, actions.insert) {
            (_, None) if !actions.changes_rows && self.window.is_used_up() => {
                return Err(self.cut_short(self.window.at));
            }
            (_, None) if actions.changes_rows => {
                draft.entries.truncate(first_entry);
                if first_entry == 0 {
                    draft.note_doubt(
                        "a MERGE with no INSERT only changes rows, and was not applied",
                        line,
                    );
                }
                return Ok(());
            }
            (None, _) => Err(QUERY),
            (_, None) => Err("expected WHEN NOT MATCHED THEN INSERT in the MERGE"),
            (Some(derived), Some(insert)) => Ok(Derived {
                columns: insert.columns,
                expressions: Some(insert.expressions),
                ..derived
            }),
        };
        self.settle_derived(inserting, first_entry, mapped)
    }

    /// Takes a derived table's rows, and the names after them. `None` means that it has a query.
    pub(super) fn derived_rows(
        &mut self,
        inserting: &Inserting,
        syntax: RowSyntax,
    ) -> Result<Option<Derived>> {
        let aliases = match syntax {
            RowSyntax::Values => self.rows_in_parentheses(inserting)?.then(Vec::new),
            RowSyntax::Select => self.rows_after_select(inserting)?,
        };
        let end = if aliases.is_some() { self.window.take(derived_end)? } else { None };
        let (Some(aliases), Some((alias, names))) = (aliases, end) else {
            self.window
                .take(|text| (separated_list1(mark(','), item), mark(')')).map(drop).parse(text))?;
            return Ok(None);
        };
        Ok(Some(Derived {
            syntax,
            alias,
            source_columns: names.unwrap_or(aliases),
            columns: None,
            expressions: None,
        }))
    }

    /// Gives the entries from `first_entry` on their statement, or replaces them with why there is none.
    pub(super) fn settle_derived(
        &mut self,
        inserting: Inserting,
        first_entry: usize,
        derived: Result<Derived, &str>,
    ) -> Result<()> {
        let draft = &mut self.session.catalog.tables[inserting.table];
        let derived = match derived {
            Ok(derived) => derived,
            Err(cause) => {
                draft.entries.truncate(first_entry);
                self.refuse(inserting, cause);
                return Ok(());
            }
        };
        match &derived.columns {
            Some(names) => draft.note_columns(names)?,
            None => draft.note_unnamed_row(
                derived.expressions.as_ref().unwrap_or(&derived.source_columns).len(),
            )?,
        }
        let has_constructor = derived.expressions.iter().flatten().any(|text| text.contains("::"));
        let statement = Arc::new(Statement::Derived(derived));
        for entry in &mut draft.entries[first_entry..] {
            if let Entry::Rows(segment) = entry {
                segment.statement = statement.clone();
                segment.has_constructor |= has_constructor;
            }
        }
        Ok(())
    }
}
