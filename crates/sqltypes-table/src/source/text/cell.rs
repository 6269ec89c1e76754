//! A cell of the row that is being split.

use std::borrow::Cow;

use crate::batch::cells::Kind;

pub(super) type Cells<'a> = Vec<Cell<'a>>;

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
    pub(super) fn parts(&self) -> (Kind, &str) {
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
}
