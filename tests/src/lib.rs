//! What the tests and the checking tools share.

#[cfg(any(feature = "peers", feature = "table"))]
pub mod bacpac;
pub mod checks;
pub mod command;
#[cfg(any(feature = "peers", feature = "table"))]
pub mod database;
#[path = "../../crates/sqltypes-binxml/tests/binxml/events.rs"]
pub mod events;
pub mod properties;
#[path = "../../crates/sqltypes-binxml/tests/binxml/samples.rs"]
pub mod samples;
pub mod vectors;
#[cfg(any(feature = "peers", feature = "table"))]
pub mod workbook;
