//! A table of a script.

use std::fmt;
use std::sync::Arc;

use sqltypes_core::temporal::DateOrder;
use sqltypes_core::text::TextEncoding;
use sqltypes_core::{Column, Definition, Error, Key};
use time::PrimitiveDateTime;

use crate::columns::{History, Version};
use crate::segment::Entry;
use crate::variables::Variables;
use crate::warning::Warning;

/// A table that a script creates or inserts into. It prints as the script first names it, with its
/// database if another has a table of the same name.
///
/// ```
/// let file = std::io::Cursor::new("CREATE TABLE dbo.Trees (Id int PRIMARY KEY, Name nvarchar(20))");
/// let script = sqltypes_script::Script::read(file)?;
/// let trees = &script.tables()[0];
/// assert_eq!(trees.columns()[1].name(), "Name");
/// assert_eq!(trees.keys()[0].columns, ["Id"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Table(pub(crate) Arc<Contents>);

pub(crate) struct Contents {
    pub(crate) name: Vec<String>,
    pub(crate) definition: Definition,
    /// Each of the definition's columns in every version of the table.
    pub(crate) histories: Vec<History>,
    /// For each column, the order of day and month that its values prove.
    pub(crate) proven_orders: Vec<Option<DateOrder>>,
    pub(crate) has_names: bool,
    pub(crate) computed_names: Vec<String>,
    pub(crate) entries: Vec<Entry>,
    /// How often its rows have been ended, as by TRUNCATE.
    pub(crate) generation: u32,
    /// Each version at which the identity starts anew, with its next value unless that is its seed.
    pub(crate) restarts: Vec<(Version, Option<i128>)>,
    /// Whether some row leaves the identity for the server to count.
    pub(crate) counts_identity: bool,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) script_warnings: Arc<[Warning]>,
    pub(crate) shared: Arc<Shared>,
}

/// What all the tables of a script have in common.
pub(crate) struct Shared {
    pub(crate) variables: Variables,
    /// The time in UTC at which the script was read.
    pub(crate) now: PrimitiveDateTime,
    pub(crate) encoding: TextEncoding,
    /// Why the script could not be read to its end.
    pub(crate) damage: Option<Error>,
}

impl Contents {
    /// How many bytes the table's last definition may pad each row with.
    pub(crate) fn padding_of_row(&self) -> usize {
        self.histories.iter().map(|history| history.last().padding()).sum()
    }
}

impl Table {
    /// Such as `dbo`. It is empty if the script leaves it out.
    pub fn schema(&self) -> &str {
        self.0.name.iter().rev().nth(1).map_or("", String::as_str)
    }

    /// The table's name, without the schema.
    pub fn name(&self) -> &str {
        self.0.name.last().map_or("", String::as_str)
    }

    /// All that the script says about the table, as it stands at the script's end.
    pub fn definition(&self) -> &Definition {
        &self.0.definition
    }

    /// Every column that has data. One that the script does not declare has the type of its
    /// constructors, or else [`Type::Unknown`](crate::Type::Unknown). Those that it does not even name
    /// are `column1` and so on.
    pub fn columns(&self) -> &[Column] {
        &self.0.definition.columns
    }

    /// The names of the computed columns, whose values a script does not have.
    pub fn computed_columns(&self) -> &[String] {
        &self.0.computed_names
    }

    /// The table's primary, unique and foreign keys. A unique index with no filter counts as a unique
    /// key.
    pub fn keys(&self) -> &[Key] {
        &self.0.definition.keys
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.name.join("."))
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table")
            .field("name", &self.0.name)
            .field("columns", &self.0.definition.columns)
            .finish_non_exhaustive()
    }
}
