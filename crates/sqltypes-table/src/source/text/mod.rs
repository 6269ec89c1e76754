//! Tables in text: delimited, drawn, reports and JSON.
//!
//! The start of the text settles its `layout`, by a `guess` where no option does. The rest is cut into
//! `pieces`, which workers `split` into rows.

mod delimited;
mod drawn;
mod fast_path;
mod footer;
mod guess;
mod json;
mod layout;
mod pieces;
mod report;
mod row;
mod split;

use sqltypes::Result;

use self::pieces::TextPieces;
use super::window::Window;
use super::{Opening, Original, Source};
use crate::input::Input;
use crate::schema::TableFacts;

pub(super) fn source(input: &mut Input, opening: Opening) -> Result<Source> {
    let Opening { table, reading, options } = opening;
    let mut window = Window::new(input, &table.place, options.clone())?;
    let start = guess::start_of(&mut window, reading)?;
    for notice in &start.guesses {
        options.reporter.tell(notice);
    }
    window.line_end = start.layout.line_end();
    let header = window.take(start.body).text[start.header].to_owned();
    let has_header = start.has_header;
    Ok(Source {
        table: TableFacts { has_header, ..table },
        fields: start.layout.fields(),
        doubtful_line: (!has_header).then_some(window.line),
        original: Original::Text(header),
        settings: start.layout.settings(),
        pieces: Box::new(TextPieces::new(window, start.layout, start.passed_over)),
    })
}
