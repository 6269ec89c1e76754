//! Telling a table's titles, header and data apart.

use std::cmp::Reverse;

use super::line::{Line, is_data, is_value};
use crate::read::TextSettings;

/// How many lines of titles there may be.
const MAX_TITLES: usize = 30;

/// The line that a table starts with. Those above it are titles.
#[derive(Clone, Copy)]
pub(super) struct FirstLine {
    pub(super) index: usize,
    pub(super) is_header: bool,
    /// Whether it could just as well be the other kind of line.
    pub(super) is_doubtful: bool,
}

pub(super) fn find(lines: &[Line<'_>], width: usize, settings: &TextSettings) -> FirstLine {
    let candidates = if settings.skip_lines.is_some() { 1 } else { MAX_TITLES };
    let search = Search { top: &lines[..lines.len().min(candidates)], lines, width, settings };
    let sure = |index, is_header| FirstLine { index, is_header, is_doubtful: false };
    let named = search.line_with_requested_names();
    match (settings.header, named) {
        (None | Some(true), Some(index)) => sure(index, true),
        (Some(is_header), _) => sure(search.first_that_can_be_a_row(), is_header),
        (None, None) => match search.likeliest_header() {
            // A header may have years or dates as names, so no row is surely not one.
            None => FirstLine { is_doubtful: true, ..sure(search.first_full_line(), false) },
            Some(index) if search.stands_above_data(index) => sure(index, true),
            Some(index) => FirstLine {
                index,
                is_header: !search.lacks_name_for_values(index),
                is_doubtful: true,
            },
        },
    }
}

struct Search<'a> {
    lines: &'a [Line<'a>],
    /// The lines that may be the first of the table.
    top: &'a [Line<'a>],
    width: usize,
    settings: &'a TextSettings,
}

impl Search<'_> {
    fn is_data(&self, line: &Line<'_>) -> bool {
        line.is_data(self.settings)
    }

    /// A line with no separator cannot be a part of a wider table.
    fn first_that_can_be_a_row(&self) -> usize {
        let is_title =
            |line: &Line<'_>| self.width > 1 && line.cells.len() == 1 && !line.has_value();
        self.top.iter().position(|line| !is_title(line)).unwrap_or(0)
    }

    /// Excel pads a title with separators.
    fn first_full_line(&self) -> usize {
        let is_title = |line: &Line<'_>| {
            self.width > 1 && line.filled() < 2 && !line.is_broken && !self.is_data(line)
        };
        self.top.iter().position(|line| !is_title(line)).unwrap_or(0)
    }

    fn line_with_requested_names(&self) -> Option<usize> {
        let by_name = self.settings.requests.iter().filter(|request| request.index().is_none());
        let names: Vec<&str> = by_name.map(|request| request.name.as_str()).collect();
        if names.is_empty() {
            return None;
        }
        // A title may be just the name of a column.
        let has_fuller_words = self.top.iter().any(|line| line.filled() > 1 && !self.is_data(line));
        self.top.iter().position(|line| {
            let is_wide_enough =
                line.cells.len() >= self.width.min(2) && (line.filled() > 1 || !has_fuller_words);
            is_wide_enough && names.iter().all(|name| line.has_name(name))
        })
    }

    /// A line of plain words above the first value.
    fn likeliest_header(&self) -> Option<usize> {
        let has_value =
            |line: &Line<'_>| line.has_value() || line.has_requested_value(self.settings);
        let first_value = self.top.iter().position(has_value);
        let is_words = |index: &usize| {
            let line = &self.top[*index];
            line.filled() * 2 >= self.width && !self.is_data(line)
        };
        let above_values = 0..first_value.unwrap_or(self.top.len());
        if self.width == 1 {
            // With one column, only a value shows that more than one line of words is above the rows.
            let mut words = above_values.take_while(is_words);
            return if first_value.is_some() { words.last() } else { words.next() };
        }
        let is_mostly_filled =
            |line: &Line<'_>| line.cells.len() >= self.width && line.filled() * 2 > self.width;
        // A line of words below a full row of data is data itself.
        let above_data = above_values.take_while(|&index| {
            !(is_mostly_filled(&self.top[index]) && self.is_data(&self.top[index]))
        });
        let words: Vec<usize> = above_data.filter(is_words).collect();
        let fullest =
            words.iter().copied().min_by_key(|&index| Reverse(self.top[index].filled()))?;
        let first_full = words
            .iter()
            .copied()
            .find(|&index| is_mostly_filled(&self.top[index]))
            .unwrap_or(fullest);
        let only_fullest_fits =
            self.stands_above_data(fullest) && !self.stands_above_data(first_full);
        Some(if only_fullest_fits { fullest } else { first_full })
    }

    /// Whether one of its words has nothing but data below it.
    fn stands_above_data(&self, index: usize) -> bool {
        let named_columns =
            self.lines[index].cells.iter().enumerate().filter(|(_, cell)| !cell.is_blank());
        let rows = self.rows_below(index);
        named_columns.map(|(column, _)| column).any(|column| {
            let mut below = rows
                .clone()
                .filter_map(|line| line.cells.get(column))
                .filter(|cell| !cell.is_blank());
            let has_values = below.clone().any(is_value);
            has_values || below.clone().next().is_some() && below.all(is_data)
        })
    }

    /// Whether it is blank above a column of values, as a row with a NULL would be.
    fn lacks_name_for_values(&self, index: usize) -> bool {
        let blank_columns =
            self.lines[index].cells.iter().enumerate().filter(|(_, cell)| cell.is_blank());
        blank_columns.map(|(column, _)| column).any(|column| {
            let is_requested =
                self.settings.requests.iter().any(|request| request.index() == Some(column));
            is_requested
                || self.rows_below(index).any(|line| line.cells.get(column).is_some_and(is_value))
        })
    }

    fn rows_below(&self, index: usize) -> impl Iterator<Item = &Line<'_>> + Clone {
        self.lines[index + 1..].iter().take(MAX_TITLES)
    }
}
