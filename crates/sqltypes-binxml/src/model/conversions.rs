//! Between values and the types of Rust and its ecosystem. None of these rounds.

use sqltypes_core::{Decimal, Error, Money, Result, error};
use time::{Date, OffsetDateTime, PrimitiveDateTime, Time};

use crate::Value;

/// The most digits of a second that any type stores.
const FULL_PRECISION: u8 = 7;

macro_rules! into_value {
    ($($source:ty: |$it:ident| $value:expr;)+) => {$(
        impl<'a> From<$source> for Value<'a> {
            fn from($it: $source) -> Self {
                $value
            }
        }
    )+};
}

into_value! {
    &'a str: |text| Self::NVarChar(text.into());
    &'a [u8]: |bytes| Self::VarBinary(bytes);
    bool: |truth| Self::Boolean(truth);
    i16: |number| Self::SmallInt(number);
    i32: |number| Self::Int(number);
    i64: |number| Self::BigInt(number);
    f32: |number| Self::Real(number);
    f64: |number| Self::Float(number);
    Money: |money| Self::Money(money);
    Decimal: |number| Self::Decimal(number);
    rust_decimal::Decimal: |number| Self::Decimal(number.into());
    Date: |date| Self::Date2(date);
    Time: |time| Self::Time2(time, FULL_PRECISION);
    PrimitiveDateTime: |at| Self::DateTime2(at, FULL_PRECISION);
    OffsetDateTime: |at| Self::DateTimeOffset(at, FULL_PRECISION);
}

macro_rules! from_value {
    ($(#[doc = $doc:literal] $target:ty, $wanted:literal { $($pattern:pat => $result:expr,)+ })+) => {$(
        #[doc = $doc]
        impl TryFrom<Value<'_>> for $target {
            type Error = Error;

            fn try_from(value: Value<'_>) -> Result<Self> {
                match value {
                    $($pattern => $result,)+
                    _ => Err(error!(Unrepresentable, "expected {}, found a value of token {}", $wanted, value.token())),
                }
            }
        }
    )+};
}

from_value! {
    /// From a boolean or a bit.
    bool, "a boolean" {
        Value::Boolean(truth) => Ok(truth),
        Value::Bit(bit) => Ok(bit != 0),
    }
    /// From a real or a float.
    f64, "a float" {
        Value::Real(number) => Ok(number.into()),
        Value::Float(number) => Ok(number),
    }
    /// From a decimal, money or an integer.
    Decimal, "an exact number" {
        Value::Decimal(number) | Value::Numeric(number) | Value::XsdDecimal(number) => Ok(number),
        Value::Money(money) | Value::SmallMoney(money) => Ok(money.into()),
        Value::TinyInt(number) => Decimal::new(number.into(), 3, 0),
        Value::Byte(number) => Decimal::new(number.into(), 3, 0),
        Value::SmallInt(number) => Decimal::new(number.into(), 5, 0),
        Value::UnsignedShort(number) => Decimal::new(number.into(), 5, 0),
        Value::Int(number) => Decimal::new(number.into(), 10, 0),
        Value::UnsignedInt(number) => Decimal::new(number.into(), 10, 0),
        Value::BigInt(number) => Decimal::new(number.into(), 19, 0),
        Value::UnsignedLong(number) => Decimal::new(number.into(), 20, 0),
    }
    /// From a date with no zone.
    Date, "a date without a zone" {
        Value::Date2(date) => Ok(date),
    }
    /// From a time with no zone.
    Time, "a time without a zone" {
        Value::Time2(time, _) => Ok(time),
    }
    /// From a date and time with no zone.
    PrimitiveDateTime, "a date and time without a zone" {
        Value::DateTime(at) | Value::SmallDateTime(at) | Value::DateTime2(at, _) => Ok(at),
    }
    /// From a date and time with a zone.
    OffsetDateTime, "a date and time with a zone" {
        Value::DateTimeOffset(at, _) => Ok(at),
        Value::XsdDateTime(at) => Ok(at.into()),
    }
}

/// From a decimal, money or an integer, if all its digits fit.
impl TryFrom<Value<'_>> for rust_decimal::Decimal {
    type Error = Error;

    fn try_from(value: Value<'_>) -> Result<Self> {
        Decimal::try_from(value)?.try_into()
    }
}

/// From any exact number that is whole and fits. Typed columns store `xs:int` as a decimal.
impl TryFrom<Value<'_>> for i64 {
    type Error = Error;

    fn try_from(value: Value<'_>) -> Result<Self> {
        let number = rust_decimal::Decimal::try_from(value)?.normalize();
        let whole = (number.scale() == 0).then(|| number.mantissa().try_into().ok());
        whole
            .flatten()
            .ok_or_else(|| error!(Unrepresentable, "{number} is not a whole number of 64 bits"))
    }
}

#[cfg(feature = "uuid")]
into_value! {
    uuid::Uuid: |uuid| Self::Uuid(uuid.into_bytes());
}

#[cfg(feature = "uuid")]
from_value! {
    /// From a UUID.
    uuid::Uuid, "a UUID" {
        Value::Uuid(bytes) => Ok(Self::from_bytes(bytes)),
    }
}
