//! Telling a script from a table in text.

use sqltypes_core::ErrorKind;

use super::scanner;
use super::session::Session;
use super::window::{TextSource, Window};
use crate::grammar::tokens::{any_keyword, gap};

/// The words that scripts begin with.
#[rustfmt::skip]
const FIRST_WORDS: &[&str] = &[
    "ALTER", "BEGIN", "CREATE", "DECLARE", "DELETE", "DROP", "EXEC", "EXECUTE", "GO", "IF", "INSERT", "MERGE", "PRINT",
    "SELECT", "SET", "TRUNCATE", "UPDATE", "USE", "WITH",
];

/// Whether a text that starts so is a script. Two of three signs must hold: that its file is named as
/// one, its first word, and a statement with rows or types.
pub fn is_script(start: &str, is_named_so: bool) -> bool {
    match (is_named_so, starts_like_script(start)) {
        (true, true) => true,
        (false, false) => false,
        _ => has_statement(start, is_named_so),
    }
}

fn starts_like_script(start: &str) -> bool {
    let Ok((rest, gap)) = gap(start) else { return false };
    let has_first_word = any_keyword(FIRST_WORDS)(rest)
        .is_ok_and(|(after, _)| after.starts_with([' ', '\r', '\n', '[', ';', '(']));
    gap.contains("/*") || gap.contains("--") || rest.starts_with([':', ';']) || has_first_word
}

fn has_statement(start: &str, is_named_so: bool) -> bool {
    let upper = start.to_ascii_uppercase();
    if upper.starts_with("USE [") || upper.contains("\nGO\r\n") || upper.contains("\nGO\n") {
        return true;
    }
    let mut session = Session::new(None);
    let mut window = Window::new(TextSource::Executed(start.into()), 1, 0);
    let damage = scanner::run(&mut window, &mut session).err();
    // The first word alone is not enough, since a table's header may begin with `Insert date`.
    let has_word_for_rows = upper.contains("VALUES") || upper.contains("SELECT");
    let is_other_dialect =
        is_named_so && damage.is_some_and(|error| error.kind() == ErrorKind::Syntax);
    let tables = &session.catalog.tables;
    tables.iter().any(|table| table.is_sure)
        || has_word_for_rows && (is_other_dialect || tables.iter().any(|table| table.is_listed))
}
