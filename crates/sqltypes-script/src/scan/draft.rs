//! What the first reading learns about one table.

use sqltypes_core::declared::{Declared, DeclaredType, Family};
use sqltypes_core::text::TextEncoding;
use sqltypes_core::{Check, ComputedColumn, Definition, Error, KeyKind, Result};

use crate::columns::{Columns, Fill, History, State, Version};
use crate::grammar::definitions::{ColumnDefinition, Constraint, Rule, Trait};
use crate::segment::Entry;
use crate::table::Contents;
use crate::warning::Warning;

#[derive(Default)]
pub(super) struct Draft {
    /// As the script first spells it.
    pub(super) name: Vec<String>,
    /// `None` until the script says.
    pub(super) database: Option<String>,
    /// Whether the script creates it or inserts into it. One that it only alters is not listed.
    pub(super) is_listed: bool,
    /// Whether a definition or a head that can be read has been seen.
    pub(super) is_sure: bool,
    pub(super) columns: Columns,
    /// All of the definition but its columns, which are added at the end.
    pub(super) definition: Definition,
    pub(super) entries: Vec<Entry>,
    /// The number of the last batch that has rows for it.
    pub(super) last_batch: u64,
    /// How many columns have only the names that we gave them.
    unnamed_count: usize,
    identity: Option<usize>,
    counts_identity: bool,
    restarts: Vec<(Version, Option<i128>)>,
    /// How many entries there were at the last restart.
    entries_at_restart: usize,
    /// The first line of each kind of statement that came after rows, and would have changed them.
    changes: Vec<(&'static str, u64)>,
    /// The first line of each other cause for doubt.
    doubts: Vec<(&'static str, u64)>,
}

impl Draft {
    pub(super) fn new(name: Vec<String>, database: Option<String>) -> Self {
        Self { name, database, ..Self::default() }
    }

    pub(super) fn note_change(&mut self, statement: &'static str, line: u64) {
        if !self.entries.is_empty() && self.changes.iter().all(|(noted, _)| *noted != statement) {
            self.changes.push((statement, line));
        }
    }

    pub(super) fn note_doubt(&mut self, doubt: &'static str, line: u64) {
        if self.doubts.iter().all(|(noted, _)| *noted != doubt) {
            self.doubts.push((doubt, line));
        }
    }

    /// Forgets the definition. The rows stay, with the columns that they were read under.
    pub(super) fn drop_definition(&mut self) {
        if self.entries.is_empty() {
            self.columns = Columns::default();
            self.restarts.clear();
        }
        self.restart_identity(None);
        self.columns.drop_all();
        self.definition = Definition::default();
        self.identity = None;
    }

    /// Starts a new version, from which the identity counts anew.
    pub(super) fn restart_identity(&mut self, next: Option<i128>) {
        self.columns.version += 1;
        self.restarts.push((self.columns.version, next));
        if next.is_none() {
            self.entries_at_restart = self.entries.len();
        }
    }

    /// The value itself comes next only in a table that has had no rows.
    pub(super) fn reseed(&mut self, value: i128) {
        let identity =
            self.identity.and_then(|column| self.columns.all[column].last().declared.identity);
        let has_had_rows = self.entries.len() > self.entries_at_restart;
        let step = identity.filter(|_| has_had_rows).map_or(0, |identity| identity.step);
        self.restart_identity(Some(value.saturating_add(step)));
    }

    /// `is_new_table` says that it comes from CREATE TABLE, and not from ALTER TABLE.
    pub(super) fn add_column(
        &mut self,
        column: &ColumnDefinition,
        of: DeclaredType,
        is_new_table: bool,
    ) -> Result<()> {
        let is_generated = of.family == Family::RowVersion;
        let mut declared = Declared {
            name: column.name.clone(),
            declared_type: of,
            is_generated,
            ..Declared::default()
        };
        for one in &column.traits {
            match one {
                Trait::Identity(identity) => declared.identity = Some(*identity),
                Trait::Collation(name) => declared.collation = Some(name.clone()),
                Trait::NotNull => declared.is_required = true,
                Trait::Generated => declared.is_generated = true,
                _ => {}
            }
        }
        let fill = match &declared {
            Declared { identity: Some(_), .. } => Fill::Identity,
            Declared { is_generated: true, .. } => Fill::Generated,
            _ => Fill::Null,
        };
        let is_hidden = column.traits.iter().any(|one| matches!(one, Trait::Hidden));
        let has_position = !is_hidden && (is_new_table || self.columns.has_positions());
        let position = if has_position { self.columns.take_position() } else { None };
        let index = self.columns.add(State { declared, fill, position })?;
        if self.columns.all[index].last().fill == Fill::Identity {
            self.identity = Some(index);
        }
        Ok(())
    }

    pub(super) fn add_computed_column(&mut self, column: &ComputedColumn) {
        let mut column = column.clone();
        column.columns_before = self.columns.all.len();
        self.definition.computed_columns.push(column);
    }

    /// Once a column that ALTER TABLE adds has its default, says what the older rows get.
    pub(super) fn fill_old_rows(&mut self, column: &ColumnDefinition) {
        let Some(index) = self.columns.find(&column.name) else { return };
        let history = &mut self.columns.all[index];
        let state = history.last();
        let takes_default = state.declared.is_required
            || column.traits.iter().any(|one| matches!(one, Trait::FillsOldRows));
        history.fill_of_old_rows = match &state.fill {
            Fill::Identity | Fill::Generated => Fill::Generated,
            default if takes_default => default.clone(),
            _ => Fill::Null,
        };
    }

    /// `column` is the one in whose definition it stands, if any.
    pub(super) fn add_constraint(
        &mut self,
        constraint: &Constraint,
        column: Option<&str>,
    ) -> Result<()> {
        match &constraint.rule {
            Rule::Key(key) => {
                let mut key = key.clone();
                key.name.clone_from(&constraint.name);
                if key.columns.is_empty() {
                    key.columns.extend(column.map(String::from));
                }
                self.definition.keys.push(key);
            }
            Rule::Default { expression, column: named } => {
                let Some(name) = named.as_deref().or(column) else { return Ok(()) };
                let index = self.columns.find_or_add(name)?;
                self.columns.change(index, |state| {
                    if state.fill != Fill::Generated {
                        state.fill = Fill::Default(expression.clone());
                    }
                    let default = state.declared.default.get_or_insert_default();
                    default.name.clone_from(&constraint.name);
                    default.expression.clone_from(expression);
                });
            }
            Rule::Check(condition) => {
                let mut check = Check::default();
                check.name.clone_from(&constraint.name);
                check.expression.clone_from(condition);
                self.definition.checks.push(check);
            }
            Rule::Index(index) => {
                self.definition.keys.extend(index.as_key());
                self.definition.indexes.push(index.clone());
            }
        }
        Ok(())
    }

    pub(super) fn drop_constraint(&mut self, name: &str) {
        let is_it =
            |own: &Option<String>| own.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(name));
        self.definition.keys.retain(|key| !is_it(&key.name));
        self.definition.checks.retain(|check| !is_it(&check.name));
        let version = self.columns.version;
        let has_it = |history: &History| {
            let default = history.at(version).and_then(|state| state.declared.default.as_ref());
            default.is_some_and(|default| is_it(&default.name))
        };
        if let Some(column) = self.columns.all.iter().position(has_it) {
            self.columns.change(column, |state| {
                state.fill = Fill::Null;
                state.declared.default = None;
            });
        }
    }

    pub(super) fn rename_column(&mut self, old: &str, new: &str) {
        let Some(column) = self.columns.find(old) else { return };
        self.columns.version += 1;
        self.columns.rename(column, new);
        for name in self
            .definition
            .keys
            .iter_mut()
            .flat_map(|key| &mut key.columns)
            .filter(|name| name.eq_ignore_ascii_case(old))
        {
            *name = new.into();
        }
    }

    /// Notes the columns that a statement names.
    #[inline]
    pub(super) fn note_columns(&mut self, names: &[impl AsRef<str>]) -> Result<()> {
        let mut names_identity = false;
        for name in names {
            names_identity |= Some(self.columns.find_or_add(name.as_ref())?) == self.identity;
        }
        self.note_identity(names_identity);
        Ok(())
    }

    /// `None` if it has no such column.
    #[inline]
    pub(super) fn is_identity(&mut self, name: &str) -> Option<bool> {
        Some(Some(self.columns.find(name)?) == self.identity)
    }

    /// Notes whether a statement gives the identity a value.
    pub(super) fn note_identity(&mut self, is_given: bool) {
        self.counts_identity |= self.identity.is_some() && !is_given;
    }

    /// Notes a row for which no columns are named. With no definition the first sets the width, so that
    /// one of another width is an error.
    #[inline]
    pub(super) fn note_unnamed_row(&mut self, width: usize) -> Result<()> {
        self.note_identity(false);
        if self.columns.has_positions() {
            return Ok(());
        }
        for number in 1..=width {
            let column = self.columns.find_or_add(&format!("column{number}"))?;
            let position = self.columns.take_position();
            self.columns.change(column, |state| state.position = position);
        }
        self.unnamed_count = self.unnamed_count.max(width);
        Ok(())
    }

    pub(super) fn finish(
        mut self,
        encoding: TextEncoding,
        damage: Option<Error>,
        mut warnings: Vec<Warning>,
    ) -> Contents {
        warnings.extend(self.warnings());
        let histories = self.kept_columns();
        let mut columns: Vec<Declared> = histories.iter().map(History::declared).collect();
        for key in self.definition.keys.iter().filter(|key| key.kind == KeyKind::Primary) {
            let is_in_key = |column: &&mut Declared| {
                key.columns.iter().any(|name| name.eq_ignore_ascii_case(&column.name))
            };
            columns.iter_mut().filter(is_in_key).for_each(|column| column.is_required = true);
        }
        let mut definition = self.definition;
        definition.columns = columns.into_iter().map(Into::into).collect();
        Contents {
            name: self.name,
            has_names: definition.columns.len() > self.unnamed_count,
            histories,
            computed_names: definition.computed_columns.iter().map(|it| it.name.clone()).collect(),
            definition,
            entries: self.entries,
            restarts: self.restarts,
            counts_identity: self.counts_identity,
            warnings,
            encoding,
            damage,
        }
    }

    /// The columns that the table has in the end, and those that it had when any row was inserted.
    fn kept_columns(&mut self) -> Vec<History> {
        let version_of = |entry: &Entry| {
            if let Entry::Rows(segment) = entry { Some(segment.version) } else { None }
        };
        let mut versions: Vec<Version> = self.entries.iter().filter_map(version_of).collect();
        versions.push(self.columns.version);
        versions.sort_unstable();
        let mut histories = std::mem::take(&mut self.columns.all);
        histories.retain(|history| history.exists_in_any(&versions));
        histories
    }

    fn warnings(&self) -> Vec<Warning> {
        let mut texts: Vec<String> =
            self.doubts.iter().map(|(doubt, line)| format!("line {line}: {doubt}")).collect();
        let changes: Vec<_> = self
            .changes
            .iter()
            .map(|(statement, line)| format!("{statement} at line {line}"))
            .collect();
        if !changes.is_empty() {
            texts.push(format!(
                "the rows are as they were inserted; what follows them was not applied: {}",
                changes.join(", ")
            ));
        }
        texts.into_iter().map(Warning::not_applied).collect()
    }
}
