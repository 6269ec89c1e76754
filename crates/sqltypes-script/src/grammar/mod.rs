//! T-SQL, as far as is needed to know each statement of a script. `statements::table` lists those.
//! Each parser skips the gap before what it takes.
//!
//! A parser fails with `nom::Err::Failure` only where the text ends inside a string, a comment or a
//! parenthesis, so that more text could help.

pub(crate) mod alterations;
mod clauses;
pub(crate) mod dates;
pub(crate) mod definitions;
pub(crate) mod expression;
pub(crate) mod fast_path;
pub(crate) mod inserts;
pub(crate) mod query;
pub(crate) mod select;
pub(crate) mod statements;
pub(crate) mod tokens;
pub(crate) mod tree;
pub(crate) mod types;
pub(crate) mod words;
