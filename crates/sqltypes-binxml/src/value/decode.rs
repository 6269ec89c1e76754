//! A value from its token and its bytes.

use sqltypes_core::{Decimal, Money, Result, bail};

use super::{Value, swap_uuid, temporal};
use crate::origin::Origin;
use crate::{CodePageText, Text, token};

/// The value in the first `length` bytes of `padded`, which fit the token's `Payload`. A count is
/// not among them. QNames are the reader's business.
#[inline(always)]
pub(crate) fn decode(token: u8, padded: &[u8], length: usize, strict: bool) -> Result<Value<'_>> {
    let bytes = &padded[..length];
    let text = Text::utf16(padded, length);
    Ok(match token {
        token::BIT => Value::Bit(bytes[0]),
        token::TINY_INT => Value::TinyInt(bytes[0]),
        token::SMALL_INT => Value::SmallInt(i16::from_le_bytes(first(bytes))),
        token::INT => Value::Int(i32::from_le_bytes(first(bytes))),
        token::BIG_INT => Value::BigInt(i64::from_le_bytes(first(bytes))),
        token::BYTE => Value::Byte(bytes[0].cast_signed()),
        token::UNSIGNED_SHORT => Value::UnsignedShort(u16::from_le_bytes(first(bytes))),
        token::UNSIGNED_INT => Value::UnsignedInt(u32::from_le_bytes(first(bytes))),
        token::UNSIGNED_LONG => Value::UnsignedLong(u64::from_le_bytes(first(bytes))),
        token::BOOLEAN => Value::Boolean(bytes[0] != 0),
        token::REAL => Value::Real(f32::from_le_bytes(first(bytes))),
        token::FLOAT => Value::Float(f64::from_le_bytes(first(bytes))),
        token::MONEY => Value::Money(Money::from_ten_thousandths(i64::from_le_bytes(first(bytes)))),
        token::SMALL_MONEY => {
            Value::SmallMoney(Money::from_ten_thousandths(i32::from_le_bytes(first(bytes)).into()))
        }
        token::DECIMAL => Value::Decimal(decimal(bytes, strict)?),
        token::NUMERIC => Value::Numeric(decimal(bytes, strict)?),
        token::XSD_DECIMAL => Value::XsdDecimal(decimal(bytes, strict)?),
        token::UUID => Value::Uuid(swap_uuid(first(bytes))),
        token::NCHAR => Value::NChar(text),
        token::NVAR_CHAR => Value::NVarChar(text),
        token::NTEXT => Value::NText(text),
        token::CHAR => Value::Char(code_page_text(bytes)?),
        token::VAR_CHAR => Value::VarChar(code_page_text(bytes)?),
        token::TEXT => Value::Text(code_page_text(bytes)?),
        token::BINARY => Value::Binary(bytes),
        token::VAR_BINARY => Value::VarBinary(bytes),
        token::IMAGE => Value::Image(bytes),
        token::UDT => Value::Udt(bytes),
        token::BASE64 => Value::Base64(bytes),
        token::BIN_HEX => Value::BinHex(bytes),
        _ => temporal::decode(token, bytes, strict)?,
    })
}

#[inline(always)]
pub(super) fn first<const N: usize>(bytes: &[u8]) -> [u8; N] {
    *bytes.first_chunk().expect("the reader takes each token's size")
}

#[inline(always)]
fn decimal(bytes: &[u8], strict: bool) -> Result<Decimal> {
    let (&[precision, scale, sign, ref digits @ ..], 7 | 11 | 15 | 19) = (bytes, bytes.len())
    else {
        bail!(Malformed, "expected a decimal of 7, 11, 15 or 19 bytes, found {}", bytes.len());
    };
    if sign > 1 {
        bail!(Malformed, "expected a decimal's sign, 0 or 1, found {sign}");
    }
    let word = |index: usize| {
        digits.as_chunks().0.get(index).map_or(0, |word| u128::from(u32::from_le_bytes(*word)))
    };
    let magnitude = word(0) | word(1) << 32 | word(2) << 64 | word(3) << 96;
    let value = || Decimal::from_stored(sign == 0, magnitude, precision, scale);
    if strict {
        value()?.within_precision()?;
    }
    value()
}

fn code_page_text(bytes: &[u8]) -> Result<CodePageText<'_>> {
    match bytes.split_first_chunk() {
        Some((code_page, text)) => {
            let mut text = CodePageText::new(u32::from_le_bytes(*code_page), text);
            text.origin = Origin::DOCUMENT;
            Ok(text)
        }
        None => bail!(Malformed, "expected 4 bytes for a code page, found {}", bytes.len()),
    }
}
