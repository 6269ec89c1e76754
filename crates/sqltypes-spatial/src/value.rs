//! The values: checked bytes, owned or borrowed, of either type.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use sqltypes_core::text::{bytes_of_hex, format_hex};
use sqltypes_core::{Error, ErrorKind, Result};

use crate::build::Builder;
use crate::read::tables::{Layout, Tables};
use crate::validity::fault::Fault;
use crate::wire::{Flags, check_srid};
use crate::{Coord, Curve, Shape, ShapeType, read, validity, write};

/// A `geometry` value: shapes in a plane.
///
/// ```
/// use sqltypes_spatial::Geometry;
///
/// let road: Geometry = "SRID=27700;LINESTRING (0 0, 3 4)".parse()?;
/// let stored: &[u8] = road.as_bytes();
///
/// let read = Geometry::from_bytes(stored)?;
/// assert_eq!((read.to_wkt().as_str(), read.srid()), ("LINESTRING (0 0, 3 4)", 27700));
/// # Ok::<(), sqltypes_spatial::Error>(())
/// ```
///
/// Its methods are those of [`Spatial`], which it shares with [`Geography`]:
///
/// | To | Use |
/// |---|---|
/// | Read the server's bytes | [`from_bytes`](Spatial::from_bytes), [`from_hex`](Spatial::from_hex) |
/// | Make a value | [`from_wkt`](Spatial::from_wkt), [`from_wkb`](Spatial::from_wkb), [`from_xy`](Spatial::from_xy) |
/// | Write it out | [`as_bytes`](Spatial::as_bytes), [`to_wkt`](Spatial::to_wkt), [`to_wkb`](Spatial::to_wkb), [`to_geojson`](Spatial::to_geojson) |
/// | Look inside | [`shape_type`](Spatial::shape_type), [`coords`](Spatial::coords), [`members`](Spatial::members), [`bounds`](Spatial::bounds) |
/// | Check or change it | [`validate`](Spatial::validate), [`linearize`](Spatial::linearize) |
pub type Geometry = Spatial<Planar>;
/// A `geography` value: shapes on the earth. x is longitude and y is latitude, and a polygon is the
/// area on the left of its rings.
///
/// ```
/// use sqltypes_spatial::Geography;
///
/// let place = Geography::from_hex("0xE6100000010C0000000000C047400000000000905EC0")?;
/// assert_eq!(place.to_geojson()?, r#"{"type":"Point","coordinates":[-122.25,47.5]}"#);
/// assert_eq!(place, "POINT (-122.25 47.5)".parse::<Geography>()?);
/// # Ok::<(), sqltypes_spatial::Error>(())
/// ```
///
/// Its methods are those of [`Spatial`], and [`Geometry`] lists the main ones. Geography also has
/// [`is_inside_out`](Spatial::is_inside_out) and [`reorient`](Spatial::reorient) for rings that run
/// clockwise, and [`cut_antimeridian`](Spatial::cut_antimeridian) for flat maps.
pub type Geography = Spatial<Geodetic>;
/// A [`Geometry`] that borrows its bytes.
pub type GeometryRef<'a> = Spatial<Planar, &'a [u8]>;
/// A [`Geography`] that borrows its bytes.
pub type GeographyRef<'a> = Spatial<Geodetic, &'a [u8]>;

/// [`Planar`] or [`Geodetic`], for code that serves both types.
pub trait Kind: sealed::Sealed + Clone + Send + Sync + 'static {}

/// Marks a value as `geometry`.
#[derive(Clone, Copy, Debug)]
pub enum Planar {}
/// Marks a value as `geography`.
#[derive(Clone, Copy, Debug)]
pub enum Geodetic {}

impl Kind for Planar {}
impl Kind for Geodetic {}

mod sealed {
    pub trait Sealed {
        const GEODETIC: bool;
    }

    impl Sealed for super::Planar {
        const GEODETIC: bool = false;
    }

    impl Sealed for super::Geodetic {
        const GEODETIC: bool = true;
    }
}

/// The server's bytes, checked once. Use it as [`Geometry`], [`Geography`] or their `Ref` forms.
///
/// Values are equal when their bytes are. `Display` gives ISO WKT, and `FromStr` takes any dialect.
#[derive(Clone)]
pub struct Spatial<K, B = Vec<u8>> {
    bytes: B,
    layout: Layout,
    kind: PhantomData<K>,
}

impl<'a, K: Kind, B: AsRef<[u8]> + From<&'a [u8]>> Spatial<K, B> {
    /// Checks the server's bytes, and copies or borrows them.
    ///
    /// Trailing zero bytes are padding. The bytes of SQL NULL, `FF FF FF FF`, are an error of kind
    /// [`Null`](ErrorKind::Null).
    ///
    /// ```
    /// use sqltypes_spatial::{ErrorKind, GeometryRef};
    ///
    /// let bytes = b"\0\0\0\0\x01\x0C\0\0\0\0\0\0\xF0\x3F\0\0\0\0\0\0\0\x40";
    /// assert_eq!(GeometryRef::from_bytes(bytes)?.to_wkt(), "POINT (1 2)");
    ///
    /// let cut = GeometryRef::from_bytes(&bytes[..9]).unwrap_err();
    /// assert_eq!((cut.kind(), cut.offset()), (ErrorKind::Truncated, Some(6)));
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Truncated` if the bytes end too soon, `Malformed` if they break a rule of the format,
    /// `OutOfRange` for a coordinate or an SRID that the server refuses, `Limit` if shapes nest too
    /// deep, and `Null` for SQL NULL.
    #[doc(alias = "Deserialize")]
    #[inline]
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        if let Some(layout) = read::plain_point(bytes, K::GEODETIC) {
            return Ok(Self { bytes: bytes.into(), layout, kind: PhantomData });
        }
        let layout = read::check(bytes, K::GEODETIC)?;
        Ok(Self { bytes: bytes.into(), layout, kind: PhantomData })
    }

    /// Like [`from_bytes`](Self::from_bytes), with `None` for the bytes of SQL NULL.
    ///
    /// # Errors
    ///
    /// Those of [`from_bytes`](Self::from_bytes), except `Null`.
    #[inline]
    pub fn from_nullable_bytes(bytes: &'a [u8]) -> Result<Option<Self>> {
        match Self::from_bytes(bytes) {
            Err(error) if error.kind() == ErrorKind::Null => Ok(None),
            other => other.map(Some),
        }
    }
}

impl<K: Kind> Spatial<K> {
    /// Reads the hex that SSMS shows, with or without its `0x`. The format `{:#X}` prints that.
    ///
    /// ```
    /// let shown = "0xE6100000010C0000000000C047400000000000905EC0";
    /// let place = sqltypes_spatial::Geography::from_hex(shown)?;
    /// assert_eq!(place.to_wkt(), "POINT (-122.25 47.5)");
    /// assert_eq!(format!("{place:#X}"), shown);
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `Syntax` for text that is not hex, `Truncated` for half a byte, and those of
    /// [`from_bytes`](Self::from_bytes).
    pub fn from_hex(text: &str) -> Result<Self> {
        Self::try_from(bytes_of_hex(text)?)
    }

    /// The bytes that the server stores and takes.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Changes the SRID, and no coordinate.
    ///
    /// # Errors
    ///
    /// `OutOfRange` for an SRID that the server never takes.
    pub fn set_srid(&mut self, srid: i32) -> Result<()> {
        check_srid(srid, K::GEODETIC)?;
        self.bytes[..4].copy_from_slice(&srid.to_le_bytes());
        Ok(())
    }

    /// Makes a value of what a builder holds, with neither V nor H set.
    pub(crate) fn unjudged(built: &Builder, srid: i32) -> Result<Self> {
        Self::try_from(write::value(built, srid)?)
    }

    /// Sets V and H, and the version that goes with them.
    pub(crate) fn set_verdicts(&mut self, valid: bool, hemisphere: bool) {
        let curved = self.shape().needs_version_2();
        let Layout { version, flags, .. } = &mut self.layout;
        *flags = flags.with(Flags::VALID, valid).with(Flags::HEMISPHERE, hemisphere);
        *version = if curved || hemisphere || (K::GEODETIC && !valid) { 2 } else { 1 };
        self.bytes[4..6].copy_from_slice(&[*version, flags.0]);
        if *version == 1 {
            for (offset, attribute) in write::version_1_attributes(self.shape()) {
                self.bytes[offset] = attribute.0;
            }
        }
    }
}

impl<K: Kind, B: AsRef<[u8]>> Spatial<K, B> {
    /// The bytes that the server stores and takes.
    #[doc(alias = "Serialize")]
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.as_ref()
    }

    /// A value that owns its bytes.
    pub fn into_owned(self) -> Spatial<K>
    where
        B: Into<Vec<u8>>,
    {
        Spatial { bytes: self.bytes.into(), layout: self.layout, kind: PhantomData }
    }

    /// The spatial reference's id, which is an EPSG code, or 0 for none.
    #[doc(alias = "STSrid")]
    #[inline]
    pub fn srid(&self) -> i32 {
        self.tables().srid()
    }

    /// Whether the value stores Z. Single points may still lack it.
    #[doc(alias = "HasZ")]
    pub fn has_z(&self) -> bool {
        self.tables().has(Flags::Z)
    }

    /// Whether the value stores M. Single points may still lack it.
    #[doc(alias = "HasM")]
    pub fn has_m(&self) -> bool {
        self.tables().has(Flags::M)
    }

    /// Whether any shape is a circular string, a compound curve or a curve polygon.
    pub fn has_curves(&self) -> bool {
        self.shape_type() != ShapeType::FullGlobe && self.shape().needs_version_2()
    }

    /// The V flag: the verdict of whoever wrote the value, which the server trusts.
    #[doc(alias = "STIsValid")]
    pub fn is_marked_valid(&self) -> bool {
        self.tables().has(Flags::VALID)
    }

    /// The H flag: the value does not fit in a hemisphere. Either it is
    /// [inside out](Self::is_inside_out), or its vertices are spread that widely.
    pub fn is_larger_than_hemisphere(&self) -> bool {
        self.tables().has(Flags::HEMISPHERE)
    }

    /// Checks the shape by the server's rules, whatever V says. The error has the reason, and the
    /// [`position`](crate::Error::position).
    ///
    /// ```
    /// let bow_tie: sqltypes_spatial::Geometry = "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))".parse()?;
    /// assert!(!bow_tie.is_marked_valid());
    /// assert!(bow_tie.validate().unwrap_err().message().contains("two edges cross"));
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `InvalidShape` if the shape is not valid.
    #[doc(alias = "IsValidDetailed")]
    pub fn validate(&self) -> Result<()> {
        validity::check(self.shape()).map_err(Fault::into_error)
    }

    /// Every stored position in order, the control points of arcs included.
    ///
    /// ```
    /// let all: sqltypes_spatial::Geometry = "GEOMETRYCOLLECTION (POINT (1 0), LINESTRING (2 0, 3 0))".parse()?;
    /// assert_eq!(all.coords().map(|at| at.x()).collect::<Vec<_>>(), [1.0, 2.0, 3.0]);
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    pub fn coords(&self) -> impl Iterator<Item = Coord> {
        self.shape().all().flat_map(Shape::figures).flat_map(Curve::coords)
    }

    /// The outermost shape.
    #[inline]
    pub fn shape(&self) -> Shape<'_> {
        Shape { tables: self.tables(), index: 0 }
    }

    /// The type of the outermost shape.
    #[doc(alias = "STGeometryType")]
    pub fn shape_type(&self) -> ShapeType {
        self.shape().shape_type()
    }

    /// See [`Shape::is_empty`].
    #[doc(alias = "STIsEmpty")]
    pub fn is_empty(&self) -> bool {
        self.shape().is_empty()
    }

    /// How many points the value stores.
    #[doc(alias = "STNumPoints")]
    pub fn point_count(&self) -> usize {
        self.layout.points as usize
    }

    /// See [`Shape::members`].
    #[doc(alias = "STGeometryN")]
    pub fn members(
        &self,
    ) -> impl DoubleEndedIterator<Item = Shape<'_>> + ExactSizeIterator + Clone {
        self.shape().members()
    }

    /// See [`Shape::rings`].
    #[doc(alias = "RingN")]
    pub fn rings(&self) -> impl DoubleEndedIterator<Item = Curve<'_>> + ExactSizeIterator + Clone {
        self.shape().rings()
    }

    /// See [`Shape::curve`].
    pub fn curve(&self) -> Option<Curve<'_>> {
        self.shape().curve()
    }

    /// See [`Shape::coord`].
    #[doc(alias("STX", "STY", "Lat", "Long"))]
    pub fn coord(&self) -> Option<Coord> {
        self.shape().coord()
    }

    #[inline]
    fn tables(&self) -> Tables<'_> {
        Tables { bytes: self.as_bytes(), layout: &self.layout }
    }
}

/// Checks the bytes and keeps them, with no copy.
impl<K: Kind> TryFrom<Vec<u8>> for Spatial<K> {
    type Error = Error;

    fn try_from(bytes: Vec<u8>) -> Result<Self> {
        Ok(Self { layout: read::check(&bytes, K::GEODETIC)?, bytes, kind: PhantomData })
    }
}

/// Checks the bytes as [`from_bytes`](Spatial::from_bytes) does.
impl<'a, K: Kind, B: AsRef<[u8]> + From<&'a [u8]>> TryFrom<&'a [u8]> for Spatial<K, B> {
    type Error = Error;

    fn try_from(bytes: &'a [u8]) -> Result<Self> {
        Self::from_bytes(bytes)
    }
}

impl<K: Kind, B: AsRef<[u8]>> AsRef<[u8]> for Spatial<K, B> {
    fn as_ref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl<K: Kind, A: AsRef<[u8]>, B: AsRef<[u8]>> PartialEq<Spatial<K, B>> for Spatial<K, A> {
    fn eq(&self, other: &Spatial<K, B>) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl<K: Kind, B: AsRef<[u8]>> Eq for Spatial<K, B> {}

impl<K: Kind, B: AsRef<[u8]>> Hash for Spatial<K, B> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
    }
}

impl<K: Kind, B: AsRef<[u8]>> fmt::Display for Spatial<K, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_wkt())
    }
}

/// Prints the server's bytes. `{:#X}` puts `0x` before them, as T-SQL has it.
impl<K: Kind, B: AsRef<[u8]>> fmt::UpperHex for Spatial<K, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        format_hex(self.as_bytes(), f)
    }
}

impl<K: Kind, B: AsRef<[u8]>> fmt::Debug for Spatial<K, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = if K::GEODETIC { "Geography" } else { "Geometry" };
        write!(f, "{name}(SRID={};{self})", self.srid())
    }
}
