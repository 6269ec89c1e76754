//! The reports of sqlcmd and SSMS: a header, a line of dashes, padded columns and a footer.

use super::cell::{Cell, Cells};
use super::layout::Found;

/// The width of each column, in characters. One space parts them.
pub(super) struct Spans(Vec<usize>);

impl Spans {
    /// `None` unless the line is runs of dashes with one space between.
    pub(super) fn of_dashes(line: &str) -> Option<Self> {
        let runs = line.trim_end().split(' ');
        runs.map(|run| is_dashes(run).then_some(run.len())).collect::<Option<_>>().map(Self)
    }

    /// Whether the header fills every column exactly, as with `sqlcmd -W`, which does not pad.
    pub(super) fn is_unpadded(&self, header: &str) -> bool {
        self.0.len() > 1
            && header
                .trim_end()
                .split(' ')
                .map(|name| name.chars().count())
                .eq(self.0.iter().copied())
    }

    pub(super) fn split<'a>(&self, line: &'a str, cells: &mut Cells<'a>) -> Found {
        if line.trim().is_empty() || is_footer(line) {
            return Found::Nothing;
        }
        let mut rest = line;
        for &width in &self.0[..self.0.len() - 1] {
            // The tools pad by UTF-16 units.
            let mut units = 0;
            let is_past = |character: char| {
                units += character.len_utf16();
                units > width
            };
            let end = rest.find(is_past).unwrap_or(rest.len());
            let Some(after) = rest[end..]
                .strip_prefix(' ')
                .or(rest[end..].is_empty().then_some(""))
                .filter(|_| !rest.is_empty())
            else {
                return Found::Fault("the row does not fit the columns that the dashes mark; export it with a separator (sqlcmd -s)".into());
            };
            cells.push(Cell::Bare(unpad(&rest[..end])));
            rest = after;
        }
        cells.push(Cell::Bare(unpad(rest)));
        Found::Row
    }
}

pub(super) fn is_dashes(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte == b'-')
}

/// Text is padded on the right, and numbers on the left.
pub(super) fn unpad(field: &str) -> &str {
    let field = field.trim_end_matches(' ');
    let bare = field.trim_start_matches(' ');
    if bare == "NULL" || bare.parse::<f64>().is_ok() { bare } else { field }
}

/// `(5 rows affected)` or `Completion time: 2024-05-01T...`, in any language.
pub(super) fn is_footer(line: &str) -> bool {
    let line = line.trim();
    let is_count = line.starts_with(['(', '（'])
        && line.trim_end_matches(['.', '。']).ends_with([')', '）'])
        && line.contains(|character: char| character.is_ascii_digit())
        && line.contains(char::is_alphabetic);
    let is_time = || {
        let (label, time) = line.split_once([':', '：'])?;
        let shape = time
            .trim_start()
            .bytes()
            .take(13)
            .map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
        Some(
            label.chars().all(|it| it.is_alphabetic() || " '’\u{A0}".contains(it))
                && shape.eq(*b"0000-00-00T00"),
        )
    };
    line.len() < 120 && (is_count || is_time() == Some(true))
}
