//! The types that a `sql_variant` holds, by the code and the properties that its bytes start with.

use alloc::format;
use alloc::string::String;

use crate::Type;
use crate::declared::name_of_type;

/// The type, unless it is a decimal, text or bytes.
pub fn plain_type(code: u8, properties: &[u8]) -> Option<Type> {
    Some(match (code, properties) {
        (0x32, []) => Type::Bit,
        (0x30, []) => Type::TinyInt,
        (0x34, []) => Type::SmallInt,
        (0x38, []) => Type::Int,
        (0x7F, []) => Type::BigInt,
        (0x3B, []) => Type::Real,
        (0x3E, []) => Type::Float,
        (0x7A, []) => Type::SmallMoney,
        (0x3C, []) => Type::Money,
        (0x3A, []) => Type::SmallDateTime,
        (0x3D, []) => Type::DateTime,
        (0x24, []) => Type::Uuid,
        (0x28, []) => Type::Date,
        (0x29, &[digits @ ..=7]) => Type::Time(digits),
        (0x2A, &[digits @ ..=7]) => Type::DateTime2(digits),
        (0x2B, &[digits @ ..=7]) => Type::DateTimeOffset(digits),
        _ => return None,
    })
}

/// The type as T-SQL. `bytes` is how many a value of text or bytes may have.
pub fn type_name(code: u8, properties: &[u8], bytes: u16) -> Option<String> {
    let (name, length) = match (code, properties) {
        (0x6A, [precision, scale]) => return Some(format!("decimal({precision}, {scale})")),
        (0x6C, [precision, scale]) => return Some(format!("numeric({precision}, {scale})")),
        (0xA5, _) => ("varbinary", bytes),
        (0xAD, _) => ("binary", bytes),
        (0xA7, _) => ("varchar", bytes),
        (0xAF, _) => ("char", bytes),
        (0xE7, _) => ("nvarchar", bytes.min(8000) / 2),
        (0xEF, _) => ("nchar", bytes.min(8000) / 2),
        _ => return name_of_type(plain_type(code, properties)?),
    };
    Some(format!("{name}({})", length.clamp(1, 8000)))
}
