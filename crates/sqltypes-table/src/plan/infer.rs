//! The types of columns of text. A column gets one only if no value would lose anything by it.

use arrow_array::timezone::Tz;
use arrow_array::types::Date32Type;
use arrow_cast::parse::{Parser, string_to_datetime};
use arrow_schema::{DataType, TimeUnit};
use sqltypes::cell::is_null_word;

use crate::batch::cells::{Cells, Kind};
use crate::batch::field::Field;
use crate::options::Options;

/// The narrowest type that holds all values so far.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Seen {
    Nothing,
    Boolean,
    /// The most digits before and after the point, whether all fit an `i64`, and whether one has an
    /// exponent.
    Number {
        whole: usize,
        scale: usize,
        are_integers: bool,
        has_exponent: bool,
    },
    Date,
    Timestamp,
    Text,
}

fn is_null(cells: &Cells, row: usize) -> bool {
    match cells.kind(row) {
        Kind::Null | Kind::Absent => true,
        Kind::Bare | Kind::Quoted => cells.text(row).is_empty() || is_null_word(cells.text(row)),
        _ => false,
    }
}

impl Seen {
    /// What the source declares to be text stays text.
    pub(crate) fn at_first(field: &Field, options: &Options) -> Self {
        let is_declared =
            |word: &str| field.type_name.as_ref().is_some_and(|name| name.contains(word));
        let stays = ["char", "text", "xml", "variant", "GeoJSON"].into_iter().any(is_declared)
            || options.times_as_text && is_declared("time");
        if field.arrow.data_type().is_string() && !stays { Self::Nothing } else { Self::Text }
    }

    /// With `trusts_text` false, only what the source itself calls a number or a boolean counts.
    pub(crate) fn add(&mut self, cells: &Cells, trusts_text: bool) {
        for row in (0..cells.len()).filter(|&row| !is_null(cells, row)) {
            *self = self.with(match cells.kind(row) {
                _ if *self == Self::Text => return,
                Kind::Json => Self::of(cells.text(row)),
                Kind::Bare | Kind::Quoted | Kind::Text if trusts_text => Self::of(cells.text(row)),
                _ => Self::Text,
            });
        }
    }

    fn with(self, other: Self) -> Self {
        match (self, other) {
            (
                Self::Number { whole, scale, are_integers, has_exponent },
                Self::Number { whole: w, scale: s, are_integers: i, has_exponent: e },
            ) => Self::Number {
                whole: whole.max(w),
                scale: scale.max(s),
                are_integers: are_integers && i,
                has_exponent: has_exponent || e,
            },
            _ if self == Self::Nothing || self == other => other,
            _ => Self::Text,
        }
    }

    fn of(text: &str) -> Self {
        let shape = || text.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte });
        let fraction = text.get(19..).unwrap_or("-").trim_end_matches('0');
        let is_time =
            fraction.len() <= 7 && fraction.bytes().all(|it| it == b'.' || it.is_ascii_digit());
        if text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false") {
            Self::Boolean
        } else if shape().eq(*b"0000-00-00") && Date32Type::parse(text).is_some() {
            Self::Date
        } else if is_time
            && shape().skip(13).take(4).eq(*b":00:")
            && text.get(17..19) != Some("60")
            && "+00:00".parse::<Tz>().is_ok_and(|utc| string_to_datetime(&utc, text).is_ok())
        {
            Self::Timestamp
        } else {
            number(text).unwrap_or(Self::Text)
        }
    }

    /// The type that the source declares for a column of numbers, if that holds them all.
    pub(crate) fn as_declared(self, field: &Field) -> Option<DataType> {
        let (whole, scale, has_exponent) = match self {
            Self::Nothing => (0, 0, false),
            Self::Number { whole, scale, has_exponent, .. } => (whole, scale, has_exponent),
            _ => return None,
        };
        let mut words = field.type_name.as_ref()?.split(['(', ',', ')']);
        let (base, mut sizes) = (words.next()?, words.filter_map(|it| it.parse::<u8>().ok()));
        let (precision, digits) = match base {
            "float" | "real" => return Some(DataType::Float64),
            "tinyint" | "smallint" | "int" | "bigint" if self == Self::Nothing => {
                return Some(DataType::Int64);
            }
            "money" => (19, 4),
            "smallmoney" => (10, 4),
            "decimal" | "numeric" | "dec" => {
                (sizes.next().unwrap_or(18), sizes.next().unwrap_or(0))
            }
            _ => return None,
        };
        let fits = scale <= digits.into() && whole.max(1) <= precision.checked_sub(digits)?.into();
        (fits && !has_exponent && precision <= 38)
            .then_some(DataType::Decimal128(precision, digits as i8))
    }

    pub(crate) fn data_type(self) -> Option<DataType> {
        Some(match self {
            Self::Boolean => DataType::Boolean,
            Self::Number { are_integers: true, .. } => DataType::Int64,
            Self::Number { has_exponent: true, whole, scale, .. } if whole <= 15 && scale <= 22 => {
                DataType::Float64
            }
            Self::Number { has_exponent: false, whole, scale, .. } if whole + scale <= 38 => {
                DataType::Decimal128((whole + scale) as u8, scale as i8)
            }
            Self::Date => DataType::Date32,
            Self::Timestamp => DataType::Timestamp(TimeUnit::Microsecond, None),
            _ => return None,
        })
    }
}

/// A number as JSON spells one, so `007` and `+49` are not. Nor is `85E0`, which may be hex.
fn number(text: &str) -> Option<Seen> {
    let (mantissa, exponent) =
        text.split_once(['e', 'E']).map_or((text, None), |(it, exponent)| (it, Some(exponent)));
    let unsigned = mantissa.strip_prefix('-').unwrap_or(mantissa);
    let (whole, fraction) =
        unsigned.split_once('.').map_or((unsigned, None), |(it, fraction)| (it, Some(fraction)));
    let are_digits =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let is_plain = are_digits(whole)
        && fraction.is_none_or(are_digits)
        && (whole == "0" || !whole.starts_with('0'));
    let is_float = |exponent: &str| {
        let fits = unsigned.len() <= 18 && text.parse().is_ok_and(|it: f64| it.is_normal());
        fits && (fraction.is_some() || exponent.starts_with(['+', '-']))
    };
    let (scale, are_integers) =
        (fraction.map_or(0, str::len), text != "-0" && text.parse::<i64>().is_ok());
    (is_plain && exponent.is_none_or(is_float)).then_some(Seen::Number {
        whole: whole.len(),
        scale,
        are_integers,
        has_exponent: exponent.is_some(),
    })
}

/// The cells of a column that has been seen to have this type.
pub(super) fn typed(cells: &Cells, data_type: &DataType) -> Cells {
    let (mut typed, kind) =
        (Cells::default(), if data_type.is_temporal() { Kind::Text } else { Kind::Json });
    for row in 0..cells.len() {
        match cells.kind(row) {
            Kind::Absent => typed.push(Kind::Absent, ""),
            _ if is_null(cells, row) => typed.push_null(),
            _ if *data_type == DataType::Boolean => {
                typed.push(kind, &cells.text(row).to_ascii_lowercase())
            }
            _ => typed.push(kind, cells.text(row)),
        }
    }
    typed
}
