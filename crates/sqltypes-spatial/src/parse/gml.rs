//! The part of GML 3.1 that `GeomFromGml` takes.

use quick_xml::NsReader;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::ResolveResult;
use sqltypes_core::message::excerpt;
use sqltypes_core::{Error, Result, bail, error};

use super::tree::Node;
use crate::build::Builder;
use crate::output::gml::{GLOBE_NAMESPACE, NAMESPACE};
use crate::wire::{arrays, check_depth};
use crate::{Coord, ShapeType};

#[derive(Default)]
struct Element {
    name: String,
    offset: u64,
    text: String,
    children: Vec<Self>,
}

pub(crate) fn parse(text: &str, builder: &mut Builder) -> Result<()> {
    let root = document(text)?;
    shape(&root, builder.is_geodetic())?.build(builder)
}

fn document(text: &str) -> Result<Element> {
    // quick-xml would skip a byte order mark without counting it.
    let body = text.trim_start_matches('\u{FEFF}');
    let skipped = (text.len() - body.len()) as u64;
    let mut reader = NsReader::from_str(body);
    let mut open = vec![Element::default()];
    reader.config_mut().expand_empty_elements = true;
    loop {
        let offset = skipped + reader.buffer_position();
        let (namespace, event) = reader.read_resolved_event().map_err(|cause| {
            error!(Syntax, "expected XML: {:.200}", cause.to_string()).at(offset)
        })?;
        let characters = match event {
            Event::Start(start) => {
                // A shape and the list of its members are two elements, and a ring takes a few more.
                check_depth(open.len().saturating_sub(8) / 2).map_err(|error| error.at(offset))?;
                open.push(Element {
                    name: checked_name(&namespace, &start).map_err(|error| error.at(offset))?,
                    offset,
                    ..Element::default()
                });
                continue;
            }
            Event::End(_) => {
                let closed = open.pop();
                open.last_mut()
                    .into_iter()
                    .zip(closed)
                    .for_each(|(parent, it)| parent.children.push(it));
                continue;
            }
            Event::Text(_) => &text[offset as usize..(skipped + reader.buffer_position()) as usize],
            Event::GeneralRef(it)
                if matches!(it.resolve_char_ref(), Ok(Some(' ' | '\t' | '\r' | '\n'))) =>
            {
                " "
            }
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) => continue,
            Event::Eof => break,
            _ => bail!(Syntax at offset, "expected GML, which has no DOCTYPE, entity or CDATA"),
        };
        if let Some(element) = open.last_mut() {
            element.text.push_str(characters);
        }
    }
    match <[Element; 1]>::try_from(open) {
        Ok([mut top]) if top.children.len() == 1 && top.text.trim().is_empty() => {
            Ok(top.children.remove(0))
        }
        _ => bail!(Syntax at text.len(), "expected one whole GML element"),
    }
}

fn checked_name(namespace: &ResolveResult<'_>, start: &BytesStart<'_>) -> Result<String> {
    let name = as_text(start.local_name().as_ref());
    let wanted = if name == "FullGlobe" { GLOBE_NAMESPACE } else { NAMESPACE };
    if !matches!(namespace, ResolveResult::Bound(found) if as_text(found.as_ref()) == wanted) {
        bail!(Syntax, "expected {} to be in the namespace {wanted}", excerpt(&name));
    }
    if !start.attributes().all(|it| it.is_ok_and(|it| it.key.as_namespace_binding().is_some())) {
        let error =
            error!(Syntax, "{} has an attribute, and SQL Server's GML has none", excerpt(&name));
        return Err(error.with_hint(sqltypes_core::message::hint("an SRID goes in {}", "srid")));
    }
    Ok(name)
}

fn as_text(name: &(impl AsRef<[u8]> + ?Sized)) -> String {
    String::from_utf8_lossy(name.as_ref()).into()
}

impl Element {
    fn unexpected(&self, wanted: &str) -> Error {
        error!(Syntax, "expected {wanted}, found the element {}", excerpt(&self.name))
            .at(self.offset)
    }

    fn children(&self) -> Result<&[Self]> {
        match self.text.trim() {
            "" => Ok(&self.children),
            text => {
                bail!(Syntax at self.offset, "expected elements in {}, found {}", self.name, excerpt(text))
            }
        }
    }

    /// Gives a multi-shape's members. Each is in its own element named `one`, or all are in one
    /// with the plural name.
    fn members(&self, one: &str) -> Result<Vec<&Self>> {
        let mut members = Vec::new();
        for holder in self.children()? {
            match holder.name.strip_prefix(one) {
                Some("") => members.push(holder.only_child()?),
                Some("s") => members.extend(holder.children()?),
                _ => return Err(holder.unexpected(one)),
            }
        }
        Ok(members)
    }

    fn only_child(&self) -> Result<&Self> {
        match self.children()? {
            [only] => Ok(only),
            all => {
                bail!(Syntax at self.offset, "expected one element in {}, found {}", self.name, all.len())
            }
        }
    }
}

fn shape(element: &Element, geodetic: bool) -> Result<Node> {
    use ShapeType::*;
    let members = |shape_type, one| {
        let children = element
            .members(one)?
            .into_iter()
            .map(|it| shape(it, geodetic))
            .collect::<Result<_>>()?;
        Ok(Node { children, ..Node::new(shape_type) })
    };
    let run = |shape_type| {
        Ok::<_, Error>(Node { coords: positions(element, geodetic)?, ..Node::new(shape_type) })
    };
    match element.name.as_str() {
        "Point" => run(Point),
        "LineString" => run(LineString),
        "ArcString" => run(CircularString),
        "Arc" => Some(run(CircularString)?)
            .filter(|it| matches!(it.coords.len(), 0 | 3))
            .ok_or_else(|| element.unexpected("ArcString, since an Arc has three points")),
        "CompositeCurve" => members(CompoundCurve, "curveMember"),
        "Polygon" => polygon(element, Polygon, geodetic),
        "PolygonPatch" => polygon(element, CurvePolygon, geodetic),
        "MultiPoint" => members(MultiPoint, "pointMember"),
        "MultiCurve" => members(MultiLineString, "curveMember"),
        "MultiSurface" => members(MultiPolygon, "surfaceMember"),
        "MultiGeometry" => members(GeometryCollection, "geometryMember"),
        "FullGlobe" if element.children()?.is_empty() => Ok(Node::new(FullGlobe)),
        _ => Err(element.unexpected("a shape")),
    }
}

fn polygon(element: &Element, shape_type: ShapeType, geodetic: bool) -> Result<Node> {
    let ring = |(index, holder): (usize, &Element)| {
        let wanted = if index == 0 { "exterior" } else { "interior" };
        let ring = Some(holder)
            .filter(|it| it.name == wanted)
            .ok_or_else(|| holder.unexpected(wanted))?
            .only_child()?;
        match ring.name.as_str() {
            "LinearRing" => {
                Ok(Node { coords: positions(ring, geodetic)?, ..Node::new(ShapeType::LineString) })
            }
            "Ring" => {
                let mut children: Vec<_> = ring
                    .members("curveMember")?
                    .into_iter()
                    .map(|it| shape(it, geodetic))
                    .collect::<Result<_>>()?;
                Ok(if children.len() == 1 {
                    children.remove(0)
                } else {
                    Node { children, ..Node::new(ShapeType::CompoundCurve) }
                })
            }
            _ => Err(ring.unexpected("LinearRing or Ring")),
        }
    };
    Ok(Node {
        children: element.children()?.iter().enumerate().map(ring).collect::<Result<_>>()?,
        ..Node::new(shape_type)
    })
}

/// Reads an element's positions. Geography has latitude first.
fn positions(element: &Element, geodetic: bool) -> Result<Vec<Coord>> {
    let mut coords = Vec::new();
    let lists = element.children()?;
    for list in lists {
        if !(list.name == "pos" || list.name == "posList" && lists.len() == 1)
            || !list.children.is_empty()
        {
            return Err(list.unexpected("a posList, or a pos for each point"));
        }
        let number = |text: &str| {
            text.parse().ok().filter(|it: &f64| it.is_finite()).ok_or_else(|| {
                error!(Syntax, "expected a number, found {}", excerpt(text)).at(list.offset)
            })
        };
        let numbers: Vec<f64> =
            list.text.split_ascii_whitespace().map(number).collect::<Result<_>>()?;
        let (pairs, odd) = arrays::<_, 2>(&numbers);
        // A `pos` has one position, except that a lone one may be empty.
        let is_empty_point = lists.len() == 1 && pairs.is_empty();
        let is_wrong_pos = list.name == "pos" && pairs.len() != 1 && !is_empty_point;
        if !odd.is_empty() || is_wrong_pos {
            bail!(Syntax at list.offset, "expected two numbers for each position, and no Z, found {} in a {}", numbers.len(), list.name);
        }
        coords.extend(pairs.iter().map(|&[first, second]| {
            Coord::flat(if geodetic { [second, first] } else { [first, second] })
        }));
    }
    Ok(coords)
}
