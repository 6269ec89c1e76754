//! Conversions to and from other crates' types.

#[cfg(all(feature = "serde", feature = "geojson"))]
mod compact_geojson;
mod drivers;
mod from_geo_traits;
#[cfg(feature = "geozero")]
mod from_geozero;
#[cfg(feature = "geo-types")]
mod geo_types;
pub(crate) mod linear;
#[cfg(feature = "serde")]
mod serde;
#[cfg(feature = "serde")]
pub(crate) mod serde_with;
#[cfg(feature = "geozero")]
mod to_geozero;
#[cfg(feature = "wkt")]
mod wkt;
