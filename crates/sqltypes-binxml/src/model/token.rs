//! The bytes that open each token.

use std::fmt;

pub(crate) const SIGNATURE: [u8; 2] = [0xDF, 0xFF];
/// Code page 1200, the only encoding that a header may name.
pub(crate) const UTF_16: [u8; 2] = [0xB0, 0x04];

/// The first byte of another format, which `FOR XML` without `TYPE` sends over a linked server.
pub(crate) const FOR_XML_STREAM: u8 = 0x44;

/// The first byte of a token. It prints as two hex digits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Token(pub(crate) u8);

impl Token {
    pub(crate) const SMALL_INT: Self = Self(0x01);
    pub(crate) const INT: Self = Self(0x02);
    pub(crate) const REAL: Self = Self(0x03);
    pub(crate) const FLOAT: Self = Self(0x04);
    pub(crate) const MONEY: Self = Self(0x05);
    pub(crate) const BIT: Self = Self(0x06);
    pub(crate) const TINY_INT: Self = Self(0x07);
    pub(crate) const BIG_INT: Self = Self(0x08);
    pub(crate) const UUID: Self = Self(0x09);
    pub(crate) const DECIMAL: Self = Self(0x0A);
    pub(crate) const NUMERIC: Self = Self(0x0B);
    pub(crate) const BINARY: Self = Self(0x0C);
    pub(crate) const CHAR: Self = Self(0x0D);
    pub(crate) const NCHAR: Self = Self(0x0E);
    pub(crate) const VAR_BINARY: Self = Self(0x0F);
    pub(crate) const VAR_CHAR: Self = Self(0x10);
    pub(crate) const NVAR_CHAR: Self = Self(0x11);
    pub(crate) const DATE_TIME: Self = Self(0x12);
    pub(crate) const SMALL_DATE_TIME: Self = Self(0x13);
    pub(crate) const SMALL_MONEY: Self = Self(0x14);
    pub(crate) const TEXT: Self = Self(0x16);
    pub(crate) const IMAGE: Self = Self(0x17);
    pub(crate) const NTEXT: Self = Self(0x18);
    pub(crate) const UDT: Self = Self(0x1B);
    pub(crate) const TIME_OFFSET: Self = Self(0x7A);
    pub(crate) const DATE_TIME_OFFSET: Self = Self(0x7B);
    pub(crate) const DATE_OFFSET: Self = Self(0x7C);
    pub(crate) const TIME2: Self = Self(0x7D);
    pub(crate) const DATE_TIME2: Self = Self(0x7E);
    pub(crate) const DATE2: Self = Self(0x7F);
    pub(crate) const XSD_TIME: Self = Self(0x81);
    pub(crate) const XSD_DATE_TIME: Self = Self(0x82);
    pub(crate) const XSD_DATE: Self = Self(0x83);
    pub(crate) const BIN_HEX: Self = Self(0x84);
    pub(crate) const BASE64: Self = Self(0x85);
    pub(crate) const BOOLEAN: Self = Self(0x86);
    pub(crate) const XSD_DECIMAL: Self = Self(0x87);
    pub(crate) const BYTE: Self = Self(0x88);
    pub(crate) const UNSIGNED_SHORT: Self = Self(0x89);
    pub(crate) const UNSIGNED_INT: Self = Self(0x8A);
    pub(crate) const UNSIGNED_LONG: Self = Self(0x8B);
    pub(crate) const QNAME: Self = Self(0x8C);

    pub(crate) const FLUSH: Self = Self(0xE9);
    pub(crate) const EXTENSION: Self = Self(0xEA);
    pub(crate) const END_NEST: Self = Self(0xEB);
    pub(crate) const NEST: Self = Self(0xEC);
    /// Text XML in place. The specification leaves it out; Microsoft's reader and test files have it.
    pub(crate) const EMBEDDED_TEXT: Self = Self(0xED);
    pub(crate) const DEFINE_QNAME: Self = Self(0xEF);
    pub(crate) const DEFINE_NAME: Self = Self(0xF0);
    pub(crate) const END_CDATA: Self = Self(0xF1);
    pub(crate) const CDATA: Self = Self(0xF2);
    pub(crate) const COMMENT: Self = Self(0xF3);
    pub(crate) const PI: Self = Self(0xF4);
    pub(crate) const END_ATTRIBUTES: Self = Self(0xF5);
    pub(crate) const ATTRIBUTE: Self = Self(0xF6);
    pub(crate) const END_ELEMENT: Self = Self(0xF7);
    pub(crate) const ELEMENT: Self = Self(0xF8);
    pub(crate) const SUBSET: Self = Self(0xF9);
    pub(crate) const PUBLIC: Self = Self(0xFA);
    pub(crate) const SYSTEM: Self = Self(0xFB);
    pub(crate) const DOCTYPE: Self = Self(0xFC);
    pub(crate) const ENCODING: Self = Self(0xFD);
    pub(crate) const DECLARATION: Self = Self(0xFE);

    /// `None` unless it is an atomic value.
    #[inline]
    pub(crate) const fn payload(self) -> Option<Payload> {
        const TABLE: [Option<Payload>; 256] = {
            let mut table = [None; 256];
            let mut token = 0;
            while token < table.len() {
                table[token] = payload_of(Token(token as u8));
                token += 1;
            }
            table
        };
        TABLE[self.0 as usize]
    }

    #[inline]
    pub(crate) fn needs_version_2(self) -> bool {
        (Self::TIME_OFFSET.0..=Self::DATE2.0).contains(&self.0)
    }

    /// Whether it may stand anywhere, even among attributes.
    pub(crate) fn is_metadata(self) -> bool {
        matches!(self, Self::DEFINE_NAME | Self::DEFINE_QNAME | Self::EXTENSION | Self::FLUSH)
    }

    /// What the low two bits of an XSD time, date or date and time hold.
    pub(crate) fn xsd_tag(self) -> u64 {
        match self {
            Self::XSD_TIME => 0,
            Self::XSD_DATE => 1,
            _ => 2,
        }
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X}", self.0)
    }
}

/// XSD-DATE gives the zone this many values.
pub(crate) const XSD_ZONES: i64 = 29 * 60;
pub(crate) const XSD_FIRST_YEAR: i64 = -9999;

/// What follows an atomic value's token.
#[derive(Clone, Copy)]
pub(crate) enum Payload {
    Fixed(u8),
    /// A length in units of `unit` bytes, which may pass 31 bits if `long`, and then the data.
    Counted {
        unit: u8,
        long: bool,
    },
    /// A precision, a time whose size depends on it, and this many bytes more.
    Timed(u8),
    QName,
}

const fn payload_of(token: Token) -> Option<Payload> {
    use Payload::{Counted, Fixed, QName, Timed};
    Some(match token {
        Token::BIT | Token::TINY_INT | Token::BOOLEAN | Token::BYTE => Fixed(1),
        Token::SMALL_INT | Token::UNSIGNED_SHORT => Fixed(2),
        Token::DATE2 => Fixed(3),
        Token::INT
        | Token::REAL
        | Token::SMALL_MONEY
        | Token::SMALL_DATE_TIME
        | Token::UNSIGNED_INT => Fixed(4),
        Token::BIG_INT | Token::FLOAT | Token::MONEY | Token::DATE_TIME | Token::UNSIGNED_LONG => {
            Fixed(8)
        }
        Token::XSD_TIME | Token::XSD_DATE_TIME | Token::XSD_DATE => Fixed(8),
        Token::UUID => Fixed(16),
        Token::DECIMAL | Token::NUMERIC | Token::XSD_DECIMAL => Counted { unit: 1, long: false },
        Token::BINARY | Token::UDT | Token::BIN_HEX | Token::BASE64 | Token::CHAR => {
            Counted { unit: 1, long: false }
        }
        Token::VAR_BINARY | Token::IMAGE | Token::VAR_CHAR | Token::TEXT => {
            Counted { unit: 1, long: true }
        }
        Token::NCHAR => Counted { unit: 2, long: false },
        Token::NVAR_CHAR | Token::NTEXT => Counted { unit: 2, long: true },
        Token::TIME2 | Token::DATE_TIME2 => Timed(3),
        Token::TIME_OFFSET | Token::DATE_TIME_OFFSET | Token::DATE_OFFSET => Timed(5),
        Token::QNAME => QName,
        _ => return None,
    })
}
