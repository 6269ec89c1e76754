//! `tables`: an input's tables, and their columns' types.

use std::io::Write;

use crate::args::TablesArgs;
use crate::failure::{Failure, Result, say};
use crate::streams::{create, input};

pub(crate) fn run(args: &TablesArgs) -> Result<()> {
    let tables = sqltypes_table::tables(input(&args.input), &args.reading.options()?)
        .map_err(Failure::of_table)?;
    let mut out = create(None, None)?;
    // A name must not move the cursor, or look like another line.
    let plain = |text: &str| text.replace(char::is_control, "\u{FFFD}");
    for table in &tables {
        writeln!(out, "{}", plain(&table.name))?;
        let width =
            table.columns.iter().map(|it| it.name.chars().count().min(40)).max().unwrap_or(0);
        for (column, number) in table.columns.iter().zip(1..) {
            let types: Vec<_> = column
                .declared
                .iter()
                .cloned()
                .chain(column.likely.iter().map(|it| format!("likely {it}")))
                .collect();
            writeln!(
                out,
                "{}",
                plain(&format!("{number:4}  {:width$}  {}", column.name, types.join(", ")))
                    .trim_end()
            )?;
        }
    }
    out.finish()?;
    let errors: Vec<_> = tables.iter().filter_map(|table| table.error.as_ref()).collect();
    errors.iter().for_each(|error| say(format_args!("error: {error}")));
    if errors.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}
