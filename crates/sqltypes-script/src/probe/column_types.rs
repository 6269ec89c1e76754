//! The types of the columns that a script does not declare.

use std::io::{Read, Seek};

use sqltypes_core::declared::{Declared, DeclaredType};
use sqltypes_core::{Result, Type};

use super::walk::Walk;
use crate::segment::Entry;
use crate::table::Contents;
use crate::value::Known;
use crate::value::constructors::name_of;

/// Gives a column with no declared type that of its first geometry, geography or hierarchyid. It looks
/// at the first rows, and at all that have a constructor.
pub(crate) fn name_by_values(table: &mut Contents, file: &mut (impl Read + Seek)) -> Result<()> {
    let mut open: Vec<usize> = (0..table.definition.columns.len())
        .filter(|&it| table.definition.columns[it].column_type() == Type::Unknown)
        .collect();
    let mut named = Vec::new();
    for (index, entry) in table.entries.iter().enumerate() {
        let is_worth_a_look =
            matches!(entry, Entry::Rows(segment) if index == 0 || segment.signs.has_constructor);
        if open.is_empty() || !is_worth_a_look {
            continue;
        }
        Walk::default().one(entry, table, file, |row| {
            let cells: Vec<_> = row.cells().collect();
            open.retain(|&column| match &cells[column].value {
                Known::Object(object) => {
                    named.push((column, object.of));
                    false
                }
                Known::Scalar(_) => false,
                _ => true,
            });
        })?;
    }
    for (column, of) in named {
        let declared_type = DeclaredType::plain(of, name_of(of));
        table.definition.columns[column] =
            Declared { declared_type, ..table.definition.columns[column].as_ref().clone() }.into();
    }
    Ok(())
}
