//! Made-up values that more than one check uses.

use sqltypes_binxml::{CodePageText, Money, Name, Value};
use time::macros::{date, datetime, offset, time, utc_datetime};

/// A value of each of the 42 types, with its token and its text.
pub fn every_type() -> Vec<(Value<'static>, u8, &'static str)> {
    let decimal = |text: &str| text.parse().expect("a decimal");
    let blob = &[0xFB, 0xFF][..];
    let cyrillic = CodePageText::new(1251, b"\xC6");
    let uuid = *b"\x00\x11\x22\x33\x44\x55\x66\x77\x88\x99\xAA\xBB\xCC\xDD\xEE\xFF";
    vec![
        (Value::SmallInt(-2), 0x01, "-2"),
        (Value::Int(i32::MIN), 0x02, "-2147483648"),
        (Value::Real(0.1), 0x03, "0.1"),
        (Value::Float(1.5e-7), 0x04, "1.5E-07"),
        (Value::Money(Money::from_ten_thousandths(-12_340)), 0x05, "-1.234"),
        (Value::Bit(1), 0x06, "1"),
        (Value::TinyInt(255), 0x07, "255"),
        (Value::BigInt(i64::MAX), 0x08, "9223372036854775807"),
        (Value::Uuid(uuid), 0x09, "00112233-4455-6677-8899-aabbccddeeff"),
        (Value::Decimal(decimal("-20.0030")), 0x0A, "-20.0030"),
        (
            Value::Numeric(decimal("9999999999999999999.9999999999999999999")),
            0x0B,
            "9999999999999999999.9999999999999999999",
        ),
        (Value::Binary(blob), 0x0C, "+/8="),
        (Value::Char(cyrillic), 0x0D, "Ж"),
        (Value::NChar("é".into()), 0x0E, "é"),
        (Value::VarBinary(blob), 0x0F, "+/8="),
        (Value::VarChar(cyrillic), 0x10, "Ж"),
        (Value::NVarChar("😀<".into()), 0x11, "😀&lt;"),
        (Value::DateTime(datetime!(1753-01-01 23:59:59.997)), 0x12, "1753-01-01T23:59:59.997"),
        (Value::SmallDateTime(datetime!(1985-06-15 12:30)), 0x13, "1985-06-15T12:30:00"),
        (Value::SmallMoney(Money::from_ten_thousandths(1000)), 0x14, "0.10"),
        (Value::Text(cyrillic), 0x16, "Ж"),
        (Value::Image(blob), 0x17, "+/8="),
        (Value::NText("x".into()), 0x18, "x"),
        (Value::Udt(blob), 0x1B, "+/8="),
        (Value::TimeOffset(time!(1:00:00.5), offset!(+2), 1), 0x7A, "01:00:00.5+02:00"),
        (
            Value::DateTimeOffset(datetime!(2020-03-01 2:00:00.25 +14), 3),
            0x7B,
            "2020-03-01T02:00:00.25+14:00",
        ),
        (Value::DateOffset(date!(2020 - 02 - 29), offset!(-5)), 0x7C, "2020-02-29-05:00"),
        (Value::DateOffset(date!(2020 - 02 - 29), offset!(+5:30)), 0x7C, "2020-02-29+05:30"),
        (Value::Time2(time!(23:59:59.999_999_9), 7), 0x7D, "23:59:59.9999999"),
        (Value::DateTime2(datetime!(0001-01-01 0:00), 0), 0x7E, "0001-01-01T00:00:00"),
        (Value::Date2(date!(9999 - 12 - 31)), 0x7F, "9999-12-31"),
        (Value::XsdTime(time!(1:02:03.4)), 0x81, "01:02:03.400Z"),
        (
            Value::XsdDateTime(utc_datetime!(-0001-12-31 1:02:03.04)),
            0x82,
            "-0001-12-31T01:02:03.040Z",
        ),
        (Value::XsdDate(date!(2003 - 11 - 09), offset!(-4:30)), 0x83, "2003-11-09-04:30"),
        (Value::BinHex(blob), 0x84, "FBFF"),
        (Value::Base64(blob), 0x85, "+/8="),
        (Value::Boolean(true), 0x86, "true"),
        (Value::XsdDecimal(decimal("3.1400")), 0x87, "3.14"),
        (Value::Byte(-1), 0x88, "-1"),
        (Value::UnsignedShort(u16::MAX), 0x89, "65535"),
        (Value::UnsignedInt(u32::MAX), 0x8A, "4294967295"),
        (Value::UnsignedLong(u64::MAX), 0x8B, "18446744073709551615"),
        (Value::QName(Name::qualified("u", "p", "x")), 0x8C, "p:x"),
    ]
}
