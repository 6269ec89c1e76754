//! A row as a statement of its own, for a file of rejects.

use crate::grammar::inserts::RowSyntax;
use crate::grammar::tokens::Name;
use crate::segment::Statement;

/// A row as the script has it.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub(super) table: &'a [String],
    pub(super) columns: Option<&'a [Name<'a>]>,
    pub(super) statement: &'a Statement,
    pub(super) text: &'a str,
}

impl Written<'_> {
    pub(super) fn as_statement(&self) -> String {
        let text = self.text;
        let source = match self.statement {
            Statement::Values(_) => format!("VALUES {text}"),
            Statement::DefaultValues => "DEFAULT VALUES".into(),
            Statement::Select(_) => format!("SELECT {text}"),
            Statement::Derived(derived) => {
                let list = derived.expressions.as_ref().map_or("*".into(), |all| all.join(", "));
                let word = if derived.syntax == RowSyntax::Values { "VALUES" } else { "SELECT" };
                let alias = bracketed(&[&derived.alias], "");
                format!(
                    "SELECT {list} FROM ({word} {text}) AS {alias} ({})",
                    bracketed(&derived.source_columns, ", ")
                )
            }
        };
        let columns = match self.columns {
            None | Some([]) => String::new(),
            Some(names) => format!(" ({})", bracketed(names, ", ")),
        };
        format!("INSERT {}{columns} {source};\n", bracketed(self.table, "."))
    }
}

fn bracketed(names: &[impl AsRef<str>], separator: &str) -> String {
    let all: Vec<_> =
        names.iter().map(|name| format!("[{}]", name.as_ref().replace(']', "]]"))).collect();
    all.join(separator)
}
