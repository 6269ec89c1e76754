//! The bytes that open each token.

pub(crate) const SIGNATURE: [u8; 2] = [0xDF, 0xFF];
/// Code page 1200, the only encoding that a header may name.
pub(crate) const UTF_16: [u8; 2] = [0xB0, 0x04];

/// The first byte of another format, which `FOR XML` without `TYPE` sends over a linked server.
pub(crate) const FOR_XML_STREAM: u8 = 0x44;

pub(crate) const SMALL_INT: u8 = 0x01;
pub(crate) const INT: u8 = 0x02;
pub(crate) const REAL: u8 = 0x03;
pub(crate) const FLOAT: u8 = 0x04;
pub(crate) const MONEY: u8 = 0x05;
pub(crate) const BIT: u8 = 0x06;
pub(crate) const TINY_INT: u8 = 0x07;
pub(crate) const BIG_INT: u8 = 0x08;
pub(crate) const UUID: u8 = 0x09;
pub(crate) const DECIMAL: u8 = 0x0A;
pub(crate) const NUMERIC: u8 = 0x0B;
pub(crate) const BINARY: u8 = 0x0C;
pub(crate) const CHAR: u8 = 0x0D;
pub(crate) const NCHAR: u8 = 0x0E;
pub(crate) const VAR_BINARY: u8 = 0x0F;
pub(crate) const VAR_CHAR: u8 = 0x10;
pub(crate) const NVAR_CHAR: u8 = 0x11;
pub(crate) const DATE_TIME: u8 = 0x12;
pub(crate) const SMALL_DATE_TIME: u8 = 0x13;
pub(crate) const SMALL_MONEY: u8 = 0x14;
pub(crate) const TEXT: u8 = 0x16;
pub(crate) const IMAGE: u8 = 0x17;
pub(crate) const NTEXT: u8 = 0x18;
pub(crate) const UDT: u8 = 0x1B;
pub(crate) const TIME_OFFSET: u8 = 0x7A;
pub(crate) const DATE_TIME_OFFSET: u8 = 0x7B;
pub(crate) const DATE_OFFSET: u8 = 0x7C;
pub(crate) const TIME2: u8 = 0x7D;
pub(crate) const DATE_TIME2: u8 = 0x7E;
pub(crate) const DATE2: u8 = 0x7F;
pub(crate) const XSD_TIME: u8 = 0x81;
pub(crate) const XSD_DATE_TIME: u8 = 0x82;
pub(crate) const XSD_DATE: u8 = 0x83;
pub(crate) const BIN_HEX: u8 = 0x84;
pub(crate) const BASE64: u8 = 0x85;
pub(crate) const BOOLEAN: u8 = 0x86;
pub(crate) const XSD_DECIMAL: u8 = 0x87;
pub(crate) const BYTE: u8 = 0x88;
pub(crate) const UNSIGNED_SHORT: u8 = 0x89;
pub(crate) const UNSIGNED_INT: u8 = 0x8A;
pub(crate) const UNSIGNED_LONG: u8 = 0x8B;
pub(crate) const QNAME: u8 = 0x8C;

pub(crate) const FLUSH: u8 = 0xE9;
pub(crate) const EXTENSION: u8 = 0xEA;
pub(crate) const END_NEST: u8 = 0xEB;
pub(crate) const NEST: u8 = 0xEC;
/// Text XML in place. The specification leaves it out; Microsoft's reader and test files have it.
pub(crate) const EMBEDDED_TEXT: u8 = 0xED;
pub(crate) const DEFINE_QNAME: u8 = 0xEF;
pub(crate) const DEFINE_NAME: u8 = 0xF0;
pub(crate) const END_CDATA: u8 = 0xF1;
pub(crate) const CDATA: u8 = 0xF2;
pub(crate) const COMMENT: u8 = 0xF3;
pub(crate) const PI: u8 = 0xF4;
pub(crate) const END_ATTRIBUTES: u8 = 0xF5;
pub(crate) const ATTRIBUTE: u8 = 0xF6;
pub(crate) const END_ELEMENT: u8 = 0xF7;
pub(crate) const ELEMENT: u8 = 0xF8;
pub(crate) const SUBSET: u8 = 0xF9;
pub(crate) const PUBLIC: u8 = 0xFA;
pub(crate) const SYSTEM: u8 = 0xFB;
pub(crate) const DOCTYPE: u8 = 0xFC;
pub(crate) const ENCODING: u8 = 0xFD;
pub(crate) const DECLARATION: u8 = 0xFE;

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

/// `None` if the token is no atomic value.
#[inline(always)]
pub(crate) const fn payload(token: u8) -> Option<Payload> {
    const TABLE: [Option<Payload>; 256] = {
        let (mut table, mut token) = ([None; 256], 0);
        while token < table.len() {
            table[token] = payload_of(token as u8);
            token += 1;
        }
        table
    };
    TABLE[token as usize]
}

const fn payload_of(token: u8) -> Option<Payload> {
    use Payload::{Counted, Fixed, QName, Timed};
    Some(match token {
        BIT | TINY_INT | BOOLEAN | BYTE => Fixed(1),
        SMALL_INT | UNSIGNED_SHORT => Fixed(2),
        DATE2 => Fixed(3),
        INT | REAL | SMALL_MONEY | SMALL_DATE_TIME | UNSIGNED_INT => Fixed(4),
        BIG_INT | FLOAT | MONEY | DATE_TIME | UNSIGNED_LONG => Fixed(8),
        XSD_TIME | XSD_DATE_TIME | XSD_DATE => Fixed(8),
        UUID => Fixed(16),
        DECIMAL | NUMERIC | XSD_DECIMAL => Counted { unit: 1, long: false },
        BINARY | UDT | BIN_HEX | BASE64 | CHAR => Counted { unit: 1, long: false },
        VAR_BINARY | IMAGE | VAR_CHAR | TEXT => Counted { unit: 1, long: true },
        NCHAR => Counted { unit: 2, long: false },
        NVAR_CHAR | NTEXT => Counted { unit: 2, long: true },
        TIME2 | DATE_TIME2 => Timed(3),
        TIME_OFFSET | DATE_TIME_OFFSET | DATE_OFFSET => Timed(5),
        QNAME => QName,
        _ => return None,
    })
}

#[inline]
pub(crate) fn needs_version_2(token: u8) -> bool {
    (TIME_OFFSET..=DATE2).contains(&token)
}
