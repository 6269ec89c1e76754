//! Guessing the separator and the terminator, and whether fields may be in quotes.

use std::collections::HashMap;

use super::header;
use super::line::Line;
use super::sample::Sample;
use crate::read::TextSettings;
use crate::read::delimited::Dialect;
use crate::read::row::Cell;

/// The first that scores best wins. `+|` is in Microsoft's AdventureWorks files.
const DELIMITERS: [&str; 5] = [",", "\t", ";", "+|", "|"];

/// The sample as one dialect splits it.
pub(super) struct Attempt<'a> {
    pub(super) dialect: Dialect,
    pub(super) lines: Vec<Line<'a>>,
    /// The commonest number of cells.
    pub(super) width: usize,
    /// Another separator that fits the sample too.
    pub(super) rival: Option<String>,
    score: Score,
}

/// How well a dialect fits. The first field that differs decides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// Whether it is a header and rows of one width, with every quote as RFC 4180 has it.
    is_regular: bool,
    lines_with_a_value: usize,
    /// How many lines in a thousand have the commonest width, unless that is 1.
    evenness: usize,
    width: usize,
}

/// `None` if the sample has no whole row yet.
pub(super) fn guess<'a>(sample: &Sample<'a>) -> Option<Attempt<'a>> {
    let mut attempts: Vec<_> =
        candidates(sample).into_iter().map(|dialect| Attempt::new(sample, dialect)).collect();
    let highest = (0..attempts.len()).rev().max_by_key(|&index| attempts[index].score)?;
    let mut best = attempts.remove(highest);
    let mut rival = attempts.into_iter().find(|other| other.fits_as_well_as(&best));
    if let Some(rival) =
        rival.as_mut().filter(|rival| rival.is_likelier_than(&best, sample.settings))
    {
        std::mem::swap(&mut best, rival);
    }
    if sample.settings.quotes.is_none() && !matches!(best.dialect.delimiter.as_str(), "," | ";") {
        let plain = Attempt::new(sample, Dialect { has_quotes: false, ..best.dialect.clone() });
        if !has_quotes(sample, &best, &plain) {
            best = plain;
        }
    }
    if best.lines.is_empty() && !sample.at_end {
        return None;
    }
    if sample.delimiter.is_none() && best.is_one_column(sample.settings) {
        return Some(Attempt::new(sample, Dialect { delimiter: String::new(), ..best.dialect }));
    }
    Some(Attempt { rival: rival.map(|rival| rival.dialect.delimiter), ..best })
}

fn candidates(sample: &Sample<'_>) -> Vec<Dialect> {
    let Sample { text, settings, .. } = sample;
    let mut delimiters = sample.delimiter.map_or(DELIMITERS.to_vec(), |given| vec![given]);
    let are_all_semicolons_in_ewkt = text.matches(';').count() == text.matches("SRID=").count();
    if sample.delimiter.is_none() && are_all_semicolons_in_ewkt {
        delimiters.retain(|delimiter| *delimiter != ";");
    }
    let terminator = settings.row_terminator.as_deref().unwrap_or(sample.line_end);
    let has_quotes = settings.quotes != Some(false);
    let mut all: Vec<_> =
        delimiters.iter().map(|it| Dialect::new(it, terminator, has_quotes)).collect();
    // AdventureWorks ends the rows that may hold line breaks with `&|`.
    let lines_that_show_it = if settings.header == Some(true) { 1 } else { usize::MAX };
    let mut lines = text[sample.start..].lines().take(lines_that_show_it);
    if settings.row_terminator.is_none() && lines.any(|line| line.ends_with("&|")) {
        all.extend(
            delimiters.iter().map(|it| Dialect::new(it, "&|\n", settings.quotes == Some(true))),
        );
    }
    all
}

/// Whether a file with tabs or bars has its fields in quotes. bcp writes those, and never quotes.
fn has_quotes(sample: &Sample<'_>, quoted: &Attempt<'_>, plain: &Attempt<'_>) -> bool {
    let mut quoted_cells =
        quoted.lines.iter().flat_map(|line| &line.cells).filter(|cell| cell.is_quoted());
    let is_cut_in_quotes = match &quoted.lines[..] {
        [before @ .., last] => {
            let lacks_line_end =
                last.span.end == sample.text.len() && !sample.text.ends_with(['\r', '\n']);
            last.is_broken && lacks_line_end && before.iter().all(Line::is_well_formed)
        }
        [] => false,
    };
    if is_cut_in_quotes {
        return true;
    }
    if !plain.is_like_bcp(sample.settings) {
        return plain.score <= quoted.score;
    }
    let needs_quotes = |cell: &Cell<'_>| {
        let text = cell.text();
        text.is_empty()
            || text.contains(['"', '\r', '\n', '\0'])
            || text.contains(&quoted.dialect.delimiter)
    };
    let is_well_formed = quoted.lines.iter().all(Line::is_well_formed);
    quoted.score > plain.score
        || is_well_formed && quoted.score == plain.score && quoted_cells.any(needs_quotes)
}

impl<'a> Attempt<'a> {
    fn new(sample: &Sample<'a>, dialect: Dialect) -> Self {
        let lines = sample.lines(&dialect);
        let (width, lines_of_that_width) = commonest_width(&lines);
        let is_even = width > 1 && lines_of_that_width == lines.len();
        let may_have_header = lines.len() > 1 && !lines[0].is_data(sample.settings);
        // If the user says that the first line is the header, a dialect must split that too.
        let misses_header = sample.settings.header == Some(true)
            && lines.first().is_some_and(|it| it.cells.len() == 1);
        let is_table = width > 1 && !misses_header;
        let score = Score {
            is_regular: is_even && may_have_header && lines.iter().all(Line::is_well_formed),
            lines_with_a_value: lines.iter().filter(|line| line.has_value()).count(),
            evenness: if is_table { 1000 * lines_of_that_width / lines.len() } else { 0 },
            width: if is_table { width } else { 1 },
        };
        Self { dialect, lines, width, rival: None, score }
    }

    /// Whether another separator than the best one also makes rows of one width, and spoils no value.
    fn fits_as_well_as(&self, best: &Self) -> bool {
        let [own, other] = [self, best].map(|attempt| attempt.dialect.delimiter.as_str());
        let is_well_formed = |attempt: &Self| attempt.lines.iter().all(Line::is_well_formed);
        let is_another = !own.contains(other) && !other.contains(own);
        let is_even = self.score.evenness == 1000 && best.width > 1;
        let keeps_values = self.score.lines_with_a_value >= best.score.lines_with_a_value;
        let has_same_rows = self.dialect.terminator == best.dialect.terminator;
        let keeps_quotes = is_well_formed(self) || !is_well_formed(best);
        is_another && is_even && keeps_values && has_same_rows && keeps_quotes
    }

    /// Chooses between two separators that both fit. The wrong one joins values into what may look like
    /// the words of a header, and so can have the better score.
    fn is_likelier_than(&self, best: &Self, settings: &TextSettings) -> bool {
        let starts_with_data =
            |attempt: &Self| attempt.lines.first().is_some_and(|it| it.is_data(settings));
        match (self.dialect.delimiter.as_str(), best.dialect.delimiter.as_str()) {
            (_, ",") if self.has_commas_in_its_text() => true,
            (",", _) if best.has_commas_in_its_text() => false,
            _ => settings.header != Some(true) && starts_with_data(self) && !starts_with_data(best),
        }
    }

    /// Whether the commas in its cells look like part of their text, and not like separators.
    fn has_commas_in_its_text(&self) -> bool {
        let mut texts = self.lines.iter().flat_map(|line| &line.cells).map(Cell::text);
        if self.dialect.delimiter == "\t" {
            // Text hardly ever has a tab in each row, unless that lines up the next field.
            return !texts.any(|text| text.ends_with(','));
        }
        texts.all(|text| {
            is_decimal_with_comma(text) || text.split(',').skip(1).all(|it| it.starts_with(' '))
        })
    }

    /// Whether it is plainly CSV or TSV, so that no other form needs to be tried.
    pub(super) fn is_regular(&self) -> bool {
        self.score.is_regular && matches!(self.dialect.delimiter.as_str(), "," | ";" | "\t")
    }

    fn is_one_column(&self, settings: &TextSettings) -> bool {
        let unsplit = self.lines.iter().take_while(|line| line.cells.len() <= 1).count();
        let (top, rest) = self.lines.split_at(unsplit);
        // A header with no separator gives one column, unless it is plainly the title of a table.
        let is_table = rest.len() > 1 && rest.iter().all(|line| line.cells.len() == self.width);
        let has_sign_of_table =
            is_table || rest.iter().any(Line::has_value) || !settings.requests.is_empty();
        rest.is_empty() || settings.header == Some(true) && !top.is_empty() && !has_sign_of_table
    }

    /// bcp writes no header and no `0x`, and it would be chance if each row had a field in quotes.
    fn is_like_bcp(&self, settings: &TextSettings) -> bool {
        let mut cells = self.lines.iter().flat_map(|line| &line.cells);
        let has_hex_prefix =
            cells.any(|cell| cell.text().trim_start_matches('"').starts_with("0x"));
        let has_opening_quote =
            |line: &Line<'_>| line.cells.iter().any(|cell| cell.text().starts_with('"'));
        let quotes_every_row = self.lines.len() > 1 && self.lines.iter().all(has_opening_quote);
        let has_header = header::find(&self.lines, self.width, settings).is_header;
        !(settings.is_encoded || has_header || has_hex_prefix || quotes_every_row)
    }
}

/// Whether the text has one comma, with a digit on each side, as `50,94 €` has.
fn is_decimal_with_comma(text: &str) -> bool {
    let Some((whole, fraction)) = text.split_once(',') else { return false };
    let is_digit = |character: char| character.is_ascii_digit();
    whole.ends_with(is_digit) && fraction.starts_with(is_digit) && !fraction.contains(',')
}

/// The commonest number of cells, and how many lines have it. A line with a value counts twice.
fn commonest_width(lines: &[Line<'_>]) -> (usize, usize) {
    let mut votes = HashMap::new();
    for line in lines.iter().filter(|line| !line.is_broken) {
        *votes.entry(line.cells.len()).or_insert(0) += 1 + usize::from(line.has_value());
    }
    let commonest = votes.into_iter().max_by_key(|&(width, votes)| (votes, width));
    let width = commonest.map_or_else(
        || lines.first().map_or(0, |line| line.cells.len().max(1)),
        |(width, _)| width,
    );
    (width, lines.iter().filter(|line| !line.is_broken && line.cells.len() == width).count())
}
