//! The tables of a script while it is scanned, and how a name finds one.

use std::collections::HashMap;

use sqltypes_core::{KeyKind, Reference};

use super::definitions::{ColumnType, rename_among};
use super::draft::Draft;
use crate::grammar::types::TypeName;
use crate::names::{Key, key_of};

#[derive(Default)]
pub(super) struct Catalog {
    pub(super) tables: Vec<Draft>,
    /// Each database may have a table for a key.
    by_key: HashMap<Key, Vec<usize>>,
    /// The table that last got a constraint or an index, by that one's name in lower case.
    by_constraint: HashMap<String, usize>,
    /// The database that USE has named last.
    pub(super) database: Option<String>,
    pub(super) collation: Option<String>,
    aliases: HashMap<Key, ColumnType>,
    /// The table that takes the rows of statements which are not run.
    scratch: Option<usize>,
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
            self.tables.push(Draft::new(name.iter().map(|part| part.as_ref().into()).collect()));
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

    /// An empty table that no name finds, for rows that are to be parsed and then forgotten.
    pub(super) fn scratch_table(&mut self) -> usize {
        let table = *self.scratch.get_or_insert(self.tables.len());
        if table == self.tables.len() {
            self.tables.push(Draft::default());
        }
        self.forget_scratch();
        table
    }

    pub(super) fn forget_scratch(&mut self) {
        if let Some(table) = self.scratch {
            self.tables[table] = Draft::default();
        }
    }

    pub(super) fn add_alias(&mut self, alias: &TypeName, base: &TypeName, is_required: bool) {
        self.aliases
            .insert(key_of_type(alias), ColumnType { declared: base.declared(), is_required });
    }

    pub(super) fn type_named(&self, name: &TypeName) -> ColumnType {
        // The server's own sysname is an alias that says NOT NULL.
        let own = || ColumnType { declared: name.declared(), is_required: name.name == "sysname" };
        self.aliases.get(&key_of_type(name)).cloned().unwrap_or_else(own)
    }

    pub(super) fn note_constraint(&mut self, name: &str, table: usize) {
        self.by_constraint.insert(name.to_lowercase(), table);
    }

    /// The table that has a constraint or an index of this name.
    pub(super) fn find_by_constraint(&self, name: &str) -> Option<usize> {
        let has_it = |table: &usize| {
            self.tables[*table].dropped_at.is_none() && self.tables[*table].has_constraint(name)
        };
        self.by_constraint.get(&name.to_lowercase()).copied().filter(has_it)
    }

    /// The foreign keys that point at this table.
    fn references_to(&mut self, table: usize) -> impl Iterator<Item = &mut Reference> {
        let wanted = key_of(&self.tables[table].name);
        let keys = self.tables.iter_mut().flat_map(|draft| &mut draft.definition.keys);
        keys.filter_map(move |key| {
            let KeyKind::Foreign(reference) = &mut key.kind else { return None };
            let skipped = usize::from(reference.schema.is_empty());
            let is_it = key_of(&[&reference.schema, &reference.table][skipped..]) == wanted;
            is_it.then_some(reference)
        })
    }

    /// Takes a table out of the script, with its rows.
    pub(super) fn forget(&mut self, table: usize) {
        let key = key_of(&self.tables[table].name);
        self.by_key.entry(key).or_default().retain(|other| *other != table);
        self.tables[table] = Draft::default();
    }

    /// Gives a table another name, or another schema.
    pub(super) fn rename_table(&mut self, table: usize, name: Vec<String>) {
        for reference in self.references_to(table) {
            let mut backwards = name.iter().rev().cloned();
            reference.table = backwards.next().unwrap_or_default();
            reference.schema = backwards.next().unwrap_or(std::mem::take(&mut reference.schema));
        }
        let old_key = key_of(&self.tables[table].name);
        self.by_key.entry(old_key).or_default().retain(|other| *other != table);
        self.by_key.entry(key_of(&name)).or_default().insert(0, table);
        self.tables[table].name = name;
    }

    pub(super) fn rename_column(&mut self, table: usize, old: &str, new: &str) {
        self.tables[table].rename_column(old, new);
        rename_among(
            self.references_to(table).flat_map(|reference| &mut reference.columns),
            old,
            new,
        );
    }
}
