//! The types of columns of text. A column gets one only if no value would lose anything by it.

use arrow_array::types::Date32Type;
use arrow_cast::parse::Parser;
use arrow_schema::{DataType, TimeUnit};
use sqltypes_core::text::is_null_word;
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::times::microseconds_in_utc;

/// Any number of this many digits comes back from a float as it was.
const DIGITS_OF_A_FLOAT: usize = 15;

/// The narrowest type that holds all values so far.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Seen {
    Nothing,
    Boolean,
    Number(Numbers),
    Date,
    Timestamp,
    Bytes,
    Text,
}

/// What holds for all of a column's numbers.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Numbers {
    /// The most digits before the point.
    whole: usize,
    /// The most digits after it.
    scale: usize,
    fit_integers: bool,
    /// Whether a float keeps every digit of each.
    fit_floats: bool,
    have_exponents: bool,
}

fn is_null(cells: &Cells, row: usize) -> bool {
    match cells.kind(row) {
        Kind::Null | Kind::Absent => true,
        Kind::Bare | Kind::Quoted => cells.text(row).is_empty() || is_null_word(cells.text(row)),
        _ => false,
    }
}

impl Seen {
    /// Widens the type to hold these values. Unless `trusts_text` is set, text is never taken for a
    /// number or a boolean.
    pub(crate) fn add(&mut self, cells: &Cells, trusts_text: bool) {
        for row in (0..cells.len()).filter(|&row| !is_null(cells, row)) {
            *self = self.with(match cells.kind(row) {
                _ if *self == Self::Text => return,
                Kind::Json => Self::of(cells.text(row)),
                Kind::Bare | Kind::Quoted | Kind::Text if trusts_text => Self::of(cells.text(row)),
                Kind::Binary => Self::Bytes,
                _ => Self::Text,
            });
        }
    }

    fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Number(these), Self::Number(those)) => Self::Number(Numbers {
                whole: these.whole.max(those.whole),
                scale: these.scale.max(those.scale),
                fit_integers: these.fit_integers && those.fit_integers,
                fit_floats: these.fit_floats && those.fit_floats,
                have_exponents: these.have_exponents || those.have_exponents,
            }),
            _ if self == Self::Nothing || self == other => other,
            _ => Self::Text,
        }
    }

    fn of(text: &str) -> Self {
        if text.eq_ignore_ascii_case("true") || text.eq_ignore_ascii_case("false") {
            Self::Boolean
        } else if has_shape(text, "0000-00-00") && Date32Type::parse(text).is_some() {
            Self::Date
        } else if is_timestamp(text) {
            Self::Timestamp
        } else {
            number(text).map_or(Self::Text, Self::Number)
        }
    }

    pub(crate) fn data_type(self) -> Option<DataType> {
        Some(match self {
            Self::Boolean => DataType::Boolean,
            Self::Number(Numbers { fit_integers: true, .. }) => DataType::Int64,
            Self::Number(Numbers { have_exponents: true, fit_floats: true, .. }) => {
                DataType::Float64
            }
            Self::Number(Numbers { have_exponents: false, whole, scale, .. })
                if whole + scale <= 38 =>
            {
                DataType::Decimal128((whole + scale) as u8, scale as i8)
            }
            Self::Date => DataType::Date32,
            Self::Timestamp => DataType::Timestamp(TimeUnit::Microsecond, None),
            Self::Bytes => DataType::Binary,
            _ => return None,
        })
    }
}

/// Whether the text is like `shape`, in which 0 stands for any digit.
fn has_shape(text: &str, shape: &str) -> bool {
    text.bytes().map(|byte| if byte.is_ascii_digit() { b'0' } else { byte }).eq(shape.bytes())
}

/// Whether it is an ISO date and time with no zone, which microseconds hold whole.
fn is_timestamp(text: &str) -> bool {
    let (Some(clock), Some(fraction)) = (text.get(11..19), text.get(19..)) else { return false };
    let fraction = fraction.trim_end_matches('0');
    let has_six_digits_at_most =
        fraction.len() <= 7 && fraction.bytes().all(|it| it == b'.' || it.is_ascii_digit());
    let is_leap_second = clock.ends_with("60");
    let parses = || microseconds_in_utc(text).is_some();
    has_shape(clock, "00:00:00") && has_six_digits_at_most && !is_leap_second && parses()
}

/// Recognises a number as JSON spells one, so `007` and `+49` stay text. So does `85E0`, which may
/// be hex.
fn number(text: &str) -> Option<Numbers> {
    let (mantissa, exponent) = split_at_any(text, &['e', 'E']);
    let (whole, fraction) = split_at_any(mantissa.strip_prefix('-').unwrap_or(mantissa), &['.']);
    let are_digits =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let has_leading_zero = whole.len() > 1 && whole.starts_with('0');
    if !are_digits(whole) || !fraction.is_none_or(are_digits) || has_leading_zero {
        return None;
    }
    if let Some(exponent) = exponent {
        let may_be_hex = fraction.is_none() && !exponent.starts_with(['+', '-']);
        let is_zero = significant_digits(mantissa).is_empty();
        let is_in_range = text.parse().is_ok_and(|float: f64| float.is_normal() || is_zero);
        if may_be_hex || !is_in_range {
            return None;
        }
    }
    let scale = fraction.map_or(0, str::len);
    Some(Numbers {
        whole: whole.len(),
        scale,
        fit_integers: text != "-0" && text.parse::<i64>().is_ok(),
        fit_floats: whole.len() + scale <= DIGITS_OF_A_FLOAT || survives_as_float(text, mantissa),
        have_exponents: exponent.is_some(),
    })
}

fn split_at_any<'a>(text: &'a str, marks: &[char]) -> (&'a str, Option<&'a str>) {
    text.split_once(marks).map_or((text, None), |(before, after)| (before, Some(after)))
}

/// Whether the nearest float prints with the same digits.
fn survives_as_float(text: &str, mantissa: &str) -> bool {
    let printed = text.parse::<f64>().map(|float| format!("{float:e}")).unwrap_or_default();
    significant_digits(split_at_any(&printed, &['e']).0) == significant_digits(mantissa)
}

fn significant_digits(mantissa: &str) -> String {
    mantissa.replace(['-', '.'], "").trim_matches('0').into()
}

/// Converts a column's cells to the type that the survey has found for it.
pub(crate) fn typed(cells: &Cells, data_type: &DataType) -> Cells {
    let kind = if data_type.is_temporal() { Kind::Text } else { Kind::Json };
    let mut typed = Cells::default();
    for row in 0..cells.len() {
        match cells.kind(row) {
            Kind::Absent => typed.push(Kind::Absent, ""),
            _ if is_null(cells, row) => typed.push_null(),
            Kind::Binary => typed.push_bytes(cells.bytes(row)),
            _ if *data_type == DataType::Boolean => {
                typed.push(kind, &cells.text(row).to_ascii_lowercase())
            }
            _ => typed.push(kind, cells.text(row)),
        }
    }
    typed
}
