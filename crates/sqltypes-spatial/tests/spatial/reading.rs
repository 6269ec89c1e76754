//! Reading checks and swaps points in blocks, so each place in a block and after one is tried.

use crate::from_hex;
use sqltypes_spatial::{ErrorKind, Geography, Geometry};

const FIRST_POINT: usize = 10;

/// A line string with these points, as they are stored.
fn line(points: &[[f64; 2]]) -> Vec<u8> {
    let mut bytes = from_hex("E61000000104");
    bytes.extend((points.len() as u32).to_le_bytes());
    bytes.extend(points.as_flattened().iter().flat_map(|number| number.to_le_bytes()));
    bytes.extend(from_hex("01000000010000000001000000FFFFFFFF0000000002"));
    bytes
}

#[test]
fn a_number_out_of_range_is_found_wherever_it_stands() {
    let limits = [90.0_f64, 15069.0];
    for (place, axis) in (0..11).flat_map(|place| [(place, 0), (place, 1)]) {
        let with = |number| {
            let mut points = [limits; 11];
            points[place][axis] = number;
            line(&points)
        };
        let refusal = |error: sqltypes_spatial::Error| (error.kind(), error.offset());
        let expected = Some((ErrorKind::OutOfRange, Some((FIRST_POINT + 16 * place) as u64)));
        assert!(Geography::from_bytes(&with(-limits[axis])).is_ok());
        for number in [limits[axis].next_up(), -limits[axis].next_up(), f64::NAN, f64::INFINITY] {
            assert_eq!(Geography::from_bytes(&with(number)).err().map(refusal), expected);
            let planar = Geometry::from_bytes(&with(number)).err().map(refusal);
            assert_eq!(planar, expected.filter(|_| !number.is_finite()));
        }
    }
}

#[test]
fn wkb_has_longitude_first_at_every_length() {
    for count in 2..20_u8 {
        let stored: Vec<_> = (0..count).map(f64::from).map(|n| [n + 0.1, -n - 0.7]).collect();
        let mut expected = vec![1, 2, 0, 0, 0, count, 0, 0, 0];
        expected.extend(stored.iter().flat_map(|&[y, x]| [x, y]).flat_map(f64::to_le_bytes));
        assert_eq!(Geography::from_bytes(&line(&stored)).unwrap().to_wkb().unwrap(), expected);
    }
}
