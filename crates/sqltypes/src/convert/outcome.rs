//! What a conversion gives.

use std::fmt;

use sqltypes_binxml::Losses;

/// One converted value. It borrows the converter's buffers, which the next value reuses.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Converted<'a> {
    /// The value.
    pub output: Output<'a>,
    /// What its reader should know.
    pub warnings: &'a [Warning],
    /// The SRID of a spatial value.
    pub srid: Option<i32>,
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
        Self { output, warnings: &[], srid: None }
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
}

impl Warning {
    pub(super) fn of_losses(losses: Losses) -> impl Iterator<Item = Self> {
        let carriage_return = losses.carriage_return.then_some(Self::CarriageReturnLost);
        carriage_return.into_iter().chain(losses.namespace.then_some(Self::NamespaceLost))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::HemisphereNotShown => f.write_str(
                "the value is larger than a hemisphere, which this format cannot say; \
                 most programs will show the other side of its rings. If they run clockwise by \
                 mistake, use the option reorient",
            ),
            Self::LargerThanHemisphere => f.write_str(
                "the value covers more than a hemisphere; if its rings run clockwise, use the option reorient",
            ),
            Self::NotValid(reason) => write!(f, "the value is not valid: {reason}"),
            Self::NotWgs84(srid) => write!(f, "GeoJSON means SRID 4326, but the value has SRID {srid} and is not reprojected"),
            Self::OrdinatesDropped => f.write_str("GML has no Z or M, so they are left out"),
            Self::MeasuresDropped => f.write_str("GeoJSON has no M, so the measures are left out"),
            Self::UnlistedSrid(srid) => write!(f, "SQL Server 2022 has no geography SRID {srid}, and will refuse the value"),
            Self::CrossesAntimeridian => f.write_str(
                "the value crosses the antimeridian or a pole, so a flat map will show it in the \
                 wrong place; use the option cut_antimeridian",
            ),
            Self::HoleBeforeShell => f.write_str(
                "a polygon lists a hole before its shell, and most programs will take that hole \
                 for the shell; GeoJSON puts them in order",
            ),
            Self::CarriageReturnLost => f.write_str(
                "a carriage return stands in CDATA, a comment or other markup, where text cannot \
                 escape it; a parser will read a line feed",
            ),
            Self::NamespaceLost => f.write_str(
                "a QName value's prefix does not stand for its namespace where it is used, so the \
                 text loses that namespace",
            ),
            Self::MeasuresNotStandard => f.write_str(
                "GeoParquet 1.1 has no M, so some programs will refuse the file; the option xy_only drops Z and M",
            ),
            Self::WideFlatEdge => f.write_str(
                "an edge spans more than 180 degrees of longitude on the flat map, and geography \
                 takes the short way round, across the antimeridian. If the long way is meant, add \
                 vertices along the edge (ogr2ogr -segmentize 1 does that), or make it a geometry",
            ),
            Self::TextXml => f.write_str("the bytes are text XML, not Binary XML, and are given as that text"),
        }
    }
}

/// The geography SRIDs of Microsoft.SqlServer.Types 16 lie among these.
pub fn may_be_geography_srid(srid: i32) -> bool {
    matches!(srid, 4120..=4999 | 7843 | 7844 | 104_001)
}
