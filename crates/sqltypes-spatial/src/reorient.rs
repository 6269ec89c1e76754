//! Winding geography polygons so that each is the smaller side of its rings.

use std::collections::BTreeMap;
use std::convert::identity;

use sqltypes_core::Result;

use crate::arc::{checking_step, flatten_as_judged};
use crate::build::Builder;
use crate::validity::{Rings, check_polygons, polygon_of_each_ring};
use crate::{Curve, Shape, ShapeType, sort, sphere};

/// For each ring of a polygon, whether it is to be reversed.
type Turns = Vec<bool>;

pub(crate) fn smaller_sides(root: Shape<'_>) -> Result<Builder> {
    let mut builder = Builder::new(true);
    add_smaller_side(&mut builder, root, checking_step(root))?;
    Ok(builder)
}

fn add_smaller_side(builder: &mut Builder, shape: Shape<'_>, step: f64) -> Result<()> {
    if shape.shape_type() != ShapeType::MultiPolygon && !shape.shape_type().has_rings() {
        return builder.shape(shape.shape_type(), |builder| {
            shape.figures().try_for_each(|figure| add(builder, figure, false))?;
            shape.members().try_for_each(|member| add_smaller_side(builder, member, step))
        });
    }
    let rings =
        |it: Shape<'_>| it.rings().map(|ring| flatten_as_judged(ring, step, |_| false)).collect();
    let polygons: Vec<Rings> = shape.members().chain([shape]).map(rings).collect();
    let turns: Vec<_> = polygons.iter().map(turns_of).collect();
    let turns_a_ring = turns.iter().flatten().any(|&turn| turn);
    // An island in a hole of the globe would end up inside its neighbour.
    let spoils = shape.members().len() > 1
        && turns_a_ring
        && check_polygons(&polygons, true).is_ok()
        && !is_valid_after(&polygons, &turns);
    if spoils || !turns_a_ring {
        if let Some(others) = other_side(shape, &polygons) {
            return add_reversed(builder, shape.shape_type(), &others);
        }
    }
    let mut turns = turns.into_iter().flatten().map(|turn| turn && !spoils);
    builder
        .copy(shape, identity, &mut |builder, ring| add(builder, ring, turns.next() == Some(true)))
}

/// If a shape is the globe with several holes, or with islands in its holes, its other side has other
/// polygons. This gives the rings of each, shell first, which must then all be reversed.
fn other_side<'a>(shape: Shape<'a>, polygons: &[Rings]) -> Option<Vec<Vec<Curve<'a>>>> {
    let all = || polygons.iter().flatten();
    if all().count() < 2
        || shape.shape_type() == ShapeType::CurvePolygon
        || polygons.iter().any(is_band)
    {
        return None;
    }
    let areas: Vec<f64> = all().map(|ring| sphere::signed_area(ring.iter().copied())).collect();
    if !sphere::is_over_half(areas.iter().copied()) || check_polygons(polygons, true).is_err() {
        return None;
    }
    let reversed: Rings = all().map(|ring| ring.iter().rev().copied().collect()).collect();
    let mut rings_of_polygon: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (ring, polygon) in polygon_of_each_ring(&reversed).ok()?.into_iter().enumerate() {
        rings_of_polygon.entry(polygon).or_default().push(ring);
    }
    let mut groups: Vec<Vec<usize>> = rings_of_polygon.into_values().collect();
    sort::by(&mut groups, Ord::cmp);
    // A ring that now runs clockwise becomes a shell.
    let is_hole = |ring: &usize| areas[*ring] > 0.0;
    for rings in &mut groups {
        sort::stably_by(rings, |a, b| is_hole(a).cmp(&is_hole(b)));
    }
    let regrouped: Vec<Rings> = groups.iter().map(|rings| picked(&reversed, rings)).collect();
    check_polygons(&regrouped, true).ok()?;
    let curves: Vec<Curve<'a>> = shape.all().flat_map(Shape::rings).collect();
    Some(groups.iter().map(|rings| picked(&curves, rings)).collect())
}

fn picked<T: Clone>(items: &[T], indexes: &[usize]) -> Vec<T> {
    indexes.iter().map(|index| items[*index].clone()).collect()
}

/// Nobody draws two rings around the earth's axis to mean the two caps.
fn is_band(rings: &Rings) -> bool {
    rings.iter().filter(|ring| sphere::circles_a_pole(ring.iter().copied())).count() > 1
}

fn add_reversed(
    builder: &mut Builder,
    given: ShapeType,
    polygons: &[Vec<Curve<'_>>],
) -> Result<()> {
    let add_polygons = |builder: &mut Builder| {
        polygons.iter().try_for_each(|rings| {
            builder.shape(ShapeType::Polygon, |builder| {
                rings.iter().try_for_each(|ring| add(builder, *ring, true))
            })
        })
    };
    if given == ShapeType::Polygon && polygons.len() == 1 {
        return add_polygons(builder);
    }
    builder.shape(ShapeType::MultiPolygon, add_polygons)
}

/// As a rule the ring around the most is the shell, and the others are holes. A band around the
/// globe has no shell: the smaller side of each of its rings is outside.
fn turns_of(rings: &Rings) -> Turns {
    let areas: Vec<_> =
        rings.iter().map(|ring| sphere::signed_area(ring.iter().copied())).collect();
    if let [only] = areas[..] {
        return vec![sphere::is_over_half([only].into_iter())];
    }
    let largest = (0..areas.len()).rev().max_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs()));
    let with_shell = |shell: Option<usize>| -> Turns {
        areas
            .iter()
            .enumerate()
            .map(|(ring, area)| (*area > 0.0) != (Some(ring) == shell))
            .collect()
    };
    let is_valid = |turns: &Turns| is_valid_after([rings], [turns]);
    let usual = with_shell(largest);
    let band = with_shell(None);
    // Two rings side by side are more likely two shells than holes in the globe, unless they are
    // wound as such or go around it.
    let may_be_band = !band.contains(&true)
        || rings.iter().any(|ring| sphere::circles_a_pole(ring.iter().copied()))
        || !sphere::is_over_half(areas.iter().map(|area| -area.abs()));
    if may_be_band && !is_valid(&usual) && is_valid(&band) { band } else { usual }
}

fn is_valid_after<'a>(
    polygons: impl IntoIterator<Item = &'a Rings>,
    turns: impl IntoIterator<Item = &'a Turns>,
) -> bool {
    let mut polygons: Vec<Rings> = polygons.into_iter().cloned().collect();
    let rings = polygons.iter_mut().flatten().zip(turns.into_iter().flatten());
    rings.filter(|(_, turn)| **turn).for_each(|(ring, _)| ring.reverse());
    check_polygons(&polygons, true).is_ok()
}

pub(crate) fn add(builder: &mut Builder, curve: Curve<'_>, reverse: bool) -> Result<()> {
    let points = |builder: &mut Builder, run: Curve<'_>| {
        if reverse { builder.points(run.coords().rev()) } else { builder.points(run.coords()) }
    };
    builder.unchecked_figure(curve.shape_type(), |builder| {
        if curve.shape_type() != ShapeType::CompoundCurve {
            return points(builder, curve);
        }
        let mut parts: Vec<_> = curve.parts().collect();
        if reverse {
            parts.reverse();
        }
        parts
            .into_iter()
            .try_for_each(|part| builder.part(part.shape_type(), |builder| points(builder, part)))
    })
}
