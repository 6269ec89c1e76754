//! A fast path for the shortest digits of a number from 0.5 up to 512 in magnitude, as nearly all
//! longitudes and latitudes are. It is tested against zmij, which writes all others.
//!
//! The fraction fits a word, so multiplying it gives its digits exactly.

/// How many bytes writing one number may touch.
pub(crate) const ROOM: usize = 32;
const LEAST_EXPONENT: u64 = 1022;

/// For each exponent: the most decimals that are still coarser than the last bit, and ten to that.
static DECIMALS: [(u32, u64); 10] = {
    let mut table = [(0, 0); 10];
    let mut index = 0;
    while index < table.len() {
        let decimals = (1_u64 << (53 - index)).ilog10();
        table[index] = (decimals, 10_u64.pow(decimals));
        index += 1;
    }
    table
};

/// The three digits of each number, as values from 0 to 9, the first in the lowest byte.
static THREE_DIGITS: [u32; 1024] = {
    let mut table = [0; 1024];
    let mut number = 0;
    while number < 1000 {
        table[number as usize] = (number / 100) | (number / 10 % 10) << 8 | (number % 10) << 16;
        number += 1;
    }
    table
};

/// The whole part of `fraction` times `factor`, and the new fraction.
#[inline]
fn times(fraction: u64, factor: u64) -> (u64, u64) {
    let product = u128::from(fraction) * u128::from(factor);
    ((product >> 64) as u64, product as u64)
}

/// Writes the number and gives the length of its text, or gives `None` if it is outside our range.
#[inline(always)]
pub(crate) fn write(room: &mut [u8; ROOM], value: f64) -> Option<usize> {
    let bits = value.to_bits();
    let exponent = (bits >> 52 & 0x7FF).wrapping_sub(LEAST_EXPONENT);
    let &(decimals, power) = DECIMALS.get(usize::try_from(exponent).ok()?)?;
    let significand = bits & ((1 << 52) - 1) | 1 << 52;
    let whole = significand >> (53 - exponent);
    let fraction = significand << (11 + exponent);
    // All that lies within half a step reads back. If some number of so many decimals does, it is
    // the upper end cut short. Else it takes the nearest digit more, and of two the even one.
    let half_step = 1 << (10 + exponent);
    let is_short = (fraction + half_step).wrapping_mul(power) < 2 * half_step * power;
    let (last, beyond) = times(fraction.wrapping_mul(power), 10);
    // Whether the extra digit is needed cannot be predicted, so this uses a mask and not a branch.
    let last =
        (last + u64::from(beyond | last & 1 > 1 << 63)) & u64::from(is_short).wrapping_sub(1);

    let mut rest = fraction + half_step;
    let three = |number: u64| u64::from(THREE_DIGITS[number as usize % 1024]);
    let [a, b, c, d, e] = [(); 5].map(|()| {
        let digits;
        (digits, rest) = times(rest, 1000);
        three(digits)
    });
    let last_place = 8 * (decimals - 8);
    let first = a | b << 24 | c << 48;
    let second = (c >> 16 | d << 8 | e << 32) & ((1 << last_place) - 1) | last << last_place;
    let used = 16 - (u128::from(second) << 64 | u128::from(first)).leading_zeros() as usize / 8;

    let start = (bits >> 63) as usize;
    let leading_zeros = usize::from(whole < 100) + usize::from(whole < 10);
    let point = start + 3 - leading_zeros;
    room[0] = b'-';
    for (at, digits) in
        [(start, three(whole) >> (8 * leading_zeros)), (point + 1, first), (point + 9, second)]
    {
        room[at..at + 8].copy_from_slice(&(digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes());
    }
    room[point] = b'.';
    Some(point + used + usize::from(used > 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    const COUNT: usize = 100_000;

    /// This tries random bits, few bits (which make ties), short decimals, and the neighbours of
    /// all those.
    #[test]
    fn it_gives_the_digits_of_zmij() {
        let mut random = fastrand::Rng::with_seed(20);
        let mut room = [0; ROOM];
        let mut taken = 0;
        for _ in 0..COUNT {
            let any = random.u64(..) & !(0x7FF << 52) | random.u64(1020..1034) << 52;
            let scale = 10_u64.pow(random.u32(..17));
            let short = random.u64(..600 * scale) as f64 / scale as f64;
            for bits in [any, any & !0 << random.u8(..53), short.to_bits()] {
                for value in [-1, 0, 1].map(|step| f64::from_bits(bits.wrapping_add_signed(step))) {
                    let Some(length) = write(&mut room, value) else { continue };
                    let text = core::str::from_utf8(&room[..length]).unwrap();
                    assert_eq!(text, zmij::Buffer::new().format(value).trim_end_matches(".0"));
                    taken += 1;
                }
            }
        }
        assert!(taken > 5 * COUNT);
    }
}
