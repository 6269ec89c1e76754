//! Fixed fields, counted slices and variable-length integers. `what` names one that is missing.

use super::fault::{Fault, Parsed, refuse_at};
use crate::error;

/// `N` bytes.
#[inline]
pub fn field<'a, const N: usize>(
    what: &'static str,
) -> impl Fn(&'a [u8]) -> Parsed<&'a [u8], [u8; N]> + Copy {
    move |input| match input.split_first_chunk() {
        Some((taken, rest)) => Ok((rest, *taken)),
        None => Err(Fault::short(what, N as u64, input.len())),
    }
}

/// `length` bytes, which are not copied. A false length costs nothing.
#[inline]
pub fn slice<'a>(
    length: u64,
    what: &'static str,
) -> impl Fn(&'a [u8]) -> Parsed<&'a [u8], &'a [u8]> + Copy {
    move |input| match usize::try_from(length).ok().and_then(|it| input.split_at_checked(it)) {
        Some((taken, rest)) => Ok((rest, taken)),
        None => Err(Fault::short(what, length, input.len())),
    }
}

/// The bytes of `count` items of one size.
#[inline]
pub fn items<'a>(
    count: u32,
    size: usize,
    what: &'static str,
) -> impl Fn(&'a [u8]) -> Parsed<&'a [u8], &'a [u8]> + Copy {
    slice(u64::from(count) * size as u64, what)
}

/// Takes a single byte.
#[inline]
pub fn byte<'a>(what: &'static str) -> impl Fn(&'a [u8]) -> Parsed<&'a [u8], u8> + Copy {
    move |input| field(what)(input).map(|(rest, [byte])| (rest, byte))
}

/// A little-endian number of four bytes.
#[inline]
pub fn le_u32<'a>(what: &'static str) -> impl Fn(&'a [u8]) -> Parsed<&'a [u8], u32> + Copy {
    move |input| field(what)(input).map(|(rest, bytes)| (rest, u32::from_le_bytes(bytes)))
}

/// A little-endian number of up to eight bytes.
#[inline]
pub fn unsigned<'a, const N: usize>(
    what: &'static str,
) -> impl Fn(&'a [u8]) -> Parsed<&'a [u8], u64> + Copy {
    move |input| {
        let (rest, bytes) = field::<N>(what)(input)?;
        let mut word = [0; 8];
        word[..N].copy_from_slice(&bytes);
        Ok((rest, u64::from_le_bytes(word)))
    }
}

/// A number of at most `bits` bits, seven to a byte from the lowest up. The top bit of a byte says
/// that another follows.
#[inline]
pub fn varint<'a>(
    bits: u32,
    what: &'static str,
) -> impl Fn(&'a [u8]) -> Parsed<&'a [u8], u64> + Copy {
    move |input| match *input {
        [small @ ..0x80, ref rest @ ..] => Ok((rest, small.into())),
        _ => long_varint(input, bits, what),
    }
}

fn long_varint<'a>(input: &'a [u8], bits: u32, what: &'static str) -> Parsed<&'a [u8], u64> {
    let mut rest = input;
    let mut number = 0;
    for shift in (0..=bits).step_by(7) {
        let (after, digit) = byte(what)(rest)?;
        rest = after;
        number |= u128::from(digit & 0x7F) << shift;
        if digit < 0x80 && number >> bits == 0 {
            return Ok((rest, number as u64));
        } else if digit < 0x80 {
            break;
        }
    }
    Err(refuse_at(input, error!(OutOfRange, "expected {what} of at most {bits} bits")))
}

#[cfg(test)]
mod tests {
    use nom::{Err, Needed, Parser};

    use super::*;
    use crate::ErrorKind;

    /// The examples of MS-BINXML 2.3.2's ranges.
    #[test]
    fn varints_have_seven_bits_a_byte_and_a_bound() {
        assert_eq!(varint(31, "a length")(&[0x80, 0x01, 9]).unwrap(), (&[9][..], 0x80));
        assert_eq!(varint(31, "a length")(&[0xFF, 0xFF, 0xFF, 0xFF, 7]).unwrap().1, 0x7FFF_FFFF);
        let wide = [0x80, 0x80, 0x80, 0x80, 8];
        let error = Fault::in_bytes(varint(31, "a length")(&wide).unwrap_err(), &wide);
        assert_eq!((error.kind(), error.offset()), (ErrorKind::OutOfRange, Some(0)));
    }

    #[test]
    fn short_input_is_an_error_at_the_field_or_else_incomplete() {
        let input = &[1, 2, 3][..];
        let record = || (byte("a tag"), le_u32("a count"));
        let error = Fault::in_bytes(record().parse(input).unwrap_err(), input);
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Truncated, Some(1)));
        let lacking = Fault::or_incomplete(record().parse(input).unwrap_err(), true);
        assert!(matches!(lacking, Err::Incomplete(needed) if needed == Needed::new(2)));
    }
}
