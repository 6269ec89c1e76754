//! The forms of text that are written.

pub(crate) mod delimited;
pub(crate) mod geojson;
pub(crate) mod json_lines;
