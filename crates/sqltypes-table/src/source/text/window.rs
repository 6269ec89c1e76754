//! The part of a text that has been read and not yet handed out.

use std::sync::Arc;

use sqltypes::{Error, Result};
use sqltypes_core::bail;
use sqltypes_core::internal::CodePage;

use super::decoding::TextInput;
use crate::batch::{Batch, Places, count_lines};
use crate::event::Event;
use crate::input::Input;
use crate::options::{MIB, Options};

/// About how much text a worker takes at a time.
pub(crate) const PIECE: usize = 128 * 1024;

pub(crate) struct Window {
    pub(crate) name: String,
    pub(crate) options: Options,
    pub(crate) text: String,
    /// The line that `text` starts on, and what ends a line.
    pub(crate) line: u64,
    pub(crate) line_end: &'static str,
    pub(crate) at_end: bool,
    input: TextInput<'static>,
    size: Option<u64>,
    has_told_guess: bool,
    /// Why nothing more can be read. It is told after the rows before it.
    damage: Option<Error>,
}

pub(crate) struct Piece {
    pub(crate) text: Arc<String>,
    line: u64,
    line_end: &'static str,
    share: Option<f64>,
    encoding: (CodePage, bool),
}

impl Window {
    pub(crate) fn new(input: &mut Input, name: String, options: &Options) -> Result<Self> {
        let (size, stream) = (input.size(), input.read().map_err(|error| error.within(&name))?);
        let input = TextInput::new(stream, options.encoding);
        Ok(Self {
            name,
            options: options.clone(),
            text: String::new(),
            line: 1,
            line_end: "\n",
            at_end: false,
            input,
            size,
            has_told_guess: false,
            damage: None,
        })
    }

    pub(crate) fn read_to(&mut self, length: usize) {
        // Left to double, the text of the longest row would take twice its limit.
        if self.text.len() > 4 * MIB && length > self.text.len() {
            self.text.reserve_exact((length - self.text.len()).min(self.text.len()) + MIB);
        }
        while self.text.len() < length && !self.at_end && self.damage.is_none() {
            match self.input.read_into(&mut self.text) {
                Ok(more) => self.at_end = !more,
                Err(error) => self.damage = Some(error),
            }
        }
    }

    /// Reads on, since `text` has no whole row. Doubling keeps the repeated scans linear.
    pub(crate) fn read_more(&mut self) -> Result<()> {
        let limit = self.options.max_row_bytes();
        if let Some(error) = self.damage.clone() {
            let line = self.line + count_lines(&self.text, self.line_end);
            return Err(error.within(format_args!("{}, line {line}", self.name)));
        }
        if self.text.len() > limit {
            let advice = "a quote may be open, or else raise the option max_row_size";
            bail!(
                Limit,
                "{}, line {}: the row passes the limit of {} MiB; {advice}",
                self.name,
                self.line,
                limit / MIB
            );
        }
        self.options.check_interrupt()?;
        self.read_to((2 * self.text.len()).max(PIECE).min(limit + 1));
        Ok(())
    }

    pub(crate) fn take(&mut self, length: usize) -> Piece {
        let rest = self.text.split_off(length);
        if self.input.is_guess() && !std::mem::replace(&mut self.has_told_guess, true) {
            self.options.tell(Event::Note("the input is not UTF-8, and was read as Windows-1252; the option encoding overrides that"));
        }
        let (text, line) = (std::mem::replace(&mut self.text, rest), self.line);
        self.line += count_lines(&text, self.line_end);
        let share =
            self.size.map(|size| (self.input.bytes_read as f64 / size.max(1) as f64).min(1.0));
        Piece {
            text: text.into(),
            line,
            line_end: self.line_end,
            share,
            encoding: self.input.encoding(),
        }
    }
}

impl Piece {
    /// A batch that has no rows yet.
    pub(crate) fn batch(&self) -> Batch {
        let places = Places {
            first: self.line,
            text: Some((self.text.clone(), self.line_end)),
            marks: Vec::new(),
        };
        Batch {
            places,
            size: self.text.len(),
            share: self.share,
            encoding: Some(self.encoding),
            ..Batch::default()
        }
    }
}
