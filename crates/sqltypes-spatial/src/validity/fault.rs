//! How a check says what is wrong, and where.

use sqltypes_core::{Error, error};

pub(super) type Point = [f64; 2];

pub(super) const OVERLAP: &str = "two edges overlap";

#[cold]
pub(super) fn invalid(reason: &str, [x, y]: Point) -> Error {
    error!(InvalidShape, "{reason} at ({x:?} {y:?})").with_position(x, y)
}
