//! The one error type.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use core::fmt;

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
    message: String,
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

    #[doc(hidden)]
    pub fn with_position(mut self, x: f64, y: f64) -> Self {
        self.0.position = Some((x, y));
        self
    }

    /// The offset in bytes, from 0, into the bytes or text being read.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// The message without the offset.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    #[doc(hidden)]
    #[cold]
    #[inline(never)]
    pub fn new(kind: ErrorKind, message: fmt::Arguments<'_>) -> Self {
        Self(Box::new(Details {
            kind,
            offset: None,
            position: None,
            message: format!("{message}"),
            source: None,
        }))
    }

    #[doc(hidden)]
    pub fn io(source: impl core::error::Error + Send + Sync + 'static) -> Self {
        let mut error = Self::new(ErrorKind::Io, format_args!("{source}"));
        error.0.source = Some(Arc::new(source));
        error
    }

    #[doc(hidden)]
    #[cold]
    pub fn at(mut self, offset: impl TryInto<u64>) -> Self {
        self.0.offset = offset.try_into().ok();
        self
    }

    #[doc(hidden)]
    #[cold]
    pub fn or_at(self, offset: impl TryInto<u64>) -> Self {
        if self.0.offset.is_some() { self } else { self.at(offset) }
    }

    /// Says where, in something larger than a value, it arose. The offset moves into the message.
    #[doc(hidden)]
    #[cold]
    pub fn within(mut self, place: impl fmt::Display) -> Self {
        (self.0.message, self.0.offset) = (format!("{place}: {self}"), None);
        self
    }

    #[doc(hidden)]
    #[cold]
    pub fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    #[doc(hidden)]
    #[cold]
    pub fn with_hint(mut self, hint: impl fmt::Display) -> Self {
        self.0.message = format!("{}; {hint}", self.0.message);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(offset) = self.0.offset {
            write!(f, "at byte {offset}: ")?;
        }
        f.write_str(&self.0.message)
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
    fn excerpts_are_short_and_on_one_line() {
        assert_eq!(excerpt("a\n\"b\""), "`a\\n\"b\"`");
        assert_eq!(excerpt(&"é".repeat(99)), format!("`{}...`", "é".repeat(32)));
    }
}
