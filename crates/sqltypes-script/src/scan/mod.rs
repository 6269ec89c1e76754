//! The first reading: taking a script statement by statement, to find its tables and where their rows are.
//!
//! `scanner` is the loop. It hands INSERT and MERGE to `inserts` and `merges`, which stream their `rows`,
//! and any other statement to `effects`. All of them keep what they learn in a `session`.

mod assignments;
mod catalog;
mod changes;
mod definitions;
mod draft;
mod effects;
mod flow;
mod guards;
mod inserts;
mod merges;
mod objects;
mod procedures;
mod rows;
mod scanner;
mod segments;
mod sequences;
mod session;
pub(crate) mod sniff;
mod sqlcmd;
mod stray;
mod table_statements;
mod window;

use std::io::Read;
use std::sync::Arc;

use sqltypes_core::text::TextInput;
use sqltypes_core::{Error, ErrorKind, OtherObject, Result};

use self::session::Session;
use self::window::{TextSource, Window};
use crate::pending::Pending;
use crate::reading::Reading;
use crate::table::{Contents, Shared};
use crate::warning::{Warning, WarningKind};

pub(crate) struct Scanned {
    /// Every table that the script names, by the numbers that `pending` has. One that it neither
    /// creates nor fills is `None`.
    pub(crate) tables: Vec<Option<Contents>>,
    pub(crate) others: Vec<OtherObject>,
    /// What is doubtful about the script as a whole.
    pub(crate) warnings: Vec<Warning>,
    pub(crate) pending: Pending,
    pub(crate) shared: Arc<Shared>,
}

pub(crate) fn scan(file: &mut dyn Read, reading: Reading) -> Result<Scanned> {
    let input = TextInput::new(file, reading.code_page);
    let mut window = Window::new(TextSource::File(input.into()), 1, reading.max_row_size);
    let mut session = Session::new(reading.date_order);
    let damage = scanner::run(&mut window, &mut session).err();
    let TextSource::File(input) = window.source() else { unreachable!("it was made from a file") };
    let is_fatal = |error: &Error| {
        let has_table = session.catalog.tables.iter().any(|table| table.is_listed);
        !has_table || matches!(error.kind(), ErrorKind::Io | ErrorKind::Cancelled)
    };
    if let Some(error) = damage.clone().filter(is_fatal) {
        return Err(error);
    }
    let Session { mut catalog, objects, variables, pending, now, mut warnings, .. } = session;
    let shared = Arc::new(Shared { variables, now, encoding: input.encoding(), damage });
    catalog.forget_scratch();
    catalog.tell_names_apart();
    let mut others = objects.listing();
    let mut tables = Vec::new();
    for draft in catalog.tables {
        others.extend(draft.parts_as_objects());
        if !draft.is_listed {
            draft.doubts_with_its_name().into_iter().for_each(|warning| warnings.add(warning));
            tables.push(None);
            continue;
        }
        let mut table = draft.finish(shared.clone());
        table.definition.default_collation.clone_from(&catalog.collation);
        if input.is_guess() {
            table.warnings.insert(0, WarningKind::GuessedEncoding.into());
        }
        tables.push(Some(table));
    }
    Ok(Scanned { tables, others, warnings: warnings.into_list(), pending, shared })
}
