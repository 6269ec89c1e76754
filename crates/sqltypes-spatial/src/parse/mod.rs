//! The grammars of other formats. Each feeds the builder.

#[cfg(feature = "geojson")]
pub(crate) mod geojson;
mod tokens;
pub(crate) mod wkb;
pub(crate) mod wkt;
