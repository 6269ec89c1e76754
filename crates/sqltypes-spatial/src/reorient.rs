//! Winding geography polygons so that each is the smaller side of its rings.

use std::convert::identity;

use sqltypes_core::Result;

use crate::arc::{checking_step, flatten_as_judged};
use crate::build::Builder;
use crate::validity::{Rings, check_polygons};
use crate::{Curve, Shape, ShapeType, sphere};

/// For each ring of a polygon, whether it is to be reversed.
type Turns = Vec<bool>;

pub(crate) fn smaller_sides(root: Shape<'_>) -> Result<Builder> {
    let mut turns = Vec::new();
    choose_turns(root, checking_step(root), &mut turns);
    let mut builder = Builder::new(true);
    let mut turns = turns.into_iter();
    builder.copy(root, identity, &mut |builder, curve| {
        add(builder, curve, turns.next() == Some(true))
    })?;
    Ok(builder)
}

/// Adds, for each figure in order, whether it is to be reversed.
fn choose_turns(shape: Shape<'_>, step: f64, all: &mut Turns) {
    if shape.shape_type() != ShapeType::MultiPolygon && !shape.shape_type().has_rings() {
        all.extend(shape.figures().map(|_| false));
        return shape.members().for_each(|member| choose_turns(member, step, all));
    }
    let rings =
        |it: Shape<'_>| it.rings().map(|ring| flatten_as_judged(ring, step, |_| false)).collect();
    let polygons: Vec<Rings> = shape.members().chain([shape]).map(rings).collect();
    let turns: Vec<_> = polygons.iter().map(turns_of).collect();
    // An island in a hole of the globe would end up inside its neighbour.
    let spoils = shape.members().len() > 1
        && turns.iter().flatten().any(|&turn| turn)
        && check_polygons(&polygons, true).is_ok()
        && !is_valid_after(&polygons, &turns);
    all.extend(turns.into_iter().flatten().map(|turn| turn && !spoils));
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
