//! The grammar of a row in bcp's native form.
//!
//! ```text
//! row     = *field                          ; one for each of the table's, with nothing between
//! field   = [prefix] value [terminator]     ; the prefix is the value's size, or all FF for NULL
//! chunks  = FE FF*7 *(size bytes) 0        ; in place of a prefix of 8 bytes and its value
//! variant = type count-of-properties properties value      ; as in TDS
//! ```

use std::borrow::Cow;

use nom::Parser;
use nom::combinator::eof;
use nom::sequence::terminated;
use sqltypes_core::kit::parse::scalar::within_precision;
use sqltypes_core::kit::parse::{
    Fault, Parsed, byte, checked, expect, field, refuse, scalar, slice, unsigned,
};
use sqltypes_core::text::CodePage;
use sqltypes_core::{Money, Result, bail, collation, error, variant};

use crate::field::{Field, Storage};
use crate::{Type, Value};

type Bytes<'a, T> = Parsed<&'a [u8], T>;

/// A value, or text that has yet to be decoded.
pub(crate) enum Stored<'a> {
    Value(Value<'a>),
    Utf16(&'a [u8]),
    /// Text in the file's code page, or in the field's own if it has one.
    Narrow(&'a [u8], Option<CodePage>),
}

/// The bytes of a field.
#[derive(Clone, Copy)]
pub(crate) enum Framed<'a> {
    Null,
    Whole(&'a [u8]),
    /// Each chunk after its size, which [`joined`] takes.
    Chunks(&'a [u8]),
}

impl<'a> Framed<'a> {
    /// The value's bytes, or `None` for NULL.
    #[inline(always)]
    pub(crate) fn bytes(self) -> Option<Cow<'a, [u8]>> {
        match self {
            Self::Null => None,
            Self::Whole(bytes) => Some(bytes.into()),
            Self::Chunks(chunks) => Some(joined(chunks).into()),
        }
    }
}

/// In place of a size, this says that the value comes in chunks.
const IN_CHUNKS: u64 = u64::MAX - 1;

#[inline(always)]
pub(crate) fn framed<'a>(input: &'a [u8], field: &Field) -> Bytes<'a, Framed<'a>> {
    let sized =
        |input, size| slice(size, "a value")(input).map(|(rest, it)| (rest, Framed::Whole(it)));
    let (input, bytes) = match (field.prefix, &field.terminator[..]) {
        (0, []) => return sized(input, field.size),
        (0, _) => return up_to_terminator(input, field),
        _ => match prefix(input, field)? {
            (input, Some(IN_CHUNKS)) => chunks(input)?,
            (input, Some(size)) => sized(input, size)?,
            (input, None) => (input, Framed::Null),
        },
    };
    if field.terminator.is_empty() {
        return Ok((input, bytes));
    }
    terminator(input, field).map(|(rest, ())| (rest, bytes))
}

/// An empty one is the last.
fn chunk(input: &[u8]) -> Bytes<'_, &[u8]> {
    let (rest, size) = unsigned::<4>("a chunk's size")(input)?;
    slice(size, "a chunk")(rest)
}

#[cold]
fn chunks(input: &[u8]) -> Bytes<'_, Framed<'_>> {
    let mut rest = input;
    loop {
        let (after, bytes) = chunk(rest)?;
        if bytes.is_empty() {
            return Ok((after, Framed::Chunks(&input[..input.len() - rest.len()])));
        }
        rest = after;
    }
}

#[cold]
fn joined(mut chunks: &[u8]) -> Vec<u8> {
    let mut whole = Vec::with_capacity(chunks.len());
    while let Ok((rest, bytes)) = chunk(chunks) {
        whole.extend_from_slice(bytes);
        chunks = rest;
    }
    whole
}

fn terminator<'a>(input: &'a [u8], field: &Field) -> Bytes<'a, ()> {
    match slice(field.terminator.len() as u64, "a terminator")(input)? {
        (rest, found) if found == field.terminator => Ok((rest, ())),
        _ => Err(refuse(error!(Malformed, "expected the field's terminator"))),
    }
}

#[inline(always)]
fn prefix<'a>(input: &'a [u8], field: &Field) -> Bytes<'a, Option<u64>> {
    const WHAT: &str = "a value's size";
    let (rest, size) = match field.prefix {
        1 => unsigned::<1>(WHAT)(input),
        2 => unsigned::<2>(WHAT)(input),
        4 => unsigned::<4>(WHAT)(input),
        _ => unsigned::<8>(WHAT)(input),
    }?;
    match size {
        _ if size == u64::MAX >> (64 - 8 * field.prefix) => Ok((rest, None)),
        _ if size <= field.size || size == IN_CHUNKS => Ok((rest, Some(size))),
        _ => Err(refuse(error!(
            Malformed,
            "expected a value of at most {} bytes, found a size of {size}", field.size
        ))),
    }
}

/// Reads a field up to its terminator. If the field has no prefix, an empty one is NULL.
fn up_to_terminator<'a>(input: &'a [u8], field: &Field) -> Bytes<'a, Framed<'a>> {
    let terminator = &field.terminator[..];
    let unit = 1 + usize::from(field.storage == Storage::Utf16);
    let is_there = |at: &usize| at.is_multiple_of(unit) && input[*at..].starts_with(terminator);
    let length = memchr::memchr_iter(terminator[0], input).find(is_there).unwrap_or(input.len());
    let value = slice(length as u64, "a value");
    let end = slice(terminator.len() as u64, "a terminator");
    terminated(value, end)
        .map(|it: &'a [u8]| if it.is_empty() { Framed::Null } else { Framed::Whole(it) })
        .parse(input)
}

/// Decodes a field's bytes as the type of its column.
#[inline]
pub(crate) fn stored<'a>(
    bytes: &'a [u8],
    storage: Storage,
    column_type: Type,
) -> Result<Stored<'a>> {
    match (storage, column_type) {
        (Storage::Utf16, _) => Ok(Stored::Utf16(bytes)),
        (Storage::CodePage, _) => Ok(Stored::Narrow(bytes, None)),
        (_, Type::Variant) if bytes.is_empty() => Ok(Stored::Value(Value::Null)),
        (_, Type::Variant) => whole(bytes, variant(bytes)),
        _ => native(bytes, column_type).map(Stored::Value),
    }
}

/// Decodes a field that is neither text nor a sql_variant.
#[inline(always)]
pub(crate) fn native(bytes: &[u8], column_type: Type) -> Result<Value<'_>> {
    // Outside a variant, a time has seven digits whatever its type says.
    whole(bytes, value(bytes, column_type, 7))
}

#[inline(always)]
fn whole<'a, T>(bytes: &'a [u8], parsed: Bytes<'a, T>) -> Result<T> {
    let ended =
        parsed.and_then(|(rest, it)| expect("a shorter value for its type", eof)(rest).map(|_| it));
    ended.map_err(|fault| Fault::in_bytes(fault, bytes))
}

/// `precision` is that of a stored time.
#[inline(always)]
fn value(input: &[u8], value_type: Type, precision: u8) -> Bytes<'_, Value<'_>> {
    const WHAT: &str = "a longer value for its type";
    let finite = |is_finite: bool, value| {
        if is_finite { Ok(value) } else { bail!(OutOfRange, "expected a finite number") }
    };
    match value_type {
        Type::Bit => checked(byte(WHAT), |bit| match bit {
            0 | 1 => Ok(Value::Bit(bit == 1)),
            _ => bail!(Malformed, "expected a bit, 0 or 1, found {bit}"),
        })(input),
        Type::TinyInt => byte(WHAT).map(|it| Value::Integer(it.into())).parse(input),
        Type::SmallInt => {
            field(WHAT).map(|it| Value::Integer(i16::from_le_bytes(it).into())).parse(input)
        }
        Type::Int => {
            field(WHAT).map(|it| Value::Integer(i32::from_le_bytes(it).into())).parse(input)
        }
        Type::BigInt => field(WHAT).map(|it| Value::Integer(i64::from_le_bytes(it))).parse(input),
        Type::Real => checked(field(WHAT).map(f32::from_le_bytes), |it| {
            finite(it.is_finite(), Value::Real(it))
        })(input),
        Type::Float => checked(field(WHAT).map(f64::from_le_bytes), |it| {
            finite(it.is_finite(), Value::Float(it))
        })(input),
        Type::SmallMoney => scalar::small_money.map(Value::Money).parse(input),
        // Money is stored as two halves, of which the upper one comes first.
        Type::Money => unsigned::<8>(WHAT)
            .map(|it| Value::Money(Money::from_ten_thousandths(it.rotate_left(32) as i64)))
            .parse(input),
        Type::Decimal(declared) => checked(scalar::decimal, |number| match declared {
            Some((_, scale)) if scale != number.scale() => {
                bail!(Malformed, "expected a decimal of scale {scale}, found {}", number.scale())
            }
            _ => within_precision(number).map(Value::Decimal),
        })(input),
        Type::Uuid => scalar::uuid.map(Value::Uuid).parse(input),
        Type::Date => scalar::date.map(Value::Date).parse(input),
        Type::Time(digits) => {
            scalar::time(input, precision).map(|(rest, at)| (rest, Value::Time(at, digits)))
        }
        Type::SmallDateTime => scalar::small_datetime.map(|at| Value::DateTime(at, 0)).parse(input),
        Type::DateTime => scalar::datetime.map(|at| Value::DateTime(at, 3)).parse(input),
        // A time past midnight is damage here, and must not move the date.
        Type::DateTime2(digits) => scalar::time(input, precision).and_then(|(rest, time)| {
            scalar::date.map(|day| Value::DateTime(day.with_time(time), digits)).parse(rest)
        }),
        Type::DateTimeOffset(digits) => scalar::time(input, precision)
            .and(scalar::datetimeoffset(input, precision))
            .map(|(rest, at)| (rest, Value::DateTimeOffset(at, digits))),
        _ => Ok((&[], Value::Binary(input))),
    }
}

fn variant(input: &[u8]) -> Bytes<'_, Stored<'_>> {
    let (after_count, (code, count)) =
        (byte("a variant's type"), byte("a variant's properties")).parse(input)?;
    let (rest, properties) = slice(count.into(), "a variant's properties")(after_count)?;
    let base_type = match (code, properties) {
        // The properties are the precision and scale that a decimal starts with.
        (0x6A | 0x6C, [_, _]) => {
            return scalar::decimal.map(|it| Stored::Value(Value::Decimal(it))).parse(after_count);
        }
        (0xA5 | 0xAD, [_, _]) => Type::Binary,
        (0xE7 | 0xEF, [_, _, _, _, _, _, _]) => return Ok((&[], Stored::Utf16(rest))),
        (0xA7 | 0xAF, &[ref collation @ .., _, _]) if collation.len() == 5 => {
            let page = collation
                .first_chunk()
                .and_then(|it| CodePage::from_number(collation::code_page(*it)));
            return Ok((&[], Stored::Narrow(rest, page.or(Some(CodePage::Ascii)))));
        }
        _ => variant::plain_type(code, properties).ok_or_else(|| {
            refuse(error!(
                Malformed,
                "expected a type that a sql_variant holds, found {code:02X} with {count} bytes of properties"
            ))
        })?,
    };
    // Here a time is stored at its own precision.
    let precision = properties.first().copied().unwrap_or(7);
    value(rest, base_type, precision).map(|(rest, it)| (rest, Stored::Value(it)))
}

/// The base type of a sql_variant, as T-SQL.
pub(crate) fn variant_type(bytes: &[u8]) -> Option<String> {
    let [code, count, rest @ ..] = bytes else { return None };
    let properties = rest.get(..usize::from(*count))?;
    // The properties of text and bytes end in the type's length.
    let length = properties.last_chunk().map_or(0, |length| u16::from_le_bytes(*length));
    variant::type_name(*code, properties, length)
}
