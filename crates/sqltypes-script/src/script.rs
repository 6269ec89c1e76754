//! A script, once it has been read for its tables.

use std::io::{Read, Seek};
use std::sync::Arc;

use sqltypes_core::text::CodePage;
use sqltypes_core::{Error, OtherObject, Result, error};

use crate::probe::{column_types, date_orders, guards, identities};
use crate::reading::Reading;
use crate::scan::{Scanned, scan};
use crate::table::Table;
use crate::warning::Warning;

/// The tables of a T-SQL script.
///
/// ```
/// let file = std::io::Cursor::new("CREATE TABLE dbo.Trees (Id int) INSERT dbo.Shrubs VALUES (1)");
/// let script = sqltypes_script::Script::read(file)?;
/// let names: Vec<_> = script.tables().iter().map(|table| table.name()).collect();
/// assert_eq!(names, ["Trees", "Shrubs"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Script {
    tables: Vec<Table>,
    others: Vec<OtherObject>,
    warnings: Arc<[Warning]>,
    damage: Option<Error>,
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

    /// Reads a script in this Windows code page, unless it has a byte order mark.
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

    /// What is doubtful about the script as a whole, such as text that is no statement. Any table may
    /// lack rows because of it, so each one's [`Rows::warnings`](crate::Rows::warnings) begins with these.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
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
        let Scanned { tables, others, mut warnings, pending, shared } = scan(&mut file, self)?;
        identities::settle(pending.assignments, &tables, &shared, &mut file)?;
        if let Some(line) = guards::first_wrong(&pending.assumptions, &tables, &mut file)? {
            warnings.push(Warning::not_applied(format!(
                "line {line}: a guard looks for a row that the script may have inserted by then, and was read as if there were none"
            )));
        }
        let warnings: Arc<[Warning]> = warnings.into();
        let mut finished = Vec::new();
        for mut contents in tables.into_iter().flatten() {
            column_types::name_by_values(&mut contents, &mut file)?;
            date_orders::prove(&mut contents, &mut file)?;
            contents.script_warnings = warnings.clone();
            finished.push(Table(Arc::new(contents)));
        }
        Ok(Script { tables: finished, others, warnings, damage: shared.damage.clone() })
    }
}
