//! Checking that the figures share out all points, and the leaf shapes all figures.

use std::ops::Range;

use sqltypes_core::{Result, bail};

use super::tables::Tables;
use crate::wire::{Attribute, NONE, ShapeType};

pub(super) fn check_points_are_shared_out(tables: Tables<'_>) -> Result<()> {
    if tables.first_point(0) != 0 {
        bail!(Malformed at tables.figure_offset(0), "expected a figure that starts at point 0");
    }
    for figure in 0..tables.layout.figures {
        let Range { start, end } = tables.points_of(figure);
        if start >= end {
            bail!(
                Malformed at tables.figure_offset(figure),
                "expected points in figure {figure}, but it runs from point {start} up to {end}"
            );
        }
    }
    Ok(())
}

/// Checks that the leaf shapes use up the figures in order, and that each gets the kind that its
/// type needs.
pub(super) fn check_figures_are_shared_out(tables: Tables<'_>) -> Result<()> {
    let mut next = 0;
    let count = tables.layout.figures;
    for shape in 0..tables.layout.shapes {
        let found = tables.shape_type(shape);
        if found.has_members() || tables.shape(shape).figure == NONE {
            continue;
        }
        let figures = tables.figures_of(shape);
        let fits = match found {
            ShapeType::FullGlobe => false,
            _ if found.has_rings() => !figures.is_empty(),
            _ => figures.len() == 1,
        };
        if !fits || figures.start != next || figures.end > count {
            bail!(
                Malformed at tables.shape_offset(shape) + 4,
                "expected the figures of a {found}, found figures {} up to {} of {count}",
                figures.start, figures.end
            );
        }
        next = figures.end;
        for figure in figures {
            check_figure(tables, figure, found)
                .map_err(|error| error.or_at(tables.figure_offset(figure)))?;
        }
    }
    if next != count {
        bail!(Malformed at tables.figure_offset(next), "expected a shape that has figure {next}");
    }
    Ok(())
}

fn check_figure(tables: Tables<'_>, figure: u32, owner: ShapeType) -> Result<()> {
    let found = tables.attribute(figure);
    let points = tables.points_of(figure);
    let allowed = match owner {
        ShapeType::CircularString => found == Attribute::V2_CIRCULAR,
        ShapeType::CompoundCurve => found == Attribute::V2_COMPOUND,
        ShapeType::CurvePolygon => {
            matches!(found, Attribute::STRAIGHT | Attribute::V2_CIRCULAR | Attribute::V2_COMPOUND)
        }
        _ => found == Attribute::STRAIGHT,
    };
    if !allowed {
        bail!(Malformed, "expected the figure attribute of a {owner}, found {}", found.0);
    }
    let count = points.len();
    if owner == ShapeType::Point && count != 1 {
        bail!(Malformed, "expected one point in a POINT, found {count}");
    }
    if found == Attribute::V2_CIRCULAR && (count < 3 || count % 2 == 0) {
        bail!(Malformed, "expected 3, 5, 7 or more points in a circular string, found {count}");
    }
    if owner.has_rings() && tables.xy(points.start) != tables.xy(points.end - 1) {
        bail!(Malformed at tables.point_offset(points.end - 1), "expected the ring to end where it starts");
    }
    Ok(())
}
