//! Names and texts between quotes. A closing mark inside is written twice, so it cannot end them.

use alloc::format;
use alloc::string::String;

/// A name in standard SQL, or a field of CSV.
pub fn double_quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// A string in SQL.
pub fn single_quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// A name in T-SQL.
pub fn bracketed(name: &str) -> String {
    format!("[{}]", name.replace(']', "]]"))
}
