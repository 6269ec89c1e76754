//! GeoJSON geometries and Features.
//!
//! serde_json splits objects into borrowed members, so that every error has an offset.

use std::collections::BTreeMap;

use nom::branch::alt;
use nom::combinator::value;
use nom::{Offset, Parser};
use serde_json::value::RawValue;
use sqltypes_core::kit::parse::{Fault, placed, refuse};
use sqltypes_core::message::excerpt;
use sqltypes_core::text::srid_of_crs_name;
use sqltypes_core::{Error, Result, bail, error};

use super::tokens::{Text, items, keyword, number, symbol};
use crate::build::Builder;
use crate::wire::check_depth;
use crate::{Coord, ShapeType};

pub(crate) fn parse(text: &str, builder: &mut Builder) -> Result<()> {
    check_nesting(text)?;
    let mut object = Object::read(text, text)?;
    builder.srid = object.legacy_srid()?;
    if object.type_name()? == "FeatureCollection" {
        object = object.only_feature()?;
        builder.srid = object.legacy_srid()?.or(builder.srid);
    }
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

/// Fails if objects nest too deep. Each level reads its text again, so this must be known before
/// any is read.
fn check_nesting(text: &str) -> Result<()> {
    // A Feature and a FeatureCollection may be around the shapes.
    const WRAPPERS: usize = 2;
    let mut depth = 0_usize;
    let mut quoted = false;
    let mut escaped = false;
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

    /// The one Feature of a FeatureCollection, which is how most drawing tools give a single shape.
    fn only_feature(&self) -> Result<Self> {
        let list = self.member("features")?;
        let features: Vec<&RawValue> = serde_json::from_str(list)
            .map_err(|error| json_error(self.whole, list, &error, "an array"))?;
        match features[..] {
            [only] => Self::read(self.whole, only.get()),
            [] => bail!(Syntax at self.whole.offset(list), "the FeatureCollection has no Feature"),
            [_, second, ..] => bail!(
                Syntax at self.whole.offset(second.get()),
                "a value is one shape, and this FeatureCollection has {} Features; keep one of them, \
                 or convert the file as a table with `sqltypes convert`",
                features.len()
            ),
        }
    }

    /// The `crs` member of GeoJSON before RFC 7946, which PostGIS and GDAL still write.
    fn legacy_srid(&self) -> Result<Option<i32>> {
        let Some(crs) = self.member("crs").ok().filter(|crs| *crs != "null") else {
            return Ok(None);
        };
        let properties = Self::read(self.whole, crs)?.member("properties")?;
        let name = Self::read(self.whole, properties)?.string("name")?;
        let unknown = || error!(Malformed at self.whole.offset(crs), "expected an EPSG code, found {}", excerpt(&name));
        srid_of_crs_name(&name).map(Some).ok_or_else(unknown)
    }

    fn add_to(&self, builder: &mut Builder) -> Result<()> {
        let name = self.type_name()?;
        let start = self.whole.offset(self.text);
        // GeoJSON has the first seven types, which have no curves.
        let mut types = ShapeType::ALL[..7].iter().map(|(shape_type, _)| *shape_type);
        let Some(shape_type) = types.find(|known| known.name() == name) else {
            bail!(Syntax at start, "expected one GeoJSON geometry or Feature, found {}", excerpt(&name));
        };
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
            let text = self.member("coordinates")?;
            let parsed = placed(|input| coordinates(input, builder, shape_type))(text);
            parsed.map(drop).map_err(|fault| {
                let error = Fault::in_text(fault, text);
                let offset = error.offset().unwrap_or(0) + self.whole.offset(text) as u64;
                error.at(offset)
            })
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

fn coordinates<'a>(input: &'a str, builder: &mut Builder, shape_type: ShapeType) -> Text<'a> {
    builder.shape(shape_type, |builder| match shape_type.member_type() {
        Some(member) => array(input, |input| coordinates(input, builder, member)),
        None if shape_type == ShapeType::Polygon => array(input, |input| line(input, builder)),
        None if shape_type == ShapeType::LineString => line(input, builder),
        None => builder.figure(shape_type, |builder| {
            let (rest, position) = position(input)?;
            builder.points(position).map(|()| (rest, ())).map_err(refuse)
        }),
    })
}

fn array<'a>(input: &'a str, item: impl FnMut(&'a str) -> Text<'a>) -> Text<'a> {
    let (input, _) = symbol("`[`")(input)?;
    value((), symbol("`]`")).parse(input).or_else(|_| items(input, "`,` or `]`", item))
}

fn line<'a>(input: &'a str, builder: &mut Builder) -> Text<'a> {
    builder.figure(ShapeType::LineString, |builder| {
        array(input, |input| {
            let (rest, position) = position(input)?;
            let added = position.map_or_else(|| Err(wrong_count(0)), |it| builder.point(it));
            added.map(|()| (rest, ())).map_err(refuse)
        })
    })
}

/// Reads one position. A fourth number is taken as M, as most writers mean it.
fn position(input: &str) -> Text<'_, Option<Coord>> {
    let mut values = [f64::NAN; 4];
    let mut count = 0;
    let (rest, ()) = array(input, |input| {
        let mut ordinate = alt((value(f64::NAN, keyword("null")), number));
        let (rest, found) = if count >= 2 { ordinate.parse(input) } else { number(input) }?;
        *values.get_mut(count).ok_or_else(|| refuse(wrong_count(count + 1)))? = found;
        count += 1;
        Ok((rest, ()))
    })?;
    let [x, y, z, m] = values;
    match count {
        1 => Err(refuse(wrong_count(count))),
        _ => Ok((rest, (count > 0).then_some(Coord { x, y, z, m }))),
    }
}

fn wrong_count(count: usize) -> Error {
    error!(Malformed, "expected a position of 2 to 4 numbers, found {count}")
}
