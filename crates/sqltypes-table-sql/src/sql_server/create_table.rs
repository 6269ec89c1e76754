//! CREATE TABLE for SQL Server.

use sqltypes::Result;
use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_core::{Identity, KeyKind, Type};
use sqltypes_table_batch::database::declared::{identity_of, key_columns, key_in_words, type_of};
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::{OutputColumn, Schema};
use sqltypes_table_batch::table_name::TableName;

use super::names::{as_string, bracketed, joined};

/// The most bytes of a type that is not `max`.
const MAX_SHORT_BYTES: u32 = 8000;

pub(super) fn statements(name: &TableName, schema: &Schema, reporter: &Reporter) -> Result<String> {
    let mut sql = String::new();
    if let [owner, _] = &name.parts[..]
        && !owner.eq_ignore_ascii_case("dbo")
    {
        // CREATE SCHEMA must be alone in its batch.
        let create = as_string(&format!("CREATE SCHEMA {}", bracketed(owner)?));
        sql += &format!("IF SCHEMA_ID({}) IS NULL EXEC({create});\n", as_string(owner));
    }
    let mut lines: Vec<String> = schema.columns.iter().map(column_line).collect::<Result<_>>()?;
    lines.extend(key_lines(schema, reporter)?);
    Ok(sql
        + &format!(
            "CREATE TABLE {} (\n    {}\n);\n",
            joined(&name.parts, ".")?,
            lines.join(",\n    ")
        ))
}

fn column_line(column: &OutputColumn) -> Result<String> {
    let mut line = format!("{} {}", bracketed(column.field.name())?, type_name(&type_of(column)));
    match identity_of(column) {
        Some(Identity { seed, step, .. }) => line += &format!(" IDENTITY({seed}, {step}) NOT NULL"),
        None if column.is_required => line += " NOT NULL",
        None => line += " NULL",
    }
    Ok(line)
}

/// The keys get no names, since those of the source may be taken.
fn key_lines(schema: &Schema, reporter: &Reporter) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    let mut left_out = Vec::new();
    for key in &schema.table.definition.keys {
        let columns: Vec<_> = key_columns(schema, &key.columns)
            .into_iter()
            .flatten()
            .map(|it| &schema.columns[it])
            .collect();
        let fits_an_index = |column: &&OutputColumn| !is_max(&type_of(column));
        let word = match key.kind {
            KeyKind::Primary if columns.iter().all(|column| column.is_required) => {
                Some("PRIMARY KEY")
            }
            KeyKind::Unique => Some("UNIQUE"),
            _ => None,
        };
        match word.filter(|_| !columns.is_empty() && columns.iter().all(fits_an_index)) {
            Some(word) => lines.push(format!(
                "{word} ({})",
                joined(columns.iter().map(|it| it.field.name()), ", ")?
            )),
            None => left_out.push(key_in_words(key)),
        }
    }
    if !left_out.is_empty() {
        let text = "keys that need another table, or other columns, are left out";
        reporter.tell(
            &Notice::new(NoticeKind::LeftOut, text).listing(left_out).within(&schema.table.place),
        );
    }
    Ok(lines)
}

/// It is made from the type's parts, since its spelling in the input is a user's text.
fn type_name(of: &DeclaredType) -> String {
    let plain = match of.base {
        Type::Decimal(Some((precision, scale))) => return format!("decimal({precision}, {scale})"),
        Type::Time(digits) => return format!("time({digits})"),
        Type::DateTime2(digits) => return format!("datetime2({digits})"),
        Type::DateTimeOffset(digits) => return format!("datetimeoffset({digits})"),
        Type::Text | Type::Binary => return string_type_name(of),
        Type::Bit => "bit",
        Type::TinyInt => "tinyint",
        Type::SmallInt => "smallint",
        Type::Int => "int",
        Type::BigInt => "bigint",
        Type::Real => "real",
        Type::Float => "float",
        Type::SmallMoney => "smallmoney",
        Type::Money => "money",
        Type::Uuid => "uniqueidentifier",
        Type::Date => "date",
        Type::SmallDateTime => "smalldatetime",
        Type::DateTime => "datetime",
        Type::Geometry => "geometry",
        Type::Geography => "geography",
        Type::HierarchyId => "hierarchyid",
        Type::Variant => "sql_variant",
        // No one decimal holds every value whose sizes a format file leaves out.
        _ => "nvarchar(max)",
    };
    plain.into()
}

fn string_type_name(of: &DeclaredType) -> String {
    let (padded, varying) = match of.family {
        Family::Xml => return "xml".into(),
        Family::RowVersion => return "rowversion".into(),
        Family::Char | Family::VarChar => ("char", "varchar"),
        _ if of.base == Type::Binary => ("binary", "varbinary"),
        // Only the newest servers have the type json.
        _ => ("nchar", "nvarchar"),
    };
    match short_length(of) {
        Some(length) => format!("{}({length})", if of.is_padded() { padded } else { varying }),
        None => format!("{varying}(max)"),
    }
}

/// The length of a type of text or bytes, unless that is too long for any type but `max`.
fn short_length(of: &DeclaredType) -> Option<u32> {
    let is_narrow = of.base == Type::Binary || matches!(of.family, Family::Char | Family::VarChar);
    let most = if is_narrow { MAX_SHORT_BYTES } else { MAX_SHORT_BYTES / 2 };
    of.length.filter(|length| (1..=most).contains(length))
}

/// Whether the type is written with `(max)`, and so cannot be in a key.
fn is_max(of: &DeclaredType) -> bool {
    match of.base {
        Type::Text | Type::Binary => of.family != Family::Xml && short_length(of).is_none(),
        Type::Decimal(None) | Type::Unknown => true,
        _ => false,
    }
}
