//! The reports of sqlcmd and SSMS: a header, a rule of dashes, padded columns and a footer.

use sqltypes_core::error;

use super::row::{Cell, Found};

/// The width of each column, in characters. One space parts them.
pub(super) struct Widths(Vec<usize>);

impl Widths {
    /// `None` unless the line is runs of dashes with one space between.
    pub(super) fn of_rule(line: &str) -> Option<Self> {
        let runs = line.trim_end().split(' ');
        runs.map(|run| is_dashes(run).then_some(run.len())).collect::<Option<_>>().map(Self)
    }

    pub(super) fn column_count(&self) -> usize {
        self.0.len()
    }

    /// Whether the header fills every column exactly, as with `sqlcmd -W`, which does not pad.
    pub(super) fn is_unpadded(&self, header: &str) -> bool {
        let name_lengths = header.trim_end().split(' ').map(|name| name.chars().count());
        self.0.len() > 1 && name_lengths.eq(self.0.iter().copied())
    }

    pub(super) fn split<'a>(&self, line: &'a str, cells: &mut Vec<Cell<'a>>) -> Found {
        let mut rest = line;
        for &width in &self.0[..self.0.len() - 1] {
            let (field, after) = rest.split_at(bytes_in_width(rest, width));
            let is_parted = after.is_empty() || after.starts_with(' ');
            if field.is_empty() || !is_parted {
                return Found::Fault(error!(
                    Malformed,
                    "the row does not fit the columns that the dashes mark; export it with a separator (sqlcmd -s)"
                ));
            }
            cells.push(Cell::Bare(unpad(field)));
            rest = after.strip_prefix(' ').unwrap_or(after);
        }
        cells.push(Cell::Bare(unpad(rest)));
        Found::Row
    }
}

/// How many bytes of `text` fill a column. The tools pad by UTF-16 units.
fn bytes_in_width(text: &str, width: usize) -> usize {
    let mut units = 0;
    let is_past = |character: char| {
        units += character.len_utf16();
        units > width
    };
    text.find(is_past).unwrap_or(text.len())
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
