//! The expected values follow Microsoft's documentation of T-SQL. None was tried on a live server.

mod definitions;
mod flow;
mod grammar;
mod statements;
mod values;
mod variables;

use std::io::Cursor;

use sqltypes_script::{Error, Script, Table, Warning};

/// All that reading one table gives.
struct Read {
    /// Each row's values, with `|` between.
    rows: Vec<String>,
    warnings: Vec<Warning>,
    errors: Vec<Error>,
}

fn tables(script: &str) -> Vec<Table> {
    Script::read(Cursor::new(script)).unwrap().tables().into()
}

fn read_table(table: &Table, script: impl AsRef<[u8]>) -> Read {
    let mut rows = table.rows(Cursor::new(script));
    let mut read = Read { rows: Vec::new(), warnings: Vec::new(), errors: Vec::new() };
    loop {
        match rows.next_row() {
            Ok(Some(row)) => {
                read.rows.push(row.iter().map(ToString::to_string).collect::<Vec<_>>().join("|"))
            }
            Ok(None) => return Read { warnings: rows.warnings().into(), ..read },
            Err(error) => read.errors.push(error),
        }
    }
}

/// The script's first table.
fn read(script: &str) -> Read {
    read_table(&tables(script)[0], script)
}

/// The first table's rows, which must come with no warning and no error.
#[track_caller]
fn rows(script: &str) -> Vec<String> {
    let read = read(script);
    assert!(
        read.warnings.is_empty() && read.errors.is_empty(),
        "{script}: {:?} {:?}",
        read.warnings,
        read.errors
    );
    read.rows
}

/// The first table's rows, which must come with one warning that has these words.
#[track_caller]
fn rows_with_warning(script: &str, words: &str) -> Vec<String> {
    let read = read(script);
    let warnings: Vec<_> = read.warnings.iter().map(ToString::to_string).collect();
    assert!(
        matches!(&warnings[..], [only] if only.contains(words)) && read.errors.is_empty(),
        "{script}: {warnings:?} {:?}",
        read.errors
    );
    read.rows
}
