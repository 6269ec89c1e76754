//! The first reading: finding a script's tables and where their rows are, and passing over all else.

mod catalog;
mod draft;
mod flow;
mod inserts;
mod merges;
mod scanner;
mod session;
pub(crate) mod sniff;
mod statements;
mod window;

use std::io::Read;

use sqltypes_core::text::TextInput;
use sqltypes_core::{Error, ErrorKind, OtherObject, Result};

use self::flow::Guards;
use self::scanner::Scanner;
use self::session::Session;
use self::window::{TextSource, Window};
use crate::script::Reading;
use crate::table::Contents;
use crate::warning::{Warning, WarningKind};

pub(crate) struct Scanned {
    pub(crate) tables: Vec<Contents>,
    pub(crate) others: Vec<OtherObject>,
    /// Why there may be more than this.
    pub(crate) damage: Option<Error>,
}

pub(crate) fn scan(file: &mut dyn Read, reading: Reading) -> Result<Scanned> {
    let input = TextInput::new(file, reading.code_page);
    let window = Window::new(TextSource::File(input.into()), 1, reading.max_row_size);
    let mut session = Session::default();
    let mut scanner = Scanner::new(window, &mut session, Guards::default());
    let damage = scanner.run().err();
    let TextSource::File(input) = scanner.window.source() else {
        unreachable!("it was made from a file")
    };
    let encoding = input.encoding();
    let mut warnings =
        Vec::from_iter(input.is_guess().then(|| Warning::from(WarningKind::GuessedEncoding)));
    warnings.extend(session.dynamic_insert.map(|line| {
        Warning::not_applied(format!("line {line}: EXEC runs text that only a server could put together, and rows in that are missing"))
    }));
    let mut catalog = session.catalog;
    catalog.tell_names_apart();
    catalog.tables.retain(|table| table.is_listed);
    let is_fatal = |error: &Error| {
        catalog.tables.is_empty() || matches!(error.kind(), ErrorKind::Io | ErrorKind::Cancelled)
    };
    if let Some(error) = damage.clone().filter(is_fatal) {
        return Err(error);
    }
    let tables = catalog
        .tables
        .into_iter()
        .map(|table| table.finish(encoding, damage.clone(), warnings.clone()));
    Ok(Scanned { tables: tables.collect(), others: catalog.others, damage })
}
