//! What the crates' conversions to Rust's own types, to serde and to the drivers have in common.

#[cfg(feature = "scalars")]
pub(crate) mod conversions;
#[cfg(any(feature = "mssql-types", feature = "tiberius"))]
mod drivers;
#[cfg(feature = "serde")]
mod serde_support;

#[cfg(feature = "scalars")]
pub use self::conversions::{parse_text, whole_number, wrong_type};
#[cfg(any(feature = "mssql-types", feature = "tiberius"))]
pub use self::drivers::*;
#[cfg(feature = "serde")]
pub use self::serde_support::deserialize;
