//! The smallest box around a value.

use std::f64::consts::{PI, TAU};

use crate::antimeridian::paths::{self, is_off_the_map, on_the_map};
use crate::antimeridian::rejoin;
use crate::arc::{Arc, Piece, pieces};
use crate::sphere::{edge_normal, to_degrees, to_vector};
use crate::vector::Vector;
use crate::winding::wound_rings;
use crate::wire::Flags;
use crate::{Coord, Curve, Kind, Shape, ShapeType, Spatial, sort};

/// A bounding box. For geography across the antimeridian `min_x` is the greater, as in RFC 7946:
/// the box [wraps](Self::wraps), and runs east from it to `max_x`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The left or western side.
    pub min_x: f64,
    /// The lower or southern side.
    pub min_y: f64,
    /// The right or eastern side.
    pub max_x: f64,
    /// The upper or northern side.
    pub max_y: f64,
}

impl<K: Kind, B: AsRef<[u8]>> Spatial<K, B> {
    /// The smallest box around the value, or `None` if it is empty.
    ///
    /// It allows for arcs, for geography's edges bulging towards a pole, and for a pole within a
    /// polygon.
    ///
    /// ```
    /// let route: sqltypes_spatial::Geography = "LINESTRING (135 45, -135 45)".parse()?;
    /// let bounds = route.bounds().expect("it is not empty");
    /// assert_eq!((bounds.min_x, bounds.max_x, bounds.min_y), (135.0, -135.0, 45.0));
    /// assert!((bounds.max_y - 2_f64.sqrt().atan().to_degrees()).abs() < 1e-9);
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    #[doc(alias("STEnvelope", "bbox"))]
    pub fn bounds(&self) -> Option<Bounds> {
        let root = self.shape();
        if let Some(point) = root.coord() {
            return around([if K::GEODETIC { on_the_map(point) } else { point }]);
        }
        if !K::GEODETIC {
            return around(root.all().flat_map(Shape::figures).flat_map(with_extremes));
        }
        let mut parts: Vec<_> = root.all().flat_map(flat_parts).filter_map(around).collect();
        sort::by(&mut parts, |a, b| a.min_x.total_cmp(&b.min_x));
        let mut all = parts.iter().copied().reduce(Bounds::union)?;
        // The box leaves out the widest stretch of longitudes that has nothing.
        let mut widest = all.min_x + 360.0 - all.max_x;
        let mut east = parts[0].max_x;
        for part in parts {
            if part.min_x - east > widest {
                widest = part.min_x - east;
                all.min_x = part.min_x;
                all.max_x = east;
            }
            east = east.max(part.max_x);
        }
        Some(all)
    }
}

impl Bounds {
    /// Whether the box runs across the antimeridian, so that `min_x` is greater than `max_x`.
    ///
    /// That can be so for a value with no edge that [crosses](Spatial::crosses_antimeridian) it,
    /// such as a country with islands on both sides.
    pub fn wraps(self) -> bool {
        self.min_x > self.max_x
    }

    /// The box as one rectangle or, if it [wraps](Self::wraps), as one for each side of the
    /// antimeridian. A flat index such as rstar needs it in this form.
    ///
    /// ```
    /// let route: sqltypes_spatial::Geography = "LINESTRING (170 0, -175 0)".parse()?;
    /// let bounds = route.bounds().expect("it is not empty");
    /// let sides: Vec<_> = bounds.rects().map(|rect| (rect.min().x, rect.max().x)).collect();
    /// assert!(bounds.wraps());
    /// assert_eq!(sides, [(170.0, 180.0), (-180.0, -175.0)]);
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    #[cfg(feature = "geo-types")]
    pub fn rects(self) -> impl ExactSizeIterator<Item = geo_types::Rect> + Clone {
        let rect = |west, east| geo_types::Rect::new((west, self.min_y), (east, self.max_y));
        if self.wraps() {
            vec![rect(self.min_x, 180.0), rect(-180.0, self.max_x)].into_iter()
        } else {
            vec![rect(self.min_x, self.max_x)].into_iter()
        }
    }

    fn union(self, other: Self) -> Self {
        let min_x = self.min_x.min(other.min_x);
        let min_y = self.min_y.min(other.min_y);
        Self {
            min_x,
            min_y,
            max_x: self.max_x.max(other.max_x),
            max_y: self.max_y.max(other.max_y),
        }
    }
}

fn around(points: impl IntoIterator<Item = Coord>) -> Option<Bounds> {
    let of_point = |Coord { x, y, .. }| Bounds { min_x: x, min_y: y, max_x: x, max_y: y };
    points.into_iter().map(of_point).reduce(Bounds::union)
}

/// A leaf of a geography as paths that each lie in one piece on a flat map.
fn flat_parts(leaf: Shape<'_>) -> Vec<Vec<Coord>> {
    if leaf.shape_type() == ShapeType::FullGlobe {
        return vec![rejoin::whole_map()];
    }
    let flags = leaf.tables.layout.flags;
    let is_awkward = |ring: Curve<'_>| {
        let points = with_extremes(ring);
        points.iter().any(|it| it.y.abs() == 90.0)
            || is_off_the_map(points.into_iter().map(Coord::xy))
    };
    if leaf.rings().any(|ring| flags.has(Flags::HEMISPHERE) || is_awkward(ring)) {
        let wound = |(ring, reverse)| {
            let mut points = with_extremes(ring);
            if reverse {
                points.reverse();
            }
            points
        };
        if let Ok(polygons) =
            rejoin::polygons(&wound_rings(leaf).map(wound).collect::<Vec<_>>(), flags)
        {
            return polygons.concat();
        }
    }
    leaf.figures().flat_map(|figure| paths::of_line(&with_extremes(figure))).collect()
}

/// A figure's points, and those between them at which x or y turns back.
fn with_extremes(figure: Curve<'_>) -> Vec<Coord> {
    let mut points = vec![figure.coord(0)];
    pieces(figure, |piece| match piece {
        Piece::Edge(from, to) if figure.is_geodetic() => {
            points.extend(summit(from, to).into_iter().chain([to]))
        }
        Piece::Edge(_, to) => points.push(to),
        Piece::Arc(arc) => {
            let mut angles = turning_angles(&arc);
            angles.retain(|angle| *angle > 0.0 && *angle < arc.sweep());
            sort::by(&mut angles, f64::total_cmp);
            let place = |at: Vector| if arc.geodetic { to_degrees(at) } else { [at.x, at.y] };
            points.extend(
                angles.into_iter().map(|angle| Coord::flat(place(arc.position(angle, 0.0)))),
            );
            points.push(arc.points[2]);
        }
    });
    points
}

/// Where an edge comes closest to a pole, if that is between its ends and not the pole itself.
fn summit(from: Coord, to: Coord) -> Option<Coord> {
    let start = to_vector(from.xy());
    let end = to_vector(to.xy());
    let normal = edge_normal(start, end).unit();
    let [climb_at_start, climb_at_end] = [start, end].map(|at| normal.cross(at).z);
    let Vector { x, y, z } = normal;
    let highest = Vector::new(-x * z, -y * z, x * x + y * y) * climb_at_start.signum();
    (climb_at_start * climb_at_end < 0.0 && z.abs() > 1e-12)
        .then(|| Coord::flat(to_degrees(highest)))
}

fn turning_angles(arc: &Arc) -> Vec<f64> {
    let outward = arc.outward;
    let forward = arc.normal.cross(arc.outward);
    let mut angles = Vec::new();
    // This finds the angles at which cos(angle) * a + sin(angle) * b equals c.
    let mut solve = |a: f64, b: f64, c: f64| {
        let middle = b.atan2(a);
        let spread = (c / a.hypot(b)).acos();
        angles.extend([middle - spread, middle + spread].map(|it| it.rem_euclid(TAU)));
    };
    if !arc.geodetic {
        solve(forward.x, -outward.x, 0.0);
        solve(forward.y, -outward.y, 0.0);
        return angles;
    }
    let centre = arc.start - outward * arc.radius;
    solve(forward.z, -outward.z, 0.0);
    solve(centre.cross(forward).z, -centre.cross(outward).z, -arc.radius * arc.normal.z);
    // These further points are so close that the short way between two of them is the way that the
    // arc goes.
    angles.extend((1..36).map(|step| f64::from(step) * PI / 18.0));
    angles
}
