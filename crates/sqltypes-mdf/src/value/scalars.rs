//! The grammar of numbers, times and GUIDs as a page holds them. Some differ from their form on the wire.

use nom::Parser;
use nom::combinator::{eof, rest};
use sqltypes_core::kit::parse::scalar::{self, stored_decimal, within_precision};
use sqltypes_core::kit::parse::{byte, checked, expect, field, refuse_at, unsigned};
use sqltypes_core::temporal::{self, DAY_OF_1900, MINUTE};
use sqltypes_core::{Money, Result, Type, Value, bail, error};

use crate::page::{Bytes, as_damage, le_u16};

const WHAT: &str = "a longer value for its type";

#[inline(always)]
pub(crate) fn scalar(bytes: &[u8], of: Type) -> Result<Value<'static>> {
    let ended = value(bytes, of)
        .and_then(|(rest, value)| expect("a shorter value for its type", eof)(rest).map(|_| value));
    ended.map_err(|fault| as_damage(fault, bytes))
}

#[inline(always)]
fn value(input: &[u8], of: Type) -> Bytes<'_, Value<'static>> {
    match of {
        Type::Bit => byte(WHAT).map(|bit| Value::Bit(bit != 0)).parse(input),
        Type::TinyInt => byte(WHAT).map(|it| Value::Integer(it.into())).parse(input),
        Type::SmallInt => {
            field(WHAT).map(|it| Value::Integer(i16::from_le_bytes(it).into())).parse(input)
        }
        Type::Int => {
            field(WHAT).map(|it| Value::Integer(i32::from_le_bytes(it).into())).parse(input)
        }
        Type::BigInt => field(WHAT).map(|it| Value::Integer(i64::from_le_bytes(it))).parse(input),
        Type::Real => {
            checked(field(WHAT).map(f32::from_le_bytes), |it| finite(it.into(), Value::Real(it)))(
                input,
            )
        }
        Type::Float => {
            checked(field(WHAT).map(f64::from_le_bytes), |it| finite(it, Value::Float(it)))(input)
        }
        Type::SmallMoney => scalar::small_money.map(Value::Money).parse(input),
        Type::Money => field(WHAT)
            .map(|it| Value::Money(Money::from_ten_thousandths(i64::from_le_bytes(it))))
            .parse(input),
        Type::Decimal(Some(sizes)) => {
            checked((byte(WHAT), rest), |(sign, digits)| decimal(sign, digits, sizes))(input)
        }
        Type::Uuid => scalar::uuid.map(Value::Uuid).parse(input),
        Type::Date => scalar::date.map(Value::Date).parse(input),
        Type::Time(digits) => {
            scalar::time(input, digits).map(|(rest, at)| (rest, Value::Time(at, digits)))
        }
        // The two old types have their time before their day.
        Type::SmallDateTime => checked((le_u16(WHAT), le_u16(WHAT)), |(minutes, days)| {
            let time = temporal::time(i64::from(minutes) * MINUTE)?;
            Ok(Value::DateTime(temporal::date(DAY_OF_1900 + i64::from(days))?.with_time(time), 0))
        })(input),
        Type::DateTime => checked(
            unsigned::<8>(WHAT),
            #[inline(always)]
            |both| {
                let (days, steps) = ((both >> 32) as i32, both as u32);
                Ok(Value::DateTime(temporal::old_date_time(days, steps)?, 3))
            },
        )(input),
        // A time past midnight is damage here, and must not move the date.
        Type::DateTime2(digits) => scalar::time(input, digits).and_then(|(rest, time)| {
            scalar::date.map(|day| Value::DateTime(day.with_time(time), digits)).parse(rest)
        }),
        Type::DateTimeOffset(digits) => scalar::time(input, digits)
            .and(scalar::datetimeoffset(input, digits))
            .map(|(rest, at)| (rest, Value::DateTimeOffset(at, digits))),
        _ => Err(refuse_at(input, error!(Unrepresentable, "we cannot read a value of this type"))),
    }
}

fn finite(number: f64, value: Value<'static>) -> Result<Value<'static>> {
    if number.is_finite() { Ok(value) } else { bail!(OutOfRange, "expected a finite number") }
}

fn decimal(sign: u8, digits: &[u8], (precision, scale): (u8, u8)) -> Result<Value<'static>> {
    if sign > 1 || !matches!(digits.len(), 4 | 8 | 12 | 16) {
        bail!(Malformed, "expected a decimal's sign, and 4, 8, 12 or 16 bytes of digits");
    }
    let mut magnitude = [0; 16];
    magnitude[..digits.len()].copy_from_slice(digits);
    within_precision(stored_decimal(sign == 0, u128::from_le_bytes(magnitude), precision, scale)?)
        .map(Value::Decimal)
}
