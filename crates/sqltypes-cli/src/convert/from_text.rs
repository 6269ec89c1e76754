//! Converting a table that is text.

use std::io::{Read, Write};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use smallvec::SmallVec;
use sqltypes::Output as Value;
use sqltypes::cell::Raw;
use sqltypes_core::internal::excerpt;

use super::args::OnError;
use super::cell::Cell;
use super::parallel::map_in_order;
use super::plan::Plan;
use super::render::Renderer;
use super::sink::{Batch, Sink};
use super::table::{Found, Row, Start, Table, sniff};
use super::tally::{Tally, about_cell};
use super::{Job, Outputs, geoparquet};
use crate::failure::{Failure, Result, say};
use crate::text_input::{MIB, TextInput};

/// About how much text a worker takes at a time.
const PIECE: usize = 128 * 1024;

pub(super) fn convert(job: &Job<'_>, source: impl Read, outputs: Outputs) -> Result<()> {
    let input = TextInput::new(source, job.args.reading.encoding);
    let mut pieces = Pieces {
        job,
        input,
        text: String::new(),
        line: 1,
        at_end: false,
        damage: None,
        last_mark: ' ',
    };
    let Start { table, header, body, titles } = pieces.start()?;
    if titles > 0 {
        say(format_args!(
            "note: {titles} line(s) above the table are taken for a title; --skip-lines overrides that"
        ));
    }
    let mut rejects = outputs.rejects.map(|out| (out, Some(pieces.text[header].to_owned())));
    pieces.line += table.count_lines(&pieces.text[..body]);
    pieces.text.drain(..body);

    let sample = Sample::of(&table, &pieces.text, pieces.at_end);
    let mut plan = Plan::new(job, &table.names, |column| sample.column(column))?;
    drop(sample);
    let fields = plan.columns.iter().map(geoparquet::field).collect();
    let mut sink = Sink::new(job, &plan, outputs.rows, table.has_header, fields, job.size)?;
    let first_line = pieces.line;
    map_in_order(
        job.args.threads,
        || {
            let Some(piece) = pieces.next(&table)? else { return Ok(None) };
            if plan.is_learning() {
                let sample = Sample::of(&table, &piece.text, true);
                plan.learn(|column| sample.column(column));
            }
            Ok(Some((piece, plan.clone())))
        },
        |(piece, plan)| (Worker::new(job, &table, &piece, first_line).run(plan), piece.spelling),
        |(batch, spelling)| {
            let rows = sink.take(batch)?;
            if let Some((out, header)) = rejects.as_mut().filter(|_| !rows.is_empty()) {
                let mark = if spelling.has_mark { "\u{FEFF}" } else { "" };
                let start =
                    header.take().map(|header| mark.to_owned() + &header).unwrap_or_default();
                out.write_all(&spelling.encode(&(start + &rows)))?;
            }
            Ok(())
        },
    )?;
    if pieces.input.is_guess() {
        say(
            "note: the input is not UTF-8, and was read as Windows-1252; --encoding overrides that",
        );
    }
    sink.finish(&plan, rejects.map(|(out, _)| out))
}

/// How the input is encoded, so that rejects can be too.
#[derive(Clone, Copy)]
struct Spelling {
    encoding: &'static Encoding,
    has_mark: bool,
}

impl Spelling {
    fn encode(self, text: &str) -> Vec<u8> {
        match self.encoding {
            it if it == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            it if it == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            other => other.encode(text).0.into(),
        }
    }
}

/// Some whole rows.
struct Piece {
    text: String,
    line: u64,
    progress: u64,
    spelling: Spelling,
}

/// Cuts the input into pieces.
struct Pieces<'a> {
    job: &'a Job<'a>,
    input: TextInput<'a>,
    /// What has been read and not yet handed out, and the line that it starts on.
    text: String,
    line: u64,
    at_end: bool,
    /// Why nothing more can be read. It is told after the rows before it.
    damage: Option<Failure>,
    /// The last character handed out that is not white space.
    last_mark: char,
}

impl Pieces<'_> {
    fn read_to(&mut self, length: usize) {
        while self.text.len() < length && !self.at_end && self.damage.is_none() {
            match self.input.read_into(&mut self.text) {
                Ok(more) => self.at_end = !more,
                Err(failure) => self.damage = Some(failure),
            }
        }
    }

    /// Reads on, since `text` has no whole row. Doubling keeps the repeated scans linear.
    fn read_more(&mut self) -> Result<()> {
        let limit = self.job.args.reading.max_row_size;
        if let Some(failure) = self.damage.take() {
            let line = self.line + self.text.matches('\n').count() as u64;
            return Err(failure.at(format_args!("{}, line {line}", self.job.name)));
        }
        if self.text.len() > usize::from(limit) * MIB {
            let message = format!(
                "the row passes the limit of {limit} MiB; a quote may be open, or else raise --max-row-size"
            );
            return Err(
                Failure::Data(message).at(format_args!("{}, line {}", self.job.name, self.line))
            );
        }
        self.read_to((2 * self.text.len()).max(PIECE).min(usize::from(limit) * MIB + 1));
        Ok(())
    }

    fn start(&mut self) -> Result<Start> {
        self.read_to(usize::from(self.job.args.reading.sample_size) * MIB);
        loop {
            // Guessing reads the text several times, so it waits until there is a row's end.
            let mark =
                self.job.args.reading.row_terminator.as_ref().and_then(|it| it.bytes().last());
            let may_have_row = self.at_end
                || memchr::memchr3(b'\n', b'\r', mark.unwrap_or(b'}'), self.text.as_bytes())
                    .is_some();
            let start =
                may_have_row.then(|| sniff(&self.text, self.at_end, self.job.args)).flatten();
            match start.transpose().map_err(|message| Failure::Data(message).at(&self.job.name))? {
                Some(start)
                    if start.table.names.is_empty()
                        && !start.table.is_json_array()
                        && self.text.trim().is_empty() =>
                {
                    return Err(Failure::data("the input is empty").at(&self.job.name));
                }
                Some(start) => return Ok(start),
                None => self.read_more()?,
            }
        }
    }

    fn next(&mut self, table: &Table) -> Result<Option<Piece>> {
        self.read_to(PIECE);
        let length = loop {
            match if self.at_end { self.text.len() } else { table.whole_rows(&self.text) } {
                0 if self.at_end && table.is_json_array() && self.last_mark != ']' => {
                    return Err(Failure::data(
                        "the JSON array is not closed; the file may be cut short",
                    )
                    .at(&self.job.name));
                }
                0 if self.at_end => return Ok(None),
                0 => self.read_more()?,
                length => break length,
            }
        };
        let rest = self.text.split_off(length);
        let (text, line) = (std::mem::replace(&mut self.text, rest), self.line);
        self.line += table.count_lines(&text);
        self.last_mark = text.trim_end().chars().next_back().unwrap_or(self.last_mark);
        let spelling =
            Spelling { encoding: self.input.encoding(), has_mark: self.input.has_mark() };
        Ok(Some(Piece { text, line, progress: self.input.bytes_read, spelling }))
    }
}

/// The cells that are not blank, by column.
struct Sample<'a>(Vec<Vec<Cell<'a>>>);

impl<'a> Sample<'a> {
    fn of(table: &Table, mut text: &'a str, at_end: bool) -> Self {
        let (mut columns, mut row) = (vec![Vec::new(); table.names.len()], Row::default());
        while let Some((length, found)) = table.read_row(text, at_end, &mut row) {
            for (column, cell) in
                columns.iter_mut().zip(row.cells.drain(..)).filter(|_| matches!(found, Found::Row))
            {
                if column.len() < sqltypes::cell::SAMPLE_VALUES
                    && cell.raw(false).is_some_and(Raw::has_content)
                {
                    column.push(cell);
                }
            }
            text = &text[length..];
        }
        Self(columns)
    }

    fn column(&self, column: usize) -> Vec<Raw<'_>> {
        self.0[column].iter().filter_map(|cell| cell.raw(false)).collect()
    }
}

/// Converts the rows of one piece.
struct Worker<'a> {
    job: &'a Job<'a>,
    table: &'a Table,
    piece: &'a Piece,
    /// The table's first line after any header.
    first_line: u64,
    /// Where the present row's own text starts.
    offset: usize,
    /// For each output column that passes through, its source.
    passed: Vec<Option<usize>>,
    tally: Tally,
}

/// What became of a row.
#[derive(PartialEq)]
enum Outcome {
    Good,
    Nulled,
    Skipped,
}

impl<'a> Worker<'a> {
    fn new(job: &'a Job<'a>, table: &'a Table, piece: &'a Piece, first_line: u64) -> Self {
        Self {
            job,
            table,
            piece,
            first_line,
            offset: 0,
            passed: Vec::new(),
            tally: Tally::default(),
        }
    }

    fn run(mut self, mut plan: Plan) -> Batch<String> {
        let (text, table) = (self.piece.text.as_str(), self.table);
        self.passed.extend(
            plan.columns.iter().map(|column| column.converter.is_none().then_some(column.source)),
        );
        let mut renderer = Renderer::new(self.job, &plan, text.len() + text.len() / 4);
        let (mut row, mut end, mut rejects, mut failure) = (Row::default(), 0, String::new(), None);
        while let Some((length, found)) =
            table.read_row(&text[end..], true, &mut row).filter(|_| failure.is_none())
        {
            let own_text = table.own_text(&text[end..end + length]);
            end += length;
            self.offset = end - own_text.len();
            let outcome = match (found, row.extras.first()) {
                (Found::Nothing, _) => continue,
                (Found::Fault(fault), _) => self.bad_row(&fault),
                (Found::Row, Some((key, _))) if !renderer.takes_extras() => self.bad_row(&format!(
                    "the key {} is in none of the first rows; raise --sample-size",
                    excerpt(key)
                )),
                (Found::Row, _) => self.row(&row, &mut plan, &mut renderer),
            };
            match outcome {
                Ok(Outcome::Good) => {}
                Ok(outcome) => {
                    self.tally.skipped += u64::from(outcome == Outcome::Skipped);
                    if self.job.args.rejects.is_some() {
                        rejects.extend([own_text, if table.has_bare_rows() { "\n" } else { "" }]);
                    }
                }
                Err(stop) => failure = Some(stop),
            }
        }
        Batch {
            body: renderer.finish(),
            tally: self.tally,
            rejects,
            failure,
            progress: self.piece.progress,
        }
    }

    #[inline]
    fn row(&mut self, row: &Row<'_>, plan: &mut Plan, renderer: &mut Renderer) -> Result<Outcome> {
        let (mut cells, mut nulls, mut nulled) = (SmallVec::<[Cell<'_>; 2]>::new(), 0, 0);
        for column in &mut plan.columns {
            let Some(converter) = &mut column.converter else { continue };
            let cell = &row.cells[column.source];
            let output = match cell.raw(self.job.args.encode).map(|raw| converter.convert(raw)) {
                None => Value::Null,
                Some(Ok(converted)) => {
                    for warning in converted.warnings {
                        self.tally.warnings += 1;
                        self.note(|this| this.about(column.source, warning));
                    }
                    converted.output
                }
                Some(Err(error)) => {
                    self.fault(|this| this.about(column.source, this.with_header_hint(&error)))?;
                    if self.job.args.on_error() == OnError::Skip {
                        return Ok(Outcome::Skipped);
                    }
                    nulled += 1;
                    cells.push(Cell::Null);
                    continue;
                }
            };
            nulls += u64::from(matches!(output, Value::Null));
            cells.push(output.into());
        }
        let mut converted = cells.iter();
        let all = self
            .passed
            .iter()
            .filter_map(|source| source.map_or_else(|| converted.next(), |it| row.cells.get(it)));
        renderer.row(all, &row.extras)?;
        self.tally.rows += 1;
        self.tally.nulls += nulls;
        self.tally.nulled += nulled;
        Ok(if nulled > 0 { Outcome::Nulled } else { Outcome::Good })
    }

    /// A row without its cells has nothing to make NULL, so going on means skipping it.
    fn bad_row(&mut self, fault: &str) -> Result<Outcome> {
        self.fault(|this| format!("{}, line {}: {fault}", this.job.name, this.line()))
            .map(|()| Outcome::Skipped)
    }

    fn fault(&mut self, message: impl FnOnce(&Self) -> String) -> Result<()> {
        if self.job.args.on_error() == OnError::Stop {
            return Err(Failure::Data(message(self)));
        }
        self.note(message);
        Ok(())
    }

    /// Only messages that will be shown are made, since finding the line takes a scan.
    fn note(&mut self, message: impl FnOnce(&Self) -> String) {
        let mut tally = std::mem::take(&mut self.tally);
        tally.note(|| message(self));
        self.tally = tally;
    }

    fn line(&self) -> u64 {
        self.piece.line + self.table.count_lines(&self.piece.text[..self.offset])
    }

    fn about(&self, column: usize, what: impl std::fmt::Display) -> String {
        about_cell(
            &self.job.name,
            format_args!("line {}", self.line()),
            &self.table.names,
            column,
            what,
        )
    }

    fn with_header_hint(&self, error: &sqltypes::Error) -> String {
        let may_be_header = !self.table.has_header
            && self.line() == self.first_line
            && error.kind() == sqltypes::ErrorKind::Syntax;
        format!(
            "{error}{}",
            if may_be_header { "; if this row names the columns, give --header" } else { "" }
        )
    }
}
