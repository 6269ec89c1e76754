//! A table's keys.

use alloc::string::String;
use alloc::vec::Vec;

/// A primary, unique or foreign key.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Key {
    /// Which of the three it is.
    pub kind: KeyKind,
    /// The constraint's name, if it was given one.
    pub name: Option<String>,
    /// The names of its columns, in order.
    pub columns: Vec<String>,
    /// Whether the server holds the rows to it.
    pub enforcement: Enforcement,
}

/// How far the server holds a table's rows to a key or a check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Enforcement {
    /// Every row has been checked.
    #[default]
    Trusted,
    /// New rows are checked, but older ones were not, as after `WITH NOCHECK`.
    Untrusted,
    /// No row is checked.
    Disabled,
}

/// The kinds of key.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyKind {
    /// `PRIMARY KEY`
    #[default]
    Primary,
    /// `UNIQUE`
    Unique,
    /// `FOREIGN KEY`
    Foreign(Reference),
}

/// What a foreign key points at.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// The other table's schema, which is empty if a script leaves it out.
    pub schema: String,
    /// The other table's name.
    pub table: String,
    /// The other table's columns. None at all means its primary key.
    pub columns: Vec<String>,
    /// What deleting the other row does.
    pub on_delete: Action,
    /// What changing the other row's key does.
    pub on_update: Action,
}

/// What happens to a row when the row that it points at is deleted or changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// `NO ACTION`: the change is refused.
    #[default]
    Refuse,
    /// `CASCADE`
    Cascade,
    /// `SET NULL`
    SetNull,
    /// `SET DEFAULT`
    SetDefault,
}
