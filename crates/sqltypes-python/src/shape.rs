//! What `Geometry` and `Geography` say about themselves.

use pyo3::prelude::*;
use sqltypes::spatial::{Geodetic, Kind, Planar, Spatial};

use crate::errors::raised;

/// The type's name, the V flag, and the bounds.
type Facts = (String, bool, Option<(f64, f64, f64, f64)>);

#[pyfunction]
pub(crate) fn describe(sql_type: &str, data: &[u8]) -> PyResult<Facts> {
    if sql_type == "geography" { facts::<Geodetic>(data) } else { facts::<Planar>(data) }
}

fn facts<K: Kind>(data: &[u8]) -> PyResult<Facts> {
    let value = Spatial::<K>::from_bytes(data).map_err(raised)?;
    let bounds = value.bounds().map(|it| (it.min_x, it.min_y, it.max_x, it.max_y));
    Ok((value.shape_type().name().into(), value.is_marked_valid(), bounds))
}
