//! The operators whose results are known with no server.

use sqltypes_core::{Decimal, Money, Type, Value};

use super::{Known, Scalar, strings};

/// No sum of strings may be longer than a row.
const MAX_JOINED_BYTES: usize = sqltypes_core::rows::MAX_ROW_BYTES;

impl Known<'_> {
    /// `self operator right`. That is known for sums of text and of bytes, and for whole numbers.
    pub(crate) fn operated(self, operator: char, right: Self) -> Option<Self> {
        if self.size() + right.size() > MAX_JOINED_BYTES {
            return None;
        }
        match (self, operator, right) {
            (Self::Text(start), '+', Self::Text(end)) => {
                strings::joined(start, &end).map(Self::Text)
            }
            (Self::Bytes(mut start), '+', Self::Bytes(end)) => {
                start.extend(end);
                Some(Self::Bytes(start))
            }
            (Self::Scalar(left), _, Self::Scalar(right)) => whole_numbers(&left, operator, &right),
            _ => None,
        }
    }

    pub(crate) fn negated(self) -> Option<Self> {
        let Self::Scalar(Scalar { value, of, spelling }) = self else { return None };
        let value = match value {
            // The server has no negative tinyint, and makes a smallint of it.
            Value::Integer(number) if of != Type::TinyInt => Value::Integer(number.checked_neg()?),
            Value::Real(number) => Value::Real(-number),
            Value::Float(number) => Value::Float(-number),
            Value::Money(money) => {
                Value::Money(Money::from_ten_thousandths(money.ten_thousandths().checked_neg()?))
            }
            Value::Decimal(number) => {
                let magnitude = number.magnitude() as i128;
                let unscaled = if number.is_negative() { magnitude } else { -magnitude };
                Value::Decimal(Decimal::new(unscaled, number.precision(), number.scale()).ok()?)
            }
            _ => return None,
        };
        let spelling = spelling.map(|text| match text.strip_prefix('-') {
            Some(positive) => positive.to_owned().into(),
            None => format!("-{text}").into(),
        });
        Some(Self::Scalar(Scalar { value, of, spelling }))
    }
}

/// `None` also where the server would fail, as on an overflow.
fn whole_numbers(left: &Scalar<'_>, operator: char, right: &Scalar<'_>) -> Option<Known<'static>> {
    let (Value::Integer(first), Value::Integer(second)) = (left.value, right.value) else {
        return None;
    };
    let is_big = left.of == Type::BigInt || right.of == Type::BigInt;
    let result = match operator {
        '+' => first.checked_add(second)?,
        '-' => first.checked_sub(second)?,
        '*' => first.checked_mul(second)?,
        // A literal that is too large for an int is a decimal, whose quotient has a fraction.
        '/' if !is_big => first.checked_div(second)?,
        '%' => first.checked_rem(second)?,
        _ => return None,
    };
    let fits = is_big || i32::try_from(result).is_ok();
    fits.then(|| {
        Known::scalar(Value::Integer(result), if is_big { Type::BigInt } else { Type::Int })
    })
}
