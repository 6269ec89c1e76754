//! INSERT statements for sqlcmd and SSMS. Each is one line, whatever its text holds.

use std::borrow::Cow;
use std::io::{self, Write};

use sqltypes::cell::{push_bytes_literal, push_text_literal};
use sqltypes::{Result, SqlType};
use sqltypes_core::bail;
use sqltypes_core::internal::excerpt;

use crate::batch::Batch;
use crate::batch::cells::{Cells, Kind};
use crate::plan::Plan;
use crate::source::name::TableName;

/// The server compiles a batch whole, so a `GO` follows this many statements.
const BATCH_ROWS: usize = 1000;
/// The server's limit for one INSERT.
const MAX_COLUMNS: usize = 4096;

pub(crate) struct Inserts {
    /// Up to the first value.
    head: String,
    /// The type of each column that has the server's bytes.
    casts: Vec<Option<SqlType>>,
}

impl Inserts {
    pub(super) fn new(plan: &Plan, own_name: &TableName) -> Result<Self> {
        let (layout, columns) = (&plan.layout, &plan.layout.columns);
        let table = match &layout.options.table {
            Some(asked) if !own_name.is_declared || !own_name.answers_to(asked) => {
                TableName::parse(asked)
            }
            _ if own_name.is_declared => own_name.clone(),
            _ => bail!(
                InvalidArgument,
                "INSERT statements need a table; name it with the option table"
            ),
        };
        if columns.len() > MAX_COLUMNS {
            bail!(
                Limit,
                "an INSERT takes at most {MAX_COLUMNS} columns, and the table has {}",
                columns.len()
            );
        }
        let mut head = format!("INSERT INTO {} ", quoted(table.parts.iter().map(|it| &**it), ".")?);
        if layout.has_header {
            head += &format!("({}) ", quoted(columns.iter().map(|it| &*it.name), ", ")?);
        }
        let cast = |column| {
            plan.converter(column).filter(|it| it.format().is_none()).map(|it| it.sql_type())
        };
        Ok(Self { head: head + "VALUES (", casts: (0..columns.len()).map(cast).collect() })
    }

    pub(super) fn render(&self, columns: &[Cow<'_, Cells>], batch: &Batch) -> String {
        let mut out = String::with_capacity(2 * batch.size);
        for row in 0..batch.rows {
            out.push_str(&self.head);
            for (index, (cells, cast)) in columns.iter().zip(&self.casts).enumerate() {
                out.extend((index > 0).then_some(", "));
                match (cells.kind(row), cells.text(row)) {
                    (Kind::Null | Kind::Absent, _) | (Kind::Bare, "") => out.push_str("NULL"),
                    (Kind::Binary, _) => push_bytes_literal(
                        &mut out,
                        cells.bytes(row),
                        cast.map(|it| it.to_string()).as_deref(),
                    ),
                    (Kind::Json, "true") => out.push_str("CAST(1 AS bit)"),
                    (Kind::Json, "false") => out.push_str("CAST(0 AS bit)"),
                    (Kind::Json, number) if is_literal(number) => out.push_str(number),
                    (_, text) => push_text_literal(&mut out, text),
                }
            }
            out.push_str(");\n");
        }
        out
    }
}

/// `before` statements have been written already.
pub(super) fn write_in_batches(
    out: &mut impl Write,
    statements: &[u8],
    before: usize,
) -> io::Result<()> {
    for (line, number) in statements.split_inclusive(|byte| *byte == b'\n').zip(before + 1..) {
        out.write_all(line)?;
        if number.is_multiple_of(BATCH_ROWS) {
            out.write_all(b"GO\n")?;
        }
    }
    Ok(())
}

fn quoted<'a>(names: impl Iterator<Item = &'a str>, separator: &str) -> Result<String> {
    let quote = |name: &str| {
        if name.is_empty()
            || name.encode_utf16().count() > 128
            || name.contains("$(")
            || name.contains(char::is_control)
        {
            bail!(
                Unrepresentable,
                "a name in a script has 1 to 128 characters, and no line break or $(; found {}",
                excerpt(name)
            );
        }
        Ok(format!("[{}]", name.replace(']', "]]")))
    };
    Ok(names.map(quote).collect::<Result<Vec<_>>>()?.join(separator))
}

/// A number with more digits than the server's own goes as text.
fn is_literal(json: &str) -> bool {
    json.parse().is_ok_and(f64::is_finite) && json.bytes().filter(u8::is_ascii_digit).count() <= 38
}
