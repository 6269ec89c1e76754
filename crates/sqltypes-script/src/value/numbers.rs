//! Numbers' literals, and the conversions to a type of number.

use std::borrow::Cow;

use sqltypes_core::{Decimal, Money, Type, Value};

use super::{Known, Scalar};
use crate::grammar::expression::is_currency;

/// The most digits of a decimal.
const MAX_PRECISION: u8 = 38;
const MONEY_SCALE: u8 = 4;

/// With an exponent it is a float, and else an integer if it can be, and else a decimal.
#[inline]
pub(super) fn literal(text: Cow<'_, str>) -> Option<Scalar<'_>> {
    let (value, of) = if let Ok(number) = text.parse::<i64>() {
        (
            Value::Integer(number),
            if i32::try_from(number).is_ok() { Type::Int } else { Type::BigInt },
        )
    } else if text.contains(['e', 'E']) {
        (Value::Float(text.parse().ok().filter(|number: &f64| number.is_finite())?), Type::Float)
    } else {
        let exact = Exact::parse(&text, MAX_PRECISION).filter(|exact| !exact.is_cut)?;
        (
            Value::Decimal(Decimal::new(exact.unscaled, MAX_PRECISION, exact.scale).ok()?),
            Type::Decimal(None),
        )
    };
    Some(Scalar { value, of, spelling: Some(as_in_json(text)) })
}

/// `+.50` as `0.50`, which JSON allows.
#[inline]
fn as_in_json(text: Cow<'_, str>) -> Cow<'_, str> {
    let unsigned = text.strip_prefix('-').unwrap_or(&text);
    let starts_well = matches!(unsigned.as_bytes(), [b'1'..=b'9', ..] | [b'0'] | [b'0', b'.', ..]);
    if starts_well && !text.ends_with('.') && !text.bytes().any(|byte| byte.is_ascii_alphabetic()) {
        return text;
    }
    let sign = if text.starts_with('-') { "-" } else { "" };
    let digits = unsigned.trim_start_matches('+').trim_start_matches('0');
    let zero = if digits.starts_with(|it: char| it.is_ascii_digit()) { "" } else { "0" };
    format!("{sign}{zero}{}", digits.trim_end_matches('.').replace(".e", "e").replace(".E", "E"))
        .into()
}

/// The number `unscaled / 10^scale`.
#[derive(Clone, Copy)]
struct Exact {
    unscaled: i128,
    scale: u8,
    /// Whether further digits were left off that are not zeros.
    is_cut: bool,
}

impl Exact {
    fn whole(number: i128) -> Self {
        Self { unscaled: number, scale: 0, is_cut: false }
    }

    /// Digits with perhaps a sign and a point, of which `max_scale` after the point are kept.
    fn parse(text: &str, max_scale: u8) -> Option<Self> {
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let are_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        if !are_digits || whole.len() + fraction.len() == 0 {
            return None;
        }
        let (kept, left_off) = fraction.split_at(fraction.len().min(max_scale.into()));
        let mut magnitude = 0_i128;
        for digit in whole.bytes().chain(kept.bytes()) {
            magnitude = magnitude.checked_mul(10)?.checked_add((digit - b'0').into())?;
        }
        let unscaled = if text.starts_with('-') { -magnitude } else { magnitude };
        Some(Self {
            unscaled,
            scale: kept.len() as u8,
            is_cut: left_off.bytes().any(|digit| digit != b'0'),
        })
    }

    /// A float gets the one digit past `scale` that rounding needs.
    fn of(value: Value<'_>, scale: u8) -> Option<Self> {
        let of_float = |number: f64| {
            Some(Self { is_cut: true, ..Self::parse(&format!("{number:.60}"), scale + 1)? })
        };
        match value {
            Value::Bit(truth) => Some(Self::whole(truth.into())),
            Value::Integer(number) => Some(Self::whole(number.into())),
            Value::Money(money) => {
                Some(Self { scale: MONEY_SCALE, ..Self::whole(money.ten_thousandths().into()) })
            }
            Value::Decimal(number) => {
                let sign = if number.is_negative() { -1 } else { 1 };
                Some(Self {
                    scale: number.scale(),
                    ..Self::whole(sign * number.magnitude() as i128)
                })
            }
            Value::Real(number) => of_float(number.into()),
            Value::Float(number) => of_float(number),
            _ => None,
        }
    }

    /// At another scale, with a half rounded away from zero. `is_cut` then says whether it changed.
    fn rounded(self, scale: u8) -> Option<Self> {
        if scale >= self.scale {
            let unscaled =
                self.unscaled.checked_mul(10_i128.checked_pow((scale - self.scale).into())?)?;
            return Some(Self { unscaled, scale, ..self });
        }
        let unit = 10_i128.checked_pow((self.scale - scale).into())?;
        let left_off = (self.unscaled % unit).abs();
        let carry = if left_off >= unit / 2 { self.unscaled.signum() } else { 0 };
        Some(Self {
            unscaled: self.unscaled / unit + carry,
            scale,
            is_cut: self.is_cut || left_off != 0,
        })
    }

    fn truncated(self) -> Option<i128> {
        Some(self.unscaled / 10_i128.checked_pow(self.scale.into())?)
    }
}

pub(super) fn convert<'a>(from: &Known<'a>, to: Type) -> Option<Scalar<'a>> {
    let plain = |value| Scalar { value, of: to, spelling: None };
    match to {
        Type::Bit => to_bit(from).map(Value::Bit).map(plain),
        Type::TinyInt | Type::SmallInt | Type::Int | Type::BigInt => {
            to_integer(from, to).map(Value::Integer).map(plain)
        }
        Type::Real | Type::Float => to_float(from, to),
        _ => to_exact(from, to),
    }
}

fn to_bit(from: &Known<'_>) -> Option<bool> {
    match from {
        Known::Text(text) => match text.text.trim_matches(' ').to_ascii_lowercase().as_str() {
            "true" => Some(true),
            "false" | "" => Some(false),
            digits => digits.parse::<i128>().ok().map(|number| number != 0),
        },
        Known::Scalar(scalar) => as_float(scalar.value).map(|number| number != 0.0),
        Known::Bytes(bytes) if bytes.len() == 1 => Some(bytes[0] != 0),
        _ => None,
    }
}

fn to_integer(from: &Known<'_>, to: Type) -> Option<i64> {
    let number = match from {
        Known::Text(text) => match text.text.trim_matches(' ') {
            "" => 0,
            digits => digits.parse().ok()?,
        },
        // Money alone is rounded. Any other number loses its fraction.
        Known::Scalar(Scalar { value: money @ Value::Money(_), .. }) => {
            Exact::of(*money, 0)?.rounded(0)?.unscaled
        }
        Known::Scalar(scalar) => Exact::of(scalar.value, 0)?.truncated()?,
        // Longer bytes, or ones with the sign's bit set, wrap around, and so fail the check below.
        Known::Bytes(bytes) if bytes.len() <= 8 => {
            bytes.iter().fold(0, |number, byte| number << 8 | i128::from(*byte))
        }
        _ => return None,
    };
    match to {
        Type::TinyInt => u8::try_from(number).ok().map(i64::from),
        Type::SmallInt => i16::try_from(number).ok().map(i64::from),
        Type::Int => i32::try_from(number).ok().map(i64::from),
        _ => i64::try_from(number).ok(),
    }
}

pub(super) fn as_float(value: Value<'_>) -> Option<f64> {
    Some(match value {
        Value::Bit(truth) => u8::from(truth).into(),
        Value::Integer(number) => number as f64,
        Value::Real(number) => number.into(),
        Value::Float(number) => number,
        Value::Decimal(number) => number.to_f64(),
        Value::Money(money) => money.to_f64(),
        _ => return None,
    })
}

fn to_float<'a>(from: &Known<'a>, to: Type) -> Option<Scalar<'a>> {
    let (number, spelling) = match from {
        Known::Scalar(scalar) => (as_float(scalar.value)?, scalar.spelling.clone()),
        Known::Text(text) => match text.text.trim_matches(' ') {
            "" => (0.0, None),
            digits => (digits.parse().ok()?, Some(as_in_json(digits.to_owned().into()))),
        },
        _ => return None,
    };
    let value = if to == Type::Real { Value::Real(number as f32) } else { Value::Float(number) };
    let stored = as_float(value).filter(|stored| stored.is_finite())?;
    Some(Scalar {
        value,
        of: to,
        spelling: spelling.filter(|spelling| has_digits_of(spelling, stored)),
    })
}

/// Whether the stored number, rounded to as many digits as the text has, is what the text says.
fn has_digits_of(text: &str, stored: f64) -> bool {
    let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
    let significant = mantissa.trim_matches(['-', '0', '.']);
    let count = significant.bytes().filter(u8::is_ascii_digit).count();
    let is_surely_kept = count <= 6 && stored.abs() > 1e-30;
    is_surely_kept || {
        let printed = format!("{stored:.*e}", count.max(1) - 1);
        printed
            .split('e')
            .next()
            .is_some_and(|digits| digits.replace(['-', '.'], "") == significant.replace('.', ""))
            || count == 0
    }
}

/// To a decimal or to money.
fn to_exact<'a>(from: &Known<'a>, to: Type) -> Option<Scalar<'a>> {
    let scale = if let Type::Decimal(sizes) = to { sizes?.1 } else { MONEY_SCALE };
    let (exact, spelling) = match from {
        Known::Scalar(scalar) => (Exact::of(scalar.value, scale)?, scalar.spelling.clone()),
        Known::Text(text) => {
            let digits = text.text.trim_matches(' ');
            let digits = if matches!(to, Type::Decimal(_)) {
                digits.into()
            } else {
                digits.replace(|it| it == ',' || is_currency(it), "").replacen(' ', "", 1)
            };
            (Exact::parse(&digits, scale + 1)?, Some(as_in_json(digits.into())))
        }
        _ => return None,
    };
    let Exact { unscaled, is_cut, .. } = exact.rounded(scale)?;
    let value = match to {
        Type::Decimal(Some((precision, _))) => {
            Value::Decimal(Decimal::new(unscaled, precision, scale).ok()?)
        }
        Type::SmallMoney => {
            Value::Money(Money::from_ten_thousandths(i32::try_from(unscaled).ok()?.into()))
        }
        _ => Value::Money(Money::from_ten_thousandths(unscaled.try_into().ok()?)),
    };
    Some(Scalar { value, of: to, spelling: spelling.filter(|_| !is_cut) })
}
