//! The one error type.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use crate::hint::{Hint, with_hints};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes end before the value does.
    Truncated,
    /// The input breaks a rule of its format.
    Malformed,
    /// Text does not follow its grammar.
    Syntax,
    /// A number is outside what its type holds.
    OutOfRange,
    /// The target cannot hold the value without loss.
    Unrepresentable,
    /// The input passes one of the documented limits.
    Limit,
    /// The arguments of a call do not fit together.
    InvalidArgument,
    /// A shape is well formed, but not valid by SQL Server's rules.
    InvalidShape,
    /// The bytes are SQL NULL, and the call has no way to return that.
    Null,
    /// The bytes are text XML rather than Binary XML.
    TextXml,
    /// Reading or writing failed; [`source`](core::error::Error::source) has the I/O error.
    Io,
    /// The caller asked for the work to stop.
    Cancelled,
}

/// An error with a kind to match on, the offset where it arose, and a message for people.
///
/// The wording of messages may change between releases.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    offset: Option<u64>,
    position: Option<(f64, f64)>,
    row: Option<u64>,
    column: Option<String>,
    /// What went wrong, with no advice about options.
    cause: String,
    hints: Vec<Hint>,
    /// The cause and the hints together, once there is a hint.
    advised: Option<String>,
    source: Option<Arc<dyn core::error::Error + Send + Sync>>,
}

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where a shape is not valid: x and y, or longitude and latitude.
    pub fn position(&self) -> Option<(f64, f64)> {
        self.0.position
    }

    /// The offset in bytes, from 0, into the bytes or text being read.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// In a table, the row that has the error. Rows count from 0, and a header is not one.
    pub fn row(&self) -> Option<u64> {
        self.0.row
    }

    /// In a table, the name of the column that has the error.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }

    /// The message without the offset.
    pub fn message(&self) -> &str {
        self.0.advised.as_deref().unwrap_or(&self.0.cause)
    }

    /// The options that the message advises.
    pub fn hints(&self) -> &[Hint] {
        &self.0.hints
    }

    /// What the error prints as, but with each hint's option as `spell` names it. A hint for which
    /// that gives `None` is left out.
    pub fn worded(&self, spell: impl Fn(&Hint) -> Option<String>) -> String {
        with_hints(self.placed_cause(), self.hints(), spell)
    }

    fn placed_cause(&self) -> String {
        match self.0.offset {
            Some(offset) => format!("at byte {offset}: {}", self.0.cause),
            None => self.0.cause.clone(),
        }
    }

    fn with_cause(mut self, cause: String) -> Self {
        self.0.cause = cause;
        let hints = core::mem::take(&mut self.0.hints);
        self.0.advised = None;
        hints.into_iter().fold(self, Self::with_hint)
    }
}

/// How the sqltypes crates make errors.
#[doc(hidden)]
impl Error {
    #[cold]
    #[inline(never)]
    pub fn new(kind: ErrorKind, message: fmt::Arguments<'_>) -> Self {
        Self(Box::new(Details {
            kind,
            offset: None,
            position: None,
            row: None,
            column: None,
            cause: format!("{message}"),
            hints: Vec::new(),
            advised: None,
            source: None,
        }))
    }

    pub fn io(source: impl core::error::Error + Send + Sync + 'static) -> Self {
        let mut error = Self::new(ErrorKind::Io, format_args!("{source}"));
        error.0.source = Some(Arc::new(source));
        error
    }

    #[cold]
    pub fn at(mut self, offset: impl TryInto<u64>) -> Self {
        self.0.offset = offset.try_into().ok();
        self
    }

    #[cold]
    pub fn or_at(self, offset: impl TryInto<u64>) -> Self {
        if self.0.offset.is_some() { self } else { self.at(offset) }
    }

    #[cold]
    pub fn without_offset(mut self) -> Self {
        self.0.offset = None;
        self
    }

    pub fn with_position(mut self, x: f64, y: f64) -> Self {
        self.0.position = Some((x, y));
        self
    }

    #[cold]
    pub fn in_cell(mut self, row: u64, column: Option<&str>) -> Self {
        self.0.row = Some(row);
        self.0.column = column.map(String::from);
        self
    }

    /// Says where, in something larger than a value, it arose. The offset moves into the message.
    #[cold]
    pub fn within(self, place: impl fmt::Display) -> Self {
        let cause = format!("{place}: {}", self.placed_cause());
        self.without_offset().with_cause(cause)
    }

    #[cold]
    pub fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Adds the likely cause, or a remedy that is no option of ours.
    #[cold]
    pub fn explained(self, explanation: impl fmt::Display) -> Self {
        let cause = format!("{}; {explanation}", self.0.cause);
        self.with_cause(cause)
    }

    #[cold]
    pub fn with_hint(mut self, hint: Hint) -> Self {
        self.0.advised = Some(format!("{}; {hint}", self.message()));
        self.0.hints.push(hint);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(offset) = self.0.offset {
            write!(f, "at byte {offset}: ")?;
        }
        f.write_str(self.message())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.0.kind)
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source.as_ref().map(|source| &**source as _)
    }
}

/// Makes an [`Error`]: `error!(Syntax at offset, "expected {what}")`, the offset being optional.
#[doc(hidden)]
#[macro_export]
macro_rules! error {
    ($kind:ident at $offset:expr, $($message:tt)+) => {
        $crate::error!($kind, $($message)+).at($offset)
    };
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorKind::$kind, format_args!($($message)+))
    };
}

/// Returns an [`Error`] made as by `error!`.
#[doc(hidden)]
#[macro_export]
macro_rules! bail {
    ($($error:tt)+) => { return Err($crate::error!($($error)+).into()) };
}

/// Quotes the start of some input, short and on one line, for a message.
pub fn excerpt(text: &str) -> String {
    const MAX_CHARS: usize = 32;
    let mut quoted = String::from("`");
    for character in text.chars().take(MAX_CHARS) {
        match character {
            '"' | '\'' | '\\' => quoted.push(character),
            _ => quoted.extend(character.escape_debug()),
        }
    }
    quoted + if text.chars().nth(MAX_CHARS).is_some() { "...`" } else { "`" }
}

/// The whole characters that end at or before `offset`.
pub fn before(text: &str, offset: usize) -> &str {
    (0..=offset.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default()
}

/// Describes the unread text for "expected this, found that".
pub fn found(rest: &str) -> String {
    if rest.is_empty() { "the end of the text".into() } else { excerpt(rest) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn error_is_one_word_and_crosses_threads() {
        fn size<T: Send + Sync>() -> usize {
            size_of::<T>()
        }
        assert_eq!(size::<Result<()>>(), size::<usize>());
    }

    #[test]
    fn only_hints_are_worded_by_the_caller() {
        let error = error!(Limit at 3, "it is too long")
            .with_hint(crate::hint::hint("raise {}", "max_size"))
            .within("the option x.csv");
        assert_eq!(
            error.message(),
            "the option x.csv: at byte 3: it is too long; raise the option max_size"
        );
        let as_flag = |hint: &Hint| Some(format!("--{}", hint.option()));
        assert_eq!(
            error.worded(as_flag),
            "the option x.csv: at byte 3: it is too long; raise --max_size"
        );
        assert_eq!(error.worded(|_| None), "the option x.csv: at byte 3: it is too long");
    }

    #[test]
    fn excerpts_are_short_and_on_one_line() {
        assert_eq!(excerpt("a\n\"b\""), "`a\\n\"b\"`");
        assert_eq!(excerpt(&"é".repeat(99)), format!("`{}...`", "é".repeat(32)));
    }
}
