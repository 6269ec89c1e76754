//! The ranges of stored coordinates, and a fast path for a value that is one point.

use sqltypes_core::Error;
use wide::{CmpLe, f64x2};

use super::tables::{Layout, xy};
use crate::wire::{
    Flags, HEADER_SIZE, MAX_LATITUDE, MAX_LONGITUDE, NULL_SRID, POINT_SIZE, arrays, check_point,
};

/// The layout of a good point without Z or M, which is all that most columns hold.
#[inline]
pub(crate) fn plain_point(bytes: &[u8], geodetic: bool) -> Option<Layout> {
    let [s0, s1, s2, s3, version @ (1 | 2), flags, ref point @ ..] =
        *<&[u8; HEADER_SIZE + POINT_SIZE]>::try_from(bytes).ok()?
    else {
        return None;
    };
    let is_good = Flags(flags).is_plain_point()
        && [s0, s1, s2, s3] != NULL_SRID.to_le_bytes()
        && fits(point, limits(geodetic)).all();
    is_good.then(|| Layout::shortcut(version, Flags(flags), geodetic))
}

/// The offset of the first point that is out of range, and what is wrong with it.
#[inline]
pub(super) fn first_out_of_range(points: &[u8], geodetic: bool) -> Option<(usize, Error)> {
    let (points, _) = arrays(points);
    if all_in_range(points, limits(geodetic)) {
        return None;
    }
    points.iter().enumerate().find_map(|(index, point)| {
        let [x, y] = xy(point, geodetic);
        Some((index * POINT_SIZE, check_point(x, y, geodetic).err()?))
    })
}

/// The offset of the first Z or M that is infinite.
pub(super) fn first_infinite(values: &[u8]) -> Option<usize> {
    let (values, _) = arrays(values);
    values.iter().position(|raw| f64::from_le_bytes(*raw).is_infinite()).map(|index| 8 * index)
}

/// The largest magnitudes of a stored point's two numbers.
#[inline]
fn limits(geodetic: bool) -> f64x2 {
    f64x2::new(if geodetic { [MAX_LATITUDE, MAX_LONGITUDE] } else { [f64::MAX; 2] })
}

/// Whether all points are in range. It uses a vector register for each, since the compiler would
/// not on its own.
#[inline]
fn fits(point: &[u8; POINT_SIZE], limits: f64x2) -> f64x2 {
    f64x2::new(xy(point, false)).abs().cmp_le(limits)
}

fn all_in_range(points: &[[u8; POINT_SIZE]], limits: f64x2) -> bool {
    let fits = |point| fits(point, limits);
    let (blocks, rest) = arrays(points);
    let in_blocks = blocks.iter().map(|[a, b, c, d]| (fits(a) & fits(b)) & (fits(c) & fits(d)));
    in_blocks.chain(rest.iter().map(fits)).fold(!f64x2::ZERO, |all, next| all & next).all()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::check;

    #[test]
    fn the_fast_path_agrees_with_the_grammar() {
        let numbers =
            [0.0, -90.0, 90.000_000_1, 15_069.0, -15_070.0, f64::MAX, f64::INFINITY, f64::NAN];
        let mut random = fastrand::Rng::with_seed(13);
        let mut taken = 0;
        for _ in 0..50_000 {
            let mut bytes = random.i32(-2..2).to_le_bytes().to_vec();
            bytes.extend([random.u8(..4), [0x08, 0x0C, random.u8(..)][random.usize(..3)]]);
            bytes.extend(
                [(); 2]
                    .map(|()| numbers[random.usize(..numbers.len())].to_le_bytes())
                    .as_flattened(),
            );
            let geodetic = random.bool();
            if let Some(quick) = plain_point(&bytes, geodetic) {
                assert_eq!(format!("{quick:?}"), format!("{:?}", check(&bytes, geodetic).unwrap()));
                taken += 1;
            }
        }
        assert!(taken > 2000);
    }
}
