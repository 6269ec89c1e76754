//! How finely geography is judged.
//!
//! Microsoft's engine resolves about 1e-13 degrees, which is only a few times the rounding of a
//! longitude. To match it, the checks convert degrees with more care than the outputs need.

use crate::vector::Vector;

/// What the engine resolves, in degrees. That is 11 nanometres on the earth.
const DEGREES: f64 = 1e-13;

/// The distance in radians within which two of these places are the same place.
///
/// It grows for longitudes past 180, since their own last digits grow too.
pub(crate) fn resolution(points: impl Iterator<Item = [f64; 2]>) -> f64 {
    let greatest_longitude = points.fold(180.0, |greatest: f64, [x, _]| greatest.max(x.abs()));
    DEGREES.to_radians() * greatest_longitude / 180.0
}

/// A place on the unit sphere, with an error that is the same at every longitude.
pub(crate) fn precise_vector([longitude, latitude]: [f64; 2]) -> Vector {
    let (sin_longitude, cos_longitude) = sin_cos_of_degrees(longitude);
    let (sin_latitude, cos_latitude) = sin_cos_of_degrees(latitude);
    Vector::new(cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude)
}

/// Takes out whole right angles first. That is exact in degrees, and would not be in radians.
fn sin_cos_of_degrees(angle: f64) -> (f64, f64) {
    let right_angles = (angle * (1.0 / 90.0) + 0.5_f64.copysign(angle)) as i32;
    let (sin, cos) = (angle - 90.0 * f64::from(right_angles)).to_radians().sin_cos();
    match right_angles.rem_euclid(4) {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}
