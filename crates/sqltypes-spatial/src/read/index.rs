//! Working out what the format leaves to be counted: the segments of each compound figure, and the
//! members of nested collections.

use sqltypes_core::{Result, bail};

use super::tables::{Index, Tables};
use crate::sort;
use crate::wire::{Attribute, Segment};

/// Checks the segments, and gives the index that walking a tree of this depth needs, if any.
pub(super) fn build(tables: Tables<'_>, depth: usize) -> Result<Option<Box<Index>>> {
    let may_be_compound = tables.layout.version == 2;
    if depth <= 2
        && !(may_be_compound && (0..tables.layout.figures).any(|it| is_compound(tables, it)))
    {
        return Ok(None);
    }
    let mut index = Index { first_segment: check_segments(tables)?, ..Index::default() };
    if depth > 2 {
        group_members(tables, &mut index);
    }
    Ok(Some(Box::new(index)))
}

fn is_compound(tables: Tables<'_>, figure: u32) -> bool {
    tables.attribute(figure) == Attribute::V2_COMPOUND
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
    let mut continuation = None;
    for (&code, index) in tables.segments(first..tables.layout.segments).iter().zip(first..) {
        let segment = Segment(code);
        let steps = Segment(code).step() as usize;
        if !(segment.opens_part() || Some(segment) == continuation) || steps > steps_left {
            bail!(
                Malformed at tables.segment_offset(index),
                "expected a segment that opens or continues a part of figure {figure}, found {code}"
            );
        }
        continuation = Some(Segment::new(segment.is_arc(), false));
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
    let parent = |shape| tables.shape(shape).parent;
    sort::stably_by(&mut index.members, |a, b| parent(*a).cmp(&parent(*b)));
    index.first_member = vec![0; shapes as usize + 1];
    for shape in 1..shapes {
        index.first_member[tables.shape(shape).parent as usize + 1] += 1;
    }
    for shape in 0..shapes as usize {
        index.first_member[shape + 1] += index.first_member[shape];
    }
}
