//! The options of writing, building and linearizing.

/// A family of WKT and WKB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// ISO 13249, as GEOS writes it: `POINT Z (1 2.5 3)`.
    #[default]
    Iso,
    /// PostGIS's EWKT and EWKB, which carry the SRID.
    Extended,
    /// What `AsTextZM` and `AsBinaryZM` give.
    SqlServer,
}

/// How a value is written out. The default is ISO with Z and M.
///
/// ```
/// use sqltypes_spatial::{Dialect, Geography, WriteOptions};
///
/// let (peak, mut text) = ("POINT (86.925 27.988 8849)".parse::<Geography>()?, String::new());
/// peak.write_wkt(&mut text, WriteOptions::new().dialect(Dialect::Extended).xy_only(true));
/// assert_eq!(text, "SRID=4326;POINT (86.925 27.988)");
/// # Ok::<(), sqltypes_spatial::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct WriteOptions {
    pub(crate) dialect: Dialect,
    pub(crate) xy_only: bool,
}

impl WriteOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The dialect of WKT or WKB.
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// Whether to drop Z and M.
    #[must_use]
    pub fn xy_only(self, xy_only: bool) -> Self {
        Self { xy_only, ..self }
    }
}

/// Where the V flag of a new value comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Validity {
    /// Set it if the shape is shown to be valid. As on the server, a geography edge between
    /// opposite points is an error.
    #[default]
    Check,
    /// Set V without checking. The server trusts the flag, and `MakeValid` then leaves a bad shape
    /// as it is.
    Valid,
    /// Clear V. The server then refuses most methods until `MakeValid` is called.
    Invalid,
}

/// How a new value is made. By default V and H are computed, and rings stay as given.
///
/// ```
/// use sqltypes_spatial::{BuildOptions, Geometry};
///
/// let wkb = Geometry::from_xy(500_000.0, 5_700_000.0)?.to_wkb()?;
/// assert_eq!(Geometry::from_wkb(&wkb, BuildOptions::new().srid(25832))?.srid(), 25832);
/// # Ok::<(), sqltypes_spatial::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct BuildOptions {
    pub(crate) srid: Option<i32>,
    pub(crate) validity: Validity,
    pub(crate) hemisphere: Option<bool>,
    pub(crate) reorient: bool,
    pub(crate) clamp_latitudes: bool,
}

impl BuildOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The SRID; input that states a different one, other than 0, is an error.
    ///
    /// Without this it is the input's, or else 4326 for geography and 0 for geometry.
    #[must_use]
    pub fn srid(self, srid: i32) -> Self {
        Self { srid: Some(srid), ..self }
    }

    /// Where the V flag comes from.
    #[must_use]
    pub fn validity(self, validity: Validity) -> Self {
        Self { validity, ..self }
    }

    /// Asserts geography's H flag.
    ///
    /// Without this it is set when V is, and either a polygon covers more than a hemisphere or a
    /// vertex is 90 degrees from the middle of them all.
    #[must_use]
    pub fn larger_than_hemisphere(self, larger: bool) -> Self {
        Self { hemisphere: Some(larger), ..self }
    }

    /// Whether to wind each geography polygon so that it is the smaller side of its rings, as data
    /// from shapefiles needs. Geometry has no use for winding and is left as it is.
    #[must_use]
    pub fn reorient(self, reorient: bool) -> Self {
        Self { reorient, ..self }
    }

    /// Whether a latitude that rounding has taken past 90, by up to 1e-5 degrees, is brought back.
    /// Without this it is an error.
    #[must_use]
    pub fn clamp_latitudes(self, clamp_latitudes: bool) -> Self {
        Self { clamp_latitudes, ..self }
    }
}

/// How arcs are replaced. A bare `f64` converts to this, as the tolerance.
#[derive(Clone, Copy, Debug)]
pub struct LinearizeOptions {
    pub(crate) tolerance: f64,
    pub(crate) max_points: usize,
}

impl LinearizeOptions {
    /// No edge strays further than `tolerance` from its arc: metres for geography, and the unit of
    /// the coordinates for geometry.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, max_points: 1_000_000 }
    }

    /// How many points may be added to one value. The default is a million.
    #[must_use]
    pub fn max_points(self, max_points: usize) -> Self {
        Self { max_points, ..self }
    }
}

impl From<f64> for LinearizeOptions {
    fn from(tolerance: f64) -> Self {
        Self::new(tolerance)
    }
}
