//! Making a value from other formats.

use std::str::FromStr;

use sqltypes_core::{Error, Result};

use crate::build::Builder;
use crate::parse::{wkb, wkt};
use crate::{BuildOptions, Coord, Kind, ShapeType, Spatial};

/// These refuse what the server refuses. A shape that is merely not valid is built with V clear.
impl<K: Kind> Spatial<K> {
    /// A point with the default SRID. For geography x is longitude, unlike in `geography::Point`.
    pub fn from_xy(x: f64, y: f64) -> Result<Self> {
        let position = |builder: &mut Builder| builder.point(Coord::flat([x, y]));
        Self::build(BuildOptions::new(), |builder| {
            builder.shape(ShapeType::Point, |builder| builder.figure(ShapeType::Point, position))
        })
    }

    /// Reads the server's WKT, ISO WKT or EWKT.
    ///
    /// ```
    /// use sqltypes_spatial::{BuildOptions, Geography};
    ///
    /// let clockwise = "POLYGON ((0 0, 0 1, 1 1, 0 0))";
    /// assert!(Geography::from_wkt(clockwise, BuildOptions::new())?.is_larger_than_hemisphere());
    ///
    /// let small = Geography::from_wkt(clockwise, BuildOptions::new().reorient(true))?;
    /// assert_eq!(small.to_wkt(), "POLYGON ((0 0, 1 1, 0 1, 0 0))");
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    #[doc(alias("STGeomFromText", "Parse"))]
    pub fn from_wkt(text: &str, options: BuildOptions) -> Result<Self> {
        Self::build(options, |builder| wkt::parse(text, builder))
    }

    /// Reads the server's WKB, ISO WKB or EWKB, in either byte order.
    #[doc(alias = "STGeomFromWKB")]
    pub fn from_wkb(bytes: &[u8], options: BuildOptions) -> Result<Self> {
        Self::build(options, |builder| wkb::parse(bytes, builder))
    }

    /// Reads a GeoJSON geometry or Feature. A Feature without a geometry is an error of kind
    /// [`Null`](crate::ErrorKind::Null).
    #[cfg(feature = "geojson")]
    pub fn from_geojson(text: &str, options: BuildOptions) -> Result<Self> {
        Self::build(options, |builder| crate::parse::geojson::parse(text, builder))
    }

    pub(crate) fn build(
        options: BuildOptions,
        fill: impl FnOnce(&mut Builder) -> Result<()>,
    ) -> Result<Self> {
        let mut builder = Builder::new(K::GEODETIC);
        fill(&mut builder)?;
        Self::unjudged(&builder, builder.srid_by(options)?)?.judged(options)
    }
}

impl<K: Kind> FromStr for Spatial<K> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_wkt(text, BuildOptions::new())
    }
}
