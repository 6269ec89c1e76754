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
mod settings;
mod split;
mod window;

use std::sync::Arc;

use sqltypes::Result;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::schema::TableFacts;
use sqltypes_table_batch::source::{Opening, Original, Source, TableFile, Types};

use self::pieces::TextPieces;
use self::window::Window;

pub use self::settings::{Request, TextSettings};

/// A file that is one table in text.
pub struct TextFile {
    settings: Arc<TextSettings>,
    may_be_json: bool,
}

impl TextFile {
    /// `start` has the input's first bytes.
    pub fn new(start: &[u8], settings: TextSettings) -> Self {
        Self { settings: Arc::new(settings), may_be_json: start.contains(&b'{') }
    }
}

impl TableFile for TextFile {
    fn types(&self) -> Types {
        if self.may_be_json { Types::OfCells } else { Types::OfFields }
    }

    fn source(&mut self, _: usize, input: &mut Input, opening: Opening) -> Result<Source> {
        source(input, self.settings.clone(), opening)
    }
}

pub(crate) fn source(
    input: &mut Input,
    settings: Arc<TextSettings>,
    opening: Opening,
) -> Result<Source> {
    let Opening { table, reading, reporter } = opening;
    let mut window = Window::new(input, &table.place, settings, reporter.clone())?;
    let start = guess::start_of(&mut window, reading)?;
    for notice in &start.guesses {
        reporter.tell(notice);
    }
    window.line_end = start.layout.line_end();
    let header = window.take(start.body).text[start.header].to_owned();
    let has_header = start.has_header;
    Ok(Source {
        table: TableFacts { has_header, ..table },
        fields: start.layout.fields(),
        doubtful_line: (!has_header).then_some(window.line),
        original: Original::Text(header),
        used_options: start.layout.used_options(),
        pieces: Box::new(TextPieces::new(
            window,
            start.layout,
            start.passed_over,
            reading.keeps_originals,
        )),
    })
}
