//! A quick way through runs of delimited rows that have no quotes and the right number of fields.
//! It stops before any other row, and leaves that to `Layout::read_row`.

use sqltypes_core::kit::Marks;
use sqltypes_table_batch::batch::cells::{Cells, Kind};

use super::layout::{Columns, Layout};

pub(super) struct PlainRows {
    delimiter: u8,
    /// A quote, or the delimiter again if quotes are ordinary characters.
    stop: u8,
    /// Where the fields of the present row end.
    ends: Vec<usize>,
}

impl PlainRows {
    /// `None` unless rows are lines of several fields, with one byte between those.
    pub(super) fn of(layout: &Layout) -> Option<Self> {
        let Layout::Lines(grid) = layout else { return None };
        let dialect = &grid.dialect;
        let [delimiter] = *dialect.delimiter.as_bytes() else { return None };
        let is_delimited =
            matches!(grid.columns, Columns::Delimited) && !b" \r\n\"".contains(&delimiter);
        let is_plain = is_delimited && dialect.terminator == "\n" && !dialect.is_padded;
        let stop = if dialect.has_quotes { b'"' } else { delimiter };
        (is_plain && grid.names.len() > 1).then(|| Self {
            delimiter,
            stop,
            ends: vec![0; grid.names.len()],
        })
    }

    /// Adds the rows from `start` on to `columns`, which share `text`, and their starts to `marks`.
    /// It gives where it stopped.
    pub(super) fn take(
        &mut self,
        text: &str,
        mut start: usize,
        columns: &mut [Cells],
        marks: &mut Vec<u32>,
    ) -> usize {
        let bytes = text.as_bytes();
        let mut found = Marks::new(text, start, [self.delimiter, self.stop, b'\n']);
        loop {
            let (last_end, other_ends) = self.ends.split_last_mut().expect("there are columns");
            for end in other_ends {
                let Some(at) = found.next().filter(|&at| bytes[at] == self.delimiter) else {
                    return start;
                };
                *end = at;
            }
            let Some(line_end) = found.next().filter(|&at| bytes[at] == b'\n') else {
                return start;
            };
            let row = &bytes[start..line_end];
            // A row with no more than separators and dashes may be an empty one or a rule.
            if !row
                .iter()
                .any(|&byte| byte.is_ascii_graphic() && byte != self.delimiter && byte != b'-')
            {
                return start;
            }
            *last_end = line_end - row.iter().rev().take_while(|byte| **byte == b'\r').count();
            marks.push(start as u32);
            for (cells, &end) in columns.iter_mut().zip(&self.ends) {
                match bytes[start..end] {
                    [0] => cells.push_shared(Kind::Nul, start..start),
                    _ => cells.push_shared(Kind::Bare, start..end),
                }
                start = end + 1;
            }
            start = line_end + 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::read::delimited::Dialect;
    use crate::read::layout::Grid;
    use crate::read::row::{Found, Row};

    #[test]
    fn it_splits_as_the_general_way_does() {
        let fields = ["a", "a", "", "longer than sixteen bytes", "é", " ", "\0"];
        let damage = [",", "\n", "\r\n", "\r", " ", "\0", "\""];
        let mut random = fastrand::Rng::with_seed(20);
        let mut taken = 0;
        for _ in 0..30_000 {
            let mut text = String::new();
            let width = random.usize(2..4);
            for field in 1..random.usize(..20) {
                text += fields[random.usize(..fields.len())];
                if random.u8(..8) == 0 {
                    text += damage[random.usize(..damage.len())];
                }
                text += if field % width == 0 { "\n" } else { "," };
            }
            let text = Arc::new(text);
            let table = Layout::Lines(Grid {
                dialect: Dialect::new(",", "\n", random.bool()),
                columns: Columns::Delimited,
                names: vec![String::new(); width],
                rule: None,
                keeps_empty_rows: false,
            });
            let mut columns = vec![Cells::within(&text, 0); width];
            let mut marks = Vec::new();
            let end = PlainRows::of(&table).unwrap().take(&text, 0, &mut columns, &mut marks);
            let mut row = Row::default();
            let mut at = 0;
            for (index, mark) in marks.into_iter().enumerate() {
                let Some((length, Found::Row)) = table.read_row(&text[at..], &mut row) else {
                    panic!("{text:?}")
                };
                let quick = columns.iter().map(|cells| (cells.kind(index), cells.text(index)));
                assert!(
                    mark as usize == at && quick.eq(row.cells.iter().map(|it| it.kind_and_text())),
                    "{text:?}"
                );
                at += length;
                taken += 1;
            }
            assert_eq!(at, end);
        }
        assert!(taken > 20_000, "{taken}");
    }
}
