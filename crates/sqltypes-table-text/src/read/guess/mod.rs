//! Settling from its first rows how a text holds its table. An option always beats a guess.

mod binary;
mod dialect;
mod header;
mod line;
mod ruled;
mod sample;
mod separated;

use std::ops::Range;

use sqltypes::{Error, Result};
use sqltypes_core::message::hint;
use sqltypes_core::{bail, error};
use sqltypes_table_batch::batch::passed_over::PassedOver;
use sqltypes_table_batch::needs::Reading;
use sqltypes_table_batch::notice::{Notice, NoticeKind, counted};
use sqltypes_table_batch::table_name::same_name;

use self::binary::{is_binary, is_no_header};
use self::sample::{Head, Sample};
use super::TextSettings;
use super::json::Objects;
use super::json::items::Items;
use super::json::wrapper::Wrapper;
use super::layout::Layout;
use super::row::MAX_COLUMNS;
use super::window::Window;
use crate::read::json::surroundings::Preface;

/// All that comes before a table's rows.
pub(super) struct Start {
    pub(super) layout: Layout,
    pub(super) has_header: bool,
    /// Where the header is. A file of rejects starts with it, so that it can be read again.
    pub(super) header: Range<usize>,
    /// Where the rows begin.
    pub(super) body: usize,
    pub(super) passed_over: PassedOver,
    /// The guesses that the user should hear of.
    pub(super) guesses: Vec<Notice>,
}

pub(super) fn start_of(window: &mut Window, reading: Reading) -> Result<Start> {
    let settings = window.settings.clone();
    window.read_to(settings.limits.sample_bytes);
    let may_be_binary = settings.delimiter.is_none() && settings.row_terminator.is_none();
    if may_be_binary && is_binary(&window.text) {
        return Err(not_text(window));
    }
    let may_have_preface = settings.delimiter.is_none() && settings.skip_lines.is_none();
    let preface = may_have_preface.then(|| Preface::of(&window.text)).flatten();
    if let Some(preface) = &preface {
        window.take(preface.length);
        if preface.is_fenced {
            window.end_at_fence();
        }
    }
    let mut start = loop {
        // Guessing reads the text several times, so it does not start until at least one row has
        // ended.
        let last_of_terminator = settings.row_terminator.as_ref().and_then(|it| it.bytes().last());
        let row_end = memchr::memchr3(
            b'\n',
            b'\r',
            last_of_terminator.unwrap_or(b'}'),
            window.text.as_bytes(),
        );
        if window.at_end || row_end.is_some() {
            let guessed = guess(&window.text, window.at_end, reading, &settings);
            if let Some(start) = guessed.map_err(|error| error.within(&window.place))? {
                break start;
            }
        }
        window.read_more()?;
    };
    start.passed_over.comments = preface.map_or(0, |preface| preface.lines);
    let has_no_rows = window.at_end && window.text[start.body..].trim().is_empty();
    if may_be_binary && has_no_rows && is_no_header(&window.text, window.encoding()) {
        return Err(not_text(window));
    }
    match start.layout.width() {
        0 if window.text.trim().is_empty() => {
            bail!(Truncated, "{}: the input is empty", window.place)
        }
        ..=MAX_COLUMNS => Ok(start),
        _ => bail!(Limit, "{}: the table passes the limit of {MAX_COLUMNS} columns", window.place),
    }
}

fn not_text(window: &Window) -> Error {
    error!(Malformed, "{}: this is a binary file, not a table in text", window.place)
        .with_hint(hint("for bcp's native form, give {}", "format_file"))
}

/// `None` if `text` has no whole row yet.
fn guess(
    text: &str,
    at_end: bool,
    reading: Reading,
    settings: &TextSettings,
) -> Result<Option<Start>> {
    let line_end = if !text.contains('\n') && text.contains('\r') { "\r" } else { "\n" };
    let skipped = text.split_inclusive(line_end).take(settings.skip_lines.unwrap_or(0));
    let start = skipped.map(str::len).sum();
    let delimiter = settings.delimiter.as_deref();
    let mut sample = Sample { text, start, at_end, line_end, delimiter, settings };
    if let Some((items, gap)) = Items::of(&text[start..]).filter(|_| delimiter.is_none()) {
        return json_start(&sample, items, gap, reading);
    }
    let preambles = sample.pass_preambles();
    let Some(guessed) = dialect::guess(&sample) else { return Ok(None) };
    let may_be_report =
        sample.delimiter.is_none() && settings.header != Some(false) && !guessed.is_regular();
    let report = may_be_report.then(|| ruled::head(&sample)).flatten();
    let head = report.unwrap_or_else(|| separated::head(&sample, guessed));
    Ok(Some(lines_start(head, preambles)))
}

fn lines_start(head: Head, preambles: u64) -> Start {
    let mut guesses = Vec::new();
    if head.titles > 0 {
        let text = format!("{} above the table taken for a title", counted(head.titles, "line"));
        guesses.push(
            Notice::new(NoticeKind::Guess, text).with_hint(hint("{} overrides that", "skip_lines")),
        );
    }
    guesses.extend(head.doubts);
    Start {
        layout: Layout::Lines(head.grid),
        has_header: head.header.is_some(),
        header: head.header.unwrap_or_default(),
        body: head.body,
        passed_over: PassedOver { preambles, ..head.passed_over },
        guesses,
    }
}

/// The first item may start `gap` bytes into the sample.
fn json_start(
    sample: &Sample<'_>,
    items: Items,
    gap: usize,
    reading: Reading,
) -> Result<Option<Start>> {
    let Sample { text, start, at_end, settings, .. } = *sample;
    let wrapper = Wrapper::find(&text[start..], settings);
    let (items, body) = match &wrapper {
        Some(wrapper) => (Items::Wrapped, start + wrapper.body),
        None => (items, start + gap),
    };
    // An id that is to be converted must be among the columns that a request can name.
    let is_id_asked_for = settings.requests.iter().any(|request| same_name(&request.name, "id"));
    let wants_ids_apart = reading.feature_ids_apart && !is_id_asked_for;
    let objects = Objects::sampling(&text[body..], at_end, items, wrapper, wants_ids_apart)?;
    Ok(objects.map(|objects| Start {
        layout: Layout::Json(objects),
        has_header: true,
        header: 0..0,
        body,
        passed_over: PassedOver::default(),
        guesses: Vec::new(),
    }))
}
