//! A layer's dates and times. The standard asks for ISO 8601, and GDAL also reads its own older form.

use std::borrow::Cow;

use arrow_array::types::Date32Type;
use arrow_cast::parse::Parser;
use arrow_schema::DataType;
use sqltypes_table_batch::times::microseconds_in_utc;

const DATE_LENGTH: usize = "2000-01-01".len();

/// The text of a value of this type, or `None` if the text is no such value.
pub(super) fn in_iso_8601<'a>(text: &'a str, data_type: &DataType) -> Option<Cow<'a, str>> {
    let is_good = |text: &str| match data_type {
        DataType::Date32 => text.len() == DATE_LENGTH && Date32Type::parse(text).is_some(),
        DataType::Timestamp(..) => microseconds_in_utc(text).is_some(),
        _ => false,
    };
    if is_good(text) {
        return Some(text.into());
    }
    respelled(text).filter(|text| is_good(text)).map(Cow::from)
}

/// Spells a time such as `2017/06/30 12:00+02` in ISO 8601.
fn respelled(text: &str) -> Option<String> {
    let (date, rest) = text.split_at_checked(DATE_LENGTH)?;
    let date = date.replace('/', "-");
    let Some(time) = rest.strip_prefix([' ', 'T']) else { return rest.is_empty().then_some(date) };
    let (clock, zone) = time.split_at(time.find(['+', '-', 'Z']).unwrap_or(time.len()));
    let seconds = if clock.len() == "00:00".len() { ":00" } else { "" };
    let zone_minutes = if zone.len() == "+00".len() { ":00" } else { "" };
    Some(format!("{date}T{clock}{seconds}{zone}{zone_minutes}"))
}
