//! The grammars of other formats. Each feeds the builder.

#[cfg(feature = "geojson")]
pub(crate) mod geojson;
#[cfg(feature = "gml")]
pub(crate) mod gml;
mod tokens;
#[cfg(any(feature = "geozero", feature = "gml"))]
pub(crate) mod tree;
pub(crate) mod wkb;
pub(crate) mod wkt;
