//! The 42 atomic types.

mod convert;
mod decode;
mod digits;
mod encode;
mod spell;
mod temporal;

use sqltypes_core::{Decimal, Money, Result};
use time::{Date, OffsetDateTime, PrimitiveDateTime, Time, UtcDateTime, UtcOffset};

pub(crate) use self::decode::decode;
pub(crate) use self::spell::base64;
pub(crate) use self::temporal::time_size;
use crate::stage::{Buffer, Stage};
use crate::{CodePageText, Name, Text, token};

/// An atomic value, with the type that its token gives it.
///
/// A `u8` beside a time is its precision: how many digits of a second are stored, from 0 to 7.
/// The writer refuses a value that its type would round or cannot reach.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// SQL-BIT, which should be 0 or 1.
    Bit(u8),
    /// SQL-TINYINT. Analysis Services means it as signed.
    TinyInt(u8),
    /// SQL-SMALLINT.
    SmallInt(i16),
    /// SQL-INT.
    Int(i32),
    /// SQL-BIGINT.
    BigInt(i64),
    /// XSD-BYTE. Analysis Services means it as unsigned.
    Byte(i8),
    /// XSD-UNSIGNEDSHORT.
    UnsignedShort(u16),
    /// XSD-UNSIGNEDINT.
    UnsignedInt(u32),
    /// XSD-UNSIGNEDLONG.
    UnsignedLong(u64),
    /// XSD-BOOLEAN.
    Boolean(bool),
    /// SQL-REAL.
    Real(f32),
    /// SQL-FLOAT.
    Float(f64),
    /// SQL-MONEY.
    Money(Money),
    /// SQL-SMALLMONEY.
    SmallMoney(Money),
    /// SQL-DECIMAL.
    Decimal(Decimal),
    /// SQL-NUMERIC.
    Numeric(Decimal),
    /// XSD-DECIMAL, which typed columns use for integers too. It prints without trailing zeros.
    XsdDecimal(Decimal),
    /// SQL-UUID, with its bytes in the order in which they print.
    Uuid([u8; 16]),
    /// SQL-NCHAR.
    NChar(Text<'a>),
    /// SQL-NVARCHAR, which is every value of an untyped column.
    NVarChar(Text<'a>),
    /// SQL-NTEXT.
    NText(Text<'a>),
    /// SQL-CHAR.
    Char(CodePageText<'a>),
    /// SQL-VARCHAR.
    VarChar(CodePageText<'a>),
    /// SQL-TEXT.
    Text(CodePageText<'a>),
    /// SQL-BINARY.
    Binary(&'a [u8]),
    /// SQL-VARBINARY.
    VarBinary(&'a [u8]),
    /// SQL-IMAGE.
    Image(&'a [u8]),
    /// SQL-UDT.
    Udt(&'a [u8]),
    /// XSD-BASE64.
    Base64(&'a [u8]),
    /// XSD-BINHEX, the one binary type that prints as hex.
    BinHex(&'a [u8]),
    /// XSD-QNAME.
    QName(Name<'a>),
    /// SQL-DATETIME, in steps of 1/300 s: its milliseconds end in 0, 3 or 7.
    DateTime(PrimitiveDateTime),
    /// SQL-SMALLDATETIME, in whole minutes from 1900 to 2079.
    SmallDateTime(PrimitiveDateTime),
    /// XSD-TIME, in UTC and whole milliseconds.
    XsdTime(Time),
    /// XSD-DATETIME, in whole milliseconds.
    XsdDateTime(UtcDateTime),
    /// XSD-DATE.
    XsdDate(Date, UtcOffset),
    /// XSD-DATE2; version 2 only, as are the five below.
    Date2(Date),
    /// XSD-TIME2.
    Time2(Time, u8),
    /// XSD-DATETIME2.
    DateTime2(PrimitiveDateTime, u8),
    /// XSD-DATEOFFSET.
    DateOffset(Date, UtcOffset),
    /// XSD-TIMEOFFSET, as local time.
    TimeOffset(Time, UtcOffset, u8),
    /// XSD-DATETIMEOFFSET.
    DateTimeOffset(OffsetDateTime, u8),
}

impl<'a> Value<'a> {
    /// The value as it reads in text XML, before escaping. Fails for text that does not decode.
    pub fn to_text(&self) -> Result<String> {
        let mut text = String::new();
        self.write_text(&mut text).map(|()| text)
    }

    /// Appends [`to_text`](Self::to_text) to `out`.
    pub fn write_text(&self, out: &mut String) -> Result<()> {
        let mut buffer = Buffer::new();
        let mut stage = Stage::new(out, &mut buffer);
        self.spell(&mut stage)?;
        stage.flush();
        Ok(())
    }

    #[inline]
    pub(crate) fn unicode(&self) -> Option<Text<'a>> {
        match *self {
            Self::NChar(text) | Self::NVarChar(text) | Self::NText(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn code_page_text(&self) -> Option<CodePageText<'a>> {
        match *self {
            Self::Char(text) | Self::VarChar(text) | Self::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn is_text(&self) -> bool {
        self.unicode().is_some() || self.code_page_text().is_some()
    }

    pub(crate) fn is_white_space(&self) -> bool {
        self.unicode().is_some_and(Text::is_white_space)
    }

    pub(crate) fn token(&self) -> u8 {
        match self {
            Self::Bit(_) => token::BIT,
            Self::TinyInt(_) => token::TINY_INT,
            Self::SmallInt(_) => token::SMALL_INT,
            Self::Int(_) => token::INT,
            Self::BigInt(_) => token::BIG_INT,
            Self::Byte(_) => token::BYTE,
            Self::UnsignedShort(_) => token::UNSIGNED_SHORT,
            Self::UnsignedInt(_) => token::UNSIGNED_INT,
            Self::UnsignedLong(_) => token::UNSIGNED_LONG,
            Self::Boolean(_) => token::BOOLEAN,
            Self::Real(_) => token::REAL,
            Self::Float(_) => token::FLOAT,
            Self::Money(_) => token::MONEY,
            Self::SmallMoney(_) => token::SMALL_MONEY,
            Self::Decimal(_) => token::DECIMAL,
            Self::Numeric(_) => token::NUMERIC,
            Self::XsdDecimal(_) => token::XSD_DECIMAL,
            Self::Uuid(_) => token::UUID,
            Self::NChar(_) => token::NCHAR,
            Self::NVarChar(_) => token::NVAR_CHAR,
            Self::NText(_) => token::NTEXT,
            Self::Char(_) => token::CHAR,
            Self::VarChar(_) => token::VAR_CHAR,
            Self::Text(_) => token::TEXT,
            Self::Binary(_) => token::BINARY,
            Self::VarBinary(_) => token::VAR_BINARY,
            Self::Image(_) => token::IMAGE,
            Self::Udt(_) => token::UDT,
            Self::Base64(_) => token::BASE64,
            Self::BinHex(_) => token::BIN_HEX,
            Self::QName(_) => token::QNAME,
            Self::DateTime(_) => token::DATE_TIME,
            Self::SmallDateTime(_) => token::SMALL_DATE_TIME,
            Self::XsdTime(_) => token::XSD_TIME,
            Self::XsdDateTime(_) => token::XSD_DATE_TIME,
            Self::XsdDate(..) => token::XSD_DATE,
            Self::Date2(_) => token::DATE2,
            Self::Time2(..) => token::TIME2,
            Self::DateTime2(..) => token::DATE_TIME2,
            Self::DateOffset(..) => token::DATE_OFFSET,
            Self::TimeOffset(..) => token::TIME_OFFSET,
            Self::DateTimeOffset(..) => token::DATE_TIME_OFFSET,
        }
    }
}

/// Between a stored GUID, whose first three groups are little-endian, and printing order.
fn swap_uuid(mut bytes: [u8; 16]) -> [u8; 16] {
    bytes[..4].reverse();
    bytes[4..6].reverse();
    bytes[6..8].reverse();
    bytes
}
