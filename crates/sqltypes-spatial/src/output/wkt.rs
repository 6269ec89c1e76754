//! WKT in three dialects.

use sqltypes_core::text::{push_server_ordinate, push_shortest, push_shortest_points};

use super::{list, ordinates};
use crate::wire::Flags;
use crate::{Coord, Curve, Dialect, Shape, ShapeType, WriteOptions};

/// A curve with fewer points than this is faster to write point by point than as a batch.
const FEW_POINTS: usize = 4;
const PARENTHESES: [&str; 3] = ["(", ", ", ")"];

pub(super) fn write(shape: Shape<'_>, out: &mut String, options: WriteOptions) {
    if options.dialect == Dialect::Extended {
        out.push_str(&format!("SRID={};", shape.tables.srid()));
    }
    let (z, m) = ordinates(shape, options);
    if shape.tables.has(Flags::ONE_POINT) && !(z || m) && options.dialect != Dialect::SqlServer {
        let [x, y] = shape.tables.xy(0);
        out.push_str("POINT (");
        push_shortest(out, x);
        out.push(' ');
        push_shortest(out, y);
        return out.push(')');
    }
    Style { server: options.dialect == Dialect::SqlServer, z, m }.tagged(out, shape);
}

#[derive(Clone, Copy)]
struct Style {
    server: bool,
    z: bool,
    m: bool,
}

impl Style {
    fn tag(self, out: &mut String, shape_type: ShapeType) {
        out.push_str(shape_type.keyword());
        out.push_str(match (self.server, self.z, self.m) {
            (true, ..) | (_, false, false) => " ",
            (_, true, false) => " Z ",
            (_, false, true) => " M ",
            (_, true, true) => " ZM ",
        });
    }

    fn tagged(self, out: &mut String, shape: Shape<'_>) {
        match shape.shape_type() {
            globe @ ShapeType::FullGlobe => out.push_str(globe.keyword()),
            shape_type => {
                self.tag(out, shape_type);
                self.body(out, shape);
            }
        }
    }

    fn body(self, out: &mut String, shape: Shape<'_>) {
        let shape_type = shape.shape_type();
        let members = shape.members();
        let mut figures = shape.figures();
        if members.len() == 0 && figures.len() == 0 {
            out.push_str("EMPTY");
        } else if shape_type == ShapeType::GeometryCollection {
            list(out, PARENTHESES, members, |out, member| self.tagged(out, member));
        } else if shape_type.has_members() {
            list(out, PARENTHESES, members, |out, member| self.body(out, member));
        } else if shape_type.has_rings() {
            list(out, PARENTHESES, figures, |out, ring| self.inner_curve(out, ring));
        } else if let Some(curve) = figures.next() {
            self.curve(out, curve);
        }
    }

    /// A ring or a part, which has a keyword unless it is straight.
    fn inner_curve(self, out: &mut String, curve: Curve<'_>) {
        if curve.shape_type() != ShapeType::LineString {
            self.tag(out, curve.shape_type());
        }
        self.curve(out, curve);
    }

    fn curve(self, out: &mut String, curve: Curve<'_>) {
        if curve.shape_type() == ShapeType::CompoundCurve {
            list(out, PARENTHESES, curve.parts(), |out, part| self.inner_curve(out, part));
        } else if self.server {
            list(out, PARENTHESES, curve.coords(), |out, coord| self.server_coord(out, coord));
        } else if self.z || self.m || curve.point_count() < FEW_POINTS {
            list(out, PARENTHESES, curve.coords(), |out, coord| {
                push_shortest(out, coord.x);
                for (_, value) in
                    [(true, coord.y), (self.z, coord.z), (self.m, coord.m)].iter().filter(|it| it.0)
                {
                    out.push(' ');
                    push_shortest(out, *value);
                }
            });
        } else {
            out.push('(');
            push_shortest_points(out, curve.xys());
            out.push(')');
        }
    }

    /// The server drops trailing NULLs point by point, and writes one only to hold Z's place.
    fn server_coord(self, out: &mut String, coord: Coord) {
        let z = coord.z().filter(|_| self.z);
        let m = coord.m().filter(|_| self.m);
        let count = if m.is_some() { 4 } else { 2 + usize::from(z.is_some()) };
        let values = [Some(coord.x), Some(coord.y), z, m].into_iter().take(count);
        list(out, ["", " ", ""], values, |out, value| match value {
            Some(value) => push_server_ordinate(out, value),
            None => out.push_str("NULL"),
        });
    }
}
