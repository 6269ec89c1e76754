//! How much mending changes a value's area.

use super::ground::Ground;
use super::parts::Path;
use crate::arc::{checking_step, flatten};
use crate::sphere::WHOLE_AREA;
use crate::{Coord, Shape, sphere, vector};

/// The share of a coordinate's size by which rounding may move a vertex, with room to spare.
const ROUNDING: f64 = 1e-13;

#[derive(Default)]
pub(super) struct Areas {
    before: f64,
    after: f64,
    /// Rounding alone could explain a change of this much.
    noise: f64,
}

impl Areas {
    pub(super) fn add_given(&mut self, polygons: &[Vec<Path>], ground: Ground) {
        self.before += area(polygons, ground);
        let edges = polygons.iter().flatten().flat_map(|ring| ring.windows(2));
        let outline: f64 =
            edges.map(|ends| (ends[1].x - ends[0].x).abs() + (ends[1].y - ends[0].y).abs()).sum();
        self.noise += match ground {
            Ground::Plane { reach } => ROUNDING * reach * outline,
            Ground::Globe => ROUNDING * outline.to_radians(),
        };
    }

    pub(super) fn add_mended(&mut self, polygons: &[Vec<Path>], ground: Ground) {
        self.after += area(polygons, ground);
    }

    pub(super) fn add_unchanged(&mut self, member: Shape<'_>) {
        let step = checking_step(member);
        let path_of = |ring| flatten(ring, step).into_iter().map(Coord::flat).collect();
        let polygons: Vec<Vec<Path>> =
            member.all().map(|shape| shape.rings().map(path_of).collect()).collect();
        let paths: Vec<&Path> = polygons.iter().flatten().collect();
        let unchanged = area(&polygons, Ground::under(&paths, member.is_geodetic()));
        self.before += unchanged;
        self.after += unchanged;
    }

    /// The area after mending, divided by the area before it.
    pub(super) fn ratio(&self) -> f64 {
        if (self.after - self.before).abs() <= self.noise {
            return 1.0;
        }
        if self.before <= self.noise { f64::INFINITY } else { self.after / self.before }
    }
}

/// On the globe this is the area of the smaller side, so that a ring's direction does not count.
fn area(polygons: &[Vec<Path>], ground: Ground) -> f64 {
    let sum: f64 = polygons.iter().map(|rings| area_of_polygon(rings, ground)).sum();
    match ground {
        Ground::Plane { .. } => sum,
        Ground::Globe => sum.min((WHOLE_AREA - sum).abs()),
    }
}

/// The area of the largest ring less those of the others, as most programs reckon it.
fn area_of_polygon(rings: &[Path], ground: Ground) -> f64 {
    fn points(ring: &Path) -> impl Iterator<Item = [f64; 2]> + Clone {
        ring.iter().map(|point| point.xy())
    }
    let signed_area = |ring| match ground {
        Ground::Plane { .. } => vector::signed_area(points(ring)),
        Ground::Globe => sphere::signed_area(points(ring)),
    };
    let areas: Vec<f64> = rings.iter().map(signed_area).collect();
    let largest = areas.iter().fold(0.0, |largest: f64, area| largest.max(area.abs()));
    let all: f64 = areas.iter().map(|area| area.abs()).sum();
    let is_around_axis = |ring: &&Path| sphere::circles_a_pole(points(ring));
    let is_band = matches!(ground, Ground::Globe)
        && rings.len() > 1
        && rings.iter().filter(is_around_axis).count() > 1;
    if is_band {
        // A band has no shell, so only the directions of its rings tell what is inside.
        return areas.iter().sum::<f64>().rem_euclid(WHOLE_AREA);
    }
    let holes = all - largest;
    (largest - holes).abs()
}
