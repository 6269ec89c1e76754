//! What a conversion gives.

use std::fmt;

use sqltypes_core::Hint;
use sqltypes_core::message::{hint, with_hints};
use sqltypes_spatial::{Bounds, Kind, ShapeType, Spatial};

use super::reshaping::Remedy;

/// A converted value. It borrows the converter's buffers, which the next value reuses.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Converted<'a> {
    /// The value.
    pub output: Output<'a>,
    /// What its reader should know.
    pub warnings: &'a [Warning],
    /// The SRID of a spatial value.
    pub srid: Option<i32>,
    /// What a decoded shape is like, if [`Decoder::describe_shapes`](crate::Decoder::describe_shapes)
    /// asks for that.
    pub shape: Option<&'a ShapeFacts>,
    pub(super) remedy: Option<Remedy>,
}

/// What a file of shapes may need to know about one, as it was written.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShapeFacts {
    /// The type of the outermost shape.
    pub shape_type: ShapeType,
    /// The shape's SRID.
    pub srid: i32,
    /// The box around it, unless it is empty.
    pub bounds: Option<Bounds>,
    /// Whether it has Z.
    pub has_z: bool,
    /// Whether it has M.
    pub has_m: bool,
    /// Whether it has a type that can hold arcs.
    pub has_curves: bool,
    /// Whether each polygon has an anticlockwise shell first, and then clockwise holes.
    pub is_wound_anticlockwise: bool,
    /// Whether it has the V flag.
    pub is_marked_valid: bool,
    /// Whether it has the H flag.
    pub is_larger_than_hemisphere: bool,
    /// Whether its edges follow the globe. Those of a geography that was cut for a flat map do not.
    pub is_on_globe: bool,
}

impl ShapeFacts {
    pub(super) fn of<K: Kind>(value: &Spatial<K, impl AsRef<[u8]>>, xy_only: bool) -> Self {
        let is_point = value.shape_type() == ShapeType::Point;
        Self {
            shape_type: value.shape_type(),
            srid: value.srid(),
            bounds: value.bounds(),
            has_z: value.has_z() && !xy_only,
            has_m: value.has_m() && !xy_only,
            has_curves: !is_point && value.has_curves(),
            is_wound_anticlockwise: is_point || value.is_wound_anticlockwise(),
            is_marked_valid: value.is_marked_valid(),
            is_larger_than_hemisphere: value.is_larger_than_hemisphere(),
            is_on_globe: K::GEODETIC,
        }
    }
}

/// A value in some format. The list is closed, so that a caller can store whatever it gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output<'a> {
    /// SQL NULL.
    Null,
    /// Any text format.
    Text(&'a str),
    /// WKB, or the server's own bytes.
    Binary(&'a [u8]),
    /// A level or an SRID.
    Integer(i32),
}

impl<'a> Converted<'a> {
    pub(super) const NULL: Self = Self::plain(Output::Null);

    pub(super) const fn plain(output: Output<'a>) -> Self {
        Self { output, warnings: &[], srid: None, shape: None, remedy: None }
    }

    /// The option that would help with one of its warnings. Unlike [`Warning::hint`] this knows the value,
    /// and so whether reorienting would mend it.
    pub fn hint_for(&self, warning: &Warning) -> Option<Hint> {
        match warning {
            Warning::HemisphereNotShown | Warning::LargerThanHemisphere | Warning::NotValid(_) => {
                self.remedy.map(Remedy::hint)
            }
            _ => warning.hint(),
        }
    }
}

/// Something that did not stop a conversion, but that a person should hear of.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// A decoded polygon covers more than a hemisphere, and the format cannot say so.
    HemisphereNotShown,
    /// An encoded value covers more than a hemisphere.
    LargerThanHemisphere,
    /// An encoded value is not valid, for this reason.
    NotValid(String),
    /// GeoJSON was written for a value with this SRID.
    NotWgs84(i32),
    /// GeoJSON was written for a value with M.
    MeasuresDropped,
    /// A geography was encoded with an SRID that SQL Server 2022 does not have.
    UnlistedSrid(i32),
    /// The bytes were text XML already.
    TextXml,
    /// GeoJSON was written for a geography that a flat map shows in the wrong place.
    CrossesAntimeridian,
    /// WKT or WKB was written for a geography polygon that lists a hole before its shell.
    HoleBeforeShell,
    /// XML has a carriage return where text cannot escape it, so a parser will read a line feed.
    CarriageReturnLost,
    /// XML has a QName value whose namespace the text does not give its prefix.
    NamespaceLost,
    /// GeoParquet was written for a value with M.
    MeasuresNotStandard,
    /// GML was written for a value with Z or M.
    OrdinatesDropped,
    /// A geography was made from flat coordinates, and an edge spans more than 180 degrees.
    WideFlatEdge,
    /// A MULTICURVE or a MULTISURFACE was encoded as a collection.
    BecameCollection,
    /// Making a value valid has changed its area by more than a thousandth.
    AreaChanged {
        /// The change, in thousandths of the old area. It is `i64::MAX` if there was none.
        thousandths: i64,
    },
    /// Only the polygons of a mended value were asked for, and it has none.
    NoPolygonLeft,
    /// Binary XML goes on after its header, but ends before any element or text.
    NoXmlContent,
}

impl Warning {
    /// The option that usually helps, if there is one. [`Converted::hint_for`] knows whether it does.
    pub fn hint(&self) -> Option<Hint> {
        Some(match self {
            Self::HemisphereNotShown | Self::LargerThanHemisphere => Remedy::Reorient.hint(),
            Self::CrossesAntimeridian => hint("use {}", "cut_antimeridian"),
            Self::MeasuresNotStandard => hint("{} drops Z and M", "xy_only"),
            _ => return None,
        })
    }

    /// What it prints as, but with its hint's option as `spell` names it. If that gives `None`, the
    /// hint is left out.
    pub fn worded(&self, spell: impl Fn(&Hint) -> Option<String>) -> String {
        self.worded_with(self.hint(), spell)
    }

    /// Words it with the hint that [`Converted::hint_for`] has given.
    #[doc(hidden)]
    pub fn worded_with(
        &self,
        hint: Option<Hint>,
        spell: impl Fn(&Hint) -> Option<String>,
    ) -> String {
        with_hints(self.cause(), hint.as_slice(), spell)
    }

    /// Whether it tells of a change to the shape, which stays true in whatever form the shape goes on.
    pub(super) fn is_of_a_change(&self) -> bool {
        matches!(
            self,
            Self::WideFlatEdge
                | Self::BecameCollection
                | Self::AreaChanged { .. }
                | Self::NoPolygonLeft
        )
    }

    fn cause(&self) -> String {
        let fixed = match self {
            Self::NotValid(reason) => return format!("the value is not valid: {reason}"),
            Self::NotWgs84(srid) => {
                return format!(
                    "GeoJSON means SRID 4326, but the value has SRID {srid} and is not reprojected"
                );
            }
            Self::UnlistedSrid(srid) => {
                return format!(
                    "SQL Server 2022 has no geography SRID {srid}, and will refuse the value"
                );
            }
            Self::AreaChanged { thousandths: i64::MAX } => {
                "making the value valid has given it an area, where those of its rings came to 0"
            }
            Self::AreaChanged { thousandths } => {
                let percent = *thousandths as f64 / 10.0;
                return format!("making the value valid has changed its area by {percent:+.1}%");
            }
            Self::NoXmlContent => "the XML ends before its first element, so it may be cut short",
            Self::NoPolygonLeft => "the mended value has no polygon, so it is empty",
            Self::HemisphereNotShown => {
                "the value is larger than a hemisphere, which this format cannot say, so most programs \
                 will show the other side of its rings"
            }
            Self::LargerThanHemisphere => "the value covers more than a hemisphere",
            Self::OrdinatesDropped => "GML has no Z or M, so they are left out",
            Self::MeasuresDropped => "GeoJSON has no M, so the measures are left out",
            Self::CrossesAntimeridian => {
                "the value crosses the antimeridian or a pole, so a flat map will show it in the wrong place"
            }
            Self::HoleBeforeShell => {
                "a polygon lists a hole before its shell, and most programs will take that hole for the \
                 shell; GeoJSON puts them in order"
            }
            Self::CarriageReturnLost => {
                "a carriage return stands in CDATA, a comment or other markup, where text cannot escape \
                 it; a parser will read a line feed"
            }
            Self::NamespaceLost => {
                "a QName value's prefix does not stand for its namespace where it is used, so the text \
                 loses that namespace"
            }
            Self::MeasuresNotStandard => {
                "GeoParquet 1.1 has no M, so some programs will refuse the file"
            }
            Self::WideFlatEdge => {
                "an edge spans more than 180 degrees of longitude on the flat map, and geography takes \
                 the short way round, across the antimeridian. If the long way is meant, add vertices \
                 along the edge (ogr2ogr -segmentize 1 does that), or make it a geometry"
            }
            Self::BecameCollection => {
                "SQL Server has no MULTICURVE or MULTISURFACE, so one becomes a GEOMETRYCOLLECTION"
            }
            Self::TextXml => "the bytes are text XML, not Binary XML, and are given as that text",
        };
        fixed.into()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause())?;
        self.hint().map_or(Ok(()), |hint| write!(f, "; {hint}"))
    }
}
