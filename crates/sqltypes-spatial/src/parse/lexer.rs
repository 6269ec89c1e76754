//! The words, numbers and lists of WKT, and of GeoJSON's coordinates.

use nom::character::complete::{alpha1, multispace0};
use nom::number::complete::recognize_float;
use nom::{Offset, Parser};
use sqltypes_core::internal::{excerpt, found};
use sqltypes_core::{Error, Result, bail, error};

/// A position in some text, always past any white space.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    whole: &'a str,
    rest: &'a str,
}

impl<'a> Lexer<'a> {
    /// Reads `part`, a slice of `whole`, in which offsets are counted.
    pub(super) fn new(whole: &'a str, part: &'a str) -> Self {
        let mut lexer = Self { whole, rest: part };
        lexer.move_to(part);
        lexer
    }

    fn move_to(&mut self, rest: &'a str) {
        self.rest = multispace0::<_, ()>(rest).map_or(rest, |(rest, _)| rest);
    }

    pub(super) fn offset(&self) -> usize {
        self.whole.offset(self.rest)
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.rest.bytes().next()
    }

    #[cold]
    pub(super) fn expected(&self, what: &str) -> Error {
        error!(Syntax at self.offset(), "expected {what}, found {}", found(self.rest))
    }

    pub(super) fn eat(&mut self, symbol: char) -> bool {
        self.rest.strip_prefix(symbol).map(|rest| self.move_to(rest)).is_some()
    }

    pub(super) fn require(&mut self, symbol: char) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    /// Takes the next word if `read` makes something of it.
    pub(super) fn word<T>(&mut self, read: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let (rest, word) = alpha1::<_, ()>(self.rest).ok()?;
        read(word).inspect(|_| self.move_to(rest))
    }

    pub(super) fn eat_word(&mut self, wanted: &str) -> bool {
        self.word(|word| word.eq_ignore_ascii_case(wanted).then_some(())).is_some()
    }

    pub(super) fn number(&mut self) -> Result<f64> {
        let parsed = recognize_float::<_, ()>.parse(self.rest).ok();
        // Without a break after it, `1-2` and `1.2.3` would pass for two numbers.
        let ended =
            |rest: &str| rest.bytes().next().is_none_or(|next| b" \t\r\n,;)]".contains(&next));
        let Some((rest, digits)) = parsed.filter(|(rest, _)| ended(rest)) else {
            return Err(self.expected("a number"));
        };
        match digits.parse::<f64>() {
            Ok(value) if value.is_finite() => {
                self.move_to(rest);
                // The server stores -0 as 0.
                Ok(value + 0.0)
            }
            _ => {
                bail!(OutOfRange at self.offset(), "{} is too large for a number", excerpt(digits))
            }
        }
    }

    /// Reads the items that follow an opening bracket, and `close`.
    pub(super) fn items(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        loop {
            self.placed(&mut item)?;
            if self.eat(close) {
                return Ok(());
            }
            if !self.eat(',') {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
    }

    /// Runs `read`, and gives an error that has no offset the one at which it started.
    pub(super) fn placed(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let start = self.offset();
        read(self).map_err(|error| error.or_at(start))
    }
}
