//! The PostgreSQL type for each of the server's.

use sqltypes_core::Type;
use sqltypes_core::declared::{DeclaredType, Family};

use super::columns::CopyContent;

/// PostgreSQL keeps microseconds.
pub(super) const MAX_DIGITS: u8 = 6;

/// The longest `varchar` that PostgreSQL has.
const MAX_LENGTH: u32 = 10_485_760;

/// The type that a value has in an expression.
pub(super) fn type_name(of: &DeclaredType) -> String {
    match of.base {
        Type::Text => "text".into(),
        Type::Geometry => "geometry".into(),
        Type::Geography => "geography".into(),
        Type::HierarchyId => "ltree".into(),
        _ => translated(of, true).0,
    }
}

/// `has_declared_sizes` is false where the sizes only describe the values that were seen.
pub(super) fn translated(of: &DeclaredType, has_declared_sizes: bool) -> (String, CopyContent) {
    let timed = |name: &str, digits: u8| {
        let digits = digits.min(MAX_DIGITS);
        (format!("{name}({digits})"), CopyContent::Time(digits.into()))
    };
    let name = match of.base {
        Type::Time(digits) => return timed("time", digits),
        Type::SmallDateTime => return timed("timestamp", 0),
        Type::DateTime => return timed("timestamp", 3),
        Type::DateTime2(digits) => return timed("timestamp", digits),
        Type::DateTimeOffset(digits) => return timed("timestamptz", digits),
        Type::Binary | Type::Geometry | Type::Geography | Type::HierarchyId => {
            return ("bytea".into(), CopyContent::Bytes);
        }
        Type::Date => return ("date".into(), CopyContent::Day),
        Type::Text => return text_type(of),
        Type::Decimal(Some((precision, scale))) if has_declared_sizes => {
            &format!("numeric({precision}, {scale})")
        }
        Type::Decimal(_) => "numeric",
        Type::Bit => "boolean",
        Type::TinyInt | Type::SmallInt => "smallint",
        Type::Int => "integer",
        Type::BigInt => "bigint",
        Type::Real => "real",
        Type::Float => "double precision",
        // PostgreSQL's own money has two decimals, and depends on the server's locale.
        Type::SmallMoney => "numeric(10, 4)",
        Type::Money => "numeric(19, 4)",
        Type::Uuid => "uuid",
        _ => "text",
    };
    (name.into(), CopyContent::Plain)
}

fn text_type(of: &DeclaredType) -> (String, CopyContent) {
    match (of.family, of.length.filter(|length| (1..=MAX_LENGTH).contains(length))) {
        (Family::Xml, _) => ("text".into(), CopyContent::Document("xml")),
        (Family::Json, _) => ("text".into(), CopyContent::Document("json")),
        (_, Some(length)) if of.is_padded() => (format!("char({length})"), CopyContent::Plain),
        (_, Some(length)) => (format!("varchar({length})"), CopyContent::Plain),
        (_, None) => ("text".into(), CopyContent::Plain),
    }
}
