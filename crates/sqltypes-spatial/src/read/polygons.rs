//! A fast path for a polygon or a multipolygon with no empty part, which is what most large values
//! are. It gives up on anything else, and leaves that and all errors to `tree` and `figures`.

use super::tables::Tables;
use crate::wire::{Attribute, NONE, ShapeRow, ShapeType};

/// Whether the figure and shape tables are sound, and describe only polygons with no empty part.
#[inline]
pub(super) fn are_plain_polygons(tables: Tables<'_>) -> bool {
    has_polygons_in_order(tables) && has_closed_rings(tables)
}

fn has_polygons_in_order(tables: Tables<'_>) -> bool {
    let row =
        |parent, figure, shape_type: ShapeType| ShapeRow { parent, figure, code: shape_type as u8 };
    let mut shapes = tables.shape_rows();
    let Some(root) = shapes.next() else { return false };
    let mut next_figure = 0;
    let is_next_polygon = |shape: ShapeRow| {
        let most = if next_figure == 0 { 1 } else { tables.layout.figures };
        let fits = (next_figure..most).contains(&shape.figure);
        next_figure = shape.figure.wrapping_add(1);
        fits && shape == row(0, shape.figure, ShapeType::Polygon)
    };
    match shapes.len() {
        0 => root == row(NONE, 0, ShapeType::Polygon),
        _ => root == row(NONE, 0, ShapeType::MultiPolygon) && shapes.all(is_next_polygon),
    }
}

fn has_closed_rings(tables: Tables<'_>) -> bool {
    let points = tables.points(0..tables.layout.points);
    let mut end = tables.layout.points;
    let is_closed = |(attribute, start): (Attribute, u32)| {
        let ring = points.get(start as usize..std::mem::replace(&mut end, start) as usize);
        (tables.layout.version == 1 || attribute == Attribute::STRAIGHT)
            && matches!(ring, Some([first, .., last]) if first == last)
    };
    tables.layout.figures > 0 && tables.figure_rows().rev().all(is_closed) && end == 0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::{check_tables, grammar};
    use crate::{Dialect, Geometry, Shape, WriteOptions, output};

    /// The fast path takes only what the general checks take, and WKB is the same by either way.
    #[test]
    fn it_agrees_with_the_general_checks_and_writer() {
        let ring = "(0 0, 1 0, 0 0, 1 1, 0 0)";
        let values = [
            format!("POLYGON ({ring}, {ring})"),
            format!("MULTIPOLYGON (({ring}))"),
            format!("MULTIPOLYGON (({ring}, {ring}), ({ring}), ({ring}, {ring}))"),
            format!("MULTIPOLYGON (EMPTY, ({ring}), EMPTY)"),
            format!("CURVEPOLYGON (CIRCULARSTRING {ring})"),
        ]
        .map(|text| text.parse::<Geometry>().unwrap());
        let mut random = fastrand::Rng::with_seed(20);
        let mut taken = 0;
        for _ in 0..200_000 {
            let value = &values[random.usize(..values.len())];
            let mut bytes = value.as_bytes().to_vec();
            bytes[4] = random.u8(1..=2);
            for _ in 0..random.usize(..4) {
                let place = random.usize(10 + 16 * value.point_count()..bytes.len());
                bytes[place] = [random.u8(..8), random.u8(..26), 0xFF][random.usize(..3)];
            }
            let Ok((_, mut layout)) = grammar::value(&bytes, random.bool()) else { continue };
            if !are_plain_polygons(Tables { bytes: &bytes, layout: &layout }) {
                continue;
            }
            assert!(check_tables(Tables { bytes: &bytes, layout: &layout }).unwrap().is_none());
            let options =
                WriteOptions::new().dialect([Dialect::Iso, Dialect::Extended][random.usize(..2)]);
            let [quick, general] = [true, false].map(|is_known| {
                layout.are_plain_polygons = is_known;
                let root = Shape { tables: Tables { bytes: &bytes, layout: &layout }, index: 0 };
                let mut wkb = Vec::new();
                output::wkb::write(root, &mut wkb, options).map(|()| wkb).unwrap()
            });
            assert_eq!(quick, general);
            taken += 1;
        }
        assert!(taken > 15_000, "{taken}");
    }
}
