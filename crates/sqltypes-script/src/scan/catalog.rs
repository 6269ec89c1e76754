//! The tables of a script while it is scanned, and how a name finds one.

use std::collections::HashMap;

use sqltypes_core::declared::DeclaredType;
use sqltypes_core::{ObjectKind, OtherObject, Result};

use super::draft::Draft;
use crate::grammar::definitions::{Alteration, Constraint, Element, Rule, Trait};
use crate::grammar::types::TypeName;

/// A schema and a name, in lower case.
type Key = (String, String);

#[derive(Default)]
pub(super) struct Catalog {
    pub(super) tables: Vec<Draft>,
    /// Each database may have a table for a key.
    by_key: HashMap<Key, Vec<usize>>,
    /// The one that USE has named last.
    pub(super) database: Option<String>,
    aliases: HashMap<Key, DeclaredType>,
    pub(super) others: Vec<OtherObject>,
}

/// Gives a key that is the same for `Sites`, `dbo.Sites` and `Shop.DBO.sites`.
fn key_of(name: &[impl AsRef<str>]) -> Key {
    let mut backwards = name.iter().rev().map(|part| part.as_ref().to_lowercase());
    let table = backwards.next().unwrap_or_default();
    (backwards.next().unwrap_or_else(|| "dbo".into()), table)
}

fn key_of_type(name: &TypeName) -> Key {
    (name.schema.clone().unwrap_or_else(|| "dbo".into()), name.name.clone())
}

impl Catalog {
    /// Temporary tables and variables are in no database.
    fn database_of(&self, name: &[impl AsRef<str>]) -> Option<String> {
        match name {
            [.., table] if table.as_ref().starts_with(['#', '@']) => None,
            [.., database, _, _] => Some(database.as_ref().into()),
            _ => self.database.clone(),
        }
    }

    /// A name with no database, where the script has named none, fits a table in any.
    pub(super) fn find(&self, name: &[impl AsRef<str>]) -> Option<usize> {
        let database = self.database_of(name).map(|database| database.to_lowercase());
        let fits = |table: &&usize| match (&self.tables[**table].database, &database) {
            (Some(own), Some(wanted)) => own.to_lowercase() == *wanted,
            _ => true,
        };
        self.by_key.get(&key_of(name))?.iter().find(fits).copied()
    }

    pub(super) fn find_or_add(&mut self, name: &[impl AsRef<str>]) -> usize {
        let table = self.find(name).unwrap_or_else(|| {
            self.by_key.entry(key_of(name)).or_default().push(self.tables.len());
            self.tables
                .push(Draft::new(name.iter().map(|part| part.as_ref().into()).collect(), None));
            self.tables.len() - 1
        });
        if self.tables[table].database.is_none() {
            self.tables[table].database = self.database_of(name);
        }
        table
    }

    /// Gives their databases to the names of the tables that would otherwise be alike.
    pub(super) fn tell_names_apart(&mut self) {
        for alike in self.by_key.values() {
            let listed: Vec<usize> =
                alike.iter().copied().filter(|table| self.tables[*table].is_listed).collect();
            for &table in listed.iter().filter(|_| listed.len() > 1) {
                let Draft { name, database: Some(database), .. } = &mut self.tables[table] else {
                    continue;
                };
                if name.len() == 1 {
                    name.insert(0, "dbo".into());
                }
                if name.len() == 2 {
                    name.insert(0, database.clone());
                }
            }
        }
    }

    pub(super) fn add_alias(&mut self, alias: &TypeName, base: &TypeName) {
        self.aliases.insert(key_of_type(alias), base.declared());
    }

    fn type_named(&self, name: &TypeName) -> DeclaredType {
        self.aliases.get(&key_of_type(name)).cloned().unwrap_or_else(|| name.declared())
    }

    pub(super) fn add_other(&mut self, kind: ObjectKind, name: &[String]) {
        self.others.push(OtherObject::new(kind, name.join(".")));
    }

    pub(super) fn create(&mut self, name: &[String], elements: &[Element]) -> Result<()> {
        let table = self.find_or_add(name);
        let draft = &mut self.tables[table];
        if !draft.is_listed {
            draft.name = name.into();
        }
        draft.is_listed = true;
        draft.is_sure = true;
        draft.drop_definition();
        self.add_elements(table, elements, true)
    }

    pub(super) fn alter(
        &mut self,
        name: &[String],
        alterations: &[Alteration],
        line: u64,
    ) -> Result<()> {
        let table = self.find_or_add(name);
        self.tables[table].columns.version += 1;
        for alteration in alterations {
            match alteration {
                Alteration::Add(elements) => self.add_elements(table, elements, false)?,
                Alteration::DropConstraint(name) => self.tables[table].drop_constraint(name),
                Alteration::DropColumn(name) => {
                    let draft = &mut self.tables[table];
                    let computed = &mut draft.definition.computed_columns;
                    computed.retain(|column| !column.name.eq_ignore_ascii_case(name));
                    if let Some(column) = draft.columns.find(name) {
                        draft.columns.drop(column);
                        draft.note_change("DROP COLUMN", line);
                    }
                }
                Alteration::AlterColumn(definition) => {
                    let of = self.type_named(&definition.type_name);
                    let columns = &mut self.tables[table].columns;
                    let column = columns.find_or_add(&definition.name)?;
                    columns.change(column, |state| {
                        state.declared.declared_type = of;
                        state.declared.is_required =
                            definition.traits.iter().any(|one| matches!(one, Trait::NotNull));
                    });
                }
            }
        }
        Ok(())
    }

    fn add_elements(
        &mut self,
        table: usize,
        elements: &[Element],
        is_new_table: bool,
    ) -> Result<()> {
        for element in elements {
            match element {
                Element::Column(column) => {
                    let of = self.type_named(&column.type_name);
                    self.tables[table].add_column(column, of, is_new_table)?;
                    for one in &column.traits {
                        if let Trait::Constraint(constraint) = one {
                            self.add_constraint(table, constraint, Some(&column.name))?;
                        }
                    }
                    if !is_new_table {
                        self.tables[table].fill_old_rows(column);
                    }
                }
                Element::Computed(column) => self.tables[table].add_computed_column(column),
                Element::Constraint(constraint) => self.add_constraint(table, constraint, None)?,
                Element::Other => {}
            }
        }
        Ok(())
    }

    pub(super) fn add_constraint(
        &mut self,
        table: usize,
        constraint: &Constraint,
        column: Option<&str>,
    ) -> Result<()> {
        let (kind, named_column) = match &constraint.rule {
            Rule::Key(_) => return self.tables[table].add_constraint(constraint, column),
            Rule::Index(index) if index.as_key().is_some() => {
                return self.tables[table].add_constraint(constraint, column);
            }
            Rule::Default { column, .. } => (ObjectKind::Default, column.as_deref()),
            Rule::Check(_) => (ObjectKind::Check, None),
            Rule::Index(_) => (ObjectKind::Index, None),
        };
        let mut name = self.tables[table].name.clone();
        name.extend(constraint.name.as_deref().or(named_column).or(column).map(String::from));
        self.add_other(kind, &name);
        self.tables[table].add_constraint(constraint, column)
    }

    /// What `sp_rename` does to a table, or else to a column.
    pub(super) fn rename(&mut self, old: &[String], new: &str) {
        if let Some(table) = self.find(old) {
            self.by_key.entry(key_of(old)).or_default().retain(|other| *other != table);
            let name = &mut self.tables[table].name;
            name.pop();
            name.push(new.into());
            self.by_key.entry(key_of(name)).or_default().insert(0, table);
        } else if let Some((column, table)) = old.split_last()
            && let Some(table) = self.find(table)
        {
            self.tables[table].rename_column(column, new);
        }
    }
}
