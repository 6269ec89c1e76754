//! The types, their formats, and what both are called.

use std::fmt;
use std::str::FromStr;

use sqltypes_core::message::excerpt;
use sqltypes_core::{Error, Result, bail, error};

/// A SQL Server type. It parses from and prints as its T-SQL name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SqlType {
    /// `geometry`
    Geometry,
    /// `geography`
    Geography,
    /// `hierarchyid`
    HierarchyId,
    /// `xml`, as Binary XML
    Xml,
}

/// A format that people and other programs read. It parses from and prints as the name given here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `wkt`: ISO WKT.
    Wkt,
    /// `ewkt`: the same after `SRID=n;`.
    Ewkt,
    /// `wkb`: ISO WKB.
    Wkb,
    /// `ewkb`: PostGIS's WKB, with the SRID.
    Ewkb,
    /// `geojson`: an RFC 7946 geometry.
    GeoJson,
    /// `svg`: a picture. Output only.
    Svg,
    /// `mssql-wkt`: what `AsTextZM` gives.
    MssqlWkt,
    /// `mssql-wkb`: what `AsBinaryZM` gives.
    MssqlWkb,
    /// `path`: `/1/2.5/`.
    Path,
    /// `parent`: the parent's path, or NULL for the root. Output only.
    Parent,
    /// `level`: the depth. Output only.
    Level,
    /// `ltree`: `1.2_5`, for PostgreSQL.
    Ltree,
    /// `xml`: text XML.
    Xml,
    /// `x`: a point's x or longitude, as the text of a number. Output only.
    X,
    /// `y`: a point's y or latitude, likewise. Output only.
    Y,
    /// `srid`: the SRID. Output only.
    Srid,
    /// `gml`: what `AsGml` gives.
    Gml,
    /// `validity`: `valid`, or the reason and place, from our own check and whatever V says. Output
    /// only.
    Validity,
}

impl SqlType {
    const ALL: [Self; 4] = [Self::Geometry, Self::Geography, Self::HierarchyId, Self::Xml];

    /// The type's formats, the default one first.
    pub fn formats(self) -> &'static [Format] {
        use Format::*;
        match self {
            Self::Geometry | Self::Geography => {
                &[Wkt, Ewkt, Wkb, Ewkb, GeoJson, Svg, MssqlWkt, MssqlWkb, Gml, X, Y, Srid, Validity]
            }
            Self::HierarchyId => &[Path, Parent, Level, Ltree],
            Self::Xml => &[Xml],
        }
    }

    /// Whether it is `geometry` or `geography`.
    pub fn is_spatial(self) -> bool {
        matches!(self, Self::Geometry | Self::Geography)
    }

    pub(super) fn check(self, format: Format) -> Result<Format> {
        if !self.formats().contains(&format) {
            bail!(
                InvalidArgument,
                "{self} has no format {format}; it has {}",
                listed(self.formats())
            );
        }
        Ok(format)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Geometry => "geometry",
            Self::Geography => "geography",
            Self::HierarchyId => "hierarchyid",
            Self::Xml => "xml",
        }
    }
}

impl Format {
    /// Whether its values are bytes.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Wkb | Self::Ewkb | Self::MssqlWkb)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Wkt => "wkt",
            Self::Ewkt => "ewkt",
            Self::Wkb => "wkb",
            Self::Ewkb => "ewkb",
            Self::GeoJson => "geojson",
            Self::Svg => "svg",
            Self::MssqlWkt => "mssql-wkt",
            Self::MssqlWkb => "mssql-wkb",
            Self::Path => "path",
            Self::Parent => "parent",
            Self::Level => "level",
            Self::Ltree => "ltree",
            Self::Gml => "gml",
            Self::X => "x",
            Self::Y => "y",
            Self::Srid => "srid",
            Self::Xml => "xml",
            Self::Validity => "validity",
        }
    }
}

fn listed(items: &[impl ToString]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

fn find<T: Copy + ToString>(all: &[T], name: &str, what: &str) -> Result<T> {
    let found = all.iter().find(|item| item.to_string().eq_ignore_ascii_case(name));
    found.copied().ok_or_else(|| {
        error!(InvalidArgument, "expected a {what} ({}), found {}", listed(all), excerpt(name))
    })
}

impl FromStr for SqlType {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find(&Self::ALL, name, "type")
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all =
            [SqlType::Geometry, SqlType::HierarchyId, SqlType::Xml].map(SqlType::formats).concat();
        find(&all, name, "format")
    }
}

impl fmt::Display for SqlType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
