//! The 42 atomic types.

use std::borrow::Cow;

use sqltypes_core::{Decimal, Money, Result};
use time::{Date, OffsetDateTime, PrimitiveDateTime, Time, UtcDateTime, UtcOffset};

use crate::model::token::Token;
use crate::{CodePageText, Name, Text};

/// An atomic value, with the type that its token gives it.
///
/// A `u8` beside a time is its precision: how many digits of a second are stored, from 0 to 7.
/// The writer refuses a value that its type would round or cannot reach.
///
/// ```
/// use sqltypes_binxml::Value;
///
/// // Typed columns store `xs:int` as a decimal.
/// let quantity = Value::XsdDecimal("3.00".parse()?);
/// assert_eq!((i64::try_from(quantity)?, quantity.to_text()?.as_str()), (3, "3"));
/// # Ok::<(), sqltypes_binxml::Error>(())
/// ```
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

    /// The text of one of the six text types.
    pub(crate) fn decoded(&self) -> Option<Result<Cow<'a, str>>> {
        self.unicode().map(Text::to_str).or_else(|| self.code_page_text().map(CodePageText::to_str))
    }

    pub(crate) fn is_text(&self) -> bool {
        self.unicode().is_some() || self.code_page_text().is_some()
    }

    pub(crate) fn is_white_space(&self) -> bool {
        self.unicode().is_some_and(Text::is_white_space)
    }

    pub(crate) fn token(&self) -> Token {
        match self {
            Self::Bit(_) => Token::BIT,
            Self::TinyInt(_) => Token::TINY_INT,
            Self::SmallInt(_) => Token::SMALL_INT,
            Self::Int(_) => Token::INT,
            Self::BigInt(_) => Token::BIG_INT,
            Self::Byte(_) => Token::BYTE,
            Self::UnsignedShort(_) => Token::UNSIGNED_SHORT,
            Self::UnsignedInt(_) => Token::UNSIGNED_INT,
            Self::UnsignedLong(_) => Token::UNSIGNED_LONG,
            Self::Boolean(_) => Token::BOOLEAN,
            Self::Real(_) => Token::REAL,
            Self::Float(_) => Token::FLOAT,
            Self::Money(_) => Token::MONEY,
            Self::SmallMoney(_) => Token::SMALL_MONEY,
            Self::Decimal(_) => Token::DECIMAL,
            Self::Numeric(_) => Token::NUMERIC,
            Self::XsdDecimal(_) => Token::XSD_DECIMAL,
            Self::Uuid(_) => Token::UUID,
            Self::NChar(_) => Token::NCHAR,
            Self::NVarChar(_) => Token::NVAR_CHAR,
            Self::NText(_) => Token::NTEXT,
            Self::Char(_) => Token::CHAR,
            Self::VarChar(_) => Token::VAR_CHAR,
            Self::Text(_) => Token::TEXT,
            Self::Binary(_) => Token::BINARY,
            Self::VarBinary(_) => Token::VAR_BINARY,
            Self::Image(_) => Token::IMAGE,
            Self::Udt(_) => Token::UDT,
            Self::Base64(_) => Token::BASE64,
            Self::BinHex(_) => Token::BIN_HEX,
            Self::QName(_) => Token::QNAME,
            Self::DateTime(_) => Token::DATE_TIME,
            Self::SmallDateTime(_) => Token::SMALL_DATE_TIME,
            Self::XsdTime(_) => Token::XSD_TIME,
            Self::XsdDateTime(_) => Token::XSD_DATE_TIME,
            Self::XsdDate(..) => Token::XSD_DATE,
            Self::Date2(_) => Token::DATE2,
            Self::Time2(..) => Token::TIME2,
            Self::DateTime2(..) => Token::DATE_TIME2,
            Self::DateOffset(..) => Token::DATE_OFFSET,
            Self::TimeOffset(..) => Token::TIME_OFFSET,
            Self::DateTimeOffset(..) => Token::DATE_TIME_OFFSET,
        }
    }
}
