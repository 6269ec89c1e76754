//! GML as `AsGml` spells it.

use sqltypes_core::text::push_server_ordinate;

use crate::{Curve, Shape, ShapeType};

pub(crate) const NAMESPACE: &str = "http://www.opengis.net/gml";
pub(crate) const GLOBE_NAMESPACE: &str = "http://schemas.microsoft.com/sqlserver/2011/geography";

pub(super) fn write(root: Shape<'_>, out: &mut String) {
    let start = out.len();
    shape(out, root);
    let namespace =
        if root.shape_type() == ShapeType::FullGlobe { GLOBE_NAMESPACE } else { NAMESPACE };
    out.insert_str(start + 1 + name(root.shape_type()).len(), &format!(" xmlns=\"{namespace}\""));
}

fn name(shape_type: ShapeType) -> &'static str {
    match shape_type {
        ShapeType::Point => "Point",
        ShapeType::LineString => "LineString",
        ShapeType::Polygon => "Polygon",
        ShapeType::MultiPoint => "MultiPoint",
        ShapeType::MultiLineString => "MultiCurve",
        ShapeType::MultiPolygon => "MultiSurface",
        ShapeType::GeometryCollection => "MultiGeometry",
        ShapeType::CircularString => "ArcString",
        ShapeType::CompoundCurve => "CompositeCurve",
        ShapeType::CurvePolygon => "PolygonPatch",
        ShapeType::FullGlobe => "FullGlobe",
    }
}

fn element(out: &mut String, name: &str, fill: impl FnOnce(&mut String)) {
    out.extend(["<", name, ">"]);
    let start = out.len();
    fill(out);
    if out.len() == start {
        out.replace_range(start - 1.., " />");
    } else {
        out.extend(["</", name, ">"]);
    }
}

fn shape(out: &mut String, it: Shape<'_>) {
    let members = |out: &mut String, list| {
        element(out, list, |out| it.members().for_each(|member| shape(out, member)))
    };
    element(out, name(it.shape_type()), |out| match it.shape_type() {
        ShapeType::Point => positions(out, "pos", it.figures().next()),
        ShapeType::LineString | ShapeType::CircularString => positions(out, "posList", it.curve()),
        ShapeType::CompoundCurve => {
            if let Some(whole) = it.curve() {
                parts(out, whole);
            }
        }
        ShapeType::MultiPoint => members(out, "pointMembers"),
        ShapeType::MultiLineString => members(out, "curveMembers"),
        ShapeType::MultiPolygon => members(out, "surfaceMembers"),
        ShapeType::GeometryCollection => members(out, "geometryMembers"),
        owner => {
            for (index, ring) in it.rings().enumerate() {
                element(out, if index == 0 { "exterior" } else { "interior" }, |out| match owner {
                    ShapeType::Polygon => {
                        element(out, "LinearRing", |out| positions(out, "posList", Some(ring)))
                    }
                    _ => element(out, "Ring", |out| curve_member(out, ring)),
                });
            }
        }
    });
}

fn parts(out: &mut String, whole: Curve<'_>) {
    whole.parts().for_each(|part| curve_member(out, part));
}

fn curve_member(out: &mut String, curve: Curve<'_>) {
    let fill = |out: &mut String| match curve.shape_type() {
        ShapeType::CompoundCurve => parts(out, curve),
        _ => positions(out, "posList", Some(curve)),
    };
    element(out, "curveMember", |out| element(out, name(curve.shape_type()), fill));
}

/// Writes a list of positions. Geography has latitude first.
fn positions(out: &mut String, name: &str, curve: Option<Curve<'_>>) {
    let ordered = |it: Curve<'_>, [x, y]: [f64; 2]| if it.is_geodetic() { [y, x] } else { [x, y] };
    element(out, name, |out| {
        for (index, number) in
            curve.iter().flat_map(|it| it.xys().flat_map(|xy| ordered(*it, xy))).enumerate()
        {
            if index > 0 {
                out.push(' ');
            }
            push_server_ordinate(out, number);
        }
    });
}
