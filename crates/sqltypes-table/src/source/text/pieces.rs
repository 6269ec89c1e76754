//! Cutting a text into pieces of whole rows.

use sqltypes::{Error, Result};
use sqltypes_core::{bail, error};

use super::decoding::is_binary;
use super::layout::Table;
use super::sniff::{Start, sniff};
use super::window::{PIECE, Piece, Window};

pub(super) struct Pieces {
    pub(super) window: Window,
    /// The last character handed out that is not white space.
    last_mark: char,
}

impl Pieces {
    pub(super) fn new(window: Window) -> Self {
        Self { window, last_mark: ' ' }
    }

    pub(super) fn start(&mut self) -> Result<Start> {
        let window = &mut self.window;
        window.read_to(window.options.sample_bytes());
        if is_binary(&window.text)
            && window.options.delimiter.is_none()
            && window.options.row_terminator.is_none()
        {
            bail!(
                Malformed,
                "{}: this is a binary file, not a table in text; for bcp's native form, give the option format_file",
                window.name
            );
        }
        loop {
            // Guessing reads the text several times, so it waits until there is a row's end.
            let mark = window.options.row_terminator.as_ref().and_then(|it| it.bytes().last());
            let may_have_row = window.at_end
                || memchr::memchr3(b'\n', b'\r', mark.unwrap_or(b'}'), window.text.as_bytes())
                    .is_some();
            let start =
                may_have_row.then(|| sniff(&window.text, window.at_end, &window.options)).flatten();
            match start.transpose().map_err(|error: Error| error.within(&window.name))? {
                Some(start) if start.table.names.is_empty() && window.text.trim().is_empty() => {
                    bail!(Truncated, "{}: the input is empty", window.name)
                }
                Some(start) => {
                    window.line_end = start.table.line_end();
                    return Ok(start);
                }
                None => window.read_more()?,
            }
        }
    }

    pub(super) fn next(&mut self, table: &Table) -> Result<Option<Piece>> {
        let window = &mut self.window;
        window.read_to(PIECE);
        let length = loop {
            let end =
                window.text.trim_start_matches(super::json::is_between_items).strip_prefix(']');
            let is_whole = window.at_end && table.wrapper().is_none();
            match (
                if is_whole { window.text.len() } else { table.whole_rows(&window.text) },
                table.wrapper().zip(end),
            ) {
                (0, Some((wrapper, end))) if window.at_end => {
                    return wrapper
                        .check_end(end)
                        .map(|()| None)
                        .map_err(|why| error!(Malformed, "{}: {why}", window.name));
                }
                (0, _)
                    if window.at_end
                        && (table.wrapper().is_some()
                            || table.is_json_array() && self.last_mark != ']') =>
                {
                    bail!(
                        Truncated,
                        "{}: the JSON array is not closed; the file may be cut short",
                        window.name
                    )
                }
                (0, _) if window.at_end => return Ok(None),
                (0, _) => window.read_more()?,
                (length, _) => break length,
            }
        };
        let piece = window.take(length);
        self.last_mark = piece.text.trim_end().chars().next_back().unwrap_or(self.last_mark);
        Ok(Some(piece))
    }
}
