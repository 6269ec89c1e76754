//! What CREATE TABLE, ALTER TABLE and their kin do to the catalog.

use sqltypes_core::message::excerpt;
use sqltypes_core::{Enforcement, Result, Value};

use super::flow::Chance;
use super::session::Session;
use crate::grammar::alterations::{Alteration, Dropped};
use crate::grammar::definitions::{Constraint, Element, Elements, Trait};
use crate::grammar::statements::kinds::TableStatement;
use crate::names::is_same;
use crate::warning::{Warning, WarningKind};

/// Applies a statement that is not skipped. One that only a server could tell is run does not end rows.
pub(super) fn apply(session: &mut Session, statement: TableStatement, line: u64) -> Result<()> {
    let catalog = &mut session.catalog;
    match statement {
        TableStatement::Create(name, elements) => return create(session, &name, &elements, line),
        TableStatement::Alter(name, alteration) => return alter(session, &name, alteration, line),
        TableStatement::CreateIndex(name, index) => {
            let table = catalog.find_or_add(&name);
            return Adding::to(session, table).constraint(&index, None);
        }
        TableStatement::Drop(names) => {
            let tables: Vec<usize> = names.iter().filter_map(|name| catalog.find(name)).collect();
            tables.into_iter().for_each(|table| drop_table(session, table, line));
        }
        TableStatement::DropDatabases(names) => {
            for table in 0..catalog.tables.len() {
                let database = session.catalog.tables[table].database.as_ref();
                if database.is_some_and(|own| names.iter().any(|name| is_same(name, own))) {
                    drop_table(session, table, line);
                }
            }
        }
        TableStatement::Truncate(name) => truncate(session, &name, line),
        TableStatement::DropIndexes(all) => {
            for (name, index) in all {
                if let Some(table) = catalog.find(&name) {
                    catalog.tables[table].drop_constraint(&index);
                }
            }
        }
        TableStatement::SwitchIndex { table, index, is_on } => {
            if let Some(table) = catalog.find(&table) {
                catalog.tables[table].switch_index(index.as_deref(), is_on);
            }
        }
        TableStatement::Reseed(name, value) => reseed(session, &name, value.as_deref(), line),
        TableStatement::Transfer { object, schema } => {
            let own = object.last().cloned().unwrap_or_default();
            move_object(session, &object, |_| vec![schema, own]);
        }
        TableStatement::Collation(name) => catalog.collation = Some(name),
    }
    Ok(())
}

fn is_sure(session: &Session) -> bool {
    session.course().chance == Chance::Sure
}

fn create(session: &mut Session, name: &[String], elements: &Elements, line: u64) -> Result<()> {
    let table = session.catalog.find_or_add(name);
    let is_sure = is_sure(session);
    let draft = &session.catalog.tables[table];
    let is_variable = name.last().is_some_and(|own| own.starts_with('@'));
    if draft.dropped_at.is_some() {
        end_rows(session, table);
    } else if draft.is_created && !is_sure && !is_variable {
        // Such a condition is there to keep a table from being made twice.
        return Ok(());
    } else if !is_variable {
        session.catalog.tables[table].note_change("a CREATE TABLE with no DROP before it", line);
    }
    let draft = &mut session.catalog.tables[table];
    if !draft.is_listed {
        draft.name = name.into();
    }
    draft.is_listed = true;
    draft.is_sure = true;
    draft.is_created = true;
    draft.dropped_at = None;
    draft.drop_definition();
    if let Some((text, lines)) = &elements.unread {
        let (line, text) = (line + *lines as u64, excerpt(text));
        let words = format!(
            "line {line}: {text} in its CREATE TABLE was not understood, and was passed over"
        );
        draft.note("an element", || Warning::new(WarningKind::NotUnderstood, words));
    }
    Adding { is_new_table: true, ..Adding::to(session, table) }.elements(&elements.all)
}

/// A table keeps its rows and its definition until another is made, for a script that only cleans up.
fn drop_table(session: &mut Session, table: usize, line: u64) {
    let is_sure = is_sure(session);
    let draft = &mut session.catalog.tables[table];
    if is_sure || draft.entries.is_empty() {
        draft.dropped_at.get_or_insert(line);
    } else {
        draft.note_change("DROP", line);
        draft.is_created = false;
    }
}

fn truncate(session: &mut Session, name: &[String], line: u64) {
    let Some(table) = session.catalog.find(name) else { return };
    if is_sure(session) {
        end_rows(session, table);
    } else {
        session.catalog.tables[table].note_change("TRUNCATE", line);
    }
}

fn end_rows(session: &mut Session, table: usize) {
    if !session.catalog.tables[table].entries.is_empty() {
        session.touch(table);
    }
    session.segments.empty(&mut session.catalog.tables[table]);
}

fn reseed(session: &mut Session, name: &[String], value: Option<&str>, line: u64) {
    let Some(table) = session.catalog.find(name) else { return };
    let number = value.filter(|_| is_sure(session)).and_then(|text| {
        match session.context().exact_value(text)?.as_value() {
            Ok(Value::Integer(number)) => Some(number),
            _ => None,
        }
    });
    let draft = &mut session.catalog.tables[table];
    match number {
        Some(number) => draft.reseed(number.into()),
        // With no value, it only raises a count that is behind the rows.
        None if value.is_none() && !draft.was_reseeded() => {}
        None => draft.unknown_reseed = Some(line),
    }
}

fn alter(session: &mut Session, name: &[String], alteration: Alteration, line: u64) -> Result<()> {
    let catalog = &mut session.catalog;
    let table = catalog.find_or_add(name);
    catalog.tables[table].columns.version += 1;
    match alteration {
        Alteration::Add { elements, checks_rows } => {
            let enforcement =
                if checks_rows { Enforcement::Trusted } else { Enforcement::Untrusted };
            Adding { enforcement, ..Adding::to(session, table) }.elements(&elements)?;
        }
        Alteration::Drop(all) => {
            for dropped in all {
                match dropped {
                    Dropped::Column(name) => catalog.tables[table].drop_column(&name, line),
                    Dropped::Constraint(name) => catalog.tables[table].drop_constraint(&name),
                }
            }
        }
        Alteration::AlterColumn(column) => {
            let of = catalog.type_named(&column.type_name);
            catalog.tables[table].alter_column(&column, of)?;
        }
        Alteration::Enforce { names, is_on, checks_rows } => {
            catalog.tables[table].enforce(names.as_deref(), is_on, checks_rows);
        }
        Alteration::Switch(other) if !catalog.tables[table].entries.is_empty() => {
            catalog.tables[table].note_change("SWITCH", line);
            let other = catalog.find_or_add(&other);
            catalog.tables[other].note_doubt("the rows that SWITCH moves here are missing", line);
        }
        Alteration::Switch(_) | Alteration::Harmless => {}
    }
    Ok(())
}

/// Columns and constraints on their way into one table.
struct Adding<'s> {
    session: &'s mut Session,
    table: usize,
    is_new_table: bool,
    enforcement: Enforcement,
}

impl<'s> Adding<'s> {
    fn to(session: &'s mut Session, table: usize) -> Self {
        Self { session, table, is_new_table: false, enforcement: Enforcement::Trusted }
    }

    fn elements(&mut self, elements: &[Element]) -> Result<()> {
        // A condition that we cannot follow is there to keep a column from being added twice.
        let may_be_there = !self.is_new_table && !is_sure(self.session);
        for element in elements {
            let catalog = &mut self.session.catalog;
            match element {
                Element::Column(column)
                    if may_be_there && catalog.tables[self.table].has_column(&column.name) => {}
                Element::Column(column) => {
                    let of = catalog.type_named(&column.type_name);
                    catalog.tables[self.table].add_column(column, of, self.is_new_table)?;
                    self.constraints(&column.traits, Some(&column.name))?;
                    if !self.is_new_table {
                        self.session.catalog.tables[self.table].fill_old_rows(column);
                    }
                }
                Element::Computed(column, traits) => {
                    catalog.tables[self.table].add_computed_column(column);
                    self.constraints(traits, Some(&column.name))?;
                }
                Element::Constraints(traits) => self.constraints(traits, None)?,
            }
        }
        Ok(())
    }

    fn constraints(&mut self, traits: &[Trait], column: Option<&str>) -> Result<()> {
        traits.iter().try_for_each(|one| match one {
            Trait::Constraint(constraint) => self.constraint(constraint, column),
            _ => Ok(()),
        })
    }

    fn constraint(&mut self, constraint: &Constraint, column: Option<&str>) -> Result<()> {
        let is_sure = is_sure(self.session);
        let catalog = &mut self.session.catalog;
        if let Some(name) = &constraint.name {
            if !is_sure && catalog.tables[self.table].has_constraint(name) {
                return Ok(());
            }
            catalog.note_constraint(name, self.table);
        }
        catalog.tables[self.table].add_constraint(constraint, column, self.enforcement)
    }
}

/// What `sp_rename` does. `kind` is its third argument, or empty.
pub(super) fn rename(session: &mut Session, old: &[String], new: &str, kind: &str) {
    let Some((own, owner)) = old.split_last() else { return };
    let with_new_end = |name: &[String]| [&name[..name.len() - 1], &[new.into()]].concat();
    let is_part = is_same(kind, "COLUMN") || is_same(kind, "INDEX");
    if !is_part && move_object(session, old, with_new_end) {
        return;
    }
    let catalog = &mut session.catalog;
    match catalog.find(owner) {
        Some(table) if !is_same(kind, "INDEX") && catalog.tables[table].has_column(own) => {
            catalog.rename_column(table, own, new);
        }
        found => {
            let Some(table) = found.or_else(|| catalog.find_by_constraint(own)) else { return };
            catalog.tables[table].rename_constraint(own, new);
            catalog.note_constraint(new, table);
        }
    }
}

/// Gives a table or another object the name that `renamed` makes of its own. It is false if the script
/// has no such object.
fn move_object(
    session: &mut Session,
    old: &[String],
    renamed: impl FnOnce(&[String]) -> Vec<String>,
) -> bool {
    let catalog = &mut session.catalog;
    if let Some(table) = catalog.find(old) {
        let name = renamed(&catalog.tables[table].name);
        // A table that takes the name of a dropped one ends that one's rows, as a CREATE would.
        if let Some(dropped) =
            catalog.find(&name).filter(|it| catalog.tables[*it].dropped_at.is_some())
        {
            catalog.forget(dropped);
        }
        catalog.rename_table(table, name);
        return true;
    }
    let Some(mut object) = session.objects.remove(old) else { return false };
    object.name = renamed(&object.name);
    session.objects.add(object);
    true
}
