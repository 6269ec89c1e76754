//! A polygon's rings as flat formats want them: the shell first, and the interior on the left.

use std::convert::identity;

use sqltypes_core::Result;

use crate::build::Builder;
use crate::wire::Flags;
use crate::{BuildOptions, Curve, Kind, Shape, Spatial, interior, reorient, sphere, vector};

pub(crate) fn shell_first(polygon: Shape<'_>) -> impl Iterator<Item = Curve<'_>> {
    let shell = interior::shell(polygon);
    let holes = polygon.rings().enumerate().filter(move |(index, _)| *index != shell);
    polygon.rings().nth(shell).into_iter().chain(holes.map(|(_, ring)| ring))
}

/// Adds every figure of the shape, with each polygon's shell before its holes.
fn collect_figures<'a>(shape: Shape<'a>, all: &mut Vec<Curve<'a>>) {
    if shape.shape_type().has_rings() {
        all.extend(shell_first(shape));
    } else {
        all.extend(shape.figures());
    }
    for member in shape.members() {
        collect_figures(member, all);
    }
}

/// A circle is stored as three points, and no ring has fewer.
const FEWEST_POINTS_IN_TWO_RINGS: usize = 6;

/// What the `sqltypes` crate needs in order to write flat formats.
#[doc(hidden)]
impl<K: Kind, B: AsRef<[u8]>> Spatial<K, B> {
    /// Whether a polygon lists a hole before its shell, as geography may.
    pub fn lists_a_hole_first(&self) -> bool {
        let has_two_rings = self.point_count() >= FEWEST_POINTS_IN_TWO_RINGS;
        K::GEODETIC && has_two_rings && self.shape().all().any(|shape| interior::shell(shape) != 0)
    }

    /// Makes each polygon's shell its first ring.
    pub fn with_shells_first(&self) -> Result<Spatial<K>> {
        let mut figures = Vec::new();
        collect_figures(self.shape(), &mut figures);
        let mut figures = figures.into_iter();
        let mut builder = Builder::new(K::GEODETIC);
        builder.copy(self.shape(), identity, &mut |builder, stored| {
            reorient::add(builder, figures.next().unwrap_or(stored), false)
        })?;
        Spatial::unjudged(&builder, self.srid())?.judged(BuildOptions::new())
    }

    /// Whether each polygon, as stored, has an anticlockwise shell first and clockwise holes.
    pub fn is_wound_anticlockwise(&self) -> bool {
        self.shape().all().flat_map(|shape| shape.rings().enumerate()).all(|(index, ring)| {
            let area = if K::GEODETIC {
                sphere::signed_area(ring.xys())
            } else {
                vector::signed_area(ring.xys())
            };
            if index == 0 { area > 0.0 } else { area < 0.0 }
        })
    }
}

/// The rings, the shell first, each with whether it must be reversed.
pub(crate) fn wound_rings(polygon: Shape<'_>) -> impl Iterator<Item = (Curve<'_>, bool)> {
    shell_first(polygon).enumerate().map(|(index, ring)| {
        let area = match ring.is_geodetic() {
            // With H, or around a pole, the stored direction is all that tells the inside.
            true if ring.tables.has(Flags::HEMISPHERE) || sphere::circles_a_pole(ring.xys()) => 0.0,
            true => sphere::signed_area(ring.xys()),
            false => vector::signed_area(ring.xys()),
        };
        (ring, if index == 0 { area < 0.0 } else { area > 0.0 })
    })
}
