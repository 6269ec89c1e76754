//! A row as a statement of its own, for a file of rejects.

use crate::grammar::inserts::{RowSyntax, insert_head};
use crate::grammar::tokens::owned;
use crate::segment::{Derived, Insertion};

/// A row as the script has it.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub(super) table: &'a [String],
    pub(super) statement: &'a Insertion,
    /// Set for a plain INSERT.
    pub(super) head: &'a str,
    pub(super) text: &'a str,
}

impl Written<'_> {
    pub(super) fn as_statement(&self) -> String {
        let text = self.text;
        let named_in_head = || insert_head(self.head).ok()?.1.columns.map(owned);
        let (columns, source) = match self.statement {
            Insertion::Values(_) => (named_in_head(), format!("VALUES {text}")),
            Insertion::DefaultValues => (None, "DEFAULT VALUES".into()),
            Insertion::Select(columns) => (columns.clone(), format!("SELECT {text}")),
            Insertion::Derived(derived) => (derived.columns.clone(), select_from(derived, text)),
        };
        let columns =
            columns.map(|names| format!(" ({})", bracketed(&names, ", "))).unwrap_or_default();
        format!("INSERT {}{columns} {source};\n", bracketed(self.table, "."))
    }
}

fn select_from(derived: &Derived, row: &str) -> String {
    let list = derived.expressions.as_ref().map_or("*".into(), |all| all.join(", "));
    let word = if derived.syntax == RowSyntax::Values { "VALUES" } else { "SELECT" };
    let alias = bracketed(&[&derived.alias], "");
    format!(
        "SELECT {list} FROM ({word} {row}) AS {alias} ({})",
        bracketed(&derived.source_columns, ", ")
    )
}

fn bracketed(names: &[impl AsRef<str>], separator: &str) -> String {
    let all: Vec<_> =
        names.iter().map(|name| sqltypes_core::text::bracketed(name.as_ref())).collect();
    all.join(separator)
}
