//! Reading a system table by its columns' names. Later versions add columns, so offsets would not do.

use std::collections::HashMap;

use sqltypes_core::{Result, bail, error};

use super::storage::{Storage, for_each_row};
use crate::layout::Field;
use crate::pager::Pager;
use crate::record::{PlainRecord, Stored};

/// The object id of the table that describes the columns of all tables, and its own first columns.
const SYSCOLPARS: i32 = 41;
#[rustfmt::skip]
const SYSCOLPARS_COLUMNS: [&str; 16] = [
    "id", "number", "colid", "name", "xtype", "utype", "length", "prec", "scale", "collationid", "status",
    "maxinrow", "xmlns", "dflt", "chk", "idtval",
];

/// A row of `syscolpars`.
pub(super) struct ColumnRow {
    pub(super) id: i32,
    pub(super) name: String,
    pub(super) type_code: u8,
    pub(super) user_type: i64,
    /// In bytes. It is -1 for `max`.
    pub(super) length: i64,
    pub(super) precision: u8,
    pub(super) scale: u8,
    pub(super) collation: u32,
    pub(super) status: i64,
    /// The object id of its default, or 0.
    pub(super) default: i32,
    pub(super) identity: Vec<u8>,
}

pub(super) struct System<'a> {
    pub(super) pager: &'a Pager,
    storage: &'a Storage,
    /// Each object's columns, in order.
    columns: HashMap<i32, Vec<ColumnRow>>,
}

/// A row of a system table.
pub(super) struct Row<'r> {
    record: &'r PlainRecord<'r>,
    fields: &'r [(&'r str, Field)],
}

impl<'a> System<'a> {
    pub(super) fn read(pager: &'a Pager, storage: &'a Storage) -> Result<Self> {
        let mut system = Self { pager, storage, columns: HashMap::new() };
        let mut columns: HashMap<i32, Vec<ColumnRow>> = HashMap::new();
        system.visit_as(SYSCOLPARS, SYSCOLPARS_COLUMNS.into_iter().zip(1..), |row| {
            // The rows with another number are the parameters of procedures.
            if row.number("number")? == 0 {
                columns.entry(row.id("id")?).or_default().push(column_row(row)?);
            }
            Ok(())
        })?;
        columns.values_mut().for_each(|all| all.sort_by_key(|column| column.id));
        system.columns = columns;
        Ok(system)
    }

    pub(super) fn columns_of(&self, object: i32) -> &[ColumnRow] {
        self.columns.get(&object).map_or(&[], Vec::as_slice)
    }

    /// Passes each row of the system table that has this object id.
    pub(super) fn visit(
        &self,
        object: i32,
        visit: impl FnMut(&Row<'_>) -> Result<()>,
    ) -> Result<()> {
        let names = self.columns_of(object).iter().map(|column| (column.name.as_str(), column.id));
        self.visit_as(object, names, visit)
    }

    /// Passes each row of a system table, with these names for the columns that have these ids.
    pub(super) fn visit_as<'n>(
        &self,
        object: i32,
        names: impl Iterator<Item = (&'n str, i32)>,
        mut visit: impl FnMut(&Row<'_>) -> Result<()>,
    ) -> Result<()> {
        let [rowset] = self.storage.rowsets_of(object) else {
            bail!(Malformed, "the system table {object} is missing");
        };
        let field_of =
            |id| rowset.fields.iter().find(|field| field.column_id == id && !field.is_dropped);
        let fields: Vec<_> = names.filter_map(|(name, id)| Some((name, *field_of(id)?))).collect();
        for_each_row(self.pager, rowset, |record| visit(&Row { record, fields: &fields }))
    }
}

fn column_row(row: &Row<'_>) -> Result<ColumnRow> {
    Ok(ColumnRow {
        id: row.id("colid")?,
        name: row.text("name")?,
        type_code: row.number("xtype")? as u8,
        user_type: row.number("utype")?,
        length: row.number("length")?,
        precision: row.number("prec")? as u8,
        scale: row.number("scale")? as u8,
        collation: row.number("collationid")? as u32,
        status: row.number("status")?,
        default: row.id("dflt")?,
        identity: row.bytes("idtval")?.into(),
    })
}

impl<'r> Row<'r> {
    /// Whether this version of the table has the column.
    pub(super) fn has(&self, name: &str) -> bool {
        self.fields.iter().any(|(own, _)| *own == name)
    }

    pub(super) fn stored(&self, name: &str) -> Result<Stored<'r>> {
        let field = self.fields.iter().find(|(own, _)| *own == name);
        self.record.cell(
            &field.ok_or_else(|| error!(Malformed, "a system table lacks its column {name}"))?.1,
        )
    }

    /// The bytes of a value that is in the row. They are empty for NULL.
    pub(super) fn bytes(&self, name: &str) -> Result<&'r [u8]> {
        match self.stored(name)? {
            Stored::Plain(bytes) => Ok(bytes),
            Stored::Null | Stored::Absent => Ok(&[]),
            _ => bail!(Malformed, "expected a plain value in the column {name} of a system table"),
        }
    }

    /// A whole number of any size. It is 0 for NULL.
    pub(super) fn number(&self, name: &str) -> Result<i64> {
        little_endian(self.bytes(name)?).ok_or_else(|| {
            error!(Malformed, "expected a number in the column {name} of a system table")
        })
    }

    pub(super) fn id(&self, name: &str) -> Result<i32> {
        self.number(name).map(|number| number as i32)
    }

    /// A name. Half a character in one is no reason to refuse a whole database, so it becomes U+FFFD.
    pub(super) fn text(&self, name: &str) -> Result<String> {
        self.bytes(name).map(utf16_lossy)
    }
}

/// A whole number as the server stores it. One of a single byte has no sign.
pub(super) fn little_endian(bytes: &[u8]) -> Option<i64> {
    Some(match *bytes {
        [] => 0,
        [only] => only.into(),
        [a, b] => i16::from_le_bytes([a, b]).into(),
        [a, b, c, d] => i32::from_le_bytes([a, b, c, d]).into(),
        _ => i64::from_le_bytes(bytes.try_into().ok()?),
    })
}

pub(super) fn utf16_lossy(bytes: &[u8]) -> String {
    let units: Vec<u16> =
        bytes.as_chunks().0.iter().map(|unit| u16::from_le_bytes(*unit)).collect();
    String::from_utf16_lossy(&units)
}
