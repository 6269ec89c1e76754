//! Counting the lines of an input that do not become rows.

use sqltypes_core::message::hint_with;

use crate::notice::{Notice, NoticeKind, counted};

#[derive(Clone, Copy, Default)]
pub struct PassedOver {
    /// Lines for other programs above the table, such as Excel's `sep=;`.
    pub preambles: u64,
    /// Comments and Markdown around JSON.
    pub comments: u64,
    /// Lines of dashes.
    pub rules: u64,
    pub footers: u64,
    pub empty_lines: u64,
    /// Rows of nothing but separators.
    pub empty_rows: u64,
    /// JSON's `null`, where an object should be.
    pub null_rows: u64,
}

impl PassedOver {
    pub fn add(&mut self, other: Self) {
        self.preambles += other.preambles;
        self.comments += other.comments;
        self.rules += other.rules;
        self.footers += other.footers;
        self.empty_lines += other.empty_lines;
        self.empty_rows += other.empty_rows;
        self.null_rows += other.null_rows;
    }

    pub fn notice(self) -> Option<Notice> {
        let counts = [
            (self.preambles, "sep= or #TYPE line"),
            (self.comments, "comment or Markdown line"),
            (self.rules, "rule"),
            (self.empty_lines, "empty line"),
            (self.empty_rows, "empty row"),
            (self.null_rows, "null row"),
            (self.footers, "footer"),
        ];
        let found = counts.into_iter().filter(|(count, _)| *count > 0);
        let listed: Vec<_> = found.map(|(count, noun)| counted(count, noun)).collect();
        if listed.is_empty() {
            return None;
        }
        let notice =
            Notice::new(NoticeKind::LinesPassedOver, format!("passed over {}", listed.join(", ")));
        Some(match self.empty_rows {
            0 => notice,
            _ => notice.with_hint(hint_with("{} makes an empty row a row of NULLs", "null", "")),
        })
    }
}
