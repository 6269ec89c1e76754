//! What a BACPAC's model says of its tables and their keys.

use std::collections::{HashMap, HashSet};
use std::io::Read;

use sqltypes_core::Result;
use sqltypes_core::message::excerpt;

use crate::model_columns::{UserTypes, add_column};
use crate::objects::{self, Object, last_part, name_parts, schema_and_name};
use crate::table::Table;
use crate::{Action, Key, KeyKind, Reference};

/// These only hold or configure other objects, so nobody misses them.
const CONTAINERS: [&str; 4] = ["SqlDatabaseOptions", "SqlSchema", "SqlFilegroup", "SqlFile"];

pub(crate) struct Model {
    pub(crate) tables: Vec<Table>,
    /// The kind and the name of each object that is neither a table nor a key.
    pub(crate) others: Vec<(String, String)>,
}

pub(crate) fn read(source: impl Read) -> Result<Model> {
    let mut tables = Vec::new();
    let mut keys = Vec::new();
    let mut others = Vec::new();
    let mut types = UserTypes { aliases: HashMap::new(), clr: HashSet::new() };
    objects::for_each(source, |object| match object.kind.as_str() {
        "SqlTable" => tables.push(object),
        "SqlUserDefinedDataType" => drop(types.aliases.insert(object.name.clone(), object)),
        "SqlUserDefinedType" => drop(types.clr.insert(object.name)),
        kind if CONTAINERS.contains(&kind) => {}
        _ => match key(&object) {
            Some((table, key)) => keys.push((table, key, described(&object))),
            None => others.push(described(&object)),
        },
    })?;
    let numbers: HashMap<_, _> = tables.iter().map(|table| &table.name).zip(0_usize..).collect();
    // An alias may come after the table that uses it, so the tables are made last.
    let mut made: Vec<_> = tables.iter().map(|object| table(object, &types)).collect();
    for (table, key, description) in keys {
        match numbers.get(&table) {
            Some(&number) => made[number].keys.push(key),
            None => others.push(description),
        }
    }
    Ok(Model { tables: made, others })
}

fn table(object: &Object, types: &UserTypes) -> Table {
    let (schema, name) = schema_and_name(&object.name);
    let mut table = Table::new(schema, name);
    table.parts = Some(Vec::new());
    for column in object.children("Columns") {
        let name = last_part(&column.name);
        match column.kind.as_str() {
            "SqlSimpleColumn" => add_column(&mut table, name, column, types),
            "SqlComputedColumn" => table.computed_columns.push(name),
            kind => table.suspect = Some(format!("the column {}, a {kind:.40}", excerpt(&name))),
        }
    }
    table
}

/// The key that an object is, with the model's name for its table.
fn key(object: &Object) -> Option<(String, Key)> {
    let names = |relationship| object.references(relationship).map(last_part).collect();
    let indexed = object.children("ColumnSpecifications").flat_map(|it| it.references("Column"));
    let mut key = Key::default();
    key.name = Some(last_part(&object.name)).filter(|name| !name.is_empty());
    key.columns = indexed.map(last_part).collect();
    let is_unique_index = object.is("IsUnique")
        && !object.is("IsDisabled")
        && object.property("FilterPredicate").is_none();
    key.kind = match object.kind.as_str() {
        "SqlPrimaryKeyConstraint" => KeyKind::Primary,
        "SqlUniqueConstraint" => KeyKind::Unique,
        "SqlIndex" if is_unique_index => KeyKind::Unique,
        "SqlForeignKeyConstraint" => {
            key.columns = names("Columns");
            let mut to = Reference::default();
            (to.schema, to.table) = schema_and_name(object.references("ForeignTable").next()?);
            to.columns = names("ForeignColumns");
            to.on_delete = action(object.property("OnDeleteAction"));
            to.on_update = action(object.property("OnUpdateAction"));
            KeyKind::Foreign(to)
        }
        _ => return None,
    };
    let table =
        object.references("DefiningTable").chain(object.references("IndexedObject")).next()?;
    Some((table.into(), key))
}

fn action(code: Option<&str>) -> Action {
    match code {
        Some("1") => Action::Cascade,
        Some("2") => Action::SetNull,
        Some("3") => Action::SetDefault,
        _ => Action::Refuse,
    }
}

/// An object's kind in words, and its name. A default goes by its column, since it often has no name.
fn described(object: &Object) -> (String, String) {
    let kind = match object.kind.as_str() {
        "SqlCheckConstraint" => "check".into(),
        "SqlDefaultConstraint" => "default".into(),
        kind if kind.ends_with("Function") => "function".into(),
        kind if kind.ends_with("Trigger") => "trigger".into(),
        kind if kind.ends_with("Index") => "index".into(),
        kind => in_words(kind.trim_start_matches("Sql")),
    };
    let own_name = Some(object.name.as_str()).filter(|name| !name.is_empty());
    let name = object
        .references("ForColumn")
        .chain(own_name)
        .chain(object.references("DefiningTable"))
        .next();
    (kind, name_parts(name.unwrap_or_default()).join("."))
}

/// `TableType` as `table type`.
fn in_words(camel_case: &str) -> String {
    let mut words = String::new();
    for character in camel_case.chars() {
        if character.is_uppercase() && !words.is_empty() {
            words.push(' ');
        }
        words.extend(character.to_lowercase());
    }
    words
}
