//! CREATE TABLE for SQL Server.

use sqltypes::Result;
use sqltypes_core::declared::{DeclaredType, Family, name_of_type};
use sqltypes_core::{Enforcement, Identity, KeyKind, Type, bail};
use sqltypes_table_batch::database::declared::{
    KEYS_LEFT_OUT, identity_of, key_columns, key_in_words, type_of,
};
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::{OutputColumn, Schema};
use sqltypes_table_batch::table_name::TableName;

use super::names::{as_string, bracketed, joined};

const MAX_COLUMNS: usize = 1024;
/// The most bytes of a type that is not `max`.
const MAX_SHORT_BYTES: u32 = 8000;

pub(super) fn statements(name: &TableName, schema: &Schema, reporter: &Reporter) -> Result<String> {
    if schema.columns.len() > MAX_COLUMNS {
        let count = schema.columns.len();
        bail!(
            Limit,
            "a table in SQL Server has at most {MAX_COLUMNS} columns, and this one has {count}"
        );
    }
    let mut sql = String::new();
    if let [owner, _] = &name.parts[..]
        && !owner.eq_ignore_ascii_case("dbo")
    {
        // CREATE SCHEMA must be alone in its batch.
        let create = as_string(&format!("CREATE SCHEMA {}", bracketed(owner)?));
        sql += &format!("IF SCHEMA_ID({}) IS NULL EXEC({create});\n", as_string(owner));
    }
    let mut lines: Vec<String> =
        schema.columns.iter().map(|column| column_line(column, schema)).collect::<Result<_>>()?;
    lines.extend(key_lines(schema, reporter)?);
    Ok(sql
        + &format!(
            "CREATE TABLE {} (\n    {}\n);\n",
            joined(&name.parts, ".")?,
            lines.join(",\n    ")
        ))
}

fn column_line(column: &OutputColumn, schema: &Schema) -> Result<String> {
    let mut line = format!("{} {}", bracketed(column.field.name())?, type_name(&type_of(column)));
    // A collation's name cannot be quoted, so one with any other character is not written.
    let is_plain =
        |name: &&str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if let Some(collation) = collation_of(column, schema).filter(is_plain) {
        line += &format!(" COLLATE {collation}");
    }
    match identity_of(column) {
        Some(Identity { seed, step, .. }) => line += &format!(" IDENTITY({seed}, {step}) NOT NULL"),
        None if column.is_required => line += " NOT NULL",
        None => line += " NULL",
    }
    Ok(line)
}

/// A text column's own collation. One that is not Unicode needs its database's too, since that decides
/// which characters it can hold.
fn collation_of<'a>(column: &'a OutputColumn, schema: &'a Schema) -> Option<&'a str> {
    let declared = column.field.declared.as_ref().filter(|_| column.conversion.is_none())?;
    let own = declared.collation.as_deref();
    match declared.declared_type.family {
        Family::Char | Family::VarChar => {
            own.or(schema.table.definition.default_collation.as_deref())
        }
        Family::NChar | Family::NVarChar => own,
        _ => None,
    }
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
            _ if key.enforcement == Enforcement::Disabled => None,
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
        let text = KEYS_LEFT_OUT;
        reporter.tell(
            &Notice::new(NoticeKind::LeftOut, text).listing(left_out).within(&schema.table.place),
        );
    }
    Ok(lines)
}

/// The name is made from the type's parts, since its spelling in the input is a user's text.
fn type_name(of: &DeclaredType) -> String {
    match of.base {
        Type::Text | Type::Binary => string_type_name(of),
        // No one decimal holds every value whose sizes a format file leaves out.
        base => name_of_type(base).unwrap_or_else(|| "nvarchar(max)".into()),
    }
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
