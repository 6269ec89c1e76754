//! What the tests and the checking tools share.

#[cfg(any(feature = "peers", feature = "table"))]
pub mod bacpac;
pub mod checks;
pub mod command;
pub mod events;
pub mod globe;
pub mod properties;
pub mod samples;
pub mod vectors;
#[cfg(any(feature = "peers", feature = "table"))]
pub mod workbook;
