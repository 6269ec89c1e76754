//! What must hold for any input at all. The fuzzers and the suite's seeded damage both call these.

#[cfg(feature = "table")]
mod database;
mod hierarchyid;
mod pasted;
#[cfg(feature = "table")]
mod sources;
mod spatial;
#[cfg(feature = "table")]
mod table;
mod xml;

use crate::vectors::{from_hex, golden};

/// A reader, what is demanded of it, and good inputs to start from.
pub struct Target {
    /// The target's name for `cargo xtask fuzz`.
    pub name: &'static str,
    /// Panics if a property does not hold.
    pub check: fn(&[u8]),
    /// Inputs made from the golden files.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

/// Every target.
pub const TARGETS: &[Target] = &[
    Target {
        name: "hierarchyid-bytes",
        check: hierarchyid::bytes,
        seeds: || hex("hierarchyid.jsonl", "hex"),
    },
    Target {
        name: "hierarchyid-text",
        check: hierarchyid::text,
        seeds: || texts("hierarchyid.jsonl", "path"),
    },
    Target { name: "spatial-bytes", check: spatial::bytes, seeds: || hex("spatial.jsonl", "hex") },
    Target {
        name: "wkt",
        check: spatial::wkt,
        seeds: || [texts("spatial.jsonl", "text"), texts("derived/spatial.jsonl", "ewkt")].concat(),
    },
    Target { name: "wkb", check: spatial::wkb, seeds: || hex("derived/spatial.jsonl", "ewkb") },
    Target {
        name: "geojson",
        check: spatial::geojson,
        seeds: || texts("derived/spatial.jsonl", "geojson"),
    },
    Target { name: "gml", check: spatial::gml, seeds: || texts("gml.jsonl", "gml") },
    Target { name: "binxml", check: xml::bytes, seeds: || hex("binxml.jsonl", "hex") },
    Target { name: "xml-text", check: xml::text, seeds: || texts("binxml.jsonl", "xml") },
    Target { name: "pasted", check: pasted::check, seeds: pasted::seeds },
    #[cfg(feature = "table")]
    Target { name: "table", check: table::check, seeds: table::seeds },
    #[cfg(feature = "table")]
    Target { name: "script-and-containers", check: sources::text, seeds: sources::text_seeds },
    #[cfg(feature = "table")]
    Target { name: "bcp-rows", check: sources::rows, seeds: sources::row_seeds },
    #[cfg(feature = "table")]
    Target { name: "format-file", check: sources::format_file, seeds: sources::format_seeds },
    #[cfg(feature = "table")]
    Target { name: "data-file", check: database::data_file, seeds: database::change_seeds },
    #[cfg(feature = "table")]
    Target { name: "backup", check: database::backup, seeds: database::change_seeds },
    #[cfg(feature = "table")]
    Target {
        name: "backup-block",
        check: database::compressed_block,
        seeds: database::block_seeds,
    },
];

fn texts(file: &str, field: &str) -> Vec<Vec<u8>> {
    golden(file).iter().filter_map(|row| Some(row.get(field)?.into())).collect()
}

fn hex(file: &str, field: &str) -> Vec<Vec<u8>> {
    golden(file).iter().filter_map(|row| row.get(field).map(from_hex)).collect()
}

/// The value, or else checks that the error is short.
fn accepted<T>(result: sqltypes::Result<T>) -> Option<T> {
    result.inspect_err(|error| assert!(error.message().len() < 1000, "{error}")).ok()
}
