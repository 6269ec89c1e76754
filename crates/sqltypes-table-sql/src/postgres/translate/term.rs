//! A value's SQL, with the type that the server gives it.

use sqltypes::{Decoder, Format, Output, SqlType};
use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_core::text::{double_quoted, single_quoted, to_hex};
use sqltypes_core::{Type, Value};
use sqltypes_script::expressions::Constant;
use sqltypes_table_batch::times::{SpelledTime, TimeLosses};

use crate::postgres::collation::Collation;
use crate::postgres::columns::PostgresColumn;
use crate::postgres::types::{MAX_DIGITS, type_name};

#[derive(Clone)]
pub(in crate::postgres) struct Term {
    /// The SQL can stand as an operand with no more parentheses. Text has any padding that it has on
    /// the server.
    pub(in crate::postgres) sql: String,
    /// That of NULL is `Unknown`.
    pub(in crate::postgres) of: DeclaredType,
    /// Set for text that takes its collation from a column, or from COLLATE.
    pub(in crate::postgres) collation: Option<Collation>,
    /// Set for a shape that is always a point of this SRID.
    pub(in crate::postgres) point_srid: Option<i64>,
    pub(super) constant: Option<Constant>,
    /// A shorter way to text without the spaces at its end.
    trimmed: Option<String>,
}

pub(super) fn text_type(is_unicode: bool, length: Option<u32>) -> DeclaredType {
    DeclaredType::named(if is_unicode { "nvarchar" } else { "varchar" }, &[length], "")
}

impl Term {
    pub(super) fn new(sql: String, of: Type) -> Self {
        Self::typed(sql, DeclaredType::plain(of, ""))
    }

    pub(super) fn typed(sql: String, of: DeclaredType) -> Self {
        Self { sql, of, collation: None, point_srid: None, constant: None, trimmed: None }
    }

    /// A term that is made of others, whose collation it takes. The server refuses two that differ.
    pub(super) fn from_parts(sql: String, of: DeclaredType, parts: &[Self]) -> Option<Self> {
        let all = parts.iter().filter_map(|part| part.collation);
        let has_explicit = all.clone().any(|collation| collation.is_explicit);
        let mut collations = all.filter(|collation| collation.is_explicit == has_explicit);
        let collation = collations.next();
        collations
            .all(|other| Some(other) == collation)
            .then(|| Self { collation, ..Self::typed(sql, of) })
    }

    /// Text of any length that is made of other terms.
    pub(super) fn text_from(sql: String, parts: &[Self]) -> Option<Self> {
        Self::from_parts(sql, text_type(parts.iter().any(Self::is_unicode), None), parts)
    }

    pub(super) fn column(column: &PostgresColumn) -> Option<Self> {
        let of = column
            .server_type
            .clone()
            .filter(|of| !matches!(of.family, Family::Xml | Family::Json))?;
        let name = double_quoted(&column.name);
        let term = match (of.base, of.length.filter(|_| of.is_padded())) {
            (Type::Variant, _) => return None,
            // PostgreSQL drops the padding when it makes text of a `char`, and the server keeps it.
            (Type::Text, Some(length)) => Self {
                trimmed: Some(format!("{name}::text")),
                ..Self::typed(format!("rpad({name}::text, {length})"), of)
            },
            (Type::Text, None) if column.is_citext => Self::typed(format!("{name}::text"), of),
            _ => Self::typed(name, of),
        };
        Some(Self { collation: Some(column.collation).filter(|_| term.is_text()), ..term })
    }

    pub(super) fn constant(constant: Constant) -> Option<Self> {
        let of = match constant.value() {
            Value::Text(text) => {
                text_type(constant.is_unicode(), Some(text.encode_utf16().count().max(1) as u32))
            }
            _ => DeclaredType::plain(constant.base_type(), ""),
        };
        let sql = literal(constant.value(), &of)?;
        Some(Self { constant: Some(constant), ..Self::typed(sql, of) })
    }

    pub(super) fn collated(self, collation: Collation) -> Option<Self> {
        let collation = Some(Collation { is_explicit: true, ..collation });
        self.is_text().then_some(Self { collation, ..self })
    }

    pub(super) fn is_null(&self) -> bool {
        self.of.base == Type::Unknown
    }

    pub(super) fn is_text(&self) -> bool {
        self.of.base == Type::Text
    }

    pub(super) fn is_unicode(&self) -> bool {
        matches!(self.of.family, Family::NChar | Family::NVarChar)
    }

    pub(super) fn is_integer(&self) -> bool {
        matches!(self.of.base, Type::TinyInt | Type::SmallInt | Type::Int | Type::BigInt)
    }

    /// The term's value, if it is a constant whole number.
    pub(super) fn whole_number(&self) -> Option<i64> {
        match self.constant.as_ref()?.value() {
            Value::Integer(number) => Some(number),
            _ => None,
        }
    }

    /// The term's value, if it is constant text.
    pub(super) fn constant_text(&self) -> Option<&str> {
        match self.constant.as_ref()?.value() {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The term's text without the spaces at its end, which the server ignores when it compares or
    /// measures.
    pub(super) fn trimmed(&self) -> String {
        match (self.constant_text(), &self.trimmed) {
            (Some(text), _) => single_quoted(text.trim_end_matches(' ')),
            (None, Some(trimmed)) => trimmed.clone(),
            (None, None) => format!("rtrim({})", self.sql),
        }
    }

    /// `citext` would not ignore the padding of a `char`, so such a column does not get it.
    pub(super) fn unpadded_if(self, is_citext: bool) -> String {
        if is_citext && self.is_text() && self.of.is_padded() { self.trimmed() } else { self.sql }
    }
}

fn literal(value: Value<'_>, of: &DeclaredType) -> Option<String> {
    let typed = |text: &str| format!("{}::{}", single_quoted(text), type_name(of));
    Some(match (value, of.base) {
        (Value::Null | Value::Bit(_), _) => value.to_string(),
        (Value::Integer(_), Type::BigInt) => typed(&value.to_string()),
        (Value::Integer(_) | Value::Decimal(_) | Value::Money(_), _) => match value.to_string() {
            negative if negative.starts_with('-') => format!("({negative})"),
            digits => digits,
        },
        (Value::Text(text), _) if text.contains('\0') => return None,
        (Value::Text(text), _) => single_quoted(text),
        (Value::Binary(bytes), Type::Geometry) => decoded(bytes, SqlType::Geometry, Format::Ewkb)?,
        (Value::Binary(bytes), Type::Geography) => {
            decoded(bytes, SqlType::Geography, Format::Ewkb)?
        }
        (Value::Binary(bytes), Type::HierarchyId) => {
            decoded(bytes, SqlType::HierarchyId, Format::Ltree)?
        }
        (Value::Binary(bytes), _) => typed(&format!("\\x{}", to_hex(bytes))),
        // A seventh digit is cut off as in the rows, since rounding would take 9999 into the next year.
        (Value::Time(..) | Value::DateTime(..) | Value::DateTimeOffset(..), _) => {
            let text = value.to_string();
            let time = SpelledTime::new(&text).cut(MAX_DIGITS.into(), &mut TimeLosses::default());
            let point = if time.fraction.is_empty() { "" } else { "." };
            typed(&[time.whole, point, time.fraction, time.offset].concat())
        }
        _ => typed(&value.to_string()),
    })
}

/// A shape or a node as a literal, unless it would need a warning.
fn decoded(bytes: &[u8], sql_type: SqlType, format: Format) -> Option<String> {
    let mut decoder = Decoder::new(sql_type).format(format).ok()?;
    let converted = decoder.decode(bytes).ok().filter(|converted| converted.warnings.is_empty())?;
    match converted.output {
        Output::Binary(ewkb) => Some(format!("'{}'::geometry", to_hex(ewkb))),
        Output::Text(path) => Some(format!("{}::ltree", single_quoted(path))),
        _ => None,
    }
}
