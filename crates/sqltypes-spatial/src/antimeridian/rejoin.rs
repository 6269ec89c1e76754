//! Closing the pieces of cut rings along the border of the map.
//!
//! The interior is on the left of every ring. So from where one path ends, the border leads
//! anticlockwise through the interior's edge to where the next one starts.

use std::collections::HashMap;
use std::f64::consts::TAU;

use sqltypes_core::{Error, Result, error};

use super::paths::{Path, is_on_border, on_the_map, pieces};
use crate::Coord;
use crate::sort;
use crate::vector::signed_area;
use crate::wire::Flags;

const PERIMETER: f64 = 1080.0;

/// The corners, and enough points along the poles that no reader takes an edge the other way round.
const FRAME: [[f64; 2]; 10] = [
    [-180.0, -90.0],
    [-90.0, -90.0],
    [0.0, -90.0],
    [90.0, -90.0],
    [180.0, -90.0],
    [180.0, 90.0],
    [90.0, 90.0],
    [0.0, 90.0],
    [-90.0, 90.0],
    [-180.0, 90.0],
];

pub(crate) fn whole_map() -> Path {
    FRAME.into_iter().chain([FRAME[0]]).map(Coord::flat).collect()
}

/// How many degrees along the border a point is, anticlockwise from the bottom left.
fn along_border(point: Coord) -> f64 {
    match point.xy() {
        [x, -90.0] => 180.0 + x,
        [x, 90.0] => 720.0 - x,
        [180.0, y] => 450.0 + y,
        [_, y] => 990.0 - y,
    }
}

/// The direction in which the border runs at a point.
fn border_direction(point: Coord) -> [f64; 2] {
    match point.xy() {
        [_, -90.0] => [1.0, 0.0],
        [_, 90.0] => [-1.0, 0.0],
        [180.0, _] => [0.0, 1.0],
        _ => [0.0, -1.0],
    }
}

/// A point that a ring must pass when it follows the border.
#[derive(Clone, Copy)]
struct Waypoint {
    along: f64,
    point: Coord,
}

/// A place where an open path starts or ends.
struct Meeting {
    along: f64,
    /// Paths that meet at one point are passed in the order of their directions.
    angle: f64,
    is_end: bool,
    path: usize,
}

impl Meeting {
    /// `inward` is the path's next point away from the border.
    fn new(path: usize, is_end: bool, at: Coord, inward: Coord) -> Self {
        let [along_x, along_y] = border_direction(at);
        let [x, y] = [inward.x - at.x, inward.y - at.y];
        let angle = (along_x * y - along_y * x).atan2(-along_x * x - along_y * y);
        Self { along: along_border(at), angle, is_end, path }
    }
}

/// Rings, broken wherever they meet the border.
#[derive(Default)]
struct Broken {
    /// Each starts and ends on the border.
    open: Vec<Path>,
    closed: Vec<Path>,
    /// The ends of edges that lie along the border.
    waypoints: Vec<Coord>,
}

/// The polygons, each with its shell first, that cover what is on the left of all `rings`.
pub(crate) fn polygons(rings: &[Path], flags: Flags) -> Result<Vec<Vec<Path>>> {
    let mut broken = Broken::default();
    rings.iter().for_each(|ring| broken.add(ring));
    let joined = broken.join()?;
    let loops = joined.into_iter().flat_map(split_into_loops).chain(broken.closed);
    let (mut shells, holes): (Vec<_>, Vec<_>) = loops.partition(|ring| area(ring) >= 0.0);
    if shells.is_empty() {
        shells.push(whole_map());
    }
    // The two lobes of a ring that crosses itself wind opposite ways, so one of them would cover
    // the whole map.
    if !flags.has(Flags::HEMISPHERE)
        && shells.iter().chain(&holes).map(|ring| area(ring)).sum::<f64>() > 1.001 * TAU
    {
        return Err(disagreement());
    }
    let mut polygons: Vec<_> = shells.into_iter().map(|shell| vec![shell]).collect();
    for hole in holes {
        let owner = owner(&polygons, &hole, flags.has(Flags::VALID)).ok_or_else(disagreement)?;
        polygons[owner].push(hole);
    }
    Ok(polygons)
}

fn disagreement() -> Error {
    error!(
        InvalidShape,
        "the polygon cannot be cut at the antimeridian, since its rings cross or disagree about \
         the inside; make it valid first"
    )
}

impl Broken {
    fn add(&mut self, ring: &[Coord]) {
        let mut paths: Vec<Path> = Vec::new();
        for piece @ [from, to] in ring.windows(2).flat_map(|edge| pieces(edge[0], edge[1])) {
            let is_along_border = from.x == to.x && from.x.abs() == 180.0;
            match paths.last_mut() {
                _ if from.xy() == to.xy() && is_on_border(from) => {}
                _ if is_along_border => self.waypoints.extend(piece),
                Some(path) if !is_on_border(from) => path.push(to),
                _ => paths.push(piece.into()),
            }
        }
        match paths.first().map(|first| first[0]) {
            Some(start) if is_on_border(start) => {}
            None => self.closed.push(vec![on_the_map(ring[0]); ring.len()]),
            Some(_) if paths.len() == 1 => self.closed.append(&mut paths),
            // The ring does not start on the border, so its last path is joined to its first.
            Some(_) => {
                let first = paths.remove(0);
                if let Some(last) = paths.last_mut() {
                    last.extend(&first[1..]);
                }
            }
        }
        self.open.append(&mut paths);
    }

    /// For each open path, the one that starts next along the border after its end.
    fn successors(&self) -> Result<Vec<usize>> {
        let mut meetings = Vec::new();
        for (index, path) in self.open.iter().enumerate() {
            let last = path.len() - 1;
            meetings.push(Meeting::new(index, false, path[0], path[1]));
            meetings.push(Meeting::new(index, true, path[last], path[last - 1]));
        }
        sort::by(&mut meetings, |a, b| {
            a.along.total_cmp(&b.along).then(a.angle.total_cmp(&b.angle))
        });
        let mut successors = vec![0; self.open.len()];
        for (meeting, next) in meetings.iter().zip(meetings.iter().cycle().skip(1)) {
            // Starts and ends must take turns along the border.
            if meeting.is_end == next.is_end {
                return Err(disagreement());
            }
            if meeting.is_end {
                successors[meeting.path] = next.path;
            }
        }
        Ok(successors)
    }

    /// The waypoints in order, twice round the border, so that a stretch may pass its starting corner.
    fn two_laps(&self) -> Vec<Waypoint> {
        let points = self.waypoints.iter().copied().chain(FRAME.map(Coord::flat));
        let mut lap: Vec<_> =
            points.map(|point| Waypoint { along: along_border(point), point }).collect();
        sort::stably_by(&mut lap, |a, b| a.along.total_cmp(&b.along));
        lap.dedup_by_key(|waypoint| waypoint.along);
        let second = lap.iter().map(|first| Waypoint { along: first.along + PERIMETER, ..*first });
        lap.iter().copied().chain(second).collect()
    }

    /// Joins the open paths into rings, by following the border from each one's end to the next start.
    fn join(&self) -> Result<Vec<Path>> {
        let waypoints = self.two_laps();
        let successors = self.successors()?;
        let mut rings = Vec::new();
        let mut is_used = vec![false; self.open.len()];
        for first in 0..self.open.len() {
            let mut ring = Path::new();
            let mut path = first;
            while !std::mem::replace(&mut is_used[path], true) {
                ring.extend(&self.open[path]);
                path = successors[path];
                let end = ring[ring.len() - 1];
                let start = self.open[path][0];
                let from = along_border(end);
                let to = along_border(start);
                let to = if to < from { to + PERIMETER } else { to };
                let ahead = &waypoints[waypoints.partition_point(|it| it.along <= from)..];
                // The frame has no Z or M of its own.
                let filled = |it: Coord| Coord {
                    z: it.z().unwrap_or(end.z),
                    m: it.m().unwrap_or(end.m),
                    ..it
                };
                ring.extend(ahead.iter().take_while(|it| it.along < to).map(|it| filled(it.point)));
            }
            ring.extend(ring.first().copied());
            rings.push(ring);
        }
        Ok(rings)
    }
}

/// Splits a ring wherever it comes back to a vertex, which flat formats do not allow.
fn split_into_loops(ring: Path) -> Vec<Path> {
    let mut loops = Vec::new();
    let mut path = Path::new();
    let mut visited = HashMap::with_capacity(ring.len());
    for point in ring {
        let key = point.xy().map(|value| (value + 0.0).to_bits());
        match visited
            .get(&key)
            .copied()
            .filter(|&it| path.get(it).map(|it: &Coord| it.xy()) == Some(point.xy()))
        {
            Some(start) => {
                let closed: Path = path[start..].iter().copied().chain([point]).collect();
                if closed.len() > 3 {
                    loops.push(closed);
                }
                path.truncate(start + 1);
            }
            None => {
                visited.insert(key, path.len());
                path.push(point);
            }
        }
    }
    loops
}

/// The area within a ring on the map, positive if it runs anticlockwise.
fn area(ring: &[Coord]) -> f64 {
    // A thin ring can wind one way with great circles, and the other with straight lines.
    let above_equator = |edge: &[Coord]| {
        let [from, to] = [edge[0], edge[1]].map(|point| (point.y.to_radians() / 2.0).tan());
        let (sin, cos) = ((edge[1].x - edge[0].x).to_radians() / 2.0).sin_cos();
        2.0 * (sin * (from + to)).atan2(cos * (1.0 + from * to))
    };
    match -ring.windows(2).map(above_equator).sum::<f64>() {
        clear if clear.abs() > 1e-12 => clear,
        _ => signed_area(ring.iter().map(|point| point.xy())),
    }
}

/// The polygon that has the hole within its shell, or else the one that comes closest: on a flat
/// map, a valid hole can be outside a shell whose edges bulge.
fn owner(polygons: &[Vec<Path>], hole: &[Coord], is_valid: bool) -> Option<usize> {
    if is_valid && polygons.len() == 1 {
        return Some(0);
    }
    let first = hole[0];
    let second = hole[1.min(hole.len() - 1)];
    let [x, y] = [first.x.midpoint(second.x), first.y.midpoint(second.y)];
    let is_to_the_right = |edge: &&[Coord]| {
        let (a, b) = (edge[0], edge[1]);
        (a.y > y) != (b.y > y) && x < a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    let gap = |polygon: usize| {
        polygons[polygon][0].iter().map(|it| (it.x - x).hypot(it.y - y)).fold(f64::MAX, f64::min)
    };
    let around =
        polygons.iter().position(|it| it[0].windows(2).filter(is_to_the_right).count() % 2 == 1);
    around.or_else(|| {
        (0..polygons.len()).filter(|_| is_valid).min_by(|&a, &b| gap(a).total_cmp(&gap(b)))
    })
}
