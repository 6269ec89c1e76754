//! Replacing arcs with straight edges.

use std::f64::consts::FRAC_PI_2;

use sqltypes_core::{Result, bail};

use crate::arc::{Arc, Piece, all_arcs, pieces};
use crate::build::Builder;
use crate::sphere::EARTH_RADIUS;
use crate::spread::is_widely_spread;
use crate::{Kind, LinearizeOptions, ShapeType, Spatial};

impl<K: Kind, B: AsRef<[u8]>> Spatial<K, B> {
    /// The value with line strings and polygons in place of its curve types.
    ///
    /// Control points stay, and M is interpolated between them. Geography's arcs are circles on the
    /// sphere. The result has V only if this value has it and the new edges do not cross.
    ///
    /// ```
    /// # use sqltypes_spatial::{Geometry, ShapeType};
    /// let arc: Geometry = "CIRCULARSTRING (-1 0, 0 1, 1 0)".parse()?;
    /// let line = arc.linearize(0.1)?;
    /// assert_eq!((line.shape_type(), line.point_count()), (ShapeType::LineString, 5));
    /// # Ok::<(), sqltypes_spatial::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `InvalidArgument` for a tolerance that is not above 0, and `Limit` if it would add more
    /// points than the options allow.
    #[doc(alias = "CurveToLineWithTolerance")]
    pub fn linearize(&self, options: impl Into<LinearizeOptions>) -> Result<Spatial<K>> {
        let LinearizeOptions { tolerance, max_points } = options.into();
        if !(tolerance > 0.0 && tolerance.is_finite()) {
            bail!(InvalidArgument, "expected a tolerance above 0, found {tolerance:?}");
        }
        let root = self.shape();
        if !self.has_curves() {
            return Spatial::from_bytes(self.as_bytes());
        }
        let sagitta = if K::GEODETIC { tolerance / EARTH_RADIUS } else { tolerance };
        // An edge that spans the angle a strays 2 r sin(a / 4)^2 from its arc. The step is the
        // angle at which that equals the tolerance.
        let step =
            |arc: &Arc| (4.0 * (sagitta / arc.radius / 2.0).sqrt().min(1.0).asin()).min(FRAC_PI_2);
        let mut added = 0.0;
        all_arcs(root, |arc| added += arc.edge_counts(step(&arc)).iter().sum::<f64>() - 2.0);
        if added > max_points as f64 {
            bail!(
                Limit,
                "linearizing would add more than the limit of {max_points} points; use a larger tolerance"
            );
        }
        let mut builder = Builder::new(K::GEODETIC);
        builder.copy(root, straightened, &mut |builder, curve| {
            let mut points = vec![curve.coord(0)];
            pieces(curve, |piece| match piece {
                Piece::Edge(_, to) => points.push(to),
                Piece::Arc(arc) => arc.trace(step(&arc), false, |point| points.push(point)),
            });
            builder.unchecked_figure(ShapeType::LineString, |builder| builder.points(points))
        })?;
        let mut value = Spatial::unjudged(&builder, self.srid())?;
        let valid = self.is_marked_valid() && value.validate().is_ok();
        let is_spread = K::GEODETIC && valid && is_widely_spread(value.shape());
        value.set_verdicts(valid, self.is_larger_than_hemisphere() || is_spread);
        Ok(value)
    }
}

fn straightened(shape_type: ShapeType) -> ShapeType {
    match shape_type {
        ShapeType::CircularString | ShapeType::CompoundCurve => ShapeType::LineString,
        ShapeType::CurvePolygon => ShapeType::Polygon,
        other => other,
    }
}
