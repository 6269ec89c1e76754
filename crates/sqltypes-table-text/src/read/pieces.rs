//! Cutting a text into pieces of whole rows.

use std::sync::Arc;

use sqltypes::Result;
use sqltypes_core::text::TextEncoding;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::passed_over::PassedOver;
use sqltypes_table_batch::source::{Job, Pieces};

use super::footer::Footers;
use super::layout::Layout;
use super::split::split;
use super::window::{PIECE, Piece, Window};

pub(super) struct TextPieces {
    window: Window,
    layout: Arc<Layout>,
    /// The lines above the rows, and those below once the end has been read.
    passed_over: PassedOver,
    keeps_originals: bool,
    /// How many items of a JSON array have been handed out.
    items: u64,
    has_cut_footers: bool,
    /// Whether the last character handed out, but for white space, is `]`.
    ends_in_bracket: bool,
}

impl TextPieces {
    pub(super) fn new(
        window: Window,
        layout: Layout,
        passed_over: PassedOver,
        keeps_originals: bool,
    ) -> Self {
        Self {
            window,
            layout: Arc::new(layout),
            passed_over,
            keeps_originals,
            items: 0,
            has_cut_footers: false,
            ends_in_bracket: false,
        }
    }

    /// The length of the next piece, or 0 if the window has no whole row, and its count of items.
    fn next_length(&mut self) -> (usize, u64) {
        let window = &mut self.window;
        let mut usable = window.text.len();
        if let Layout::Lines(grid) = &*self.layout {
            if window.may_have_more() {
                // Footers are known only by the end of the input, so the last lines wait for that.
                usable =
                    window.text.floor_char_boundary(usable.saturating_sub(Footers::MAX_LENGTH));
            } else if window.at_end && !self.has_cut_footers {
                let footers = grid.footers(&window.text, window.line_end);
                window.text.truncate(footers.start);
                usable = footers.start;
                self.passed_over.footers += footers.count;
                self.passed_over.empty_lines += footers.empty_lines;
                self.has_cut_footers = true;
            }
        }
        self.layout.whole_rows(&window.text[..usable], window.at_end)
    }

    fn check_end(&self) -> Result<()> {
        let Layout::Json(objects) = &*self.layout else { return Ok(()) };
        let window = &self.window;
        objects
            .check_end(&window.text, self.ends_in_bracket)
            .map_err(|error| error.within(&window.place))
    }
}

impl Pieces for TextPieces {
    fn next(&mut self) -> Result<Option<Job<Batch>>> {
        self.window.read_to(PIECE);
        let (length, items) = loop {
            match self.next_length() {
                (0, _) if self.window.at_end => return self.check_end().map(|()| None),
                (0, _) => self.window.read_more()?,
                found => break found,
            }
        };
        let piece = Piece { first_item: self.items + 1, ..self.window.take(length) };
        self.items += items;
        if let Some(last) = piece.text.trim_end().chars().next_back() {
            self.ends_in_bracket = last == ']';
        }
        let layout = self.layout.clone();
        let settings = self.window.settings.clone();
        let keeps_originals = self.keeps_originals;
        Ok(Some(Box::new(move || Ok(split(&layout, &piece, &settings, keeps_originals)))))
    }

    fn share(&self) -> Option<f64> {
        self.window.share()
    }

    fn encoding(&self) -> Option<TextEncoding> {
        Some(self.window.encoding())
    }

    fn passed_over(&self) -> PassedOver {
        PassedOver {
            comments: self.passed_over.comments + self.window.lines_after_fence,
            ..self.passed_over
        }
    }
}
