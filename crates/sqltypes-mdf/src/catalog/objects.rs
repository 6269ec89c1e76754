//! The objects of `sysschobjs`, with their schemas.

use std::collections::{BTreeMap, HashMap};

use sqltypes_core::{ObjectKind, OtherObject, Result};

use super::system::System;

const SYSSCHOBJS: i32 = 34;
const SYSCLSOBJS: i32 = 64;
const CLASS_OF_SCHEMAS: i64 = 50;
/// The id of the schema `sys`.
const SYSTEM_SCHEMA: i32 = 4;
const IS_SHIPPED: i64 = 1;

pub(super) struct Object {
    pub(super) id: i32,
    pub(super) schema: String,
    pub(super) name: String,
    /// Two letters, such as `U ` for a table.
    pub(super) kind: [u8; 2],
    /// The table of a constraint or a trigger.
    pub(super) parent: i32,
    pub(super) status: i64,
    pub(super) more_status: i64,
}

impl Object {
    pub(super) fn full_name(&self) -> String {
        format!("{}.{}", self.schema, self.name)
    }

    pub(super) fn is_table(&self) -> bool {
        self.kind == *b"U "
    }
}

/// The objects that are not the server's own, by their ids.
pub(super) struct Objects(BTreeMap<i32, Object>);

impl Objects {
    pub(super) fn read(system: &System<'_>) -> Result<Self> {
        let mut schemas = HashMap::new();
        system.visit(SYSCLSOBJS, |row| {
            if row.number("class")? == CLASS_OF_SCHEMAS {
                schemas.insert(row.id("id")?, row.text("name")?);
            }
            Ok(())
        })?;
        let mut objects = BTreeMap::new();
        system.visit(SYSSCHOBJS, |row| {
            let (id, schema) = (row.id("id")?, row.id("nsid")?);
            if id < 0 || schema == SYSTEM_SCHEMA {
                return Ok(());
            }
            let object = Object {
                id,
                schema: schemas.get(&schema).cloned().unwrap_or_else(|| format!("schema{schema}")),
                name: row.text("name")?,
                kind: row.bytes("type")?.try_into().unwrap_or_default(),
                parent: row.id("pid")?,
                status: row.number("status")?,
                more_status: if row.has("status2") { row.number("status2")? } else { 0 },
            };
            objects.insert(id, object);
            Ok(())
        })?;
        Ok(Self(objects))
    }

    pub(super) fn get(&self, id: i32) -> Option<&Object> {
        self.0.get(&id)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Object> {
        self.0.values()
    }

    /// The user tables, in the order of their schemas and names.
    pub(super) fn tables(&self) -> Vec<&Object> {
        let mut tables: Vec<_> = self.all().filter(|object| object.is_table()).collect();
        tables.sort_by_cached_key(|table| (table.schema.to_lowercase(), table.name.to_lowercase()));
        tables
    }

    /// The objects that are neither tables nor keys, and that the server did not bring.
    pub(super) fn others(&self) -> Vec<OtherObject> {
        let other = |object: &Object| {
            let kind = match &object.kind {
                b"U " | b"PK" | b"UQ" | b"F " => return None,
                b"C " => ObjectKind::Check,
                b"D " => ObjectKind::Default,
                b"V " => ObjectKind::View,
                b"P " | b"PC" | b"RF" | b"X " => ObjectKind::Procedure,
                b"FN" | b"IF" | b"TF" | b"FS" | b"FT" | b"AF" => ObjectKind::Function,
                b"TR" | b"TA" => ObjectKind::Trigger,
                b"SO" => ObjectKind::Sequence,
                b"SN" => ObjectKind::Synonym,
                b"R " => ObjectKind::Other("rule".into()),
                b"SP" => ObjectKind::Other("security policy".into()),
                b"SQ" => ObjectKind::Other("queue".into()),
                b"ET" => ObjectKind::Other("external table".into()),
                _ => ObjectKind::Other("object of another kind".into()),
            };
            Some(OtherObject::new(kind, object.full_name()))
        };
        self.all().filter(|object| object.status & IS_SHIPPED == 0).filter_map(other).collect()
    }
}
