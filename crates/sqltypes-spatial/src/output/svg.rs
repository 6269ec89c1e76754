//! A picture of a value: north up, with longitude and latitude as a flat grid.

use std::f64::consts::PI;
use std::fmt::Write;

use sqltypes_core::{Result, bail};

use crate::arc::{flatten, total_sweep};
use crate::view::no_full_globe;
use crate::{Shape, ShapeType};

const SIZE: f64 = 800.0;
const MARGIN: f64 = 10.0;
/// Arcs are drawn in steps of two degrees, or in larger ones if they would pass this many points.
const ARC_POINTS: f64 = 1e6;

/// The figures of one leaf.
struct Drawing {
    shape_type: ShapeType,
    paths: Vec<Vec<[f64; 2]>>,
}

pub(super) fn write(root: Shape<'_>, out: &mut String) -> Result<()> {
    if root.shape_type() == ShapeType::FullGlobe {
        return Err(no_full_globe("SVG"));
    }
    let step = (total_sweep(root) / ARC_POINTS).max(PI / 90.0);
    let mut drawings: Vec<_> = root
        .all()
        .map(|shape| Drawing {
            shape_type: shape.shape_type(),
            paths: shape.figures().map(|figure| flatten(figure, step)).collect(),
        })
        .filter(|drawing| !drawing.paths.is_empty())
        .collect();
    if root.is_geodetic() {
        centre_on_the_data(&mut drawings);
    }
    let (left, width) = extent(&drawings, |point| point[0]);
    let (top, height) = extent(&drawings, |point| -point[1]);
    let longest = width.max(height);
    if !longest.is_finite() {
        bail!(OutOfRange, "the shape is too wide to draw");
    }
    let scaled = |length: f64| if longest > 0.0 { length / longest * SIZE } else { 0.0 };
    let width = scaled(width) + 2.0 * MARGIN;
    let height = scaled(height) + 2.0 * MARGIN;
    // Writing to a String cannot fail.
    let _ = write!(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\"><g fill=\"#9ecae1\" fill-rule=\"evenodd\" \
         stroke=\"#08519c\" stroke-linejoin=\"round\">"
    );
    for drawing in &drawings {
        drawing.write(out, |[x, y]| [scaled(x - left) + MARGIN, scaled(-y - top) + MARGIN]);
    }
    out.push_str("</g></svg>");
    Ok(())
}

impl Drawing {
    fn write(&self, out: &mut String, to_pixels: impl Fn([f64; 2]) -> [f64; 2]) {
        if self.shape_type == ShapeType::Point {
            let [x, y] = to_pixels(self.paths[0][0]);
            let _ = write!(out, "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"4\"/>");
            return;
        }
        let filled = self.shape_type.has_rings();
        out.push_str(if filled { "<path d=\"" } else { "<path fill=\"none\" d=\"" });
        for path in &self.paths {
            for (index, [x, y]) in path.iter().copied().map(&to_pixels).enumerate() {
                let _ = write!(out, "{}{x:.2} {y:.2}", if index == 0 { 'M' } else { 'L' });
            }
            if filled {
                out.push('Z');
            }
        }
        out.push_str("\"/>");
    }
}

/// The smallest value of `measure`, and how far the largest is from it.
fn extent(drawings: &[Drawing], measure: impl Fn(&[f64; 2]) -> f64) -> (f64, f64) {
    let values =
        || drawings.iter().flat_map(|drawing| drawing.paths.iter().flatten()).map(&measure);
    let low = values().reduce(f64::min).unwrap_or(0.0);
    (low, values().reduce(f64::max).unwrap_or(0.0) - low)
}

/// Counts longitudes from 0 to 360 if that is narrower, as it is across the antimeridian.
fn centre_on_the_data(drawings: &mut [Drawing]) {
    let eastward = |point: &[f64; 2]| point[0].rem_euclid(360.0);
    let (_, usual_width) = extent(drawings, |point| point[0]);
    let (_, eastward_width) = extent(drawings, eastward);
    if eastward_width < usual_width - 10.0 {
        let points = drawings.iter_mut().flat_map(|drawing| drawing.paths.iter_mut().flatten());
        points.for_each(|point| point[0] = eastward(point));
    }
}
