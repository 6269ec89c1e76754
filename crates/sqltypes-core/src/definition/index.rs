//! A table's indexes.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Key, KeyKind};

/// An index that is not a constraint.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Index {
    /// The index's name, without brackets.
    pub name: String,
    /// How the server stores it.
    pub kind: IndexKind,
    /// Whether no two of its rows may have the same values.
    pub is_unique: bool,
    /// The columns that it is searched by, in order.
    pub columns: Vec<IndexColumn>,
    /// The names of the columns after `INCLUDE`.
    pub included_columns: Vec<String>,
    /// The condition after `WHERE`, as T-SQL.
    pub filter: Option<String>,
    /// Whether the server neither keeps nor uses it.
    pub is_disabled: bool,
}

impl Index {
    /// The unique key that the index amounts to, if it is unique, enabled and has no filter.
    pub fn as_key(&self) -> Option<Key> {
        let is_key = self.is_unique && self.filter.is_none() && !self.is_disabled;
        is_key.then(|| Key {
            kind: KeyKind::Unique,
            name: Some(self.name.clone()),
            columns: self.columns.iter().map(|column| column.name.clone()).collect(),
            ..Key::default()
        })
    }
}

/// The kinds of index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum IndexKind {
    /// The ordinary kind, clustered or not.
    #[default]
    Plain,
    /// A spatial index.
    Spatial,
    /// Any other kind, such as a columnstore, XML or full-text index.
    Other,
}

/// A column that an index is searched by.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct IndexColumn {
    /// The column's name.
    pub name: String,
    /// Whether it is `DESC`.
    pub is_descending: bool,
}
