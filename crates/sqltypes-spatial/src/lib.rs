#![doc = include_str!("../README.md")]
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod antimeridian;
mod arc;
mod bounds;
mod build;
mod constructors;
mod glue;
mod groups;
mod inspect;
mod interior;
mod linearize;
#[cfg(feature = "make-valid")]
mod make_valid;
mod options;
mod output;
mod parse;
mod read;
mod reorient;
mod sort;
mod sphere;
mod spread;
mod validity;
mod value;
mod vector;
mod verdicts;
mod view;
mod winding;
mod wire;
mod write;

pub use bounds::Bounds;
pub use geo_traits;
#[cfg(feature = "geo-types")]
pub use geo_types;
#[cfg(feature = "geozero")]
pub use geozero;
pub use glue::linear::Linear;
#[cfg(all(feature = "serde", feature = "geojson"))]
pub use glue::serde_with::as_geojson;
#[cfg(feature = "serde")]
pub use glue::serde_with::as_wkt;
pub use inspect::inspect;
#[cfg(feature = "make-valid")]
pub use make_valid::{MakeValidOptions, Mended};
#[cfg(feature = "mssql-types")]
pub use mssql_types;
pub use options::{BuildOptions, Dialect, LinearizeOptions, Validity, WriteOptions};
#[doc(hidden)]
pub use parse::wkb::wkb_has_multi_curve;
pub use sqltypes_core::{Error, ErrorKind, Field, Hint, Result};
#[cfg(feature = "tiberius")]
pub use tiberius;
pub use value::{Geodetic, Geography, GeographyRef, Geometry, GeometryRef, Kind, Planar, Spatial};
pub use view::{Coord, Curve, Shape};
pub use wire::ShapeType;
#[cfg(feature = "wkt")]
pub use wkt;
