//! WKT in the server's, ISO and PostGIS dialects at once.

use sqltypes_core::{Result, bail};

use super::lexer::Lexer;
use crate::build::Builder;
use crate::wire::NULL_ORDINATE;
use crate::{Coord, ShapeType};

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

pub(super) fn parse(text: &str, builder: &mut Builder) -> Result<()> {
    let lexer = &mut Lexer::new(text, text);
    if lexer.eat_word("SRID") {
        lexer.require('=')?;
        let (start, number) = (*lexer, lexer.number()?);
        if f64::from(number as i32) != number {
            return Err(start.expected("a whole number as the SRID"));
        }
        builder.srid = Some(number as i32);
        lexer.require(';')?;
    }
    lexer.placed(|lexer| {
        let tag = required_tag(lexer, Ordinates::Any)?;
        shape(lexer, builder, tag)
    })?;
    match lexer.peek() {
        None => Ok(()),
        Some(_) => Err(lexer.expected("the end of the text")),
    }
}

fn required_tag(lexer: &mut Lexer<'_>, outer: Ordinates) -> Result<Tag> {
    tag(lexer, outer).ok_or_else(|| lexer.expected("a shape type such as POINT or POLYGON"))
}

fn tag(lexer: &mut Lexer<'_>, outer: Ordinates) -> Option<Tag> {
    let collection = ShapeType::GeometryCollection;
    let mut keywords =
        ShapeType::ALL.into_iter().map(|(found, keyword)| (keyword, found, None)).chain([
            ("MULTICURVE", collection, Some(ShapeType::LineString)),
            ("MULTISURFACE", collection, Some(ShapeType::Polygon)),
        ]);
    let mut tag = lexer.word(|word| {
        keywords.find_map(|(keyword, shape_type, bare_member)| {
            let (head, suffix) = word.split_at_checked(keyword.len())?;
            let ordinates = ordinates(suffix).filter(|_| head.eq_ignore_ascii_case(keyword))?;
            Some(Tag { shape_type, ordinates, bare_member })
        })
    })?;
    if tag.ordinates == Ordinates::Any {
        // Only an outer M changes what an untagged third number means.
        let inherited = if outer == Ordinates::M { outer } else { Ordinates::Any };
        tag.ordinates = lexer.word(ordinates).unwrap_or(inherited);
    }
    Some(tag)
}

fn ordinates(word: &str) -> Option<Ordinates> {
    let all =
        [("", Ordinates::Any), ("Z", Ordinates::Z), ("M", Ordinates::M), ("ZM", Ordinates::Zm)];
    all.into_iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|entry| entry.1)
}

fn shape(lexer: &mut Lexer<'_>, builder: &mut Builder, tag: Tag) -> Result<()> {
    builder.shape(tag.shape_type, |builder| match tag.shape_type {
        ShapeType::FullGlobe => Ok(()),
        _ if lexer.eat_word("EMPTY") => Ok(()),
        ShapeType::Point => {
            lexer.require('(')?;
            lexer.placed(|lexer| position(lexer, builder, tag))?;
            lexer.require(')')
        }
        ShapeType::MultiPoint => multi_point(lexer, builder, tag),
        ShapeType::Polygon => {
            list(lexer, |lexer| figure(lexer, builder, tag.of(ShapeType::LineString)))
        }
        ShapeType::CurvePolygon => list(lexer, |lexer| {
            let ring = inner_curve(lexer, tag)?;
            figure(lexer, builder, ring)
        }),
        curve if curve.is_curve() => figure(lexer, builder, tag),
        _ => list(lexer, |lexer| {
            let member = member_tag(lexer, tag)?;
            shape(lexer, builder, member)
        }),
    })
}

fn list<'a>(lexer: &mut Lexer<'a>, item: impl FnMut(&mut Lexer<'a>) -> Result<()>) -> Result<()> {
    lexer.require('(')?;
    lexer.items(')', item)
}

fn member_tag(lexer: &mut Lexer<'_>, outer: Tag) -> Result<Tag> {
    match (outer.shape_type.member_type(), outer.bare_member) {
        (Some(only), _) => Ok(outer.of(only)),
        (None, Some(ShapeType::LineString)) => inner_curve(lexer, outer),
        (None, Some(bare)) => match tag(lexer, outer.ordinates).unwrap_or(outer.of(bare)) {
            member if member.shape_type.has_rings() => Ok(member),
            member => {
                bail!(Malformed, "a {} cannot be a member of a MULTISURFACE", member.shape_type)
            }
        },
        (None, None) => required_tag(lexer, outer.ordinates),
    }
}

/// The tag of a ring, a part or a MULTICURVE's member, which is straight if it has none.
fn inner_curve(lexer: &mut Lexer<'_>, outer: Tag) -> Result<Tag> {
    let inner = tag(lexer, outer.ordinates).unwrap_or(outer.of(ShapeType::LineString));
    if !inner.shape_type.is_curve() {
        bail!(Malformed, "expected a curve, found a {}", inner.shape_type);
    }
    Ok(inner)
}

/// The points are all in parentheses or all bare; the first one decides.
fn multi_point(lexer: &mut Lexer<'_>, builder: &mut Builder, tag: Tag) -> Result<()> {
    let mut bare = None;
    list(lexer, |lexer| {
        let is_empty = lexer.clone().eat_word("EMPTY");
        if !is_empty && *bare.get_or_insert(lexer.peek() != Some(b'(')) {
            builder.shape(ShapeType::Point, |builder| position(lexer, builder, tag))
        } else {
            shape(lexer, builder, tag.of(ShapeType::Point))
        }
    })
}

fn position(lexer: &mut Lexer<'_>, builder: &mut Builder, tag: Tag) -> Result<()> {
    builder.figure(ShapeType::Point, |builder| builder.point(coord(lexer, tag.ordinates)?))
}

fn figure(lexer: &mut Lexer<'_>, builder: &mut Builder, tag: Tag) -> Result<()> {
    builder.figure(tag.shape_type, |builder| match tag.shape_type {
        ShapeType::CompoundCurve => list(lexer, |lexer| {
            let part = inner_curve(lexer, tag)?;
            builder.part(part.shape_type, |builder| points(lexer, builder, part))
        }),
        _ => points(lexer, builder, tag),
    })
}

fn points(lexer: &mut Lexer<'_>, builder: &mut Builder, tag: Tag) -> Result<()> {
    list(lexer, |lexer| builder.point(coord(lexer, tag.ordinates)?))
}

fn coord(lexer: &mut Lexer<'_>, ordinates: Ordinates) -> Result<Coord> {
    let mut coord = Coord::flat([lexer.number()?, lexer.number()?]);
    let mut next = |tagged: bool| {
        let untagged =
            ordinates == Ordinates::Any && !matches!(lexer.peek(), None | Some(b',' | b')'));
        if !(tagged || untagged) || lexer.eat_word("NULL") || lexer.eat_word("NaN") {
            Ok(NULL_ORDINATE)
        } else {
            lexer.number()
        }
    };
    coord.z = next(matches!(ordinates, Ordinates::Z | Ordinates::Zm))?;
    coord.m = next(matches!(ordinates, Ordinates::M | Ordinates::Zm))?;
    Ok(coord)
}
