//! Winding geography polygons so that each is the smaller side of its rings.

use std::convert::identity;

use sqltypes_core::Result;

use crate::arc::{checking_step, flatten};
use crate::build::Builder;
use crate::{Curve, Shape, ShapeType, sphere, validity};

pub(crate) fn smaller_sides(root: Shape<'_>) -> Result<Builder> {
    let step = checking_step(root);
    let mut reversed = root.all().flat_map(|shape| match shape.shape_type().has_rings() {
        true => {
            rings_to_reverse(shape.rings().map(|ring| flatten(ring, step, |_| false)).collect())
        }
        false => vec![false; shape.figures().len()],
    });
    let mut builder = Builder::new(true);
    builder.copy(root, identity, &mut |builder, curve| {
        add(builder, curve, reversed.next() == Some(true))
    })?;
    Ok(builder)
}

/// The ring around the most is the shell, and the others are holes. That guess is wrong for a band
/// around the globe, so rings that already agree with each other are turned together or not at all.
fn rings_to_reverse(rings: Vec<Vec<[f64; 2]>>) -> Vec<bool> {
    let areas: Vec<f64> = rings.iter().map(|ring| sphere::signed_area(ring)).collect();
    let shell = (0..areas.len()).rev().max_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs()));
    let wrong =
        |(ring, area): (usize, &f64)| if Some(ring) == shell { *area < 0.0 } else { *area > 0.0 };
    let guess: Vec<bool> = areas.iter().enumerate().map(wrong).collect();
    if guess.iter().all(|&reverse| reverse == guess[0]) {
        return guess;
    }
    let reverse_all = sphere::is_over_half(sphere::interior_area(areas.into_iter()));
    let mut together = rings;
    if reverse_all {
        together.iter_mut().for_each(|ring| ring.reverse());
    }
    match validity::check_polygons(vec![together], true) {
        Ok(()) => vec![reverse_all; guess.len()],
        Err(_) => guess,
    }
}

fn add(builder: &mut Builder, curve: Curve<'_>, reverse: bool) -> Result<()> {
    let points = |builder: &mut Builder, run: Curve<'_>| match reverse {
        true => builder.points(run.coords().rev()),
        false => builder.points(run.coords()),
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
