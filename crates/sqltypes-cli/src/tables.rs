//! `tables`: an input's tables, and their columns' types.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use sqltypes_table::{TableInfo, counted_tables, tables};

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
    /// Read each table to its end, and say how many rows it has
    #[arg(long)]
    count: bool,
    /// Print a JSON array, which also has the keys and which columns take NULL
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags<ForReading>,
}

impl TablesArgs {
    pub(crate) fn lacks_input(&self) -> bool {
        self.input.is_none()
    }
}

pub(crate) fn run(args: &TablesArgs) -> Result<()> {
    let options = args.flags.table_options()?.on_notice(say_notice);
    let list = if args.count { counted_tables } else { tables };
    let tables = list(input(args.input.as_deref()), &options).map_err(Failure::of_call)?;
    let mut out = create(None, None)?;
    if args.json {
        let objects: Vec<_> = tables.iter().map(TableInfo::to_json).collect();
        writeln!(out, "[{}]", objects.join(",\n "))?;
    } else {
        for table in &tables {
            write_table(&mut out, table)?;
        }
    }
    out.finish()?;
    let errors: Vec<_> = tables.iter().filter_map(|table| table.error.as_ref()).collect();
    for error in &errors {
        say(format_args!("error: {}", worded(error)));
    }
    if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}

fn write_table(out: &mut impl Write, table: &TableInfo) -> io::Result<()> {
    let count = match table.rows {
        None => String::new(),
        Some(1) => ": 1 row".into(),
        Some(rows) => format!(": {rows} rows"),
    };
    writeln!(out, "{}{count}", printable(&table.name))?;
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
