//! Checking that figures, shapes and segments describe one tree over all the points.

use std::ops::Range;

use sqltypes_core::{Error, Result, bail, error};

use super::tables::{Index, Tables};
use crate::wire::{NONE, ShapeType, attribute, segment};

/// Checks the tables, and gives the index that walking them needs, if any.
pub(super) fn check(tables: Tables<'_>) -> Result<Option<Box<Index>>> {
    check_figures(tables)?;
    let deepest = check_tree(tables)?;
    check_leaves(tables)?;
    if deepest <= 2 && !(0..tables.layout.figures).any(|figure| is_compound(tables, figure)) {
        return Ok(None);
    }
    let mut index = Index { first_segment: check_segments(tables)?, ..Index::default() };
    if deepest > 2 {
        group_members(tables, &mut index);
    }
    Ok(Some(Box::new(index)))
}

fn is_compound(tables: Tables<'_>, figure: u32) -> bool {
    tables.attribute(figure) == attribute::V2_COMPOUND
}

fn check_figures(tables: Tables<'_>) -> Result<()> {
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

#[inline(always)]
fn shape_type(tables: Tables<'_>, shape: u32) -> Result<ShapeType> {
    let (code, version) = (tables.shape(shape).code, tables.layout.version);
    match ShapeType::from_code(code) {
        Some(found) if version == 2 || !found.needs_version_2() => Ok(found),
        _ => bail!(
            Malformed at tables.shape_offset(shape) + 8,
            "expected a shape type of version {version}, found {code}"
        ),
    }
}

/// Checks that the shapes are one tree in depth-first order, and gives its depth.
fn check_tree(tables: Tables<'_>) -> Result<usize> {
    if tables.layout.shapes == 0 {
        bail!(Malformed at tables.shape_offset(0) - 4, "expected at least one shape");
    }
    let (mut depth, mut deepest) = (0, 0);
    // The innermost collection whose first figure no member has claimed yet.
    let mut waiting: Option<u32> = None;
    for shape in 0..tables.layout.shapes {
        let (row, offset) = (tables.shape(shape), tables.shape_offset(shape));
        let mut open = shape.wrapping_sub(1);
        while open != NONE && open != row.parent {
            if waiting == Some(open) {
                return Err(wrong_first_figure(tables, open));
            }
            (open, depth) = (tables.shape(open).parent, depth - 1);
        }
        if open != row.parent || (shape > 0 && open == NONE) {
            let parent = row.parent.cast_signed();
            bail!(Malformed at offset, "expected one tree in depth-first order, found parent {parent}");
        }
        depth += 1;
        deepest = deepest.max(depth);
        let found = shape_type(tables, shape)?;
        let parent = (shape > 0).then(|| shape_type(tables, row.parent)).transpose()?;
        found
            .check_place(parent, depth, tables.layout.geodetic)
            .map_err(|error| error.at(offset))?;
        if row.figure == NONE {
            continue;
        }
        if shape > 0 && tables.shape(row.parent).figure == NONE {
            return Err(wrong_first_figure(tables, row.parent));
        }
        if let Some(outer) = waiting.filter(|&outer| tables.shape(outer).figure != row.figure) {
            return Err(wrong_first_figure(tables, outer));
        }
        waiting = found.has_members().then_some(shape);
    }
    waiting.map_or(Ok(deepest), |shape| Err(wrong_first_figure(tables, shape)))
}

#[cold]
fn wrong_first_figure(tables: Tables<'_>, shape: u32) -> Error {
    error!(
        Malformed at tables.shape_offset(shape) + 4,
        "expected the first figure of shape {shape}'s members, or -1 if they have none"
    )
}

/// Checks that the leaves share out all figures, in order, and that each has the right ones.
fn check_leaves(tables: Tables<'_>) -> Result<()> {
    let (mut next, count) = (0, tables.layout.figures);
    for shape in 0..tables.layout.shapes {
        let found = shape_type(tables, shape)?;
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
    let (found, points) = (tables.attribute(figure), tables.points_of(figure));
    let allowed = match owner {
        ShapeType::CircularString => found == attribute::V2_CIRCULAR,
        ShapeType::CompoundCurve => found == attribute::V2_COMPOUND,
        ShapeType::CurvePolygon => (attribute::STRAIGHT..=attribute::V2_COMPOUND).contains(&found),
        _ => found == attribute::STRAIGHT,
    };
    if !allowed {
        bail!(Malformed, "expected the figure attribute of a {owner}, found {found}");
    }
    let count = points.len();
    if owner == ShapeType::Point && count != 1 {
        bail!(Malformed, "expected one point in a POINT, found {count}");
    }
    if found == attribute::V2_CIRCULAR && (count < 3 || count % 2 == 0) {
        bail!(Malformed, "expected 3, 5, 7 or more points in a circular string, found {count}");
    }
    if owner.has_rings() && tables.xy(points.start) != tables.xy(points.end - 1) {
        bail!(Malformed at tables.point_offset(points.end - 1), "expected the ring to end where it starts");
    }
    Ok(())
}

/// Checks that the segments lead through each compound figure, and gives each figure's first one.
fn check_segments(tables: Tables<'_>) -> Result<Vec<u32>> {
    let mut firsts = vec![0];
    let mut next = 0;
    for figure in 0..tables.layout.figures {
        if is_compound(tables, figure) {
            next = check_compound(tables, figure, next)?;
        }
        firsts.push(next);
    }
    if next != tables.layout.segments {
        bail!(Malformed at tables.segment_offset(next), "expected {next} segments, found more");
    }
    Ok(firsts)
}

fn check_compound(tables: Tables<'_>, figure: u32, first: u32) -> Result<u32> {
    let mut steps_left = tables.points_of(figure).len() - 1;
    let mut part_code = None;
    for (&code, index) in tables.segments(first..tables.layout.segments).iter().zip(first..) {
        let steps = 1 + usize::from(code & segment::ARC);
        let opens = code & !segment::ARC == segment::OPENS_PART;
        if !(opens || Some(code) == part_code) || steps > steps_left {
            bail!(
                Malformed at tables.segment_offset(index),
                "expected a segment that opens or continues a part of figure {figure}, found {code}"
            );
        }
        part_code = Some(code & segment::ARC);
        steps_left -= steps;
        if steps_left == 0 {
            return Ok(index + 1);
        }
    }
    bail!(Malformed at tables.segment_offset(0) - 4, "expected more segments, for figure {figure}")
}

fn group_members(tables: Tables<'_>, index: &mut Index) {
    let shapes = tables.layout.shapes;
    index.members = (1..shapes).collect();
    index.members.sort_by_key(|&shape| tables.shape(shape).parent);
    index.first_member = vec![0; shapes as usize + 1];
    for shape in 1..shapes {
        index.first_member[tables.shape(shape).parent as usize + 1] += 1;
    }
    for shape in 0..shapes as usize {
        index.first_member[shape + 1] += index.first_member[shape];
    }
}
