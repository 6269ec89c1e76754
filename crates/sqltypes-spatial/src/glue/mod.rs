//! Conversions to and from other crates' types.

mod drivers;
mod from_geo_traits;
#[cfg(feature = "geo-types")]
mod geo_types;
pub(crate) mod linear;
#[cfg(feature = "serde")]
mod serde;
#[cfg(feature = "wkt")]
mod wkt;
