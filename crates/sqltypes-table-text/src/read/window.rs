//! The part of a text that has been read and not yet handed out.

use std::sync::Arc;

use sqltypes::{Error, Result};
use sqltypes_core::error;
use sqltypes_core::message::hint;
use sqltypes_core::text::{TextEncoding, TextInput};
use sqltypes_table_batch::batch::{Batch, Places, count_lines};
use sqltypes_table_batch::files::input::{Input, Stream};
use sqltypes_table_batch::limits::MIB;
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::share_of;

use super::TextSettings;
use crate::read::json::surroundings::FENCE;

/// About how much text a worker takes at a time.
pub(super) const PIECE: usize = 128 * 1024;

pub(super) struct Window {
    /// How messages name the input.
    pub(super) place: String,
    pub(super) settings: Arc<TextSettings>,
    reporter: Reporter,
    pub(super) text: String,
    /// The line that `text` starts on.
    pub(super) line: u64,
    pub(super) line_end: &'static str,
    /// Whether `text` reaches the end of the input.
    pub(super) at_end: bool,
    input: TextInput<Stream>,
    size: Option<u64>,
    has_told_encoding: bool,
    /// Whether a Markdown fence ends the table, and how many lines there are from that fence on.
    ends_at_fence: bool,
    pub(super) lines_after_fence: u64,
    /// Set if nothing more can be read, to the reason. It is reported after the rows before it.
    damage: Option<Error>,
}

/// Text that has been taken from the window.
pub(super) struct Piece {
    pub(super) text: Arc<String>,
    pub(super) line: u64,
    pub(super) line_end: &'static str,
    /// The number of its first item, if the text is a JSON array.
    pub(super) first_item: u64,
}

impl Window {
    pub(super) fn new(
        input: &mut Input,
        place: &str,
        settings: Arc<TextSettings>,
        reporter: Reporter,
    ) -> Result<Self> {
        let size = input.size();
        let stream = input.read().map_err(|error| error.within(place))?;
        Ok(Self {
            place: place.into(),
            input: TextInput::new(stream, settings.encoding),
            settings,
            reporter,
            text: String::new(),
            line: 1,
            line_end: "\n",
            at_end: false,
            size,
            has_told_encoding: false,
            ends_at_fence: false,
            lines_after_fence: 0,
            damage: None,
        })
    }

    /// Reads until the text has this many bytes, if the input has them.
    pub(super) fn read_to(&mut self, length: usize) {
        // If the buffer were left to double, the longest row would take twice its limit in memory.
        if self.text.len() > 4 * MIB && length > self.text.len() {
            self.text.reserve_exact((length - self.text.len()).min(self.text.len()) + MIB);
        }
        while self.text.len() < length && self.may_have_more() {
            match self.input.read_into(&mut self.text) {
                Ok(has_more) => self.at_end = !has_more,
                Err(error) => self.damage = Some(error),
            }
        }
        self.cut_at_fence();
    }

    /// Makes the next Markdown fence the end of the text.
    pub(super) fn end_at_fence(&mut self) {
        self.ends_at_fence = true;
        self.cut_at_fence();
    }

    /// No JSON has a line that starts with a fence, so the search cannot be misled.
    fn cut_at_fence(&mut self) {
        if !self.ends_at_fence {
            return;
        }
        let starts_line = |at: &usize| *at == 0 || self.text[..*at].ends_with('\n');
        let Some(fence) = self.text.match_indices(FENCE).map(|(at, _)| at).find(starts_line) else {
            return;
        };
        let mut rest = self.text.split_off(fence);
        let mut lacks_line_end = false;
        loop {
            self.lines_after_fence += count_lines(&rest, "\n");
            lacks_line_end = if rest.is_empty() { lacks_line_end } else { !rest.ends_with('\n') };
            rest.clear();
            // What follows the fence is only counted, so bytes that are no text do no harm there.
            if !self.input.read_into(&mut rest).unwrap_or(false) {
                break;
            }
        }
        self.lines_after_fence += u64::from(lacks_line_end);
        self.at_end = true;
        self.damage = None;
    }

    pub(super) fn may_have_more(&self) -> bool {
        !self.at_end && self.damage.is_none()
    }

    /// Reads more, since `text` has no whole row. Reading twice as much each time keeps the
    /// repeated scans linear.
    pub(super) fn read_more(&mut self) -> Result<()> {
        if let Some(error) = self.damage.clone() {
            let line = self.line + count_lines(&self.text, self.line_end);
            return Err(error.within(format_args!("{}, line {line}", self.place)));
        }
        let limit = self.settings.limits.max_row_bytes;
        if self.text.len() > limit {
            return Err(error!(Limit, "the row passes the limit of {} MiB", limit / MIB)
                .with_hint(hint("a quote may be open, or else raise {}", "max_row_size"))
                .within(format_args!("{}, line {}", self.place, self.line)));
        }
        self.reporter.check_cancelled()?;
        self.read_to((2 * self.text.len()).max(PIECE).min(limit + 1));
        Ok(())
    }

    pub(super) fn take(&mut self, length: usize) -> Piece {
        if self.input.is_guess() && !self.has_told_encoding {
            let notice = Notice::new(
                NoticeKind::Guess,
                "the input is not UTF-8, and was read as Windows-1252",
            );
            self.reporter.tell(&notice.with_hint(hint("{} overrides that", "encoding")));
            self.has_told_encoding = true;
        }
        let rest = self.text.split_off(length);
        let text = std::mem::replace(&mut self.text, rest);
        let piece =
            Piece { text: text.into(), line: self.line, line_end: self.line_end, first_item: 1 };
        self.line += count_lines(&piece.text, self.line_end);
        piece
    }

    pub(super) fn share(&self) -> Option<f64> {
        Some(share_of(self.input.bytes_read(), self.size?))
    }

    pub(super) fn encoding(&self) -> TextEncoding {
        self.input.encoding()
    }
}

impl Piece {
    /// A batch that has no rows yet.
    pub(super) fn batch(&self) -> Batch {
        let places = Places::in_parts(self.text.clone(), self.line_end, vec![(0, self.line)]);
        Batch { places, size: self.text.len(), ..Batch::default() }
    }
}
