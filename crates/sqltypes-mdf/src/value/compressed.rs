//! Values in the shortened forms of row compression. Each is put back into its plain form.

use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_core::text::TextRoom;
use sqltypes_core::{Result, Type, bail, error};

use super::{Reading, scsu};
use crate::layout::decimal_size;

impl Reading {
    /// Writes the plain form of a compressed value over `out`.
    pub(crate) fn expand(&self, bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
        out.clear();
        match self.of {
            Type::Bit | Type::TinyInt => with_zeros_in_front(bytes, 1, out),
            Type::SmallInt => integer(bytes, 2, out),
            Type::Int | Type::SmallMoney => integer(bytes, 4, out),
            Type::BigInt | Type::Money | Type::DateTime => integer(bytes, 8, out),
            Type::Real | Type::SmallDateTime => with_zeros_in_front(bytes, 4, out),
            Type::Float => with_zeros_in_front(bytes, 8, out),
            Type::Binary if self.family == Family::RowVersion => with_zeros_in_front(bytes, 8, out),
            Type::Decimal(Some((precision, scale))) => decimal(bytes, precision, scale, out),
            Type::Text | Type::Binary => self.text_or_bytes(bytes, out),
            Type::Uuid
            | Type::Date
            | Type::Time(_)
            | Type::DateTime2(_)
            | Type::DateTimeOffset(_)
                if bytes.is_empty() =>
            {
                out.resize(size_of_zero(self.of)?, 0);
                Ok(())
            }
            _ => {
                out.extend_from_slice(bytes);
                Ok(())
            }
        }
    }

    fn text_or_bytes(&self, bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
        // An odd length is how the server tells SCSU from UTF-16.
        if self.is_unicode() && bytes.len() % 2 == 1 {
            scsu::to_utf16(bytes, out)?;
        } else {
            out.extend_from_slice(bytes);
        }
        let padding: &[u8] = match self.family {
            Family::Char => b" ",
            Family::NChar => b" \0",
            Family::Binary => &[0],
            _ => return Ok(()),
        };
        let size = self.length.unwrap_or(0) as usize * padding.len();
        let lacking = size.saturating_sub(out.len());
        out.extend(padding.iter().cycle().take(lacking));
        Ok(())
    }
}

/// How many bytes the value has whose compressed form is empty.
fn size_of_zero(of: Type) -> Result<usize> {
    let time = |digits| sqltypes_core::temporal::time_size(digits).map(usize::from);
    Ok(match of {
        Type::Uuid => 16,
        Type::Time(digits) => time(digits)?,
        Type::DateTime2(digits) => time(digits)? + 3,
        Type::DateTimeOffset(digits) => time(digits)? + 5,
        _ => 3,
    })
}

fn too_long(bytes: &[u8], size: usize) -> sqltypes_core::Error {
    error!(Malformed, "expected a compressed value of at most {size} bytes, found {}", bytes.len())
}

fn with_zeros_in_front(bytes: &[u8], size: usize, out: &mut Vec<u8>) -> Result<()> {
    out.resize(size.checked_sub(bytes.len()).ok_or_else(|| too_long(bytes, size))?, 0);
    out.extend_from_slice(bytes);
    Ok(())
}

/// A signed number is big-endian and as short as it can be, with its top bit flipped.
fn integer(bytes: &[u8], size: usize, out: &mut Vec<u8>) -> Result<()> {
    if bytes.len() > size {
        return Err(too_long(bytes, size));
    }
    let number = bytes.split_first().map_or(0, |(first, others)| {
        others
            .iter()
            .fold(i64::from((first ^ 0x80) as i8), |number, byte| number << 8 | i64::from(*byte))
    });
    out.extend_from_slice(&number.to_le_bytes()[..size]);
    Ok(())
}

/// A decimal has a sign bit and 7 bits of exponent, and then three digits in every 10 bits.
fn decimal(bytes: &[u8], precision: u8, scale: u8, out: &mut Vec<u8>) -> Result<()> {
    const MAX_DIGIT_BYTES: usize = 19;
    let wrong = || error!(Malformed, "expected a compressed decimal({precision}, {scale})");
    let (first, digit_bytes) = bytes.split_first().unwrap_or((&0x80, &[]));
    if digit_bytes.len() > MAX_DIGIT_BYTES {
        return Err(wrong());
    }
    // Zero bytes at the end are left out, so the last group may lack some bits.
    let bit = |place: usize| {
        digit_bytes.get(place / 8).map_or(0, |byte| u32::from(byte >> (7 - place % 8) & 1))
    };
    let groups = (0..(8 * digit_bytes.len()).div_ceil(10))
        .map(|group| (0..10).fold(0, |sum, it| sum << 1 | bit(10 * group + it)));
    let mut digits = Vec::new();
    for group in groups {
        if group > 999 {
            bail!(Malformed, "expected three digits of a compressed decimal, found {group}");
        }
        digits.extend([group / 100, group / 10 % 10, group % 10]);
    }
    // The value is 0.ddd times ten to the exponent, so this many digits make the unscaled number.
    let wanted = usize::try_from(i32::from(first & 0x7F) - 63 + i32::from(scale)).unwrap_or(0);
    if digits.iter().skip(wanted).any(|digit| *digit != 0) {
        return Err(wrong());
    }
    digits.resize(wanted, 0);
    let magnitude = digits
        .iter()
        .try_fold(0_u128, |sum, digit| sum.checked_mul(10)?.checked_add((*digit).into()));
    let magnitude = magnitude.ok_or_else(wrong)?.to_le_bytes();
    let (kept, left_off) = magnitude.split_at(usize::from(decimal_size(precision)) - 1);
    if left_off.iter().any(|byte| *byte != 0) {
        return Err(wrong());
    }
    out.push(first >> 7);
    out.extend_from_slice(kept);
    Ok(())
}

/// How a loose compressed value of this type prints. This lets bytes that a server wrote be checked,
/// where no whole file can be had.
///
/// # Errors
///
/// `Malformed` or `OutOfRange`.
pub fn compressed_value_as_text(bytes: &[u8], of: &DeclaredType) -> Result<String> {
    let reading = Reading::of(of);
    let mut plain = Vec::new();
    reading.expand(bytes, &mut plain)?;
    Ok(reading.value(&plain, &mut TextRoom::default())?.to_string())
}
