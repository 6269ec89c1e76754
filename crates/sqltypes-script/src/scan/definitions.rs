//! Changing one table's definition.

use sqltypes_core::declared::{Declared, DeclaredType, Family};
use sqltypes_core::{Check, ComputedColumn, Enforcement, KeyKind, Result};

use super::draft::Draft;
use crate::columns::{Fill, State};
use crate::grammar::definitions::{ColumnDefinition, Constraint, Rule, Trait};
use crate::names::is_same;

/// A column's type, once any alias has been looked up.
#[derive(Clone)]
pub(super) struct ColumnType {
    pub(super) declared: DeclaredType,
    /// Whether a column of it is NOT NULL unless it says otherwise.
    pub(super) is_required: bool,
}

fn is_named(own: &Option<String>, name: &str) -> bool {
    own.as_ref().is_some_and(|own| is_same(own, name))
}

/// Gives a column what its definition says, in CREATE TABLE and in ALTER COLUMN alike.
fn declare(declared: &mut Declared, of: ColumnType, traits: &[Trait]) {
    declared.is_generated |= of.declared.family == Family::RowVersion;
    declared.declared_type = of.declared;
    declared.is_required = of.is_required;
    declared.collation = None;
    for one in traits {
        match one {
            Trait::Identity(identity) => declared.identity = Some(*identity),
            Trait::Collation(name) if !is_same(name, "database_default") => {
                declared.collation = Some(name.clone());
            }
            Trait::Null => declared.is_required = false,
            Trait::NotNull => declared.is_required = true,
            Trait::Generated => declared.is_generated = true,
            _ => {}
        }
    }
    declared.is_required |= declared.identity.is_some();
}

impl Draft {
    /// `is_new_table` says that it comes from CREATE TABLE, and not from ALTER TABLE.
    pub(super) fn add_column(
        &mut self,
        column: &ColumnDefinition,
        of: ColumnType,
        is_new_table: bool,
    ) -> Result<()> {
        let mut declared = Declared { name: column.name.clone(), ..Declared::default() };
        declare(&mut declared, of, &column.traits);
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

    pub(super) fn alter_column(&mut self, column: &ColumnDefinition, of: ColumnType) -> Result<()> {
        let index = self.columns.find_or_add(&column.name)?;
        self.columns.change(index, |state| declare(&mut state.declared, of, &column.traits));
        Ok(())
    }

    pub(super) fn drop_column(&mut self, name: &str, line: u64) {
        self.definition.computed_columns.retain(|column| !is_same(&column.name, name));
        if let Some(column) = self.columns.find(name) {
            self.columns.drop(column);
            self.note_change("DROP COLUMN", line);
        }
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

    /// `column` is the one in whose definition the constraint stands, if any. `enforcement` is for
    /// a foreign key or a check.
    pub(super) fn add_constraint(
        &mut self,
        constraint: &Constraint,
        column: Option<&str>,
        enforcement: Enforcement,
    ) -> Result<()> {
        match &constraint.rule {
            Rule::Key(key) => {
                let mut key = key.clone();
                key.name.clone_from(&constraint.name);
                if key.columns.is_empty() {
                    key.columns.extend(column.map(String::from));
                }
                if matches!(key.kind, KeyKind::Foreign(_))
                    && key.enforcement == Enforcement::Trusted
                {
                    key.enforcement = enforcement;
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
                check.enforcement = enforcement;
                self.definition.checks.push(check);
            }
            Rule::Index(index) => {
                // With DROP_EXISTING, an index takes the place of the one that has its name.
                if self.definition.indexes.iter().any(|own| is_same(&own.name, &index.name)) {
                    self.drop_constraint(&index.name);
                }
                self.definition.keys.extend(index.as_key());
                self.definition.indexes.push(index.clone());
            }
        }
        Ok(())
    }

    fn column_with_default(&self, name: &str) -> Option<usize> {
        let has_it = |state: &State| {
            state.declared.default.as_ref().is_some_and(|default| is_named(&default.name, name))
        };
        self.columns.present().find(|(_, state)| has_it(state)).map(|(column, _)| column)
    }

    /// Whether a constraint or an index has this name.
    pub(super) fn has_constraint(&self, name: &str) -> bool {
        let definition = &self.definition;
        definition.keys.iter().any(|key| is_named(&key.name, name))
            || definition.checks.iter().any(|check| is_named(&check.name, name))
            || definition.indexes.iter().any(|index| is_same(&index.name, name))
            || self.column_with_default(name).is_some()
    }

    pub(super) fn has_column(&self, name: &str) -> bool {
        self.columns.present().any(|(_, state)| is_same(&state.declared.name, name))
            || self.definition.computed_columns.iter().any(|column| is_same(&column.name, name))
    }

    /// Drops the constraint or the index of this name.
    pub(super) fn drop_constraint(&mut self, name: &str) {
        self.definition.keys.retain(|key| !is_named(&key.name, name));
        self.definition.checks.retain(|check| !is_named(&check.name, name));
        self.definition.indexes.retain(|index| !is_same(&index.name, name));
        if let Some(column) = self.column_with_default(name) {
            self.columns.change(column, |state| {
                state.fill = Fill::Null;
                state.declared.default = None;
            });
        }
    }

    /// Turns the foreign keys and checks of these names on or off. `None` stands for all of them.
    pub(super) fn enforce(&mut self, names: Option<&[String]>, is_on: bool, checks_rows: bool) {
        let keys = self.definition.keys.iter_mut();
        let keys = keys.filter(|key| matches!(key.kind, KeyKind::Foreign(_)));
        let keys = keys.map(|key| (&key.name, &mut key.enforcement));
        let checks = self.definition.checks.iter_mut();
        let checks = checks.map(|check| (&check.name, &mut check.enforcement));
        for (own, enforcement) in keys.chain(checks) {
            if names.is_none_or(|names| names.iter().any(|name| is_named(own, name))) {
                *enforcement = match *enforcement {
                    _ if !is_on => Enforcement::Disabled,
                    _ if checks_rows => Enforcement::Trusted,
                    Enforcement::Disabled => Enforcement::Untrusted,
                    unchanged => unchanged,
                };
            }
        }
    }

    /// Disables or rebuilds an index, which may be that of a key. `None` stands for all of them.
    pub(super) fn switch_index(&mut self, name: Option<&str>, is_on: bool) {
        for index in &mut self.definition.indexes {
            if name.is_none_or(|name| is_same(&index.name, name)) {
                index.is_disabled = !is_on;
            }
        }
        for key in &mut self.definition.keys {
            let has_index = !matches!(key.kind, KeyKind::Foreign(_));
            if has_index && name.is_none_or(|name| is_named(&key.name, name)) {
                key.enforcement = if is_on { Enforcement::Trusted } else { Enforcement::Disabled };
            }
        }
    }

    pub(super) fn rename_column(&mut self, old: &str, new: &str) {
        if let Some(column) = self.columns.find(old) {
            self.columns.version += 1;
            self.columns.rename(column, new);
        }
        let definition = &mut self.definition;
        let in_keys = definition.keys.iter_mut().flat_map(|key| &mut key.columns);
        let in_indexes = definition.indexes.iter_mut().flat_map(|index| {
            index
                .columns
                .iter_mut()
                .map(|column| &mut column.name)
                .chain(&mut index.included_columns)
        });
        let computed = definition.computed_columns.iter_mut().map(|column| &mut column.name);
        rename_among(in_keys.chain(in_indexes).chain(computed), old, new);
    }

    pub(super) fn rename_constraint(&mut self, old: &str, new: &str) {
        if let Some(column) = self.column_with_default(old) {
            self.columns.change(column, |state| {
                state.declared.default.get_or_insert_default().name = Some(new.into());
            });
        }
        let definition = &mut self.definition;
        let keys = definition.keys.iter_mut().filter_map(|key| key.name.as_mut());
        let checks = definition.checks.iter_mut().filter_map(|check| check.name.as_mut());
        let indexes = definition.indexes.iter_mut().map(|index| &mut index.name);
        rename_among(keys.chain(checks).chain(indexes), old, new);
    }
}

pub(super) fn rename_among<'a>(names: impl Iterator<Item = &'a mut String>, old: &str, new: &str) {
    for name in names.filter(|name| is_same(name, old)) {
        *name = new.into();
    }
}
