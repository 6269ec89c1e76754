//! A script, once it has been read for its tables.

use std::io::{Read, Seek};
use std::sync::Arc;

use sqltypes_core::declared::{Declared, DeclaredType};
use sqltypes_core::rows::MAX_ROW_BYTES;
use sqltypes_core::text::CodePage;
use sqltypes_core::{Error, OtherObject, Result, Type, error};

use crate::chunk::Chunk;
use crate::evaluate::{Counter, Found};
use crate::scan;
use crate::segment::Entry;
use crate::table::{Contents, Table};
use crate::value::Known;
use crate::value::constructors::name_of;

/// The tables of a T-SQL script.
#[derive(Clone, Debug)]
pub struct Script {
    tables: Vec<Table>,
    others: Vec<OtherObject>,
    damage: Option<Error>,
}

/// How a script is read.
#[derive(Clone, Copy)]
pub struct Reading {
    /// The code page of a script with no byte order mark. Without it, that is guessed.
    pub code_page: Option<CodePage>,
    /// How many bytes one row or other part of a statement may have.
    pub max_row_size: usize,
}

impl Default for Reading {
    fn default() -> Self {
        Self { code_page: None, max_row_size: MAX_ROW_BYTES }
    }
}

impl Script {
    /// Reads the whole script for its tables, and notes where their rows are. It may be in UTF-8 or
    /// UTF-16, and is otherwise taken for Windows-1252.
    ///
    /// # Errors
    ///
    /// `Io`, and those that [`damage`](Self::damage) lists if no table comes before them.
    pub fn read(file: impl Read + Seek) -> Result<Self> {
        Reading::default().read(file)
    }

    /// The same for a script in this Windows code page, unless it has a byte order mark.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` for a number that we do not know, and those of [`read`](Self::read).
    pub fn read_in_code_page(file: impl Read + Seek, number: u32) -> Result<Self> {
        let unknown = || error!(InvalidArgument, "expected a known code page, found {number}");
        let code_page = CodePage::from_number(number).ok_or_else(unknown)?;
        Reading { code_page: Some(code_page), ..Reading::default() }.read(file)
    }

    /// Every table, empty ones too, in the order in which the script first names them.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The kind and the name of each object that is neither a table nor a key, such as
    /// `("view", "dbo.Totals")`. The kinds are words for people.
    pub fn other_objects(&self) -> impl Iterator<Item = (&str, &str)> {
        self.others.iter().map(|object| (object.kind.as_str(), object.name.as_str()))
    }

    /// The objects of [`other_objects`](Self::other_objects), with kinds that a program can match.
    pub fn objects(&self) -> &[OtherObject] {
        &self.others
    }

    /// Why the script could not be read to its end: it is cut short (`Truncated`), is not T-SQL
    /// (`Syntax`), has bytes that are no text (`Malformed`), or has a row over 128 MiB (`Limit`). Each
    /// table gives the rows before that place, and then this error.
    pub fn damage(&self) -> Option<&Error> {
        self.damage.as_ref()
    }
}

impl Reading {
    /// As [`Script::read`].
    ///
    /// # Errors
    ///
    /// The same.
    pub fn read(self, mut file: impl Read + Seek) -> Result<Script> {
        file.rewind().map_err(Error::io)?;
        let scan::Scanned { tables, others, damage } = scan::scan(&mut file, self)?;
        let mut finished = Vec::new();
        for mut contents in tables {
            name_types_by_values(&mut contents, &mut file)?;
            finished.push(Table(Arc::new(contents)));
        }
        Ok(Script { tables: finished, others, damage })
    }
}

/// Gives a column with no declared type that of its first geometry, geography or hierarchyid. It looks
/// at the first rows, and at all that have a constructor.
fn name_types_by_values(table: &mut Contents, file: &mut (impl Read + Seek)) -> Result<()> {
    let mut open: Vec<usize> = (0..table.definition.columns.len())
        .filter(|&it| table.definition.columns[it].column_type() == Type::Unknown)
        .collect();
    let mut named = Vec::new();
    for (index, entry) in table.entries.iter().enumerate() {
        let is_worth_a_look =
            matches!(entry, Entry::Rows(segment) if index == 0 || segment.has_constructor);
        if open.is_empty() || !is_worth_a_look {
            continue;
        }
        let text = Chunk::text_of(entry, table, file)?;
        crate::evaluate::entry(table, entry, &text, 0, &mut Counter::default(), &mut |found| {
            let Found::Row(row) = found else { return };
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
