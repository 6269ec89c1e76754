//! Making a value from other formats.

use std::convert::identity;
use std::str::FromStr;

use sqltypes_core::{Error, Result, bail};

use crate::build::{Builder, default_srid};
use crate::parse::{wkb, wkt};
use crate::{BuildOptions, Coord, Kind, Shape, ShapeType, Spatial, reorient};

/// The constructors refuse what the server refuses. A shape that is merely not valid is built with V
/// clear.
impl<K: Kind> Spatial<K> {
    /// A point with the default SRID. For geography x is longitude, unlike in `geography::Point`.
    ///
    /// # Errors
    ///
    /// `OutOfRange` for a coordinate that the server refuses.
    pub fn from_xy(x: f64, y: f64) -> Result<Self> {
        Self::from_xyzm(x, y, None, None, default_srid(K::GEODETIC))
    }

    /// A point with all that one can have.
    ///
    /// ```
    /// let peak = sqltypes_spatial::Geography::from_xyzm(7.5, 46.0, Some(4478.0), None, 4258)?;
    /// assert_eq!(peak.to_ewkt(), "SRID=4258;POINT Z (7.5 46 4478)");
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `OutOfRange` for a coordinate or an SRID that the server refuses.
    pub fn from_xyzm(x: f64, y: f64, z: Option<f64>, m: Option<f64>, srid: i32) -> Result<Self> {
        let coord = Coord { x, y, z: z.unwrap_or(f64::NAN), m: m.unwrap_or(f64::NAN) };
        Self::build(BuildOptions::new().srid(srid), |builder| {
            builder.shape(ShapeType::Point, |builder| {
                builder.figure(ShapeType::Point, |builder| builder.point(coord))
            })
        })
    }

    /// A member as a value of its own, with the SRID of the whole.
    ///
    /// ```
    /// use sqltypes_spatial::Geometry;
    ///
    /// let both: Geometry = "SRID=3857;MULTIPOINT ((1 2), (3 4))".parse()?;
    /// let each: Vec<_> = both.members().map(Geometry::from_shape).collect::<Result<_, _>>()?;
    /// assert_eq!(each[1].to_ewkt(), "SRID=3857;POINT (3 4)");
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `InvalidArgument` for a geometry's shape as a geography, or the other way round.
    #[doc(alias = "STGeometryN")]
    pub fn from_shape(shape: Shape<'_>) -> Result<Self> {
        if shape.is_geodetic() != K::GEODETIC {
            bail!(InvalidArgument, "a geometry's shape is no geography, nor the other way round");
        }
        Self::rebuilt(shape, BuildOptions::new())
    }

    /// The shape as a value of its own, with its flags as the options ask.
    pub(crate) fn rebuilt(shape: Shape<'_>, options: BuildOptions) -> Result<Self> {
        Self::build(options.srid(shape.tables.srid()), |builder| {
            builder
                .copy(shape, identity, &mut |builder, curve| reorient::add(builder, curve, false))
        })
    }

    /// Reads the GML that `GeomFromGml` takes. Geography has latitude first. No entity is expanded.
    ///
    /// # Errors
    ///
    /// Those of [`from_wkt`](Self::from_wkt).
    #[cfg(feature = "gml")]
    #[doc(alias = "GeomFromGml")]
    pub fn from_gml(text: &str, options: BuildOptions) -> Result<Self> {
        Self::build(options, |builder| crate::parse::gml::parse(text, builder))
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
    ///
    /// # Errors
    ///
    /// `Syntax` or `Truncated` if the text is not in the format, `Malformed` for a shape that the
    /// server cannot build, such as an open ring, `OutOfRange` for a coordinate or an SRID that it
    /// refuses, `InvalidShape` for an edge between opposite points of the globe, `InvalidArgument`
    /// if the input's SRID contradicts the options, and `Limit` if shapes nest too deep.
    #[doc(alias("STGeomFromText", "Parse"))]
    pub fn from_wkt(text: &str, options: BuildOptions) -> Result<Self> {
        Self::build(options, |builder| wkt::parse(text, builder))
    }

    /// Reads the server's WKB, ISO WKB or EWKB, in either byte order.
    ///
    /// # Errors
    ///
    /// `Truncated` or `Malformed` if the bytes are not WKB, and otherwise those of
    /// [`from_wkt`](Self::from_wkt).
    #[doc(alias = "STGeomFromWKB")]
    pub fn from_wkb(bytes: &[u8], options: BuildOptions) -> Result<Self> {
        Self::build(options, |builder| wkb::parse(bytes, builder))
    }

    /// Reads a GeoJSON geometry or Feature. A Feature without a geometry is an error of kind
    /// [`Null`](crate::ErrorKind::Null).
    ///
    /// # Errors
    ///
    /// Those of [`from_wkt`](Self::from_wkt), and `Null` for a Feature without a geometry.
    #[cfg(feature = "geojson")]
    pub fn from_geojson(text: &str, options: BuildOptions) -> Result<Self> {
        Self::build(options, |builder| crate::parse::geojson::parse(text, builder))
    }

    pub(crate) fn build(
        options: BuildOptions,
        fill: impl FnOnce(&mut Builder) -> Result<()>,
    ) -> Result<Self> {
        let mut builder = Builder::new(K::GEODETIC);
        builder.clamps_latitudes = options.clamp_latitudes;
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
