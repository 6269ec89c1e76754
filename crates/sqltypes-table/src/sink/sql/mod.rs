//! INSERT statements for sqlcmd and SSMS. Each is one line, whatever its text holds.

use std::collections::HashSet;
use std::sync::Arc;

use sqltypes::Result;
use sqltypes_core::kit::{excerpt, hint, push_bytes_literal, push_text_literal};
use sqltypes_core::{bail, error};

use super::{Render, Sink};
use crate::batch::Batch;
use crate::batch::cells::Kind;
use crate::needs::Needs;
use crate::notice::{Notice, NoticeKind};
use crate::options::Options;
use crate::output::OutputFile;
use crate::schema::{OutputColumn, Schema};
use crate::table_name::TableName;

/// The server compiles a batch whole, so a `GO` follows this many statements.
const BATCH_ROWS: usize = 1000;
/// The server's limit for one INSERT.
const MAX_COLUMNS: usize = 4096;

pub(super) struct Script<'a> {
    out: OutputFile<'a>,
    options: Arc<Options>,
    statements: usize,
}

impl<'a> Script<'a> {
    pub(super) fn new(out: OutputFile<'a>, options: Arc<Options>) -> Self {
        Self { out, options, statements: 0 }
    }

    fn target(&self, own_name: &TableName) -> Result<TableName> {
        match &self.options.table {
            Some(asked) if !own_name.is_declared || !own_name.answers_to(asked) => {
                Ok(TableName::parse(asked))
            }
            _ if own_name.is_declared => Ok(own_name.clone()),
            _ => Err(error!(InvalidArgument, "INSERT statements need a table")
                .with_hint(hint("name it with {}", "table"))),
        }
    }

    /// They are not renamed, since a case-sensitive database may have both.
    fn note_names_alike(&self, schema: &Schema) {
        let mut seen = HashSet::new();
        if let Some(second) = schema.names().find(|name| !seen.insert(name.to_lowercase())) {
            let text = format!(
                "column {} differs from another only in letter case, so the script needs a case-sensitive database",
                excerpt(second)
            );
            self.options.tell(&Notice::new(NoticeKind::Requirement, text));
        }
    }
}

impl<'a> Sink<'a> for Script<'a> {
    type Renderer = Inserts;

    fn needs(&self) -> Needs {
        Needs { takes_stored_bytes: true, ..Needs::plain("a T-SQL script") }
    }

    fn start(&mut self, schema: &Schema) -> Result<Inserts> {
        let table = self.target(&schema.table.name)?;
        let count = schema.columns.len();
        if count > MAX_COLUMNS {
            bail!(
                Limit,
                "an INSERT takes at most {MAX_COLUMNS} columns, and the table has {count}"
            );
        }
        self.note_names_alike(schema);
        let mut head = format!("INSERT INTO {} ", quoted(table.parts.iter().map(|it| &**it), ".")?);
        if schema.table.has_header {
            head += &format!("({}) ", quoted(schema.names(), ", ")?);
        }
        let cast = |column: &OutputColumn| {
            column.conversion.filter(|it| it.format.is_none()).map(|it| it.sql_type.to_string())
        };
        // Without it, sqlcmd and SSMS read the file in the machine's code page.
        self.out.put("\u{FEFF}")?;
        Ok(Inserts { head: head + "VALUES (", casts: schema.columns.iter().map(cast).collect() })
    }

    fn write(&mut self, statements: String) -> Result<()> {
        for line in statements.split_inclusive('\n') {
            self.out.put(line)?;
            self.statements += 1;
            if self.statements.is_multiple_of(BATCH_ROWS) {
                self.out.put("GO\n")?;
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<OutputFile<'a>> {
        Ok(self.out)
    }
}

pub(super) struct Inserts {
    /// Up to the first value.
    head: String,
    /// The type of each column that has the server's bytes.
    casts: Vec<Option<String>>,
}

impl Render for Inserts {
    type Rows = String;

    fn render(&self, batch: &mut Batch) -> Result<String> {
        let columns = batch.cells()?;
        let mut out = String::with_capacity(2 * batch.size);
        for row in 0..batch.rows {
            out.push_str(&self.head);
            for (index, (cells, cast)) in columns.iter().zip(&self.casts).enumerate() {
                out.extend((index > 0).then_some(", "));
                match (cells.kind(row), cells.text(row)) {
                    (Kind::Null | Kind::Absent, _) | (Kind::Bare, "") => out.push_str("NULL"),
                    (Kind::Binary, _) => {
                        push_bytes_literal(&mut out, cells.bytes(row), cast.as_deref())
                    }
                    (Kind::Json, "true") => out.push_str("CAST(1 AS bit)"),
                    (Kind::Json, "false") => out.push_str("CAST(0 AS bit)"),
                    (Kind::Json, number) if is_literal(number) => out.push_str(number),
                    (_, text) => push_text_literal(&mut out, text),
                }
            }
            out.push_str(");\n");
        }
        Ok(out)
    }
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
