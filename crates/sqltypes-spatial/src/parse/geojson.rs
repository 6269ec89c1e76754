//! GeoJSON geometries and Features.
//!
//! serde_json splits objects into borrowed members, so that every error has an offset.

use std::collections::BTreeMap;

use nom::Offset;
use serde_json::value::RawValue;
use sqltypes_core::internal::excerpt;
use sqltypes_core::{Error, Result, bail, error};

use super::lexer::Lexer;
use crate::build::Builder;
use crate::wire::check_depth;
use crate::{Coord, ShapeType};

/// The names of the first seven shape types, in the order of their codes.
pub(crate) const TYPE_NAMES: [&str; 7] = [
    "Point",
    "LineString",
    "Polygon",
    "MultiPoint",
    "MultiLineString",
    "MultiPolygon",
    "GeometryCollection",
];

pub(super) fn parse(text: &str, builder: &mut Builder) -> Result<()> {
    check_nesting(text)?;
    let mut object = Object::read(text, text)?;
    builder.srid = object.legacy_srid()?;
    if object.type_name()? == "Feature" {
        let geometry = object.member("geometry")?;
        if geometry == "null" {
            bail!(Null at text.offset(geometry), "the Feature has no geometry");
        }
        object = Object::read(text, geometry)?;
        builder.srid = object.legacy_srid()?.or(builder.srid);
    }
    object.add_to(builder)
}

/// Each level reads its text again, so too many must be found before any is read.
fn check_nesting(text: &str) -> Result<()> {
    // A Feature and a FeatureCollection may be around the shapes.
    const WRAPPERS: usize = 2;
    let (mut depth, mut quoted, mut escaped) = (0_usize, false, false);
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => quoted = !quoted,
            b'{' if !quoted => {
                depth += 1;
                check_depth(depth.saturating_sub(WRAPPERS)).map_err(|error| error.at(offset))?;
            }
            b'}' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

struct Object<'a> {
    whole: &'a str,
    text: &'a str,
    members: BTreeMap<String, &'a RawValue>,
}

impl<'a> Object<'a> {
    fn read(whole: &'a str, text: &'a str) -> Result<Self> {
        let members = serde_json::from_str(text)
            .map_err(|error| json_error(whole, text, &error, "an object"))?;
        Ok(Self { whole, text, members })
    }

    fn member(&self, name: &str) -> Result<&'a str> {
        let missing =
            || error!(Syntax at self.whole.offset(self.text), "expected a member \"{name}\"");
        self.members.get(name).map(|raw| raw.get()).ok_or_else(missing)
    }

    fn string(&self, name: &str) -> Result<String> {
        let text = self.member(name)?;
        serde_json::from_str(text).map_err(|error| json_error(self.whole, text, &error, "a string"))
    }

    fn type_name(&self) -> Result<String> {
        self.string("type")
    }

    /// The `crs` member of GeoJSON before RFC 7946, which PostGIS and GDAL still write.
    fn legacy_srid(&self) -> Result<Option<i32>> {
        let Some(crs) = self.member("crs").ok().filter(|crs| *crs != "null") else {
            return Ok(None);
        };
        let properties = Self::read(self.whole, crs)?.member("properties")?;
        let name = Self::read(self.whole, properties)?.string("name")?;
        match name.rsplit(':').next() {
            Some("CRS84") => Ok(Some(4326)),
            Some(code) if name.contains("EPSG") && code.parse::<i32>().is_ok() => {
                Ok(code.parse().ok())
            }
            _ => {
                bail!(Malformed at self.whole.offset(crs), "expected an EPSG code, found {}", excerpt(&name))
            }
        }
    }

    fn add_to(&self, builder: &mut Builder) -> Result<()> {
        let (name, start) = (self.type_name()?, self.whole.offset(self.text));
        let Some(code) = TYPE_NAMES.iter().position(|known| *known == name) else {
            bail!(Syntax at start, "expected one GeoJSON geometry or Feature, found {}", excerpt(&name));
        };
        let shape_type = ShapeType::ALL[code].0;
        let added = if shape_type == ShapeType::GeometryCollection {
            let list = self.member("geometries")?;
            let members: Vec<&RawValue> = serde_json::from_str(list)
                .map_err(|error| json_error(self.whole, list, &error, "an array"))?;
            builder.shape(shape_type, |builder| {
                members
                    .iter()
                    .try_for_each(|member| Self::read(self.whole, member.get())?.add_to(builder))
            })
        } else {
            let mut lexer = Lexer::new(self.whole, self.member("coordinates")?);
            lexer.placed(|lexer| shape(lexer, builder, shape_type))
        };
        added.map_err(|error| error.or_at(start))
    }
}

#[cold]
fn json_error(whole: &str, part: &str, error: &serde_json::Error, wanted: &str) -> Error {
    let start = whole.offset(part);
    if error.is_data() {
        // serde's own message would quote a string of any length.
        return error!(Syntax at start, "expected {wanted}, found {}", excerpt(part));
    }
    let lines = part.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    error!(Syntax at start + offset, "expected JSON: {error}")
}

fn shape(lexer: &mut Lexer<'_>, builder: &mut Builder, shape_type: ShapeType) -> Result<()> {
    builder.shape(shape_type, |builder| match shape_type.member_type() {
        Some(member) => array(lexer, |lexer| shape(lexer, builder, member)),
        None if shape_type == ShapeType::Polygon => array(lexer, |lexer| line(lexer, builder)),
        None if shape_type == ShapeType::LineString => line(lexer, builder),
        None => builder.figure(shape_type, |builder| builder.points(position(lexer)?)),
    })
}

fn array<'a>(lexer: &mut Lexer<'a>, item: impl FnMut(&mut Lexer<'a>) -> Result<()>) -> Result<()> {
    lexer.require('[')?;
    if lexer.eat(']') { Ok(()) } else { lexer.items(']', item) }
}

fn line(lexer: &mut Lexer<'_>, builder: &mut Builder) -> Result<()> {
    builder.figure(ShapeType::LineString, |builder| {
        array(lexer, |lexer| builder.point(position(lexer)?.ok_or_else(|| wrong_count(0))?))
    })
}

/// A fourth number is taken as M, as most writers mean it.
fn position(lexer: &mut Lexer<'_>) -> Result<Option<Coord>> {
    let (mut values, mut count) = ([f64::NAN; 4], 0);
    array(lexer, |lexer| {
        let value = if count >= 2 && lexer.eat_word("null") { f64::NAN } else { lexer.number()? };
        *values.get_mut(count).ok_or_else(|| wrong_count(count + 1))? = value;
        count += 1;
        Ok(())
    })?;
    let [x, y, z, m] = values;
    match count {
        0 => Ok(None),
        1 => Err(wrong_count(count)),
        _ => Ok(Some(Coord { x, y, z, m })),
    }
}

fn wrong_count(count: usize) -> Error {
    error!(Malformed, "expected a position of 2 to 4 numbers, found {count}")
}
