//! The part of a script that has been read and not yet scanned. It holds about one row at a time.

use std::io::Read;
use std::sync::Arc;

use sqltypes_core::message::hint;
use sqltypes_core::text::TextInput;
use sqltypes_core::{Error, Result, error};

use crate::grammar::tokens::{Parsed, gap};

/// A parser may have stopped early only because the window ended. So it is trusted only if the window
/// goes on for this much, which is room for any statement's head.
const MARGIN: usize = 128 * 1024;
/// How much scanned text is dropped at a time. It is large, since the margin is moved each time.
const PIECE: usize = 4 * MARGIN;

pub(super) struct Window<'r> {
    text: String,
    /// How much of `text` has been scanned.
    pub(super) at: usize,
    source: TextSource<'r>,
    at_end: bool,
    /// Why nothing more can be read.
    damage: Option<Error>,
    max_row_size: usize,
    lines: Count,
    bytes: Count,
}

/// How many of something the source has before an offset in the window.
struct Count {
    offset: usize,
    total: u64,
}

impl Count {
    #[inline]
    fn advance(&mut self, text: &str, offset: usize, count_in: impl FnOnce(&str) -> usize) -> u64 {
        if offset > self.offset {
            self.total += count_in(&text[self.offset..offset]) as u64;
            self.offset = offset;
        }
        self.total
    }
}

pub(super) enum TextSource<'r> {
    File(Box<TextInput<&'r mut dyn Read>>),
    /// A string that EXEC runs.
    Executed(Arc<str>),
}

/// What a parser's result is worth.
pub(super) enum Verdict<T> {
    /// The parser's value, and the offset after what it took.
    Taken(T, usize),
    Mismatch,
    NeedsMore,
}

impl<'r> Window<'r> {
    pub(super) fn new(source: TextSource<'r>, first_line: u64, max_row_size: usize) -> Self {
        let (text, at_end) = match &source {
            TextSource::File(_) => (String::new(), false),
            TextSource::Executed(text) => (text.to_string(), true),
        };
        let lines = Count { offset: 0, total: first_line };
        let bytes = Count { offset: 0, total: 0 };
        Self { text, at: 0, source, at_end, damage: None, max_row_size, lines, bytes }
    }

    pub(super) fn source(&self) -> &TextSource<'r> {
        &self.source
    }

    #[inline]
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    #[inline]
    pub(super) fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    /// Reads to the end of the file, and is false if that is too far or cannot be done.
    pub(super) fn read_all(&mut self) -> bool {
        while !self.at_end
            && self.damage.is_none()
            && self.rest().len() <= self.max_row_size
            && self.read_more().is_ok()
        {}
        self.at_end
    }

    /// The start of the text at an offset, up to its line's end.
    pub(super) fn excerpt_at(&self, offset: usize) -> String {
        self.text[offset..].chars().take(200).take_while(|it| !matches!(it, '\r' | '\n')).collect()
    }

    /// Moves past white space and comments.
    #[inline]
    pub(super) fn skip_gap(&mut self) -> Result<()> {
        self.take(|text| gap(text).map(|(rest, _)| (rest, ()))).map(drop)
    }

    pub(super) fn cut_short(&mut self, offset: usize) -> Error {
        let cause = "the script ends inside a statement; the file may be cut short";
        self.placed(error!(Truncated, "{cause}"), offset)
    }

    /// Whether nothing but white space and comments is left.
    pub(super) fn is_used_up(&self) -> bool {
        self.at_end && gap(self.rest()).is_ok_and(|(rest, _)| rest.is_empty())
    }

    /// Drops scanned text if there is much of it. Every offset from before is then void.
    #[inline]
    pub(super) fn slide(&mut self) {
        if self.at >= PIECE && !self.at_end {
            self.lines = Count { offset: 0, total: self.line_at(self.at) };
            self.bytes = Count { offset: 0, total: self.byte_at(self.at) };
            self.text.drain(..self.at);
            self.at = 0;
        }
    }

    /// The line of an offset. No later call may ask about an earlier one.
    #[inline]
    pub(super) fn line_at(&mut self, offset: usize) -> u64 {
        self.lines.advance(&self.text, offset, |passed| {
            memchr::memchr_iter(b'\n', passed.as_bytes()).count()
        })
    }

    /// Where an offset is in the source. No later call may ask about an earlier one.
    #[inline]
    pub(super) fn byte_at(&mut self, offset: usize) -> u64 {
        self.bytes.advance(&self.text, offset, |passed| match &self.source {
            TextSource::File(input) => input.encoding().page.encoded_length(passed),
            TextSource::Executed(_) => passed.len(),
        })
    }

    /// Says that the error is at this offset, or else at the next token.
    pub(super) fn placed(&mut self, error: Error, offset: usize) -> Error {
        let skipped = gap(&self.text[offset..]).map_or(0, |(_, gap)| gap.len());
        error.within(format_args!("line {}", self.line_at(offset + skipped)))
    }

    /// Runs a parser where the scan stands, and moves past what it takes.
    #[inline]
    pub(super) fn take<T>(&mut self, parser: impl Fn(&str) -> Parsed<'_, T>) -> Result<Option<T>> {
        loop {
            match self.judge(parser(self.rest())) {
                Verdict::Taken(value, end) => {
                    self.at = end;
                    return Ok(Some(value));
                }
                Verdict::Mismatch => return Ok(None),
                Verdict::NeedsMore => self.read_more()?,
            }
        }
    }

    #[inline]
    pub(super) fn judge<T>(&self, parsed: Parsed<'_, T>) -> Verdict<T> {
        // The rows before a bad byte are read to the last.
        let is_enough = |rest: &str| {
            self.at_end || rest.len() >= MARGIN || self.damage.is_some() && !rest.is_empty()
        };
        match parsed {
            Ok((rest, value)) if is_enough(rest) => {
                Verdict::Taken(value, self.text.len() - rest.len())
            }
            Err(nom::Err::Error(()))
                if is_enough(self.rest().trim_start()) && self.is_past_gap() =>
            {
                Verdict::Mismatch
            }
            _ => Verdict::NeedsMore,
        }
    }

    /// Whether the window goes on past the white space and comments that come next.
    fn is_past_gap(&self) -> bool {
        self.at_end || gap(self.rest()).is_ok_and(|(rest, _)| !rest.is_empty())
    }

    /// Doubling keeps the repeated scans of a long row linear.
    #[cold]
    pub(super) fn read_more(&mut self) -> Result<()> {
        if let Some(damage) = self.damage.clone() {
            return Err(self.placed(damage, self.text.len()));
        }
        let unscanned = self.rest().len();
        let TextSource::File(input) = &mut self.source else { return Err(self.unclosed()) };
        if self.at_end {
            return Err(self.unclosed());
        }
        if unscanned > self.max_row_size + MARGIN {
            let error =
                error!(Limit, "the row passes the limit of {} MiB", self.max_row_size >> 20)
                    .with_hint(hint("a quote may be open, or else raise {}", "max_row_size"));
            return Err(self.placed(error, self.at));
        }
        let wanted = self.at + (2 * unscanned).clamp(2 * MARGIN, self.max_row_size + 2 * MARGIN);
        while self.text.len() < wanted && !self.at_end && self.damage.is_none() {
            match input.read_into(&mut self.text) {
                Ok(has_more) => self.at_end = !has_more,
                Err(error) => self.damage = Some(error),
            }
        }
        Ok(())
    }

    fn unclosed(&mut self) -> Error {
        let cause = "a string, a comment or a parenthesis from here on is not closed; the file may be cut short";
        self.placed(error!(Truncated, "{cause}"), self.at)
    }
}
