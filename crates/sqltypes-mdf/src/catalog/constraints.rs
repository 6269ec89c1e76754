//! A table's indexes, keys and checks.

use std::collections::{BTreeMap, HashMap};

use sqltypes_core::{
    Action, Check, Enforcement, Index, IndexColumn, IndexKind, Key, KeyKind, Reference, Result,
};

use super::columns::Described;
use super::objects::{Object, Objects};
use super::system::System;
use super::texts::{Owner, Texts};

const SYSIDXSTATS: i32 = 54;
const SYSISCOLS: i32 = 55;
const SYSSINGLEOBJREFS: i32 = 74;

/// The bits of an index's status.
const IS_INDEX: i64 = 1;
const IS_UNIQUE: i64 = 8;
const IS_PRIMARY_KEY: i64 = 0x20;
const IS_UNIQUE_CONSTRAINT: i64 = 0x40;
const IS_DISABLED_INDEX: i64 = 0x80;
const IS_HYPOTHETICAL: i64 = 0x100;
const HAS_FILTER: i64 = 0x2_0000;
/// The bits of the status of an index's column.
const IS_IN_INDEX: i64 = 2;
const IS_DESCENDING: i64 = 4;
const IS_INCLUDED: i64 = 0x10;
/// The bits of the status of a foreign key or a check.
const IS_DISABLED: i64 = 0x100;
const IS_UNTRUSTED: i64 = 0x400;
/// The types of index.
const SPATIAL: i64 = 4;
const CLUSTERED_COLUMNSTORE: i64 = 5;

struct IndexRow {
    name: String,
    kind: i64,
    status: i64,
    /// The place in the key, the column's id and the status of each of its columns.
    columns: Vec<(i64, i32, i64)>,
}

#[derive(Default)]
struct ForeignKeyRows {
    target: i32,
    /// The columns' ids on each side, by their places in the key.
    own: BTreeMap<i32, i32>,
    other: BTreeMap<i32, i32>,
}

pub(super) struct Constraints<'a> {
    system: &'a System<'a>,
    objects: &'a Objects,
    texts: &'a Texts,
    /// By their table's id and their own.
    indexes: BTreeMap<(i32, i32), IndexRow>,
    foreign_keys: HashMap<i32, ForeignKeyRows>,
    /// The checks and foreign keys of each table.
    children: HashMap<i32, Vec<&'a Object>>,
}

impl<'a> Constraints<'a> {
    pub(super) fn read(
        system: &'a System<'a>,
        objects: &'a Objects,
        texts: &'a Texts,
    ) -> Result<Self> {
        let mut children: HashMap<i32, Vec<&Object>> = HashMap::new();
        for object in objects.all().filter(|object| matches!(&object.kind, b"C " | b"F ")) {
            children.entry(object.parent).or_default().push(object);
        }
        let (indexes, foreign_keys) = (read_indexes(system)?, read_foreign_keys(system)?);
        Ok(Self { system, objects, texts, indexes, foreign_keys, children })
    }

    pub(super) fn is_columnstore(&self, table: &Object) -> bool {
        self.indexes.get(&(table.id, 1)).is_some_and(|index| index.kind == CLUSTERED_COLUMNSTORE)
    }

    pub(super) fn add_to(&self, table: &Object, described: &mut Described<'_>) {
        for (&(_, id), row) in self.indexes.range((table.id, 1)..=(table.id, i32::MAX)) {
            match self.index(table, id, row) {
                Some(index) => add_index(described, index, row.status),
                None => described.leave_out("the index", &row.name),
            }
        }
        for object in self.children.get(&table.id).into_iter().flatten() {
            let definition = &mut described.definition;
            let added = match &object.kind {
                b"C " => self.check(object).map(|check| definition.checks.push(check)),
                _ => self.foreign_key(object).map(|key| definition.keys.push(key)),
            };
            if added.is_none() {
                described.leave_out("the constraint", &object.name);
            }
        }
    }

    fn column_name(&self, table: i32, id: i32) -> Option<String> {
        let columns = self.system.columns_of(table);
        Some(columns[columns.binary_search_by_key(&id, |column| column.id).ok()?].name.clone())
    }

    fn index(&self, table: &Object, id: i32, row: &IndexRow) -> Option<Index> {
        let mut index = Index::default();
        index.name.clone_from(&row.name);
        index.kind = match row.kind {
            1 | 2 | 7 => IndexKind::Plain,
            SPATIAL => IndexKind::Spatial,
            _ => IndexKind::Other,
        };
        index.is_unique = row.status & IS_UNIQUE != 0;
        index.is_disabled = row.status & IS_DISABLED_INDEX != 0;
        if row.status & HAS_FILTER != 0 {
            index.filter = Some(self.texts.get(Owner::Filter(table.id, id))?.into());
        }
        for &(place, column_id, status) in &row.columns {
            // An index of another kind may list columns of the server's own.
            let Some(name) = self.column_name(table.id, column_id) else {
                (index.kind != IndexKind::Plain).then_some(())?;
                continue;
            };
            if status & IS_INCLUDED != 0 {
                index.included_columns.push(name);
            } else if place > 0 || index.kind != IndexKind::Plain {
                let mut column = IndexColumn::default();
                column.name = name;
                column.is_descending = status & IS_DESCENDING != 0;
                index.columns.push(column);
            }
        }
        Some(index)
    }

    fn check(&self, object: &Object) -> Option<Check> {
        let mut check = Check::default();
        check.name = Some(object.name.clone());
        check.expression = self.texts.get(Owner::Constraint(object.id))?.into();
        check.enforcement = enforcement(object);
        Some(check)
    }

    fn foreign_key(&self, object: &Object) -> Option<Key> {
        let rows = self.foreign_keys.get(&object.id)?;
        let target = self.objects.get(rows.target)?;
        let names = |table, ids: &BTreeMap<i32, i32>| {
            ids.values().map(|id| self.column_name(table, *id)).collect::<Option<_>>()
        };
        let action = |bits: i64| {
            [Action::Refuse, Action::Cascade, Action::SetNull, Action::SetDefault]
                [bits as usize & 3]
        };
        let mut reference = Reference::default();
        reference.schema.clone_from(&target.schema);
        reference.table.clone_from(&target.name);
        reference.columns = names(target.id, &rows.other)?;
        reference.on_delete = action(object.status >> 14);
        reference.on_update = action(object.status >> 12);
        let mut key = Key::default();
        key.kind = KeyKind::Foreign(reference);
        key.name = Some(object.name.clone());
        key.columns = names(object.parent, &rows.own)?;
        key.enforcement = enforcement(object);
        Some(key)
    }
}

fn enforcement(object: &Object) -> Enforcement {
    match object.status {
        status if status & IS_DISABLED != 0 => Enforcement::Disabled,
        status if status & IS_UNTRUSTED != 0 => Enforcement::Untrusted,
        _ => Enforcement::Trusted,
    }
}

/// The index of a primary key or a unique constraint is only a key.
fn add_index(described: &mut Described<'_>, index: Index, status: i64) {
    let definition = &mut described.definition;
    if status & (IS_PRIMARY_KEY | IS_UNIQUE_CONSTRAINT) == 0 {
        definition.keys.extend(index.as_key());
        definition.indexes.push(index);
        return;
    }
    let mut key = Key::default();
    key.kind = if status & IS_PRIMARY_KEY != 0 { KeyKind::Primary } else { KeyKind::Unique };
    key.enforcement = if index.is_disabled { Enforcement::Disabled } else { Enforcement::Trusted };
    key.columns = index.columns.into_iter().map(|column| column.name).collect();
    key.name = Some(index.name);
    definition.keys.push(key);
}

fn read_indexes(system: &System<'_>) -> Result<BTreeMap<(i32, i32), IndexRow>> {
    let mut indexes = BTreeMap::new();
    system.visit(SYSIDXSTATS, |row| {
        let status = row.number("status")?;
        // Most other rows are statistics.
        if status & (IS_INDEX | IS_HYPOTHETICAL) == IS_INDEX {
            let index = IndexRow {
                name: row.text("name")?,
                kind: row.number("type")?,
                status,
                columns: Vec::new(),
            };
            indexes.insert((row.id("id")?, row.id("indid")?), index);
        }
        Ok(())
    })?;
    system.visit(SYSISCOLS, |row| {
        let status = row.number("status")?;
        let index = indexes.get_mut(&(row.id("idmajor")?, row.id("idminor")?));
        if let Some(index) = index.filter(|_| status & IS_IN_INDEX != 0) {
            index.columns.push((row.number("tinyprop1")?, row.id("intprop")?, status));
        }
        Ok(())
    })?;
    indexes.values_mut().for_each(|index| index.columns.sort_by_key(|(place, ..)| *place));
    Ok(indexes)
}

fn read_foreign_keys(system: &System<'_>) -> Result<HashMap<i32, ForeignKeyRows>> {
    let mut keys: HashMap<i32, ForeignKeyRows> = HashMap::new();
    system.visit(SYSSINGLEOBJREFS, |row| {
        let class = row.number("class")?;
        if (27..=29).contains(&class) {
            let key = keys.entry(row.id("depid")?).or_default();
            match class {
                27 => key.target = row.id("indepid")?,
                28 => drop(key.own.insert(row.id("depsubid")?, row.id("indepsubid")?)),
                _ => drop(key.other.insert(row.id("depsubid")?, row.id("indepsubid")?)),
            }
        }
        Ok(())
    })?;
    Ok(keys)
}
