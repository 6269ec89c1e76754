//! The only list of the forms. Each gets its own few settings here, from the options.

mod lacking;
mod read;
mod write;

#[allow(unused_imports, reason = "with every feature on, nothing is lacking")]
pub(crate) use self::lacking::*;
pub(crate) use self::read::*;
pub(crate) use self::write::{Writing, write};
