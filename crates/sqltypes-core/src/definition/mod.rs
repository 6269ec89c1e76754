//! The one definition of a table, which every reader of rows fills.

mod column;
mod index;
mod key;
mod object;

use alloc::string::String;
use alloc::vec::Vec;

pub use self::column::{Column, ColumnDefault, Identity, Type};
pub use self::index::{Index, IndexColumn, IndexKind};
pub use self::key::{Action, Enforcement, Key, KeyKind, Reference};
pub use self::object::{ObjectKind, OtherObject};

/// All that an input says about a table, apart from its name and its rows. Expressions are kept as
/// their T-SQL text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Definition {
    /// The columns that have values in a row.
    pub columns: Vec<Column>,
    /// The columns that the server works out from the others.
    pub computed_columns: Vec<ComputedColumn>,
    /// The primary, unique and foreign keys. A unique index with no filter counts as a unique key.
    pub keys: Vec<Key>,
    /// The `CHECK` constraints.
    pub checks: Vec<Check>,
    /// The indexes that are not constraints. A unique one with no filter is among the keys too.
    pub indexes: Vec<Index>,
    /// The database's collation, if the input states it. Text with no collation of its own has this one.
    pub default_collation: Option<String>,
}

/// A column whose values come from an expression.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ComputedColumn {
    /// The column's name, without brackets.
    pub name: String,
    /// The expression, such as `([Price]*[Count])`.
    pub expression: String,
    /// How many of the definition's other [columns](Definition::columns) come before it.
    pub columns_before: usize,
}

/// A condition that no row may make false.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// The constraint's name, if it was given one.
    pub name: Option<String>,
    /// The condition, such as `([Price]>=(0))`.
    pub expression: String,
    /// Whether the server holds the rows to it.
    pub enforcement: Enforcement,
}
