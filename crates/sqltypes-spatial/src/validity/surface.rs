//! The questions that a sweep asks of the surface that it crosses.

use std::cmp::Ordering;

use super::fault::{Flaw, Point};

/// A position, and the number of the point that it was made from.
pub(super) type Numbered<S> = (<S as Surface>::Position, u32);

pub(super) trait Surface: Sized {
    type Position: Copy + PartialEq;
    /// What is worked out once for each edge.
    type Course: Copy;
    /// Whether a ring's direction says which side is inside. If not, the first ring is the shell.
    const ORIENTED: bool;
    /// What is wrong when two edges disagree about the area between them.
    const DISAGREEMENT: Flaw;

    /// The points in the order in which the sweep meets them. Those at one place are made equal.
    fn in_sweep_order(&self, points: &[Point]) -> Vec<Numbered<Self>>;
    fn course(first: Self::Position, last: Self::Position) -> Self::Course;
    /// `Greater` if `c` is left of the way from `a` to `b`, and `Equal` if it is exactly on it.
    fn side(a: Self::Position, b: Self::Position, c: Self::Position) -> Ordering;

    /// The side of an edge that `c` is on, unless it is close to the edge's line.
    fn clear_side(&self, _: Self::Course, _c: Self::Position) -> Option<Ordering> {
        None
    }

    /// Whether `c`, for which there is no clear side, counts as on the edge without being so.
    fn touches(_: Self::Course, _ends: [Self::Position; 2], _c: Self::Position) -> bool {
        false
    }

    /// Whether a point that counts as on an edge is known to miss it, by too little to be sure what
    /// the server will say.
    fn is_near_miss(_ends: [Point; 2], _point: Point) -> bool {
        false
    }

    /// For an edge that passes through the place where the sweep starts, how high it is there.
    fn height_at_start(_first: Self::Position, _last: Self::Position) -> Option<f64> {
        None
    }

    /// About where two edges that cross do so.
    fn crossing(one: [Point; 2], other: [Point; 2]) -> Point;
}
