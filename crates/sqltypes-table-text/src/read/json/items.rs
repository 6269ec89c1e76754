//! Finding where each of a JSON text's objects ends, without checking it.

use wide::u8x16;

use crate::read::window::PIECE;

/// RFC 7464 and RFC 8142 put this before each item.
const RECORD_SEPARATOR: char = '\x1E';

/// How the objects follow each other.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Items {
    Lines,
    Array,
    /// An array that more JSON follows. Its items end before its `]`.
    Wrapped,
    /// The items come one after another, each on any number of lines.
    Stream,
}

pub(super) fn is_between_items(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\r' | '\n' | ',' | RECORD_SEPARATOR)
}

impl Items {
    /// How `text` has its items, and where the first may start, if it is JSON.
    pub(crate) fn of(text: &str) -> Option<(Self, usize)> {
        // The first lines may be `null`, which is how a change feed marks a deleted row.
        let first_object = || text.lines().find(|line| !matches!(line.trim(), "" | "null"));
        if text.trim_start().starts_with("null")
            && first_object().is_some_and(|line| line.starts_with("{\""))
        {
            return Some((Self::Lines, 0));
        }
        let mut marks = text.char_indices().filter(|(_, character)| !character.is_whitespace());
        let (start, first) = marks.next()?;
        let (_, second) = marks.next()?;
        match (first, second) {
            ('[', '{' | ']') => Some((Self::Array, start + 1)),
            (RECORD_SEPARATOR, '{') => Some((Self::Stream, 0)),
            ('{', '"' | '}') => {
                let line = text[start..].lines().next()?.trim_end();
                let is_one_object = line.ends_with('}') && item_length(line) == Some(line.len());
                Some((if is_one_object { Self::Lines } else { Self::Stream }, 0))
            }
            _ => None,
        }
    }

    pub(crate) fn are_lines(self) -> bool {
        self == Self::Lines
    }

    /// How much of `text` only parts its item from the last one.
    pub(crate) fn gap_length(self, text: &str) -> usize {
        if self.are_lines() {
            0
        } else {
            text.len() - text.trim_start_matches(is_between_items).len()
        }
    }

    /// The next item, which is empty for mere punctuation, and how much text it takes.
    pub(super) fn next(self, text: &str, at_end: bool) -> Option<(&str, usize)> {
        let all_if_last = || (at_end && !text.is_empty()).then_some(text.len());
        if self.are_lines() {
            let length =
                memchr::memchr(b'\n', text.as_bytes()).map(|end| end + 1).or_else(all_if_last)?;
            return Some((text[..length].trim(), length));
        }
        let start = self.gap_length(text);
        match self {
            Self::Array if text[start..].starts_with(']') => return Some(("", start + 1)),
            Self::Wrapped if text[start..].starts_with(']') => return None,
            _ => {}
        }
        let end = item_length(&text[start..]).map(|length| start + length).or_else(all_if_last)?;
        Some((&text[start..end], end))
    }

    /// The length of the whole items at the start of `text`, or of enough of them for a piece. Those
    /// of an array are also counted.
    pub(crate) fn whole_items(self, text: &str, at_end: bool, max_items: usize) -> (usize, u64) {
        // No object takes fewer bytes than `{}` and a line end.
        let may_have_too_many = || {
            text.len() / 3 > max_items
                && memchr::memchr_iter(b'\n', text.as_bytes()).count() > max_items
        };
        if self.are_lines() && !at_end && !may_have_too_many() {
            return (text.rfind('\n').map_or(0, |end| end + 1), 0);
        }
        // A wrapped array that is cut short is told as such, and not by its last item.
        let takes_cut_item = at_end && self != Self::Wrapped;
        let mut length = 0;
        let mut count = 0;
        for _ in 0..max_items {
            match self.next(&text[length..], takes_cut_item) {
                Some((_, item_length)) if length < 2 * PIECE => length += item_length,
                _ => break,
            }
            count += 1;
        }
        (length, count)
    }
}

/// The length of the JSON value that `text` starts with.
pub(super) fn item_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut index = 0;
    let mut depth = 0_usize;
    loop {
        match bytes.get(index)? {
            b'"' => index = closing_quote(bytes, index)?,
            b'{' | b'[' => depth += 1,
            b'}' | b']' | b',' | 0x1E if depth == 0 => return Some(index.max(1)),
            // In a sequence, an item that is cut short ends where the next one begins.
            0x1E => return Some(index),
            b'}' | b']' if depth == 1 => return Some(index + 1),
            b'}' | b']' => depth -= 1,
            _ => {}
        }
        index += 1;
    }
}

/// Most strings are so short that calling memchr costs more than its search, so this is inlined.
#[inline]
fn next_quote_or_backslash(bytes: &[u8]) -> Option<usize> {
    let (blocks, rest) = bytes.as_chunks::<16>();
    for (index, block) in blocks.iter().enumerate() {
        let block = u8x16::new(*block);
        let marks =
            (block.cmp_eq(u8x16::splat(b'"')) | block.cmp_eq(u8x16::splat(b'\\'))).move_mask();
        if marks != 0 {
            return Some(16 * index + marks.trailing_zeros() as usize);
        }
    }
    Some(16 * blocks.len() + memchr::memchr2(b'"', b'\\', rest)?)
}

fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let mut index = open;
    loop {
        index += 1 + next_quote_or_backslash(bytes.get(index + 1..)?)?;
        if bytes[index] == b'"' {
            return Some(index);
        }
        // The character after a backslash is passed over.
        index += 1;
    }
}
