//! `tables`: an input's tables, and their columns' types.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use sqltypes_table::{TableInfo, tables};

use crate::failure::{Failure, Result};
use crate::flags::{Flags, ForReading};
use crate::messages::{say, say_notice, worded};
use crate::streams::{create, input};

/// Longer names push their types to the right.
const MAX_NAME_WIDTH: usize = 40;

#[derive(Args)]
pub(crate) struct TablesArgs {
    /// Anything that `convert` reads; - is standard input
    input: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<ForReading>,
}

impl TablesArgs {
    pub(crate) fn input(&self) -> Option<&Path> {
        self.input.as_deref()
    }
}

pub(crate) fn run(args: &TablesArgs) -> Result<()> {
    let options = args.flags.table_options()?.on_notice(say_notice);
    let tables = tables(input(args.input()), &options).map_err(Failure::of_call)?;
    let mut out = create(None, None)?;
    for table in &tables {
        write_table(&mut out, table)?;
    }
    out.finish()?;
    let errors: Vec<_> = tables.iter().filter_map(|table| table.error.as_ref()).collect();
    for error in &errors {
        say(format_args!("error: {}", worded(error)));
    }
    if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}

fn write_table(out: &mut impl Write, table: &TableInfo) -> io::Result<()> {
    writeln!(out, "{}", printable(&table.name))?;
    let widths = table.columns.iter().map(|column| column.name.chars().count());
    let width = widths.max().unwrap_or(0).min(MAX_NAME_WIDTH);
    for (column, number) in table.columns.iter().zip(1..) {
        let likely = column.likely.as_ref().map(|likely| format!("likely {likely}"));
        let types: Vec<String> = column.declared.clone().into_iter().chain(likely).collect();
        let line = format!("{number:4}  {:width$}  {}", column.name, types.join(", "));
        writeln!(out, "{}", printable(&line).trim_end())?;
    }
    Ok(())
}

/// A name must not move the cursor, or look like another line.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}
