//! Decimal digits made in a register and stored as one block, with no call and no copy.

use super::text_buffer::Line;

pub(super) const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
const GROUP: u64 = 100_000_000;
const TWO_GROUPS: u64 = GROUP * GROUP;
/// The most decimals that `fixed_point` takes.
pub(super) const MAX_SCALE: u8 = 16;

/// The eight digits of a number below 10^8, as values from 0 to 9, the first in the lowest byte.
/// Each step divides all lanes at once: by 10,000, by 100, and by 10.
#[inline]
pub(super) fn eight(number: u32) -> u64 {
    let fours = u64::from(number / 10_000) | u64::from(number % 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x7F_0000_007F;
    let twos = hundreds | (fours - hundreds * 100) << 16;
    let tens = (twos * 103) >> 10 & 0x000F_000F_000F_000F;
    tens | (twos - tens * 10) << 8
}

#[inline]
fn store(text: &mut [u8], at: usize, digits: u64) {
    text[at..at + 8].copy_from_slice(&(digits | ASCII_ZEROS).to_le_bytes());
}

#[inline(always)]
pub(super) fn unsigned(out: &mut Line<'_>, number: u64) {
    let text = out.window();
    let mut first_group = |number: u64| {
        let zeros = [10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000]
            .iter()
            .filter(|&&power| (number as u32) < power)
            .count();
        store(text, 0, eight(number as u32) >> (8 * zeros));
        8 - zeros
    };
    let mut length = first_group(match number {
        ..GROUP => number,
        GROUP..TWO_GROUPS => number / GROUP,
        _ => number / TWO_GROUPS,
    });
    for unit in [GROUP, 1] {
        if number >= unit * GROUP {
            store(text, length, eight((number / unit % GROUP) as u32));
            length += 8;
        }
    }
    out.advance(length);
}

#[inline]
pub(super) fn signed(out: &mut Line<'_>, number: i64) {
    if number < 0 {
        out.push(b"-");
    }
    unsigned(out, number.unsigned_abs());
}

/// Writes `magnitude / 10^scale`, without trailing zeros beyond `min_decimals`.
#[inline(always)]
pub(super) fn fixed_point(out: &mut Line<'_>, magnitude: u64, scale: usize, min_decimals: usize) {
    const UNITS: [u64; MAX_SCALE as usize + 1] = {
        let mut units = [1; MAX_SCALE as usize + 1];
        let mut power = 1;
        while power <= MAX_SCALE as usize {
            units[power] = 10 * units[power - 1];
            power += 1;
        }
        units
    };
    let whole = magnitude / UNITS[scale];
    let fraction = magnitude % UNITS[scale];
    let [first, second] = if scale <= 8 {
        [eight((fraction * UNITS[8 - scale]) as u32), 0]
    } else {
        let fraction = fraction * UNITS[16 - scale];
        [eight((fraction / GROUP) as u32), eight((fraction % GROUP) as u32)]
    };
    let zeros = (u128::from(second) << 64 | u128::from(first)).leading_zeros() as usize / 8;
    let decimals = (16 - zeros).max(min_decimals);
    unsigned(out, whole);
    let text = out.window();
    text[0] = b'.';
    store(text, 1, first);
    store(text, 9, second);
    out.advance(decimals + usize::from(decimals > 0));
}

#[cfg(test)]
mod tests {
    use sqltypes_core::Decimal;

    use crate::Value;

    #[test]
    fn digits_match_the_standard_librarys_and_decimals_their_general_form() {
        let powers = (0..20).map(|power| 10_u64.pow(power));
        let edges =
            powers.flat_map(|it| [it - 1, it, it + 1, it / 7, it / 8 * 5]).chain([u64::MAX]);
        for number in edges.chain((0..2000).map(|it| it * 49_999)) {
            assert_eq!(Value::UnsignedLong(number).to_text().unwrap(), number.to_string());
            for scale in 0..22 {
                let decimal = Decimal::new(-i128::from(number), 38, scale).unwrap();
                let mut trimmed = String::new();
                sqltypes_core::text::write_decimal(decimal, 0, &mut trimmed);
                assert_eq!(Value::Decimal(decimal).to_text().unwrap(), decimal.to_string());
                assert_eq!(Value::XsdDecimal(decimal).to_text().unwrap(), trimmed);
            }
        }
    }
}
