//! A value in a script, and what casts and constructors make of it.

use std::borrow::Cow;

use arrow_array::temporal_conversions::timestamp_ms_to_datetime;
use sqltypes::Spelling;
use sqltypes::{Encoder, Error, Output, SqlType};
use sqltypes_core::error;

use crate::batch::cells::{Cells, Kind};

/// Days before 1970.
const YEAR_1900: i64 = 25_567;
const YEAR_1: i64 = 719_162;

#[derive(Debug)]
pub(super) enum Value<'a> {
    Null,
    /// As it is spelled.
    Number(Cow<'a, str>),
    Bit(bool),
    Text(Cow<'a, str>),
    Bytes(Vec<u8>),
    /// What a constructor has made, or why the server would refuse it.
    Made(SqlType, Result<Vec<u8>, Error>),
    Unknown(&'a str),
}

fn base_of(type_name: &str) -> &str {
    type_name.split('(').next().unwrap_or(type_name)
}

fn is_decimal(base: &str) -> bool {
    matches!(base, "decimal" | "numeric" | "dec" | "money" | "smallmoney")
}

/// `+.50` as `0.50`, which JSON allows.
fn plain_number(text: &str) -> Cow<'_, str> {
    let (sign, digits) = (
        if text.starts_with('-') { "-" } else { "" },
        text.trim_start_matches(['+', '-']).trim_start_matches('0'),
    );
    let zero = if digits.starts_with(|it: char| it.is_ascii_digit()) { "" } else { "0" };
    if sign.len() + digits.len() == text.len()
        && zero.is_empty()
        && !text.ends_with('.')
        && !text.contains(['e', 'E'])
    {
        return text.into();
    }
    format!("{sign}{zero}{}", digits.trim_end_matches('.').replace(".e", "e").replace(".E", "E"))
        .into()
}

impl<'a> Value<'a> {
    pub(super) fn of_hex(digits: &str) -> Option<Self> {
        let (digits, mut bytes) = (
            if digits.contains('\\') {
                Cow::from(digits.replace(['\\', '\r', '\n'], ""))
            } else {
                digits.into()
            },
            Vec::new(),
        );
        // The server reads 0xF as 0x0F.
        let digits =
            if digits.len().is_multiple_of(2) { digits } else { format!("0{digits}").into() };
        Spelling::BareHex.decode(&digits, &mut bytes).ok().map(|()| Self::Bytes(bytes))
    }

    pub(super) fn joined(self, next: Self) -> Option<Self> {
        match (self, next) {
            (Self::Text(start), Self::Text(end)) => {
                Some(Self::Text((start.into_owned() + &end).into()))
            }
            (Self::Bytes(mut start), Self::Bytes(end)) => Some(Self::Bytes({
                start.extend(end);
                start
            })),
            _ => None,
        }
    }

    /// `None` where the server would compute something.
    pub(super) fn cast(self, to: &str) -> Option<Self> {
        let (base, is_integer) = (base_of(to), to.ends_with("int"));
        let length = to[base.len()..].trim_matches(['(', ')']).parse().unwrap_or(usize::MAX);
        Some(match (self, base) {
            (same @ (Self::Null | Self::Made(..)), _) | (same, "sql_variant") => same,
            (Self::Bytes(bytes), "datetime" | "smalldatetime" | "date") => {
                Self::Text(old_date(base, &bytes)?.into())
            }
            (Self::Bytes(bytes), "nvarchar" | "nchar") if bytes.len() / 2 <= length => Self::Text(
                encoding_rs::UTF_16LE
                    .decode_without_bom_handling_and_without_replacement(&bytes)?
                    .into_owned()
                    .into(),
            ),
            (Self::Bytes(bytes), "geometry" | "geography" | "hierarchyid") => {
                Self::Made(base.parse().ok()?, Ok(bytes))
            }
            (Self::Bytes(bytes), "varbinary" | "binary" | "image" | "xml")
                if bytes.len() <= length =>
            {
                Self::Bytes(bytes)
            }
            (Self::Number(number), "bit") => Self::Bit(number.parse::<f64>().ok()? != 0.0),
            (Self::Number(number), _) if is_decimal(base) => {
                Self::Text(plain_number(&number).into_owned().into())
            }
            (Self::Number(number), "float" | "real") => Self::Number(number),
            (Self::Number(number), _) if is_integer && number.parse::<i64>().is_ok() => {
                Self::Number(number)
            }
            (Self::Text(text), _) if is_integer => {
                Self::Number(text.trim().parse::<i64>().ok()?.to_string().into())
            }
            (Self::Text(text), _)
                if !(base.contains("binary")
                    || base.contains("char") && text.chars().count() > length) =>
            {
                Self::Text(text)
            }
            _ => return None,
        })
    }

    /// `geography::Point(...)` and its kin.
    pub(super) fn constructed(sql_type: SqlType, method: &str, arguments: &[Self]) -> Option<Self> {
        let (method, mut encoder) = (method.to_ascii_lowercase(), Encoder::new(sql_type));
        let number = |value: &Self| match value {
            Self::Number(text) | Self::Text(text) => {
                text.trim().parse().ok().filter(|it: &f64| it.is_finite())
            }
            _ => None,
        };
        if let [_, .., srid] = arguments {
            encoder = encoder.srid(number(srid).filter(|it| it.fract() == 0.0)? as i32);
        }
        let encoded = match (&*method, arguments) {
            ("getroot", []) => encoder.encode("/"),
            ("point", [first, second, _]) => {
                let (x, y) =
                    if sql_type == SqlType::Geography { (second, first) } else { (first, second) };
                encoder.encode(&format!("POINT ({:?} {:?})", number(x)?, number(y)?))
            }
            (_, [Self::Null] | [Self::Null, _]) => return Some(Self::Null),
            ("deserialize", [Self::Bytes(bytes)]) => {
                return Some(Self::Made(sql_type, Ok(bytes.clone())));
            }
            ("parse", [Self::Text(text)]) if text.trim().eq_ignore_ascii_case("null") => {
                return Some(Self::Null);
            }
            ("parse", [Self::Text(text)]) => encoder.encode(text),
            (_, [Self::Text(text), _])
                if method.ends_with("fromtext") || method == "geomfromgml" =>
            {
                encoder.encode(text)
            }
            (_, [Self::Bytes(bytes), _]) if method.ends_with("fromwkb") => {
                encoder.encode_bytes(bytes)
            }
            _ => return None,
        };
        match encoded.map(|it| it.output) {
            Ok(Output::Binary(bytes)) => Some(Self::Made(sql_type, Ok(bytes.into()))),
            Ok(_) => Some(Self::Null),
            Err(error) => Some(Self::Made(sql_type, Err(error))),
        }
    }

    /// Adds it to a column of this type. After an error, the cell is a null.
    pub(super) fn push(
        self,
        cells: &mut Cells,
        type_name: Option<&str>,
        sql_type: Option<SqlType>,
    ) -> Result<(), Error> {
        let base = base_of(type_name.unwrap_or(""));
        match self {
            Self::Null => cells.push_null(),
            Self::Bit(truth) => cells.push(Kind::Json, if truth { "true" } else { "false" }),
            Self::Number(number) if base == "bit" => {
                return Self::Bit(number.parse() != Ok(0.0)).push(cells, None, None);
            }
            Self::Number(number) => {
                // With no exponent, a literal with a point is a decimal.
                let is_exact = number.contains('.')
                    && !number.contains(['e', 'E'])
                    && !matches!(base, "float" | "real")
                    || number.len() > 18
                        && !number.contains(['.', 'e', 'E'])
                        && number.parse::<i64>().is_err();
                cells.push(
                    if is_exact || is_decimal(base) || base.contains("char") {
                        Kind::Text
                    } else {
                        Kind::Json
                    },
                    &plain_number(&number),
                );
            }
            Self::Text(text) => cells.push(Kind::Text, &text),
            Self::Made(made, Ok(_)) if sql_type.is_some_and(|it| it != made) => {
                return Self::Made(
                    made,
                    Err(error!(Malformed, "the value is {made}, and its column is not")),
                )
                .push(cells, None, None);
            }
            Self::Bytes(bytes) | Self::Made(_, Ok(bytes)) => cells.push_bytes(&bytes),
            Self::Made(_, Err(error)) => {
                cells.push_null();
                return Err(error);
            }
            Self::Unknown(text) => cells.push(Kind::Opaque, text),
        }
        Ok(())
    }
}

/// A date as old versions of SSMS script it.
fn old_date(base: &str, bytes: &[u8]) -> Option<String> {
    let (days, milliseconds, length) = match (base, bytes) {
        ("date", &[a, b, c] | &[a, b, c, 0]) => {
            (i64::from(u32::from_le_bytes([a, b, c, 0])) - YEAR_1, 0, 10)
        }
        ("smalldatetime", &[a, b, c, d]) => (
            i64::from(u16::from_be_bytes([a, b])) - YEAR_1900,
            i64::from(u16::from_be_bytes([c, d])) * 60_000,
            19,
        ),
        ("datetime", &[a, b, c, d, e, f, g, h]) => {
            // It counts three hundredths of a second.
            (
                i64::from(i32::from_be_bytes([a, b, c, d])) - YEAR_1900,
                (i64::from(u32::from_be_bytes([e, f, g, h])) * 10 + 1) / 3,
                23,
            )
        }
        _ => return None,
    };
    let is_in_range = milliseconds < 86_400_000 && (-YEAR_1..=2_932_896).contains(&days);
    let at = timestamp_ms_to_datetime(days * 86_400_000 + milliseconds).filter(|_| is_in_range)?;
    Some(at.format("%Y-%m-%dT%H:%M:%S%.3f").to_string()[..length].into())
}
