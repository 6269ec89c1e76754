//! Checking the server's bytes, once: the grammar of the fields, and then how the tables fit together.

mod figures;
pub(crate) mod grammar;
mod index;
mod points;
mod polygons;
pub(crate) mod tables;
mod tree;

use sqltypes_core::kit::parse::Fault;
use sqltypes_core::{Error, Result};

pub(crate) use self::points::plain_point;
use self::tables::{Index, Layout, Tables};
use crate::parse::wkb::is_wkb;
use crate::wire::Flags;

/// Checks everything about a value. SQL NULL is an error of kind `Null`.
pub(crate) fn check(bytes: &[u8], geodetic: bool) -> Result<Layout> {
    check_fields_and_tables(bytes, geodetic).map_err(|error| name_lookalike(error, bytes))
}

fn check_fields_and_tables(bytes: &[u8], geodetic: bool) -> Result<Layout> {
    let fault = |fault| Fault::in_bytes(fault, bytes);
    let (rest, mut layout) = grammar::value(bytes, geodetic).map_err(fault)?;
    let has_tables = !layout.flags.has(Flags::SHORTCUTS);
    layout.are_plain_polygons =
        has_tables && polygons::are_plain_polygons(Tables { bytes, layout: &layout });
    if has_tables && !layout.are_plain_polygons {
        layout.index = check_tables(Tables { bytes, layout: &layout })?;
    }
    grammar::padding(rest).map_err(fault)?;
    Ok(layout)
}

fn check_tables(tables: Tables<'_>) -> Result<Option<Box<Index>>> {
    figures::check_points_are_shared_out(tables)?;
    let depth = tree::check(tables)?;
    figures::check_figures_are_shared_out(tables)?;
    index::build(tables, depth)
}

#[cold]
fn name_lookalike(error: Error, bytes: &[u8]) -> Error {
    if is_wkb(bytes) {
        error.explained("these bytes are WKB, as STAsBinary gives it, not SQL Server's own format")
    } else if bytes.get(4..).is_some_and(is_wkb) {
        error.explained("these bytes are MySQL's format (an SRID, then WKB), not SQL Server's")
    } else {
        error
    }
}
