//! SQL Server's `decimal` and `numeric`.

use alloc::format;
use alloc::string::{String, ToString};
use core::cmp::Ordering;
use core::fmt;
use core::str::FromStr;

use crate::error::excerpt;
use crate::text::append::Append;
use crate::{Error, Result, bail, error};

const MAX_DIGITS: u8 = 38;

/// A `decimal(precision, scale)` with all of its 38 digits.
///
/// Equality compares precision and scale too, so `1.0` and `1.00` differ. To compare the numbers
/// alone, use [`cmp_value`](Self::cmp_value).
///
/// ```
/// use sqltypes_core::Decimal;
///
/// let price: Decimal = "20.0030".parse()?;
/// assert_eq!((price.magnitude(), price.precision(), price.scale()), (200030, 6, 4));
/// assert_eq!(rust_decimal::Decimal::try_from(price)?.to_string(), "20.0030");
///
/// let wide: Decimal = "0.99999999999999999999999999999999999999".parse()?;
/// assert!(rust_decimal::Decimal::try_from(wide).is_err()); // It would round.
/// # Ok::<(), sqltypes_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decimal {
    magnitude: u128,
    negative: bool,
    precision: u8,
    scale: u8,
}

impl Decimal {
    /// The number `unscaled / 10^scale`.
    ///
    /// # Errors
    ///
    /// `OutOfRange` if it does not fit `decimal(precision, scale)`, or if SQL Server has no such
    /// type.
    pub fn new(unscaled: i128, precision: u8, scale: u8) -> Result<Self> {
        within_precision(stored_decimal(unscaled < 0, unscaled.unsigned_abs(), precision, scale)?)
    }

    /// All digits as a whole number, without sign or point.
    pub fn magnitude(self) -> u128 {
        self.magnitude
    }

    /// Whether the number is below zero.
    pub fn is_negative(self) -> bool {
        self.negative
    }

    /// How many digits the type has.
    pub fn precision(self) -> u8 {
        self.precision
    }

    /// How many digits follow the point.
    pub fn scale(self) -> u8 {
        self.scale
    }

    /// Compares the numbers, whatever their precision and scale, as the server does.
    ///
    /// ```
    /// use sqltypes_core::Decimal;
    ///
    /// let stored = Decimal::new(140_000, 18, 2)?;
    /// assert!(stored.cmp_value(&"1400".parse()?).is_eq());
    /// # Ok::<(), sqltypes_core::Error>(())
    /// ```
    pub fn cmp_value(&self, other: &Self) -> Ordering {
        let by_size = self.whole_and_fraction().cmp(&other.whole_and_fraction());
        match (self.negative, other.negative) {
            (false, false) => by_size,
            (true, true) => by_size.reverse(),
            (false, true) => Ordering::Greater,
            (true, false) => Ordering::Less,
        }
    }

    /// The nearest `f64`. `f64::try_from` fails where this would round.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().expect("a decimal prints as a number")
    }

    /// The digits before the point, and those after it in units of 10^-38.
    fn whole_and_fraction(self) -> (u128, u128) {
        let unit = 10_u128.pow(self.scale.into());
        let padding = 10_u128.pow((MAX_DIGITS - self.scale).into());
        (self.magnitude / unit, self.magnitude % unit * padding)
    }

    /// Makes a decimal with the smallest precision that holds the number.
    fn fitted(negative: bool, magnitude: u128, scale: u8) -> Result<Self> {
        stored_decimal(negative, magnitude, digit_count(magnitude).max(scale).max(1), scale)
    }
}

/// Stored values may have more digits than their precision, which is harmless to read.
///
/// # Errors
///
/// `OutOfRange` unless the scale is within the precision, and that within 38.
#[inline]
#[cfg_attr(not(feature = "scalar-parsers"), allow(unreachable_pub))]
pub fn stored_decimal(
    negative: bool,
    magnitude: u128,
    precision: u8,
    scale: u8,
) -> Result<Decimal> {
    if precision > MAX_DIGITS || scale > precision {
        bail!(OutOfRange, "expected scale <= precision <= 38, found decimal({precision}, {scale})");
    }
    Ok(Decimal { magnitude, negative: negative && magnitude != 0, precision, scale })
}

/// Fails if a number has more digits than its precision.
///
/// # Errors
///
/// `OutOfRange` if it has.
#[cfg_attr(not(feature = "scalar-parsers"), allow(unreachable_pub))]
pub fn within_precision(number: Decimal) -> Result<Decimal> {
    if digit_count(number.magnitude) > number.precision {
        bail!(OutOfRange, "{number} does not fit decimal({}, {})", number.precision, number.scale);
    }
    Ok(number)
}

/// Appends the number, dropping trailing zeros down to `min_decimals`.
#[inline]
pub fn write_decimal(number: Decimal, min_decimals: u8, out: &mut impl Append) {
    const ZEROS: &str = "00000000000000000000000000000000000000";
    let mut buffer = itoa::Buffer::new();
    let digits = match u64::try_from(number.magnitude) {
        Ok(small) => buffer.format(small),
        Err(_) => buffer.format(number.magnitude),
    };
    let scale = usize::from(number.scale);
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
    if number.negative {
        out.append("-");
    }
    out.append(if whole.is_empty() { "0" } else { whole });
    let leading_zeros = scale - fraction.len();
    let significant = fraction.bytes().rposition(|digit| digit != b'0');
    let decimals = significant.map_or(0, |last| leading_zeros + last + 1);
    let decimals = decimals.max(usize::from(min_decimals)).min(scale);
    if decimals > 0 {
        out.append(".");
        if leading_zeros > 0 {
            out.append(&ZEROS[..leading_zeros.min(decimals)]);
        }
        out.append(&fraction[..decimals.saturating_sub(leading_zeros)]);
    }
}

fn digit_count(magnitude: u128) -> u8 {
    magnitude.checked_ilog10().map_or(0, |log| log as u8 + 1)
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = *self;
        let mut text = String::new();
        let wanted = f.precision().unwrap_or(self.scale.into());
        if let Some(cut @ 1..) = usize::from(self.scale).checked_sub(wanted) {
            // Half goes away from zero, as in the server's ROUND.
            let unit = 10_u128.pow(cut as u32);
            let rounds_up = self.magnitude % unit >= unit / 2;
            shown.magnitude = self.magnitude / unit + u128::from(rounds_up);
            shown.scale = wanted as u8;
        }
        write_decimal(Self { negative: false, ..shown }, shown.scale, &mut text);
        if shown.scale == 0 && wanted > 0 {
            text.push('.');
        }
        text.extend(core::iter::repeat_n('0', wanted - usize::from(shown.scale)));
        f.pad_integral(!self.negative || shown.magnitude == 0, "", &text)
    }
}

/// By value, and then by scale and precision, since equality compares those too. So a
/// `decimal(18, 2)` of 1400.00 is greater than the parsed `1400.00`. To compare the numbers alone,
/// use [`Decimal::cmp_value`].
impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        self.cmp_value(other)
            .then((self.scale, self.precision).cmp(&(other.scale, other.precision)))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let mut digits = whole.bytes().chain(fraction.bytes());
        if digits.clone().next().is_none() || !digits.clone().all(|digit| digit.is_ascii_digit()) {
            bail!(Syntax at 0, "expected a decimal number, found {}", excerpt(text));
        }
        let too_long = || error!(OutOfRange, "{} has more than 38 digits", excerpt(text));
        let magnitude = digits
            .try_fold(0_u128, |sum, digit| sum.checked_mul(10)?.checked_add((digit - b'0').into()))
            .ok_or_else(too_long)?;
        let scale = u8::try_from(fraction.len()).map_err(|_| too_long())?;
        Self::fitted(text.starts_with('-'), magnitude, scale).map_err(|_| too_long())
    }
}

/// Fails unless the `f64` prints as the same number, so `0.1` passes and 38 digits do not.
impl TryFrom<Decimal> for f64 {
    type Error = Error;

    fn try_from(number: Decimal) -> Result<Self> {
        let nearest = number.to_f64();
        let is_number = |text: String| text.parse().is_ok_and(|it| number.cmp_value(&it).is_eq());
        let decimals = usize::from(number.scale);
        if !is_number(nearest.to_string()) && !is_number(format!("{nearest:.decimals$}")) {
            bail!(Unrepresentable, "{number} has more digits than f64 keeps");
        }
        Ok(nearest)
    }
}

impl From<rust_decimal::Decimal> for Decimal {
    fn from(value: rust_decimal::Decimal) -> Self {
        Self::fitted(value.is_sign_negative(), value.mantissa().unsigned_abs(), value.scale() as u8)
            .expect("rust_decimal has at most 29 digits")
    }
}

/// Drops trailing zeros where that makes the number fit, and fails rather than round.
impl TryFrom<Decimal> for rust_decimal::Decimal {
    type Error = Error;

    fn try_from(value: Decimal) -> Result<Self> {
        let mut magnitude = value.magnitude;
        let mut scale = u32::from(value.scale);
        while magnitude >> 96 != 0 || scale > Self::MAX_SCALE {
            if scale == 0 || magnitude % 10 != 0 {
                bail!(Unrepresentable, "{value} has more digits than rust_decimal keeps");
            }
            magnitude /= 10;
            scale -= 1;
        }
        let sign = if value.negative { -1 } else { 1 };
        Ok(Self::from_i128_with_scale(sign * magnitude as i128, scale))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zeros_are_dropped_to_fit_but_digits_are_not() {
        let convert =
            |text: &str| rust_decimal::Decimal::try_from(text.parse::<Decimal>().unwrap());
        let half = convert("-0.50000000000000000000000000000000000000").unwrap();
        assert_eq!(half, rust_decimal::Decimal::new(-5, 1));
        assert!(convert("79228162514264337593543950335").is_ok());
        assert!(convert("79228162514264337593543950336").is_err());
        assert!(convert("0.00000000000000000000000000001").is_err());
    }

    #[test]
    fn digits_must_fit_the_type() {
        assert_eq!(Decimal::new(-5, 3, 3).unwrap().to_string(), "-0.005");
        assert!(Decimal::new(1000, 3, 0).is_err());
        for text in ["", ".", "1e3", "1.2.3", &"9".repeat(39)] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }
}
