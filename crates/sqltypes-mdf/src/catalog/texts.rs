//! The T-SQL of defaults, checks, computed columns and indexes' filters, from `sysobjvalues`.

use std::collections::HashMap;

use sqltypes_core::Result;

use super::objects::Objects;
use super::system::{Row, System, little_endian, utf16_lossy};
use crate::large::LargeValues;
use crate::page::parse;
use crate::record::Stored;
use crate::value::variant::variant;

const SYSOBJVALUES: i32 = 60;
/// No expression is longer than this, and each is kept in memory.
const MAX_TEXT_BYTES: usize = 1 << 20;

/// What a text belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    /// A default or a check, by its object id.
    Constraint(i32),
    /// A table and the id of its column.
    ComputedColumn(i32, i32),
    /// A table and the id of its index.
    Filter(i32, i32),
}

pub(super) struct Texts(HashMap<Owner, String>);

impl Texts {
    pub(super) fn read(system: &System<'_>, objects: &Objects) -> Result<Self> {
        let mut large_values = LargeValues::new(system.pager);
        let mut texts = HashMap::new();
        system.visit(SYSOBJVALUES, |row| {
            let (id, part) = (row.id("objid")?, row.id("subobjid")?);
            // The other classes, such as statistics, are large and are never followed.
            let owner = match (row.number("valclass")?, objects.get(id).map(|object| &object.kind))
            {
                (1, Some(b"D " | b"C ")) if part == 0 => Owner::Constraint(id),
                (2, Some(b"U ")) => Owner::ComputedColumn(id, part),
                (66, Some(b"U ")) => Owner::Filter(id, part),
                _ => return Ok(()),
            };
            if row.number("valnum")? == 0 {
                // A text that cannot be read is told of where it is missed, and does not stop the rows.
                texts.extend(text_of(row, &mut large_values).map(|text| (owner, text)));
            }
            Ok(())
        })?;
        Ok(Self(texts))
    }

    pub(super) fn get(&self, owner: Owner) -> Option<&str> {
        self.0.get(&owner).map(String::as_str)
    }
}

fn text_of(row: &Row<'_>, large_values: &mut LargeValues) -> Option<String> {
    let bytes = match row.stored("imageval").ok()? {
        Stored::Plain(bytes) => bytes.to_vec(),
        Stored::Pointer(pointer) => large_values.read(pointer, MAX_TEXT_BYTES).ok()??,
        _ => return None,
    };
    let encoding = little_endian(parse(row.bytes("value").ok()?, variant).ok()?.value)?;
    match encoding {
        0 => Some(utf16_lossy(&bytes)),
        // The server keeps a text with one byte a character only if each is below U+0100.
        2 => Some(bytes.into_iter().map(char::from).collect()),
        _ => None,
    }
}
