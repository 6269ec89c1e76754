//! JSON Lines.

use std::borrow::Cow;

use sqltypes::Result;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::batch::json::{push_on_one_line, push_string, push_value};
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::needs::Needs;
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::schema::Schema;
use sqltypes_table_batch::sink::{Render, Sink};

pub struct JsonLines<'a>(pub OutputFile<'a>);

impl<'a> Sink<'a> for JsonLines<'a> {
    type Renderer = ObjectRenderer;

    fn needs(&self) -> Needs {
        Needs { takes_new_keys: true, ..Needs::plain("JSON Lines") }
    }

    fn start(&mut self, schema: &Schema) -> Result<ObjectRenderer> {
        Ok(ObjectRenderer::new(schema, |_| true))
    }

    fn write(&mut self, lines: String) -> Result<()> {
        self.0.put(lines)
    }

    fn finish(self) -> Result<OutputFile<'a>> {
        Ok(self.0)
    }
}

/// Makes an object of each row.
pub struct ObjectRenderer(Vec<Member>);

struct Member {
    column: usize,
    /// The name in quotes, and its colon.
    key: String,
    /// What comes before the hex of its bytes.
    hex_prefix: &'static str,
    is_float: bool,
}

impl ObjectRenderer {
    /// The objects have the columns whose numbers `is_member` picks.
    pub fn new(schema: &Schema, is_member: impl Fn(usize) -> bool) -> Self {
        let member = |column: usize| {
            let hex_prefix = if schema.columns[column].conversion.is_some() { "" } else { "0x" };
            let field = &schema.columns[column].field;
            let is_float = field.arrow.data_type().is_floating();
            Member { column, key: key(field.name()), hex_prefix, is_float }
        };
        Self((0..schema.columns.len()).filter(|column| is_member(*column)).map(member).collect())
    }

    /// A warning for each column that has a number which JSON lacks.
    pub(crate) fn warnings(&self, columns: &[Cow<'_, Cells>]) -> Vec<(usize, Notice)> {
        let has_such_number = |member: &&Member| {
            let cells = &columns[member.column];
            let is_such = |row| {
                cells.kind(row) == Kind::Text
                    && cells.text(row).parse().is_ok_and(|it: f64| !it.is_finite())
            };
            member.is_float && (0..cells.len()).any(is_such)
        };
        let warning = || Notice::doubtful("JSON has no infinity or NaN, so each becomes text");
        self.0.iter().filter(has_such_number).map(|member| (member.column, warning())).collect()
    }

    pub fn push(&self, out: &mut String, columns: &[Cow<'_, Cells>], batch: &Batch, row: usize) {
        out.push('{');
        let start = out.len();
        for member in &self.0 {
            let cells = &columns[member.column];
            if cells.kind(row) != Kind::Absent {
                if out.len() > start {
                    out.push(',');
                }
                out.push_str(&member.key);
                push_value(out, cells, row, member.hex_prefix);
            }
        }
        if let Ok(index) = batch.extras.binary_search_by_key(&row, |(row, _)| *row) {
            for (name, value) in &batch.extras[index].1 {
                if out.len() > start {
                    out.push(',');
                }
                out.push_str(&key(name));
                push_on_one_line(out, value);
            }
        }
        out.push('}');
    }
}

impl Render for ObjectRenderer {
    type Rows = String;

    fn render(&self, batch: &mut Batch) -> Result<String> {
        let columns = batch.cells()?;
        let mut out = String::with_capacity(2 * batch.size);
        for row in 0..batch.rows {
            self.push(&mut out, &columns, batch, row);
            out.push('\n');
        }
        let warnings = self.warnings(&columns);
        batch.remarks.extend(warnings);
        Ok(out)
    }
}

fn key(name: &str) -> String {
    let mut key = String::new();
    push_string(&mut key, name);
    key + ":"
}
