//! What is doubtful about a table's rows.

use std::fmt;

use sqltypes_core::message::excerpt;

/// A place where the rows may differ from what the server would hold. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    column: Option<String>,
    text: String,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// A column has an expression whose value only a server knows. It is given as its text.
    Expression,
    /// A column has a value that we cannot convert to its type as the server would. It stays as it is.
    Misfit,
    /// A column is left for the server to fill, with a value that only it knows. It is given as NULL.
    LeftToServer,
    /// A shape is given as it was before a call of `MakeValid`.
    NotMended,
    /// A statement or a condition that would change the rows was not applied.
    NotApplied,
    /// The script is not Unicode, and was read as Windows-1252.
    GuessedEncoding,
}

impl WarningKind {
    fn in_words(self) -> &'static str {
        match self {
            Self::Expression => {
                "it has expressions whose values only a server knows; they are kept as their text"
            }
            Self::Misfit => {
                "it has values that the server would refuse for its type, or read by its settings; they are kept as written"
            }
            Self::LeftToServer => {
                "it is left for the server to fill, with values that only a server knows; they are NULL"
            }
            Self::NotMended => {
                "the script calls MakeValid, which only a server can do; the shapes are read as they were"
            }
            Self::NotApplied => "a statement was not applied",
            Self::GuessedEncoding => "the input is not UTF-8, and was read as Windows-1252",
        }
    }
}

impl From<WarningKind> for Warning {
    /// A warning of this kind, with no place.
    fn from(kind: WarningKind) -> Self {
        Self { kind, column: None, text: kind.in_words().into() }
    }
}

impl Warning {
    pub(crate) fn not_applied(text: String) -> Self {
        Self { kind: WarningKind::NotApplied, column: None, text }
    }

    pub(crate) fn of_column(kind: WarningKind, column: &str) -> Self {
        Self { column: Some(column.into()), ..kind.into() }
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The name of the column that it is about.
    pub fn column(&self) -> Option<&str> {
        self.column.as_deref()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.column {
            Some(column) => write!(f, "column {}: {}", excerpt(column), self.text),
            None => f.write_str(&self.text),
        }
    }
}
