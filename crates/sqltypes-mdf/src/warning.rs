//! What is doubtful about a database or a table's rows.

use std::fmt;

/// Something that the reader of a database or a table should know. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    text: String,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// Rows were changing while the pages were copied, and the log is not replayed.
    Inconsistent,
    /// The rows are stored in a way that we have seen in no real file, and that no check can confirm.
    Unconfirmed,
    /// A table has another number of rows than the catalog says.
    RowCount,
    /// A part of the input or of a table's definition could not be read, and is left out.
    LeftOut,
    /// A file has several backups, of which one was chosen.
    BackupChosen,
}

impl Warning {
    #[doc(hidden)]
    pub fn new(kind: WarningKind, text: impl Into<String>) -> Self {
        Self { kind, text: text.into() }
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
