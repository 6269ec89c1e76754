//! CONVERT with a style other than 0, as Microsoft's "CAST and CONVERT" lists them.

use sqltypes_core::Type;
use sqltypes_core::declared::DeclaredType;
use sqltypes_core::temporal::DateOrder;

use super::{Conversion, Known, strings, times};

/// `None` for a style or a pair of types whose result we do not know.
pub(crate) fn convert<'a>(from: Known<'a>, to: &DeclaredType, style: i64) -> Option<Known<'a>> {
    let (mut value, date_order) = match (&from, to.base) {
        (Known::Null, _) => return Some(from),
        (Known::Text(_), to) if times::is_time(to) => (from, Some(order_of(style)?)),
        (Known::Text(text), Type::Binary) => {
            let digits = match style {
                1 => text.text.strip_prefix("0x")?,
                2 => &text.text,
                _ => return None,
            };
            (Known::Bytes(strings::bytes_of_hex(digits).filter(|_| digits.len() % 2 == 0)?), None)
        }
        (Known::Bytes(bytes), Type::Text) if matches!(style, 1 | 2) => {
            let prefix = if style == 1 { "0x" } else { "" };
            let text = format!("{prefix}{}", const_hex::encode_upper(bytes));
            // The server cuts such text only between whole bytes.
            let fits = to.length.is_none_or(|length| text.len() <= length as usize);
            (fits.then(|| Known::text(text, false))?, None)
        }
        // Between these, a style has no effect.
        (Known::Text(_), _) => (from, None),
        (Known::Scalar(_), to) if !matches!(to, Type::Text | Type::Binary) => (from, None),
        _ => return None,
    };
    value.convert(to, Conversion { is_cast: true, date_order }).then_some(value)
}

/// The order in which a style reads a date's numbers. Styles 130 and 131 are for the Hijri calendar.
fn order_of(style: i64) -> Option<DateOrder> {
    // A style above 100 is the one below it with a year of four digits.
    match if (100..=127).contains(&style) { style - 100 } else { style } {
        0 | 1 | 7..=10 | 22 => Some(DateOrder::MonthFirst),
        3..=6 | 13 => Some(DateOrder::DayFirst),
        2 | 11 | 12 | 14 | 20 | 21 | 23..=27 => Some(DateOrder::YearMonthDay),
        _ => None,
    }
}
