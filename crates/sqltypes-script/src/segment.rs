//! Where a table's rows are in its script. The first reading notes that, so the second reads no more.

use std::sync::Arc;

use sqltypes_core::Error;

use crate::columns::Version;
use crate::grammar::fast_path::Signs;
use crate::grammar::inserts::RowSyntax;
use crate::names::Key;
use crate::variables::Scope;

/// A place in a script.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// In the file, or in the string that EXEC runs.
    pub(crate) byte: u64,
    pub(crate) line: u64,
}

#[derive(Clone)]
pub(crate) enum Entry {
    Rows(Segment),
    Unreadable(Arc<Unreadable>),
}

/// A statement whose rows cannot be had.
pub(crate) struct Unreadable {
    pub(crate) line: u64,
    pub(crate) error: Error,
    /// The start of its text.
    pub(crate) excerpt: String,
}

/// Text from the start of one row to the end of the same or a later one. Each INSERT inside it is a
/// plain one of VALUES, for the same table under the same definition.
#[derive(Clone)]
pub(crate) struct Segment {
    /// The string that EXEC runs, if the text is a part of that and not of the file.
    pub(crate) executed: Option<Arc<str>>,
    pub(crate) start: Position,
    pub(crate) end: u64,
    pub(crate) rows: u32,
    /// The statement that its first row belongs to.
    pub(crate) insertion: Arc<Insertion>,
    pub(crate) version: Version,
    pub(crate) scope: Scope,
    /// The sequences that each of its rows draws from.
    pub(crate) draws: Box<[Draw]>,
    pub(crate) signs: Signs,
}

/// The numbers that one row after another draws from a sequence.
#[derive(Clone)]
pub(crate) struct Draw {
    pub(crate) sequence: Key,
    pub(crate) first: i128,
    pub(crate) step: i128,
}

impl Draw {
    /// The number of the row that has this many before it.
    pub(crate) fn for_row(&self, row: u32) -> Option<i128> {
        self.first.checked_add(self.step.checked_mul(row.into())?)
    }
}

/// The statement that some rows belong to.
pub(crate) enum Insertion {
    /// A plain INSERT of VALUES, by its text between INSERT and the first row.
    Values(String),
    DefaultValues,
    /// An INSERT of lists after SELECT, into these columns if they are named.
    Select(Option<Vec<String>>),
    Derived(Derived),
}

/// A MERGE or a SELECT whose rows are a table of their own, with names of their own.
pub(crate) struct Derived {
    pub(crate) syntax: RowSyntax,
    pub(crate) alias: String,
    pub(crate) source_columns: Vec<String>,
    /// The table's columns that get a value, if they are named.
    pub(crate) columns: Option<Vec<String>>,
    /// The expression for each of those. With none, each source column is taken as it is.
    pub(crate) expressions: Option<Vec<String>>,
}

impl Segment {
    pub(crate) fn length(&self) -> u64 {
        self.end - self.start.byte
    }
}
