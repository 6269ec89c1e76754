//! What people leave above JSON: comments, or the prose and the fence of a Markdown block.

use super::items::Items;

/// How many lines may stand above the JSON.
const MAX_LINES: usize = 30;

pub(crate) const FENCE: &str = "```";

/// The lines above a text's JSON.
pub(crate) struct Preface {
    pub(crate) length: usize,
    pub(crate) lines: u64,
    /// Whether the last of them opens a Markdown block, so that another fence ends the JSON.
    pub(crate) is_fenced: bool,
}

impl Preface {
    /// `None` unless JSON follows such lines.
    pub(crate) fn of(text: &str) -> Option<Self> {
        let mut preface = Self { length: 0, lines: 0, is_fenced: false };
        let mut has_only_comments = true;
        let mut is_in_block_comment = false;
        for line in text.split_inclusive('\n').take(MAX_LINES) {
            preface.length += line.len();
            preface.lines += 1;
            let line = line.trim();
            is_in_block_comment |= line.starts_with("/*");
            let is_comment = ["//", "# ", "-- "].iter().any(|mark| line.starts_with(mark));
            has_only_comments &= is_comment || is_in_block_comment || line.is_empty();
            is_in_block_comment &= !line.ends_with("*/");
            preface.is_fenced = line.starts_with(FENCE);
            let ends_comments = has_only_comments && !is_in_block_comment && !line.is_empty();
            if (preface.is_fenced || ends_comments) && Items::of(&text[preface.length..]).is_some()
            {
                return Some(preface);
            }
            // A fence after a quote is more likely inside a field of CSV.
            if !has_only_comments && line.contains('"') {
                return None;
            }
        }
        None
    }
}
