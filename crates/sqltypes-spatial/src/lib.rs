#![doc = include_str!("../README.md")]

mod antimeridian;
mod arc;
mod bounds;
mod build;
mod constructors;
mod glue;
mod inspect;
mod interior;
mod linearize;
mod options;
mod output;
mod parse;
mod read;
mod reorient;
mod sphere;
mod validity;
mod value;
mod vector;
mod verdicts;
mod view;
mod winding;
mod wire;
mod write;

pub use bounds::Bounds;
pub use glue::linear::Linear;
#[doc(hidden)]
pub use inspect::inspect;
pub use options::{BuildOptions, Dialect, LinearizeOptions, Validity, WriteOptions};
pub use sqltypes_core::{Error, ErrorKind, Result};
pub use value::{Geodetic, Geography, GeographyRef, Geometry, GeometryRef, Kind, Planar, Spatial};
pub use view::{Coord, Curve, Shape};
pub use wire::ShapeType;
