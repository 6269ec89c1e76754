//! INSERT statements for sqlcmd and SSMS. Each is one line, whatever its text holds.

use std::borrow::Cow;
use std::io::{self, Write};

use sqltypes::{Result, SqlType};
use sqltypes_core::bail;
use sqltypes_core::internal::{excerpt, push_hex};

use crate::batch::Batch;
use crate::batch::cells::{Cells, Kind};
use crate::plan::Plan;
use crate::source::name::TableName;

/// The server compiles a batch whole, so a `GO` follows this many statements.
const BATCH_ROWS: usize = 1000;
/// The server's limit for one INSERT.
const MAX_COLUMNS: usize = 4096;
/// A long chain of `+` overflows the server's stack, so text with more escapes is written as bytes.
const MAX_ESCAPES: usize = 50;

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
                    (Kind::Binary, _) => push_bytes(
                        &mut out,
                        cells.bytes(row),
                        cast.map(|it| it.to_string()).as_deref(),
                    ),
                    (Kind::Json, "true") => out.push_str("CAST(1 AS bit)"),
                    (Kind::Json, "false") => out.push_str("CAST(0 AS bit)"),
                    (Kind::Json, number) if is_literal(number) => out.push_str(number),
                    (_, text) => push_text(&mut out, text),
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

fn push_bytes(out: &mut String, bytes: &[u8], cast: Option<&str>) {
    out.push_str(if cast.is_some() { "CAST(0x" } else { "0x" });
    push_hex(out, bytes);
    out.extend(cast.iter().flat_map(|it| [" AS ", it, ")"]));
}

/// No literal has a line break, so none has a line of `GO` or a backslash before a break. Nor does
/// any have `$(`, which sqlcmd would substitute.
fn push_text(out: &mut String, text: &str) {
    let is_escaped = |it: char| it.is_control() || matches!(it, '\u{2028}' | '\u{2029}');
    let escapes = text.matches(is_escaped).count() + text.matches("$(").count();
    if escapes > MAX_ESCAPES {
        return push_bytes(
            out,
            &text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
            Some("nvarchar(max)"),
        );
    }
    // Short strings that are joined are cut at 4,000 characters, unless the first is of a long type.
    out.push_str(if escapes > 0 && text.len() > 4000 {
        "CAST(N'' AS nvarchar(max)) + N'"
    } else {
        "N'"
    });
    let mut last = ' ';
    for character in text.chars() {
        match character {
            '\'' => out.push_str("''"),
            '(' if last == '$' => out.push_str("' + N'("),
            _ if is_escaped(character) => {
                out.push_str(&format!("' + NCHAR({}) + N'", u32::from(character)))
            }
            _ => out.push(character),
        }
        last = character;
    }
    out.push('\'');
}
