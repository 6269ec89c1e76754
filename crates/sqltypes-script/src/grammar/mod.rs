//! As much of T-SQL as says what a table's rows are. Each parser skips the gap before what it takes.
//!
//! A parser fails with `nom::Err::Failure` only where the text ends inside a string, a comment or a
//! parenthesis, so that more text could help.

pub(crate) mod dates;
pub(crate) mod definitions;
pub(crate) mod fast_path;
pub(crate) mod inserts;
pub(crate) mod select;
pub(crate) mod statements;
pub(crate) mod tokens;
pub(crate) mod types;
