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
    /// A shape that we cannot mend is given as it was before a call of `MakeValid`.
    NotMended,
    /// A statement or a condition that would change the rows was not applied.
    NotApplied,
    /// The script is not Unicode, and was read as Windows-1252.
    GuessedEncoding,
    /// Some text is no statement that we know, or no part of a table's definition. It was passed over.
    NotUnderstood,
    /// The script sets no order of day and month, and a column's values allow only one.
    GuessedDateOrder,
    /// Rows are left out because of a guard, as they would be on a database that was empty before.
    Guarded,
    /// A column has our own time or GUIDs in place of the server's. Only sqltypes-table asks for that.
    #[doc(hidden)]
    StandIn,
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
                "the script calls MakeValid, and we cannot mend these shapes, as when they have arcs; they are read as they were"
            }
            Self::NotApplied => "a statement was not applied",
            Self::GuessedEncoding => "the input is not UTF-8, and was read as Windows-1252",
            Self::NotUnderstood => "some text was not understood",
            Self::GuessedDateOrder => "the order of day and month was guessed",
            Self::Guarded => "rows are left out because of a guard",
            Self::StandIn => {
                "it has values from the server's clock or from NEWID; they are this run's time in UTC, and new GUIDs"
            }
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
    pub(crate) fn new(kind: WarningKind, text: String) -> Self {
        Self { kind, column: None, text }
    }

    pub(crate) fn not_applied(text: String) -> Self {
        Self::new(WarningKind::NotApplied, text)
    }

    pub(crate) fn about_column(self, column: &str) -> Self {
        Self { column: Some(column.into()), ..self }
    }

    pub(crate) fn within(self, place: &str) -> Self {
        Self { text: format!("{place}, {}", self.text), ..self }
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

/// The first few of some warnings, and a count of the others.
#[derive(Default)]
pub(crate) struct FirstWarnings {
    first: Vec<Warning>,
    others: usize,
}

impl FirstWarnings {
    const MOST: usize = 10;

    pub(crate) fn add(&mut self, warning: Warning) {
        if self.first.len() < Self::MOST {
            self.first.push(warning);
        } else {
            self.others += 1;
        }
    }

    pub(crate) fn into_list(mut self) -> Vec<Warning> {
        if self.others > 0 {
            let text = format!(
                "{} more places in the script were not understood or not applied",
                self.others
            );
            self.first.push(Warning::not_applied(text));
        }
        self.first
    }
}
