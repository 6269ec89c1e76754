//! Tracing the boundary of each filled face into rings.

use super::by_vertex::EdgesByVertex;
use super::faces::Faces;
use super::graph::Graph;
use crate::sort;
use crate::sphere;

/// Closed rings of numbered vertices, with the shell first.
pub(super) type Polygon = Vec<Vec<u32>>;

pub(super) struct Filled {
    pub(super) polygons: Vec<Polygon>,
    /// Whether they cover more than half the sphere.
    pub(super) is_over_half: bool,
}

/// A walk along a face's boundary may take any way where rings touch, since the ring that it has been on is
/// cut off whenever it comes back to a vertex. Gives `None` if a walk ends nowhere, which only a fault of
/// rounding can cause.
pub(super) fn trace(graph: &Graph, faces: &mut Faces) -> Option<Filled> {
    let mut steps = faces.boundary(graph);
    sort::stably_by(&mut steps, |a, b| a.face.cmp(&b.face));
    let mut unwalked = EdgesByVertex::new(graph.vertex_count(), steps.iter().map(|step| step.from));
    let mut place_in_walk: Vec<Option<u32>> = vec![None; graph.vertex_count() as usize];
    let mut walk: Vec<u32> = Vec::new();
    let mut polygons = Vec::new();
    let mut total_area = 0.0;
    for boundary in steps.chunk_by(|a, b| a.face == b.face) {
        let is_of_this_face = |step: u32| steps[step as usize].face == boundary[0].face;
        let mut rings = Vec::new();
        for start in boundary {
            let mut vertex = start.from;
            while let Some(step) = unwalked.take_if(vertex, is_of_this_face) {
                place_in_walk[vertex as usize] = Some(walk.len() as u32);
                walk.push(vertex);
                vertex = steps[step as usize].to;
                if let Some(place) = place_in_walk[vertex as usize] {
                    let mut ring: Vec<u32> = walk.drain(place as usize..).collect();
                    ring.iter().for_each(|vertex| place_in_walk[*vertex as usize] = None);
                    ring.push(vertex);
                    rings.push(ring);
                }
            }
            walk.is_empty().then_some(())?;
        }
        total_area += put_shell_first(graph, &mut rings);
        polygons.push(rings);
    }
    Some(Filled { polygons, is_over_half: sphere::is_over_half([total_area].into_iter()) })
}

/// Gives the sum of the rings' areas, in which holes count as negative.
fn put_shell_first(graph: &Graph, rings: &mut Polygon) -> f64 {
    let area_of = |ring: &Vec<u32>| {
        let positions: Vec<_> = ring.iter().map(|vertex| graph.position(*vertex)).collect();
        sphere::signed_area_of_vectors(&positions)
    };
    let areas: Vec<f64> = rings.iter().map(area_of).collect();
    if let Some(shell) = (0..areas.len()).max_by(|&a, &b| areas[a].total_cmp(&areas[b])) {
        rings[..=shell].rotate_right(1);
    }
    areas.iter().sum()
}
