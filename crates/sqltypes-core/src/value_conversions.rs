//! Between a row's values and the types of Rust and its ecosystem. None of these rounds.

use alloc::string::{String, ToString};
use core::fmt::Display;
use core::str::FromStr;

use time::{Date, OffsetDateTime, PrimitiveDateTime, Time};

use crate::glue::conversions::{parse_text, whole_number, wrong_type};
use crate::{Decimal, Error, Money, Result, Value, bail};

/// The most digits of a second that any type stores.
const FULL_PRECISION: u8 = 7;

impl Value<'_> {
    /// Parses the value's text, whether it is stored as text or as a number.
    ///
    /// # Errors
    ///
    /// [`Null`](crate::ErrorKind::Null) for NULL, and [`Syntax`](crate::ErrorKind::Syntax) if `T`
    /// does not take the text.
    pub fn parse<T: FromStr<Err: Display>>(&self) -> Result<T> {
        if *self == Self::Null {
            bail!(Null, "the value is NULL");
        }
        parse_text(&self.to_string())
    }
}

macro_rules! into_value {
    ($($source:ty: |$given:ident| $value:expr;)+) => {$(
        impl<'a> From<$source> for Value<'a> {
            fn from($given: $source) -> Self {
                $value
            }
        }
    )+};
}

into_value! {
    &'a str: |text| Self::Text(text);
    &'a String: |text| Self::Text(text);
    &'a [u8]: |bytes| Self::Binary(bytes);
    bool: |truth| Self::Bit(truth);
    i8: |number| Self::Integer(number.into());
    u8: |number| Self::Integer(number.into());
    i16: |number| Self::Integer(number.into());
    u16: |number| Self::Integer(number.into());
    i32: |number| Self::Integer(number.into());
    u32: |number| Self::Integer(number.into());
    i64: |number| Self::Integer(number);
    f32: |number| Self::Real(number);
    f64: |number| Self::Float(number);
    Money: |money| Self::Money(money);
    Decimal: |number| Self::Decimal(number);
    rust_decimal::Decimal: |number| Self::Decimal(number.into());
    Date: |date| Self::Date(date);
    Time: |time| Self::Time(time, FULL_PRECISION);
    PrimitiveDateTime: |at| Self::DateTime(at, FULL_PRECISION);
    OffsetDateTime: |at| Self::DateTimeOffset(at, FULL_PRECISION);
}

macro_rules! from_value {
    ($($target:ty, $wanted:literal { $($pattern:pat => $result:expr,)+ })+) => {$(
        #[doc = concat!("From ", $wanted, ".")]
        impl TryFrom<Value<'_>> for $target {
            type Error = Error;

            fn try_from(value: Value<'_>) -> Result<Self> {
                match value {
                    Value::Null => bail!(Null, "expected {}, found NULL", $wanted),
                    $($pattern => $result,)+
                    _ => Err(wrong_type($wanted, &value)),
                }
            }
        }
    )+};
}

from_value! {
    bool, "a bit" {
        Value::Bit(truth) => Ok(truth),
    }
    Decimal, "an exact number" {
        Value::Decimal(number) => Ok(number),
        Value::Money(money) => Ok(money.into()),
        Value::Integer(number) => Decimal::new(number.into(), 19, 0),
    }
    f64, "a number" {
        Value::Real(number) => Ok(number.into()),
        Value::Float(number) => Ok(number),
        exact @ (Value::Decimal(_) | Value::Money(_) | Value::Integer(_)) => Decimal::try_from(exact)?.try_into(),
    }
    String, "text" {
        Value::Text(text) => Ok(text.into()),
    }
    Date, "a date" {
        Value::Date(date) => Ok(date),
    }
    Time, "a time" {
        Value::Time(time, _) => Ok(time),
    }
    PrimitiveDateTime, "a date and time without a zone" {
        Value::DateTime(at, _) => Ok(at),
    }
    OffsetDateTime, "a date and time with a zone" {
        Value::DateTimeOffset(at, _) => Ok(at),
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
        /// From any exact number that is whole and fits.
        impl TryFrom<Value<'_>> for $target {
            type Error = Error;

            fn try_from(value: Value<'_>) -> Result<Self> {
                whole_number(value.try_into()?)
            }
        }
    )+};
}

integers!(i8, i16, i32, i64, u8, u16, u32, u64);

#[cfg(feature = "uuid")]
into_value! {
    uuid::Uuid: |uuid| Self::Uuid(uuid.into_bytes());
}

#[cfg(feature = "uuid")]
from_value! {
    uuid::Uuid, "a uniqueidentifier" {
        Value::Uuid(bytes) => Ok(Self::from_bytes(bytes)),
    }
}
