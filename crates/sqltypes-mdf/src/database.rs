//! A database, once its catalog has been read.

use std::collections::HashMap;

use sqltypes_core::OtherObject;

use crate::table::Table;
use crate::warning::Warning;

/// The tables of a data file or a backup. It keeps its files open, and reads their pages as needed.
///
/// ```no_run
/// let database = sqltypes_mdf::DataFile::new(std::fs::File::open("Shop.mdf")?).open()?;
/// for table in database.tables() {
///     println!("{table} has {} columns", table.columns().len());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Database {
    pub(crate) name: String,
    pub(crate) tables: Vec<Table>,
    pub(crate) objects: Vec<OtherObject>,
    pub(crate) warnings: Vec<Warning>,
    /// The place among the tables of each rowset's owner.
    pub(crate) owners: HashMap<i64, usize>,
}

impl Database {
    /// The name that the database had on its server.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Every user table, in the order of their schemas and names. One that we cannot read is listed too,
    /// and gives the reason in place of its first row.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The objects that are neither tables nor keys.
    pub fn objects(&self) -> &[OtherObject] {
        &self.objects
    }

    /// What is doubtful about the database as a whole.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    #[doc(hidden)]
    pub fn add_warning(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }

    /// The table that a rowset of the log belongs to, itself or through an index.
    #[doc(hidden)]
    pub fn table_of_rowset(&self, rowset: i64) -> Option<&Table> {
        self.owners.get(&rowset).map(|table| &self.tables[*table])
    }
}
