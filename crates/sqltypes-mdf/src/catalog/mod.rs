//! The system tables, from which every user table's definition and layout are made.
//!
//! `storage` reads the three that are found by fixed offsets. With those, `system` can read any other
//! by its columns' names.

mod columns;
mod constraints;
mod objects;
mod partitions;
mod storage;
mod system;
mod texts;

use std::collections::HashMap;
use std::sync::Arc;

use sqltypes_core::rows::MAX_ROW_BYTES;
use sqltypes_core::{Definition, ObjectKind, OtherObject, Result};

use self::columns::{Described, describe};
use self::constraints::Constraints;
use self::objects::{Object, Objects};
use self::partitions::Partitions;
use self::storage::Storage;
use self::system::System;
use self::texts::Texts;
use crate::boot::Boot;
use crate::collation;
use crate::database::Database;
use crate::pager::{PageSource, Pager};
use crate::table::{Contents, Table};

/// Reads the catalog of the database that has these pages.
///
/// # Errors
///
/// `Malformed` for damage, `Unrepresentable` for an encrypted or too old database, and the source's own.
pub fn open_database(source: Box<dyn PageSource>) -> Result<Database> {
    let pager = Pager::new(source);
    read_catalog(&pager, &Boot::read(&pager)?)
}

pub(crate) fn read_catalog(pager: &Pager, boot: &Boot) -> Result<Database> {
    read(pager, boot).map_err(|error| error.within("the catalog"))
}

fn read(pager: &Pager, boot: &Boot) -> Result<Database> {
    let storage = Storage::read(pager, boot)?;
    let system = System::read(pager, &storage)?;
    let objects = Objects::read(&system)?;
    let texts = Texts::read(&system, &objects)?;
    let constraints = Constraints::read(&system, &objects, &texts)?;
    let partitions = Partitions::read(&system, &storage)?;
    let mut database = Database {
        name: boot.name.clone(),
        tables: Vec::new(),
        objects: objects.others(),
        warnings: Vec::new(),
        owners: HashMap::new(),
    };
    let mut places = HashMap::new();
    for object in objects.tables() {
        let mut described = describe(object, &system, &storage, &objects, &texts, boot.collation);
        constraints.add_to(object, &mut described);
        described.definition.default_collation = collation::name(boot.collation);
        database.objects.extend(parts_as_objects(object, &described.definition));
        let partitions = partitions.of(object, &mut described, constraints.is_columnstore(object));
        let Described { definition, readings, warnings, .. } = described;
        let (schema, name) = (object.schema.clone(), object.name.clone());
        let contents = Contents {
            schema,
            name,
            definition,
            readings,
            partitions,
            warnings,
            pager: pager.clone(),
        };
        places.insert(object.id, database.tables.len());
        database.tables.push(Table {
            contents: Arc::new(contents),
            code_page: None,
            max_row_size: MAX_ROW_BYTES,
        });
    }
    let owners =
        storage.owners.iter().filter_map(|(rowset, object)| Some((*rowset, *places.get(object)?)));
    database.owners = owners.collect();
    Ok(database)
}

/// A table's indexes that are not keys. Its defaults and checks are objects of their own in the catalog.
fn parts_as_objects(table: &Object, definition: &Definition) -> Vec<OtherObject> {
    let indexes = definition.indexes.iter().filter(|index| index.as_key().is_none());
    indexes
        .map(|index| {
            OtherObject::new(ObjectKind::Index, format!("{}.{}", table.full_name(), index.name))
        })
        .collect()
}
