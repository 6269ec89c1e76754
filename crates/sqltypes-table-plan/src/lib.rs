#![doc = include_str!("../README.md")]
// Only sqltypes-table uses this crate, and it pins the version. Nothing here is public API,
// apart from what that crate exports again.
#![doc(hidden)]

pub mod apply;
pub mod detect;
pub mod draft;
mod mapping;
pub mod plan;
mod points;
pub mod request;
mod seen;
pub mod settings;
mod shape_rules;
mod step;
pub mod summary;
pub mod survey;
mod troubles;
