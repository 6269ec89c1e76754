//! The row that is being split, and its cells.

use std::borrow::Cow;

use sqltypes::Error;
use sqltypes_table_batch::batch::cells::Kind;

/// SQL Server's own limit, for a table with sparse columns.
pub(super) const MAX_COLUMNS: usize = 30_000;

/// A row's cells, in buffers that the next row reuses.
#[derive(Default)]
pub(super) struct Row<'a> {
    pub(super) cells: Vec<Cell<'a>>,
    /// JSON members whose keys the sample did not have.
    pub(super) extras: Vec<(String, &'a str)>,
}

/// What was found where a row should be.
pub(super) enum Found {
    Row,
    EmptyLine,
    /// Nothing but separators.
    EmptyRow,
    /// JSON's `null`.
    NullRow,
    Rule,
    Footer,
    /// What stands between the items of a JSON array, or closes it.
    Punctuation,
    Fault(Error),
}

#[derive(Clone, Debug)]
pub(super) enum Cell<'a> {
    Bare(&'a str),
    Quoted(Cow<'a, str>),
    Other(Kind, Cow<'a, str>),
}

impl Cell<'_> {
    pub(super) const ABSENT: Self = Self::Other(Kind::Absent, Cow::Borrowed(""));

    #[inline]
    pub(super) fn text(&self) -> &str {
        match self {
            Self::Bare(text) => text,
            Self::Quoted(text) | Self::Other(_, text) => text,
        }
    }

    #[inline]
    pub(super) fn kind_and_text(&self) -> (Kind, &str) {
        match self {
            Self::Bare("\0") => (Kind::Nul, ""),
            Self::Bare(text) => (Kind::Bare, text),
            Self::Quoted(text) => (Kind::Quoted, text),
            Self::Other(kind, text) => (*kind, text),
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text().trim().is_empty()
    }

    /// Whether nothing at all is written, not even `""`.
    pub(super) fn is_nothing(&self) -> bool {
        matches!(self, Self::Bare(""))
    }

    pub(super) fn is_quoted(&self) -> bool {
        matches!(self, Self::Quoted(_))
    }
}
