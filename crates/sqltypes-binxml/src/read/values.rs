//! What the bytes of each atomic value mean: MS-BINXML 2.3 and 2.4.

use sqltypes_core::kit::parse::{Fault, Parsed, byte, checked, field, le_u32, scalar, unsigned};
use sqltypes_core::temporal::{self, DAY, DAY_OF_1900, MAX_OFFSET_MINUTES, MILLISECOND, MINUTE};
use sqltypes_core::{Decimal, Money, Result, bail, error};
use time::{Date, Month};

use crate::model::origin::Origin;
use crate::model::token::{Token, XSD_FIRST_YEAR, XSD_ZONES};
use crate::{CodePageText, Text, Value};

type Bytes<'a, T> = Parsed<&'a [u8], T>;

/// A value that the grammar has measured: its token, and its bytes at the start of `padded`.
#[derive(Clone, Copy)]
pub(crate) struct Unchecked<'a> {
    pub(crate) token: Token,
    pub(crate) padded: &'a [u8],
    pub(crate) length: usize,
}

impl<'a> Unchecked<'a> {
    #[inline(always)]
    pub(crate) fn decode(self, strict: bool) -> Result<Value<'a>> {
        let bytes = &self.padded[..self.length];
        match atomic_value(bytes, self, strict) {
            Ok((_, value)) => Ok(value),
            Err(fault) => Err(Fault::in_bytes(fault, bytes)),
        }
    }
}

#[inline(always)]
fn atomic_value<'a>(input: &'a [u8], value: Unchecked<'a>, strict: bool) -> Bytes<'a, Value<'a>> {
    const WHAT: &str = "a value";
    let token = value.token;
    let text = Text::utf16(value.padded, value.length);
    let whole = |value| Ok((&[][..], value));
    match token {
        // The numbers below are those of the specification's sections 2.3.1, 2.3.3, 2.3.4 and 2.3.10.
        Token::BIT => as_value(Value::Bit, byte(WHAT)(input)),
        Token::TINY_INT => as_value(Value::TinyInt, byte(WHAT)(input)),
        Token::SMALL_INT => {
            as_value(|it| Value::SmallInt(i16::from_le_bytes(it)), field(WHAT)(input))
        }
        Token::INT => as_value(|it| Value::Int(i32::from_le_bytes(it)), field(WHAT)(input)),
        Token::BIG_INT => as_value(|it| Value::BigInt(i64::from_le_bytes(it)), field(WHAT)(input)),
        Token::BYTE => as_value(|it| Value::Byte(it as i8), byte(WHAT)(input)),
        Token::UNSIGNED_SHORT => {
            as_value(|it| Value::UnsignedShort(u16::from_le_bytes(it)), field(WHAT)(input))
        }
        Token::UNSIGNED_INT => as_value(Value::UnsignedInt, le_u32(WHAT)(input)),
        Token::UNSIGNED_LONG => as_value(Value::UnsignedLong, unsigned::<8>(WHAT)(input)),
        Token::REAL => as_value(|it| Value::Real(f32::from_le_bytes(it)), field(WHAT)(input)),
        Token::FLOAT => as_value(|it| Value::Float(f64::from_le_bytes(it)), field(WHAT)(input)),
        Token::BOOLEAN => as_value(|it| Value::Boolean(it != 0), byte(WHAT)(input)),
        // Sections 2.3.5 to 2.3.7 have the exact numbers.
        Token::DECIMAL => as_value(Value::Decimal, decimal(input, strict)),
        Token::NUMERIC => as_value(Value::Numeric, decimal(input, strict)),
        Token::XSD_DECIMAL => as_value(Value::XsdDecimal, decimal(input, strict)),
        Token::MONEY => as_value(
            |it| Value::Money(Money::from_ten_thousandths(it as i64)),
            unsigned::<8>(WHAT)(input),
        ),
        Token::SMALL_MONEY => as_value(Value::SmallMoney, scalar::small_money(input)),
        // Sections 2.3.8 and 2.3.9 have the texts.
        Token::NCHAR => whole(Value::NChar(text)),
        Token::NVAR_CHAR => whole(Value::NVarChar(text)),
        Token::NTEXT => whole(Value::NText(text)),
        Token::CHAR => as_value(Value::Char, code_page_text(input)),
        Token::VAR_CHAR => as_value(Value::VarChar, code_page_text(input)),
        Token::TEXT => as_value(Value::Text, code_page_text(input)),
        // Sections 2.3.11 to 2.3.15 have the times of version 1.
        Token::XSD_TIME | Token::XSD_DATE_TIME | Token::XSD_DATE => {
            checked(unsigned::<8>(WHAT), |stored| xsd(token, stored, strict))(input)
        }
        Token::DATE_TIME => as_value(Value::DateTime, scalar::datetime(input)),
        Token::SMALL_DATE_TIME => as_value(Value::SmallDateTime, scalar::small_datetime(input)),
        Token::UUID => as_value(Value::Uuid, scalar::uuid(input)),
        // Sections 2.3.16 to 2.3.18 have the remaining types of version 1.
        Token::BASE64 => whole(Value::Base64(input)),
        Token::BIN_HEX => whole(Value::BinHex(input)),
        Token::BINARY => whole(Value::Binary(input)),
        Token::VAR_BINARY => whole(Value::VarBinary(input)),
        Token::IMAGE => whole(Value::Image(input)),
        Token::UDT => whole(Value::Udt(input)),
        // Section 2.4 has the times that version 2 adds.
        Token::DATE2 => as_value(Value::Date2, scalar::date(input)),
        _ => timed(input, token),
    }
}

/// Makes a value of what a parser gave. It is `Parser::map` in a form that is easier to optimize.
#[inline]
fn as_value<'a, T>(
    make: impl FnOnce(T) -> Value<'a>,
    parsed: Bytes<'a, T>,
) -> Bytes<'a, Value<'a>> {
    let (rest, output) = parsed?;
    Ok((rest, make(output)))
}

#[inline]
fn decimal(input: &[u8], strict: bool) -> Bytes<'_, Decimal> {
    if strict {
        checked(scalar::decimal, sqltypes_core::kit::parse::scalar::within_precision)(input)
    } else {
        scalar::decimal(input)
    }
}

fn code_page_text(input: &[u8]) -> Bytes<'_, CodePageText<'_>> {
    let Ok((bytes, code_page)) = le_u32("a code page")(input) else {
        let short = error!(Malformed, "expected 4 bytes for a code page, found {}", input.len());
        return Err(sqltypes_core::kit::parse::refuse(short));
    };
    let mut text = CodePageText::new(code_page, bytes);
    text.origin = Origin::DOCUMENT;
    Ok((&[], text))
}

/// The five types that start with a precision. All have a time and a date, and use what they need.
#[inline(always)]
fn timed(input: &[u8], token: Token) -> Bytes<'_, Value<'_>> {
    let (input, precision) = byte("a precision")(input)?;
    let ticks = |input| scalar::ticks(input, precision);
    match token {
        Token::DATE_TIME2 => {
            as_value(|at| Value::DateTime2(at, precision), scalar::datetime2(input, precision))
        }
        Token::DATE_TIME_OFFSET => as_value(
            |at| Value::DateTimeOffset(at, precision),
            scalar::datetimeoffset(input, precision),
        ),
        Token::TIME2 => checked((ticks, scalar::day), |(ticks, day)| match day {
            DAY_OF_1900 => Ok(Value::Time2(temporal::time(ticks % DAY)?, precision)),
            _ => bail!(Malformed, "expected 1900-01-01 as the date of a time"),
        })(input),
        Token::DATE_OFFSET => checked((ticks, scalar::day, scalar::zone), |(_, day, minutes)| {
            Ok(Value::DateOffset(temporal::date(day)?, temporal::offset(minutes)))
        })(input),
        _ => checked((ticks, scalar::day, scalar::zone), |(ticks, _, minutes)| {
            let local = temporal::time((ticks + minutes * MINUTE).rem_euclid(DAY))?;
            Ok(Value::TimeOffset(local, temporal::offset(minutes), precision))
        })(input),
    }
}

fn xsd(token: Token, stored: u64, strict: bool) -> Result<Value<'static>> {
    const MILLISECONDS: i64 = DAY / MILLISECOND;
    let number = (stored / 4) as i64;
    let tag = stored % 4;
    if strict && tag != token.xsd_tag() {
        bail!(
            Malformed,
            "expected {} in the low bits of token {token}, found {tag}",
            token.xsd_tag()
        );
    }
    Ok(match token {
        Token::XSD_TIME => Value::XsdTime(temporal::time(number.saturating_mul(MILLISECOND))?),
        Token::XSD_DATE => {
            let zone = temporal::offset(MAX_OFFSET_MINUTES - number % XSD_ZONES);
            Value::XsdDate(xsd_date(number / XSD_ZONES)?, zone)
        }
        _ => {
            let time = temporal::time(number % MILLISECONDS * MILLISECOND)?;
            Value::XsdDateTime(xsd_date(number / MILLISECONDS)?.with_time(time).as_utc())
        }
    })
}

/// XSD dates give every month 31 days.
fn xsd_date(number: i64) -> Result<Date> {
    let year = number / 372 + XSD_FIRST_YEAR;
    let month = (number / 31 % 12) as u8;
    let day = (number % 31) as u8 + 1;
    let date = i32::try_from(year).ok().filter(|&year| year <= 9999);
    date.and_then(|year| Date::from_calendar_date(year, Month::January.nth_next(month), day).ok())
        .ok_or_else(|| {
            error!(OutOfRange, "expected a date, found {year}-{:02}-{day:02}", month + 1)
        })
}
