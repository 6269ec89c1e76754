//! The grammar of WKT, in the server's, ISO and PostGIS dialects at once.
//!
//! The rules are those of OGC 06-103r4, 7.2, with the curves of ISO 13249-3.
//!
//! ```text
//! wkt         = ["SRID" "=" number ";"] tag shape-text
//! tag         = type ["Z" / "M" / "ZM"]
//! shape-text  = "EMPTY" / "(" point ")" / curve-text / list(ring) / list(member)   ; by the type
//! curve-text  = list(point) / list([tag] list(point))      ; the second if it is compound
//! ring        = [tag] curve-text                           ; a tag only in a CURVEPOLYGON
//! member      = [tag] shape-text / point                   ; a bare point only in a MULTIPOINT
//! point       = number number [ordinate [ordinate]]
//! ordinate    = number / "NULL" / "NaN"
//! list(item)  = "(" item *("," item) ")"
//! ```

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::multispace0;
use nom::combinator::{cut, eof, opt, value, verify};
use nom::sequence::{delimited, preceded, terminated};
use sqltypes_core::kit::parse::{Fault, expect, placed, refuse};
use sqltypes_core::{Result, error};

use super::tokens::{Text, items, keyword, number, symbol, word};
use crate::build::Builder;
use crate::view::Coord;
use crate::wire::{NULL_ORDINATE, ShapeType};

/// What follows x and y.
#[derive(Clone, Copy, PartialEq)]
enum Ordinates {
    /// No tag: Z and then M, each optional, point by point.
    Any,
    Z,
    M,
    Zm,
}

#[derive(Clone, Copy)]
struct Tag {
    shape_type: ShapeType,
    ordinates: Ordinates,
    /// For MULTICURVE and MULTISURFACE, which become collections: the type of a bare member.
    bare_member: Option<ShapeType>,
}

impl Tag {
    fn of(self, shape_type: ShapeType) -> Self {
        Self { shape_type, bare_member: None, ..self }
    }
}

pub(crate) fn parse(text: &str, builder: &mut Builder) -> Result<()> {
    // Trailing space is dropped, so that an error about a missing end points right after the last
    // token.
    let text = text.trim_end_matches([' ', '\t', '\r', '\n']);
    wkt(text, builder).map(drop).map_err(|fault| Fault::in_text(fault, text))
}

fn wkt<'a>(input: &'a str, builder: &mut Builder) -> Text<'a> {
    let (input, srid) = preceded(multispace0, opt(srid)).parse(input)?;
    builder.srid = srid;
    let tagged = |input| {
        let (input, tag) = required_tag(input, Ordinates::Any)?;
        shape_text(input, builder, tag)
    };
    terminated(placed(tagged), expect("the end of the text", eof)).parse(input)
}

fn srid(input: &str) -> Text<'_, i32> {
    let is_whole = |number: &f64| f64::from(*number as i32) == *number;
    let whole = preceded(
        nom::combinator::peek(number),
        expect("a whole number as the SRID", verify(number, is_whole)),
    );
    let rest = delimited(symbol("`=`"), whole, symbol("`;`"));
    preceded(keyword("SRID"), cut(rest)).map(|srid| srid as i32).parse(input)
}

fn required_tag(input: &str, outer: Ordinates) -> Text<'_, Tag> {
    expect("a shape type such as POINT or POLYGON", |input| tag(input, outer))(input)
}

/// The ordinates may be a word of their own, or end the type's, as in `POINTM`.
fn tag(input: &str, outer: Ordinates) -> Text<'_, Tag> {
    let (input, tag) = word(shape_type).parse(input)?;
    if tag.ordinates != Ordinates::Any {
        return Ok((input, tag));
    }
    // Only an outer M changes what an untagged third number means.
    let inherited = if outer == Ordinates::M { outer } else { Ordinates::Any };
    opt(word(ordinates)).map(|own| Tag { ordinates: own.unwrap_or(inherited), ..tag }).parse(input)
}

fn shape_type(word: &str) -> Option<Tag> {
    let collection = ShapeType::GeometryCollection;
    let mut keywords =
        ShapeType::ALL.into_iter().map(|(found, keyword)| (keyword, found, None)).chain([
            ("MULTICURVE", collection, Some(ShapeType::LineString)),
            ("MULTISURFACE", collection, Some(ShapeType::Polygon)),
        ]);
    keywords.find_map(|(keyword, shape_type, bare_member)| {
        let (head, suffix) = word.split_at_checked(keyword.len())?;
        let ordinates = ordinates(suffix).filter(|_| head.eq_ignore_ascii_case(keyword))?;
        Some(Tag { shape_type, ordinates, bare_member })
    })
}

fn ordinates(word: &str) -> Option<Ordinates> {
    let all =
        [("", Ordinates::Any), ("Z", Ordinates::Z), ("M", Ordinates::M), ("ZM", Ordinates::Zm)];
    all.into_iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|entry| entry.1)
}

fn shape_text<'a>(input: &'a str, builder: &mut Builder, tag: Tag) -> Text<'a> {
    builder.shape(tag.shape_type, |builder| match tag.shape_type {
        ShapeType::FullGlobe => Ok((input, ())),
        _ if is_empty(input) => keyword("EMPTY").parse(input),
        ShapeType::MultiPoint => multi_point_text(input, builder, tag),
        multi if multi.has_members() => list(input, |input| {
            let (input, member) = member_tag(input, tag)?;
            shape_text(input, builder, member)
        }),
        _ => leaf_text(input, builder, tag),
    })
}

fn is_empty(input: &str) -> bool {
    keyword("EMPTY").parse(input).is_ok()
}

fn leaf_text<'a>(input: &'a str, builder: &mut Builder, tag: Tag) -> Text<'a> {
    match tag.shape_type {
        ShapeType::Point => {
            delimited(symbol("`(`"), placed(|input| position(input, builder, tag)), symbol("`)`"))
                .parse(input)
        }
        ShapeType::Polygon => {
            list(input, |input| curve_text(input, builder, tag.of(ShapeType::LineString)))
        }
        ShapeType::CurvePolygon => list(input, |input| {
            let (input, ring) = curve_tag(input, tag)?;
            curve_text(input, builder, ring)
        }),
        _ => curve_text(input, builder, tag),
    }
}

fn list<'a>(input: &'a str, item: impl FnMut(&'a str) -> Text<'a>) -> Text<'a> {
    items(symbol("`(`")(input)?.0, "`,` or `)`", item)
}

fn member_tag(input: &str, outer: Tag) -> Text<'_, Tag> {
    match (outer.shape_type.member_type(), outer.bare_member) {
        (Some(only), _) => Ok((input, outer.of(only))),
        (None, Some(ShapeType::LineString)) => curve_tag(input, outer),
        (None, Some(bare)) => match tag_or(input, outer.of(bare))? {
            found @ (_, member) if member.shape_type.has_rings() => Ok(found),
            (_, Tag { shape_type, .. }) => Err(refuse(error!(
                Malformed,
                "a {shape_type} cannot be a member of a MULTISURFACE"
            ))),
        },
        (None, None) => required_tag(input, outer.ordinates),
    }
}

fn tag_or(input: &str, implied: Tag) -> Text<'_, Tag> {
    opt(|input| tag(input, implied.ordinates)).map(|tag| tag.unwrap_or(implied)).parse(input)
}

/// The tag of a ring, a part or a MULTICURVE's member, which is straight if it has none.
fn curve_tag(input: &str, outer: Tag) -> Text<'_, Tag> {
    match tag_or(input, outer.of(ShapeType::LineString))? {
        found @ (_, inner) if inner.shape_type.is_curve() => Ok(found),
        (_, Tag { shape_type, .. }) => {
            Err(refuse(error!(Malformed, "expected a curve, found a {shape_type}")))
        }
    }
}

/// Reads a MULTIPOINT's points. They are all in parentheses or all bare, and the first one decides.
fn multi_point_text<'a>(input: &'a str, builder: &mut Builder, tag: Tag) -> Text<'a> {
    let mut bare = None;
    list(input, |input| {
        let is_bare = !is_empty(input) && *bare.get_or_insert(!input.starts_with('('));
        if is_bare {
            builder.shape(ShapeType::Point, |builder| position(input, builder, tag))
        } else {
            shape_text(input, builder, tag.of(ShapeType::Point))
        }
    })
}

fn position<'a>(input: &'a str, builder: &mut Builder, tag: Tag) -> Text<'a> {
    builder.figure(ShapeType::Point, |builder| point(input, builder, tag.ordinates))
}

fn curve_text<'a>(input: &'a str, builder: &mut Builder, tag: Tag) -> Text<'a> {
    let points = |input, builder: &mut Builder, tag: Tag| {
        list(input, |input| point(input, builder, tag.ordinates))
    };
    builder.figure(tag.shape_type, |builder| match tag.shape_type {
        ShapeType::CompoundCurve => list(input, |input| {
            let (input, part) = curve_tag(input, tag)?;
            builder.part(part.shape_type, |builder| points(input, builder, part))
        }),
        _ => points(input, builder, tag),
    })
}

fn point<'a>(input: &'a str, builder: &mut Builder, ordinates: Ordinates) -> Text<'a> {
    use Ordinates::{Any, M, Z, Zm};
    let z = ordinate(matches!(ordinates, Z | Zm), ordinates == Any);
    let m = ordinate(matches!(ordinates, M | Zm), ordinates == Any);
    let (rest, (x, y, z, m)) = (number, number, z, m).parse(input)?;
    builder.point(Coord { x, y, z, m }).map(|()| (rest, ())).map_err(refuse)
}

fn ordinate<'a>(is_required: bool, is_allowed: bool) -> impl Fn(&'a str) -> Text<'a, f64> {
    move |input| {
        if is_required || is_allowed && !input.is_empty() && !input.starts_with([',', ')']) {
            alt((value(NULL_ORDINATE, alt((keyword("NULL"), keyword("NaN")))), number)).parse(input)
        } else {
            Ok((input, NULL_ORDINATE))
        }
    }
}
