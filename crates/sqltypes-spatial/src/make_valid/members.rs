//! Mending each member of a value by itself.

use sqltypes_core::message::hint;
use sqltypes_core::{Result, error};

use super::MakeValidOptions;
use super::area::Areas;
use super::faces::Faces;
use super::graph::Graph;
use super::ground::Ground;
use super::parts::{Part, Path, build};
use super::{flat_map, rings, sweep};
use crate::build::Builder;
use crate::validity::fault::Fault;
use crate::{Coord, Curve, Shape, ShapeType, sphere, validity};

/// An attempt at mending a value.
pub(super) struct Mender {
    pub(super) options: MakeValidOptions,
    /// How many times its ground's least tolerance the attempt allows.
    pub(super) coarseness: f64,
    pub(super) areas: Areas,
}

/// Whether a valid geography has straight rings whose other side is the smaller one.
pub(super) fn is_inside_out(root: Shape<'_>) -> bool {
    let is_straight = |shape: &Shape<'_>| shape.shape_type() == ShapeType::Polygon;
    root.all().filter(is_straight).any(|polygon| {
        sphere::is_over_half(polygon.rings().map(|ring| sphere::signed_area(ring.xys())))
    })
}

impl Mender {
    /// Gives `None` if the edges do not settle at this coarseness.
    pub(super) fn mend(&mut self, root: Shape<'_>) -> Result<Option<Builder>> {
        let mut parts = Vec::new();
        let is_collection = root.shape_type() == ShapeType::GeometryCollection;
        for member in members_of(root) {
            let is_sound = is_collection && validity::check(member).is_ok();
            if is_sound && !(root.is_geodetic() && is_inside_out(member)) {
                self.areas.add_unchanged(member);
                parts.push(Part::Given(member));
                continue;
            }
            let Some(mended) = self.mend_member(member)? else { return Ok(None) };
            parts.extend(mended);
        }
        if self.options.polygons_only {
            parts.retain(Part::is_areal);
        }
        build(&parts, root).map(Some)
    }

    fn mend_member<'a>(&mut self, member: Shape<'a>) -> Result<Option<Vec<Part<'a>>>> {
        let polygons = figures_of(member)?;
        let paths: Vec<&Path> = polygons.iter().flatten().collect();
        let ground = Ground::under(&paths, member.is_geodetic());
        let is_areal = matches!(member.shape_type(), ShapeType::Polygon | ShapeType::MultiPolygon);
        let lies_flat = is_areal && member.is_geodetic() && flat_map::lies_flat(&paths);
        let mut graph =
            Graph::new(&paths, ground, ground.tolerance(&paths) * self.coarseness, lies_flat);
        if is_areal {
            self.areas.add_given(&polygons, ground);
        }
        let Some(layout) = sweep::cut_where_edges_meet(&mut graph)? else { return Ok(None) };
        if !is_areal {
            let points = layout.lone_vertices.iter().map(|lone| lone.vertex);
            return Ok(Some(collapsed(&graph, 0..graph.edges.len() as u32, points)));
        }
        let mut faces = Faces::new(&graph, layout);
        let Some(filled) = fill(&graph, &mut faces, self.options.reorient) else { return Ok(None) };
        if filled.is_empty() && faces.is_seam_filled(&graph) == Some(true) {
            return Ok(Some(vec![Part::FullGlobe]));
        }
        let to_path = |ring: &Vec<u32>| ring.iter().map(|vertex| graph.coord(*vertex)).collect();
        let mended: Vec<Vec<Path>> =
            filled.iter().map(|rings| rings.iter().map(to_path).collect()).collect();
        self.areas.add_mended(&mended, ground);
        let mut parts: Vec<_> = mended.into_iter().map(Part::Polygon).collect();
        parts.extend(collapsed(&graph, faces.loose_edges(&graph), faces.loose_vertices()));
        Ok(Some(parts))
    }
}

/// The shapes in a value that are not collections.
fn members_of(shape: Shape<'_>) -> Vec<Shape<'_>> {
    match shape.shape_type() {
        ShapeType::GeometryCollection => shape.members().flat_map(members_of).collect(),
        _ => vec![shape],
    }
}

/// The rings of each polygon, or the one path of each line.
fn figures_of(member: Shape<'_>) -> Result<Vec<Vec<Path>>> {
    if member.needs_version_2() {
        let shape_type = member.shape_type();
        return Err(error!(
            Unrepresentable,
            "the {shape_type} is not valid, and only straight edges can be mended"
        )
        .with_hint(hint("replace its arcs with {}", "linearize")));
    }
    let path_of = |figure: Curve<'_>| {
        if !figure.is_geodetic() {
            return Ok(figure.coords().collect());
        }
        let path = flat_map::with_equator_between_poles(figure.coords());
        let check = |edge: &[Coord]| validity::check_not_opposite(edge[0].xy(), edge[1].xy());
        path.windows(2).try_for_each(check).map_err(Fault::into_error)?;
        Ok(path)
    };
    member.all().map(|shape| shape.figures().map(path_of).collect()).collect()
}

/// Chooses which faces are filled, and gives the rings of each as numbered vertices.
fn fill(graph: &Graph, faces: &mut Faces, wants_smaller_side: bool) -> Option<Vec<rings::Polygon>> {
    let mut filled = rings::trace(graph, faces)?;
    // A flat map shows which side it means by cutting through that side. The whole map has no other.
    let is_wrong_side = match faces.is_seam_filled(graph) {
        Some(is_filled) if !wants_smaller_side || filled.polygons.is_empty() => !is_filled,
        _ => filled.is_over_half,
    };
    if is_wrong_side {
        faces.fill_the_others();
        filled = rings::trace(graph, faces)?;
    }
    Some(filled.polygons)
}

/// Joins edges into lines, in the order and the direction in which they were given, and adds the points.
fn collapsed<'a>(
    graph: &Graph,
    edges: impl Iterator<Item = u32>,
    points: impl Iterator<Item = u32>,
) -> Vec<Part<'a>> {
    let mut lines: Vec<Path> = Vec::new();
    let mut last_end = None;
    for edge in edges.map(|edge| graph.edges[edge as usize]) {
        match lines.last_mut() {
            Some(line) if last_end == Some(edge.from) => line.push(graph.coord(edge.to)),
            _ => lines.push(vec![graph.coord(edge.from), graph.coord(edge.to)]),
        }
        last_end = Some(edge.to);
    }
    let points = points.map(|vertex| Part::Point(graph.coord(vertex)));
    lines.into_iter().map(Part::Line).chain(points).collect()
}
