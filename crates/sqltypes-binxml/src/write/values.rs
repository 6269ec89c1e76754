//! A value's bytes.

use sqltypes_core::kit::parse::scalar::swap_uuid;
use sqltypes_core::{Decimal, Result, error};

use super::dates;
use crate::Value;

impl Value<'_> {
    /// Appends the bytes after the token and any count.
    pub(crate) fn encode(&self, out: &mut Vec<u8>) -> Result<()> {
        match *self {
            Self::Bit(byte) | Self::TinyInt(byte) => out.push(byte),
            Self::SmallInt(number) => out.extend(number.to_le_bytes()),
            Self::Int(number) => out.extend(number.to_le_bytes()),
            Self::BigInt(number) => out.extend(number.to_le_bytes()),
            Self::Byte(number) => out.extend(number.to_le_bytes()),
            Self::UnsignedShort(number) => out.extend(number.to_le_bytes()),
            Self::UnsignedInt(number) => out.extend(number.to_le_bytes()),
            Self::UnsignedLong(number) => out.extend(number.to_le_bytes()),
            Self::Boolean(truth) => out.push(truth.into()),
            Self::Real(number) => out.extend(number.to_le_bytes()),
            Self::Float(number) => out.extend(number.to_le_bytes()),
            Self::Money(money) => out.extend(money.ten_thousandths().to_le_bytes()),
            Self::SmallMoney(money) => {
                let count = i32::try_from(money.ten_thousandths());
                out.extend(
                    count
                        .map_err(|_| error!(OutOfRange, "{money} does not fit smallmoney"))?
                        .to_le_bytes(),
                );
            }
            Self::Decimal(number) | Self::Numeric(number) | Self::XsdDecimal(number) => {
                decimal(number, out)
            }
            Self::Uuid(bytes) => out.extend(swap_uuid(bytes)),
            Self::NChar(text) | Self::NVarChar(text) | Self::NText(text) => text.push_utf16(out),
            Self::Char(text) | Self::VarChar(text) | Self::Text(text) => {
                out.extend(text.code_page().to_le_bytes());
                out.extend(text.as_bytes());
            }
            Self::Binary(bytes)
            | Self::VarBinary(bytes)
            | Self::Image(bytes)
            | Self::Udt(bytes)
            | Self::Base64(bytes)
            | Self::BinHex(bytes) => out.extend(bytes),
            _ => dates::encode(self, out)?,
        }
        Ok(())
    }
}

/// Writes a decimal in the size that the server gives its precision, or in a larger one if the
/// digits need it.
fn decimal(number: Decimal, out: &mut Vec<u8>) {
    let usual: u32 = match number.precision() {
        ..=9 => 4,
        10..=19 => 8,
        20..=28 => 12,
        _ => 16,
    };
    let needed = (128 - number.magnitude().leading_zeros()).div_ceil(32) * 4;
    out.extend([number.precision(), number.scale(), u8::from(!number.is_negative())]);
    out.extend(&number.magnitude().to_le_bytes()[..usual.max(needed) as usize]);
}
