//! The lines that sqlcmd, SSMS and psql print below a table, in any language.

use super::json::surroundings::FENCE;

/// No footer has more bytes.
const MAX_LENGTH: usize = 120;

/// Whether it is `(5 rows affected)`, `(rows affected: 5)` or `Completion time: 2024-05-01T...`.
pub(super) fn is_footer(line: &str) -> bool {
    let is_count = |phrase: &str| {
        let after_label =
            phrase.rsplit_once([':', '：']).map_or(phrase, |(_, number)| number.trim());
        phrase.starts_with(|it: char| it.is_ascii_digit()) || after_label.parse::<u64>().is_ok()
    };
    phrase_with_number(line).is_some_and(is_count) || is_completion_time(line)
}

/// Whether it may be a footer in a language that puts the number elsewhere, or ends a block of Markdown.
/// That is enough where the line cannot be a row.
pub(super) fn is_like_footer(line: &str) -> bool {
    phrase_with_number(line).is_some() || is_completion_time(line) || line.trim() == FENCE
}

/// What stands between the parentheses, if the line is words and a number in those.
fn phrase_with_number(line: &str) -> Option<&str> {
    let inside = line
        .trim()
        .strip_prefix(['(', '（'])?
        .trim_end_matches(['.', '。'])
        .strip_suffix([')', '）'])?;
    let has_both =
        inside.contains(|it: char| it.is_ascii_digit()) && inside.contains(char::is_alphabetic);
    (has_both && inside.len() < MAX_LENGTH).then_some(inside)
}

fn is_completion_time(line: &str) -> bool {
    let line = line.trim();
    if line.len() >= MAX_LENGTH {
        return false;
    }
    let Some((label, time)) = line.split_once([':', '：']) else { return false };
    let is_words = label.chars().all(|it| it.is_alphabetic() || " '’\u{A0}".contains(it));
    let with_zeros =
        time.trim_start().bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
    is_words && with_zeros.take(13).eq(*b"0000-00-00T00")
}

/// The footers at the end of a text, with the empty lines around them.
#[derive(Clone, Copy)]
pub(super) struct Footers {
    /// Where the text before them ends.
    pub(super) start: usize,
    pub(super) count: u64,
    pub(super) empty_lines: u64,
}

impl Footers {
    /// Room for the two footers that SSMS prints, and the empty lines between.
    pub(super) const MAX_LENGTH: usize = 512;

    /// `is_footer` is given each line, and whether an empty one comes before it.
    pub(super) fn of(text: &str, line_end: &str, is_footer: impl Fn(&str, bool) -> bool) -> Self {
        let is_empty = |line: &str| line.trim_matches(['\r', '\n', '\x1A']).is_empty();
        let tail_start = text.floor_char_boundary(text.len().saturating_sub(Self::MAX_LENGTH));
        // The first line of a tail may be the end of a longer one.
        let tail = text[tail_start..].split_inclusive(line_end).skip(usize::from(tail_start > 0));
        let mut lines: Vec<&str> = tail.collect();
        let mut found = Self { start: text.len(), count: 0, empty_lines: 0 };
        while let Some(line) = lines.pop() {
            if is_empty(line) {
                found.empty_lines += 1;
            } else if is_footer(line, lines.last().is_some_and(|before| is_empty(before))) {
                found.count += 1;
            } else {
                break;
            }
            found.start -= line.len();
        }
        if found.count == 0 { Self { start: text.len(), count: 0, empty_lines: 0 } } else { found }
    }
}
