//! Each column's type in a database, what changes on the way, and the keys that still hold.

use arrow_schema::{DataType, TimeUnit};
use sqltypes::{Format, SqlType};
use sqltypes_core::declared::DeclaredType;
use sqltypes_core::{Identity, Key, Type};

use crate::batch::field::Role;
use crate::notice::{Notice, NoticeKind};
use crate::reporter::Reporter;
use crate::schema::{Conversion, OutputColumn, Schema, TableFacts};
use crate::table_name::same_name;

/// The SQL Server type that holds a column's values, whatever form they come from.
pub fn type_of(column: &OutputColumn) -> DeclaredType {
    if let Some(conversion) = column.conversion {
        return converted_type(conversion);
    }
    match column.field.declared_type().filter(|declared| declared.base != Type::Unknown) {
        // Binary XML that is kept as it is stored is no xml to any database.
        Some(_) if column.field.sql_type() == Some(SqlType::Xml) => any_bytes(),
        Some(declared) => declared.clone(),
        None if column.field.role == Role::FeatureShape => named("json"),
        None => type_of_arrow(column.field.arrow.data_type()),
    }
}

fn named(name: &str) -> DeclaredType {
    DeclaredType::named(name, &[], name)
}

fn any_text() -> DeclaredType {
    DeclaredType::named("nvarchar", &[None], "nvarchar(max)")
}

fn any_bytes() -> DeclaredType {
    DeclaredType::named("varbinary", &[None], "varbinary(max)")
}

fn converted_type(conversion: Conversion) -> DeclaredType {
    match conversion.format {
        None => named(&conversion.sql_type.to_string()),
        Some(Format::Xml) => named("xml"),
        Some(Format::GeoJson) => named("json"),
        Some(Format::X | Format::Y) => named("float"),
        Some(Format::Srid | Format::Level) => named("int"),
        Some(format) if format.is_binary() => any_bytes(),
        Some(_) => any_text(),
    }
}

fn type_of_arrow(data_type: &DataType) -> DeclaredType {
    use DataType::*;
    let digits = |unit: &TimeUnit| match unit {
        TimeUnit::Second => 0,
        TimeUnit::Millisecond => 3,
        TimeUnit::Microsecond => 6,
        TimeUnit::Nanosecond => 7,
    };
    let base = match data_type {
        Boolean => Type::Bit,
        UInt8 => Type::TinyInt,
        Int8 | Int16 => Type::SmallInt,
        UInt16 | Int32 => Type::Int,
        UInt32 | Int64 => Type::BigInt,
        UInt64 => Type::Decimal(Some((20, 0))),
        Float16 | Float32 => Type::Real,
        Float64 => Type::Float,
        Decimal32(precision, scale @ 0..)
        | Decimal64(precision, scale @ 0..)
        | Decimal128(precision, scale @ 0..) => Type::Decimal(Some((*precision, *scale as u8))),
        Date32 => Type::Date,
        Date64 => Type::DateTime2(3),
        Time32(unit) | Time64(unit) => Type::Time(digits(unit)),
        Timestamp(unit, None) => Type::DateTime2(digits(unit)),
        Timestamp(unit, Some(_)) => Type::DateTimeOffset(digits(unit)),
        Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => return any_bytes(),
        Dictionary(_, values) => return type_of_arrow(values),
        nested if nested.is_nested() => return named("json"),
        _ => return any_text(),
    };
    DeclaredType::plain(base, "")
}

/// The column's identity, unless it is converted to something else.
pub fn identity_of(column: &OutputColumn) -> Option<Identity> {
    column.field.declared.as_ref()?.identity.filter(|_| column.conversion.is_none())
}

/// Tells of the names and the types that a table loses in another database.
#[derive(Clone, Copy)]
pub struct Changes<'a> {
    pub database: &'static str,
    pub table: &'a TableFacts,
    pub reporter: &'a Reporter,
}

impl Changes<'_> {
    /// `what` is a word such as `column`. Nothing is told if the two names are the same.
    pub fn tell_of_name(self, what: &str, old: &str, new: &str) {
        if old != new {
            let database = self.database;
            let text = format!(
                "the {what} {old:?} is named {new:?}, since {database} cannot take that name"
            );
            self.reporter.tell(&Notice::new(NoticeKind::LeftOut, text).within(&self.table.place));
        }
    }

    /// Tells of what a column's type loses in any database but SQL Server.
    pub fn tell_of_type(self, column: &OutputColumn) {
        let name = column.field.name();
        if type_of(column).base == Type::Variant {
            let text = "sql_variant becomes text, without each value's own type";
            self.reporter
                .tell(&self.table.about_column(name, Notice::new(NoticeKind::LeftOut, text)));
        }
    }
}

/// Whether two rows that differed in the column still do, so that it can be a part of a key.
pub fn tells_rows_apart(column: &OutputColumn) -> bool {
    matches!(column.format(), None | Some(Format::Path | Format::Ltree))
}

/// The output's column for each of these names, unless one is missing or no longer tells rows apart.
pub fn key_columns(schema: &Schema, names: &[String]) -> Option<Vec<usize>> {
    let find = |name: &String| {
        let exact = schema.names().position(|own| own == name);
        let column = exact.or_else(|| schema.names().position(|own| same_name(own, name)))?;
        tells_rows_apart(&schema.columns[column]).then_some(column)
    };
    names.iter().map(find).collect()
}

/// Such as `FK_Site` or `(Id, Name)`.
pub fn key_in_words(key: &Key) -> String {
    key.name.clone().unwrap_or_else(|| format!("({})", key.columns.join(", ")))
}

/// The note about the keys that a database does not get.
pub const KEYS_LEFT_OUT: &str =
    "keys that are disabled, or need another table or other columns, are left out";
