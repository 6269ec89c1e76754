//! Between values and the types of Rust and its ecosystem. None of these rounds.

use std::fmt::Display;
use std::str::FromStr;

use sqltypes_core::glue::{parse_text, whole_number, wrong_type};
use sqltypes_core::{Decimal, Error, Money, Result};
use time::{Date, OffsetDateTime, PrimitiveDateTime, Time};

use crate::Value;

/// The most digits of a second that any type stores.
const FULL_PRECISION: u8 = 7;

impl Value<'_> {
    /// Parses the value's text. This serves an untyped column, in which every value is text, and a
    /// typed one alike. White space around a number is allowed, and `1` and `0` are booleans.
    ///
    /// ```
    /// use sqltypes_binxml::Value;
    ///
    /// assert_eq!(Value::from(" 3 ").parse::<u32>()?, 3);
    /// assert_eq!(Value::XsdDecimal("3.00".parse()?).parse::<u32>()?, 3);
    /// # Ok::<(), sqltypes_binxml::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Syntax`](crate::ErrorKind::Syntax) if `T` does not take the text, and those of
    /// [`to_text`](Self::to_text).
    pub fn parse<T: FromStr<Err: Display>>(&self) -> Result<T> {
        parse_text(&self.to_text()?)
    }
}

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
    i8: |number| Self::Byte(number);
    u8: |number| Self::TinyInt(number);
    u16: |number| Self::UnsignedShort(number);
    u32: |number| Self::UnsignedInt(number);
    u64: |number| Self::UnsignedLong(number);
    &'a String: |text| Self::from(text.as_str());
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
                    _ => Err(wrong_type($wanted, &value)),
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

macro_rules! integers {
    ($($target:ty),+) => {$(
        /// From any exact number that is whole and fits. Typed columns store `xs:int` as a decimal.
        impl TryFrom<Value<'_>> for $target {
            type Error = Error;

            fn try_from(value: Value<'_>) -> Result<Self> {
                whole_number(value.try_into()?)
            }
        }
    )+};
}

integers!(i8, i16, i32, i64, u8, u16, u32, u64);

/// From a real or a float, or from an exact number that the `f64` prints as.
impl TryFrom<Value<'_>> for f64 {
    type Error = Error;

    fn try_from(value: Value<'_>) -> Result<Self> {
        match value {
            Value::Real(number) => Ok(number.into()),
            Value::Float(number) => Ok(number),
            _ => Decimal::try_from(value).map_err(|_| wrong_type("a number", &value))?.try_into(),
        }
    }
}

/// From any of the text types. [`Value::to_text`] prints the others too.
impl TryFrom<Value<'_>> for String {
    type Error = Error;

    fn try_from(value: Value<'_>) -> Result<Self> {
        Ok(value.decoded().ok_or_else(|| wrong_type("text", &value))??.into_owned())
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
