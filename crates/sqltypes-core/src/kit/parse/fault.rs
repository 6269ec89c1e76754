//! How a parser fails, and how that becomes an [`Error`].

use nom::error::ParseError;
use nom::{Err, IResult, Input, Needed, Parser};

use crate::error::found;
use crate::{Error, Result, error};

/// What every parser gives.
pub type Parsed<I, T> = IResult<I, T, Fault>;

/// A parser's error. It counts its place from the end of the input, since a parser sees only the
/// rest.
#[derive(Debug)]
pub struct Fault {
    /// How many bytes were left. It is `None` until [`placed`] sets it.
    left: Option<usize>,
    cause: Cause,
}

#[derive(Debug)]
enum Cause {
    Short { what: &'static str, needed: u64 },
    Expected(&'static str),
    Refused(Error),
}

impl<I: Input> ParseError<I> for Fault {
    fn from_error_kind(input: I, _: nom::error::ErrorKind) -> Self {
        Self { left: Some(input.input_len()), cause: Cause::Expected("something else") }
    }

    fn append(_: I, _: nom::error::ErrorKind, other: Self) -> Self {
        other
    }
}

impl Fault {
    pub(super) fn short(what: &'static str, needed: u64, left: usize) -> Err<Self> {
        Err::Error(Self { left: Some(left), cause: Cause::Short { what, needed } })
    }

    /// If more input may come, this turns an error about input that is cut short into `Incomplete`,
    /// with the number of bytes that it lacks.
    #[cold]
    pub fn or_incomplete(failure: Err<Self>, more_may_come: bool) -> Err<Self> {
        match failure {
            Err::Error(Self { left: Some(left), cause: Cause::Short { needed, .. } })
                if more_may_come =>
            {
                let lacking = usize::try_from(needed - left as u64).unwrap_or(usize::MAX);
                Err::Incomplete(Needed::new(lacking))
            }
            other => other,
        }
    }

    /// The error of a parser that was given `bytes`.
    #[cold]
    #[inline(never)]
    pub fn in_bytes(failure: Err<Self>, bytes: &[u8]) -> Error {
        Self::describe(failure, bytes.len(), |what, _| error!(Malformed, "expected {what}"))
    }

    /// The error of a parser that was given `text`.
    #[cold]
    #[inline(never)]
    pub fn in_text(failure: Err<Self>, text: &str) -> Error {
        let unexpected = |what, offset: usize| {
            error!(Syntax, "expected {what}, found {}", found(&text[offset..]))
        };
        Self::describe(failure, text.len(), unexpected)
    }

    fn describe(
        failure: Err<Self>,
        length: usize,
        unexpected: impl FnOnce(&'static str, usize) -> Error,
    ) -> Error {
        let (Err::Error(Self { left, cause }) | Err::Failure(Self { left, cause })) = failure
        else {
            return error!(Truncated at length, "the value is cut short");
        };
        let error = match cause {
            Cause::Short { what, needed } => {
                let unit = if needed == 1 { "byte" } else { "bytes" };
                let left = left.unwrap_or(0);
                error!(
                    Truncated,
                    "the value is cut short: expected {what} ({needed} {unit}), found {left}"
                )
            }
            Cause::Expected(what) => unexpected(what, length - left.unwrap_or(0)),
            Cause::Refused(error) => error,
        };
        match left {
            Some(left) => error.or_at(length - left),
            None => error,
        }
    }
}

/// Ends the parse with an error, whose place is that of the nearest [`placed`] around it.
#[cold]
pub fn refuse(error: Error) -> Err<Fault> {
    Err::Failure(Fault { left: None, cause: Cause::Refused(error) })
}

/// Ends the parse with an error at the start of `input`.
#[cold]
pub fn refuse_at(input: impl Input, error: Error) -> Err<Fault> {
    Err::Failure(Fault { left: Some(input.input_len()), cause: Cause::Refused(error) })
}

/// Places any error of `parser` that has no place yet at the start of what it was parsing.
#[inline]
pub fn placed<I: Input, T>(
    mut parser: impl Parser<I, Output = T, Error = Fault>,
) -> impl FnMut(I) -> Parsed<I, T> {
    move |input| {
        let left = input.input_len();
        let place = |fault: Fault| Fault { left: fault.left.or(Some(left)), ..fault };
        parser.parse(input).map_err(|failure| failure.map(place))
    }
}

/// Passes the output through `check`, whose error is placed at the start of `parser`.
#[inline]
pub fn checked<I: Input, T, U>(
    mut parser: impl Parser<I, Output = T, Error = Fault>,
    mut check: impl FnMut(T) -> Result<U>,
) -> impl FnMut(I) -> Parsed<I, U> {
    #[inline(always)]
    move |input| {
        let (rest, output) = parser.parse(input.clone())?;
        check(output).map(|output| (rest, output)).map_err(|error| refuse_at(input, error))
    }
}

/// Says `what` was expected if `parser` fails, however far it got.
#[inline]
pub fn expect<I: Input, T>(
    what: &'static str,
    mut parser: impl Parser<I, Output = T, Error = Fault>,
) -> impl FnMut(I) -> Parsed<I, T> {
    move |input| {
        let left = Some(input.input_len());
        parser.parse(input).map_err(|_| Err::Error(Fault { left, cause: Cause::Expected(what) }))
    }
}
