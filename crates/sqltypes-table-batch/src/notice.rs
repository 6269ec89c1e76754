//! Notes and warnings, as data.

use std::collections::HashMap;
use std::fmt;

use sqltypes::{Error, Hint, Warning};
use sqltypes_core::message::{hint, with_hints};

/// A note or a warning about a table. It prints as a sentence for people.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Notice {
    kind: NoticeKind,
    /// Such as `shop.bacpac, table dbo.Sites`, or empty.
    place: String,
    text: String,
    /// The things that the text is about, of which the first few are printed.
    names: Vec<String>,
    hints: Vec<Hint>,
    row: Option<u64>,
    column: Option<String>,
}

/// What a [`Notice`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoticeKind {
    /// A note of a guess about the input.
    Guess,
    /// A note that counts the lines that are not rows.
    LinesPassedOver,
    /// A note that every column passes through as it is.
    NothingConverted,
    /// A note of something that the input has and the output does not, or has in another way.
    LeftOut,
    /// A note of what loading the output will need.
    Requirement,
    /// A warning that an option has no effect on this input or output.
    UnusedOption,
    /// A warning of a value that was changed, or may be misread.
    Doubtful,
    /// A warning of a bad value that was made NULL, or whose row was left out.
    BadValue,
}

impl Notice {
    #[doc(hidden)]
    pub fn new(kind: NoticeKind, text: impl Into<String>) -> Self {
        Self {
            kind,
            place: String::new(),
            text: text.into(),
            names: Vec::new(),
            hints: Vec::new(),
            row: None,
            column: None,
        }
    }

    #[doc(hidden)]
    pub fn doubtful(text: impl Into<String>) -> Self {
        Self::new(NoticeKind::Doubtful, text)
    }

    #[doc(hidden)]
    pub fn unused_option(name: &'static str, task: &str) -> Self {
        Self::new(NoticeKind::UnusedOption, format!("an option does not apply to {task}"))
            .with_hint(hint("{} has no effect", name))
    }

    #[doc(hidden)]
    pub fn of_warning(warning: &Warning, hint: Option<Hint>) -> Self {
        Self { hints: hint.into_iter().collect(), ..Self::doubtful(warning.worded(|_| None)) }
    }

    #[doc(hidden)]
    pub fn of_error(error: &Error) -> Self {
        Self {
            hints: error.hints().into(),
            ..Self::new(NoticeKind::BadValue, error.worded(|_| None))
        }
    }

    #[doc(hidden)]
    pub fn with_hint(mut self, hint: Hint) -> Self {
        self.hints.push(hint);
        self
    }

    #[doc(hidden)]
    pub fn within(self, place: impl fmt::Display) -> Self {
        let joint = if self.place.is_empty() { "" } else { ": " };
        Self { place: format!("{place}{joint}{}", self.place), ..self }
    }

    /// Names the things that the notice is about.
    #[doc(hidden)]
    pub fn listing(self, names: Vec<String>) -> Self {
        Self { names, ..self }
    }

    /// Makes one notice of each set that differ only in their places and names. `input` is the name
    /// with which those places start.
    pub(crate) fn merged(notices: Vec<Self>, input: &str) -> Vec<Self> {
        let mut sets: Vec<(Self, Vec<String>)> = Vec::new();
        let mut set_of_text = HashMap::new();
        for notice in notices {
            let place = notice.place.strip_prefix(input).unwrap_or(&notice.place);
            let place = place.trim_start_matches(", ").to_owned();
            let text = with_hints(&notice.text, &notice.hints, |hint| Some(hint.to_string()));
            let set = *set_of_text.entry(text).or_insert(sets.len());
            match sets.get_mut(set) {
                Some((first, places)) => {
                    first.names.extend(notice.names);
                    places.push(place);
                }
                None => sets.push((notice, vec![place])),
            }
        }
        let merge = |(first, mut places): (Self, Vec<String>)| {
            places.dedup();
            match places.len() {
                1 => first,
                _ => Self {
                    place: format!("{input}, {}", first_few(&places, "; ")),
                    column: None,
                    ..first
                },
            }
        };
        sets.into_iter().map(merge).collect()
    }

    /// The notice as a sentence, without its hints.
    fn sentence(&self) -> String {
        let names = first_few(&self.names, ", ");
        let parts = [&self.place, &self.text, &names].map(String::as_str);
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
    }

    #[doc(hidden)]
    pub fn in_cell(self, row: Option<u64>, column: Option<&str>) -> Self {
        Self { row, column: column.map(String::from), ..self }
    }

    /// Counts the notice's row from the table's first, which is this many rows earlier.
    #[doc(hidden)]
    pub fn after_rows(self, count: u64) -> Self {
        Self { row: self.row.map(|row| row + count), ..self }
    }

    /// What it is about.
    pub fn kind(&self) -> NoticeKind {
        self.kind
    }

    /// Whether it counts among the summary's warnings or bad values. If not, it is
    /// a note.
    pub fn is_warning(&self) -> bool {
        matches!(self.kind, NoticeKind::UnusedOption | NoticeKind::Doubtful | NoticeKind::BadValue)
    }

    /// The row that it is about. Rows count from 0, and a header is not one.
    pub fn row(&self) -> Option<u64> {
        self.row
    }

    /// The name of the column that it is about.
    pub fn column(&self) -> Option<&str> {
        self.column.as_deref()
    }

    /// The options that it advises or is about.
    pub fn hints(&self) -> &[Hint] {
        &self.hints
    }

    /// What it prints as, but with each hint's option as `spell` names it. A hint for which that gives
    /// `None` is left out.
    pub fn worded(&self, spell: impl Fn(&Hint) -> Option<String>) -> String {
        with_hints(self.sentence(), &self.hints, spell)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence())?;
        self.hints.iter().try_for_each(|hint| write!(f, "; {hint}"))
    }
}

/// Such as `a, b, c and 7 more`.
fn first_few(items: &[String], separator: &str) -> String {
    const SHOWN: usize = 3;
    match items.len().saturating_sub(SHOWN) {
        // Listing one more item would take no more room than saying so.
        0 | 1 => items.join(separator),
        more => format!("{} and {more} more", items[..SHOWN].join(separator)),
    }
}

/// `1 row` or `2 rows`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
