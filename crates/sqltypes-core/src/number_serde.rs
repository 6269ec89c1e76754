//! `Decimal` and `Money` as text, which no format rounds.

use alloc::string::{String, ToString};

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Decimal, Money};

/// A decimal is stored as its text and its precision, such as `["1.50", 18]`.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.to_string().as_str(), self.precision()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (text, precision) = <(String, u8)>::deserialize(deserializer)?;
        let with_precision = |it: Self| {
            crate::decimal::stored_decimal(it.is_negative(), it.magnitude(), precision, it.scale())
        };
        text.parse().and_then(with_precision).map_err(D::Error::custom)
    }
}

/// Money is stored as its text with four decimals, such as `"15.9900"`.
impl Serialize for Money {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&Decimal::from(*self).to_string())
    }
}

impl<'de> Deserialize<'de> for Money {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = String::deserialize(deserializer)?.parse::<Decimal>();
        number
            .and_then(rust_decimal::Decimal::try_from)
            .and_then(Self::try_from)
            .map_err(D::Error::custom)
    }
}
