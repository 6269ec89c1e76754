//! A column of a BACPAC's model: its type, and how its values are framed in the rows.

use std::collections::{HashMap, HashSet};

use sqltypes_core::Identity;
use sqltypes_core::declared::{Declared, DeclaredType, Family};
use sqltypes_core::message::excerpt;

use crate::Type;
use crate::field::{Field, Storage, native_size};
use crate::objects::{Object, last_part};
use crate::table::Table;

/// The most bytes of a `max` type, once its text is UTF-16.
const LARGE: u64 = i32::MAX as u64 * 2;

/// The types that the database defines, by the model's names for them.
pub(crate) struct UserTypes {
    pub(crate) aliases: HashMap<String, Object>,
    pub(crate) clr: HashSet<String>,
}

pub(crate) fn add_column(table: &mut Table, name: String, column: &Object, types: &UserTypes) {
    let no_specifier = Object::default();
    let specifier = column.children("TypeSpecifier").next().unwrap_or(&no_specifier);
    // An alias holds the sizes and the base type itself.
    let sized = types.aliases.get(type_reference(specifier)).unwrap_or(specifier);
    let is_clr = types.clr.contains(type_reference(sized));
    let is_encrypted = column.property("EncryptionType").is_some()
        || column.references("ColumnEncryptionKey").next().is_some();
    let type_name = match (is_clr, is_encrypted) {
        (true, _) => "udt".into(),
        (_, true) => "encrypted".into(),
        _ => last_part(type_reference(sized)),
    };
    let mut declared_type = declared_type(&type_name, sized);
    if declared_type.base == Type::Unknown {
        let name = excerpt(&name);
        let type_name = excerpt(&type_name);
        table.refusal =
            Some(format!("the column {name} has the type {type_name}, whose layout is not known"));
        declared_type.base = Type::Binary;
    }
    if let (None, Some(kind)) = (&table.suspect, unusual_kind(column, &type_name)) {
        table.suspect = Some(format!("the column {}, which is {kind}", excerpt(&name)));
    }
    let is_required = column.property("IsNullable") == Some("False");
    let (prefix, size) = framing(&type_name, &declared_type, is_required);
    let storage = if declared_type.base == Type::Text { Storage::Utf16 } else { Storage::Native };
    table.fields.push(Field::new(prefix, size, storage, Some(table.definition.columns.len())));
    let is_generated = declared_type.family == Family::RowVersion
        || column.property("GeneratedAlwaysType").is_some();
    let declared = Declared {
        name,
        declared_type,
        is_required,
        identity: identity(column),
        is_generated,
        collation: column.property("Collation").map(String::from),
        default: None,
    };
    table.definition.columns.push(declared.into());
}

fn type_reference(specifier: &Object) -> &str {
    specifier.references("Type").next().unwrap_or_default()
}

fn identity(column: &Object) -> Option<Identity> {
    let number = |name| column.property(name).and_then(|text| text.parse().ok()).unwrap_or(1);
    let identity = Identity::new(number("IdentitySeed"), number("IdentityIncrement"));
    column.is("IsIdentity").then_some(identity)
}

/// The kind of a column that no real file has shown the storage of.
fn unusual_kind(column: &Object, type_name: &str) -> Option<&'static str> {
    let has = |property| column.property(property).is_some();
    match type_name {
        "udt" => Some("of a CLR type"),
        "encrypted" => Some("encrypted"),
        "json" => Some("json"),
        _ if has("IsFileStream") => Some("FILESTREAM"),
        _ if has("GraphType") => Some("part of a graph"),
        _ if has("GeneratedAlwaysType") => Some("generated"),
        _ => None,
    }
}

fn declared_type(name: &str, sized: &Object) -> DeclaredType {
    let number = |property| sized.property(property).and_then(|text| text.parse::<u32>().ok());
    // The model leaves out a scale of 0, also for the times, whose default in T-SQL is 7.
    let scale = number("Scale").or(Some(0));
    let sizes = match name {
        _ if sized.is("IsMax") => vec![None],
        "decimal" | "numeric" => vec![number("Precision").or(Some(18)), scale],
        "time" | "datetime2" | "datetimeoffset" => vec![scale],
        "float" => return DeclaredType::named(name, &[number("Precision").or(Some(53))], name),
        _ => number("Length").map(Some).into_iter().collect(),
    };
    let listed: Vec<_> =
        sizes.iter().map(|size| size.map_or("max".into(), |it| it.to_string())).collect();
    let spelled =
        if sizes.is_empty() { name.into() } else { format!("{name}({})", listed.join(",")) };
    match name {
        "udt" => DeclaredType::named("varbinary", &[None], spelled),
        "encrypted" if sized.is("IsMax") => DeclaredType::named("varbinary", &[None], spelled),
        "encrypted" => DeclaredType::named("varbinary", &[Some(0xFFFE)], spelled),
        _ => DeclaredType::named(name, &sizes, spelled),
    }
}

/// The size of a value's prefix, and the most bytes that a value may have.
fn framing(type_name: &str, declared: &DeclaredType, is_required: bool) -> (u8, u64) {
    if let Some(size) = native_size(declared.base) {
        let always_has_prefix = matches!(declared.base, Type::Bit | Type::Uuid | Type::Decimal(_));
        return (u8::from(always_has_prefix || !is_required), size);
    }
    match (declared.base, declared.length.map(u64::from)) {
        (Type::Text, Some(length)) if declared.family == Family::Char && is_required => {
            (0, 2 * length)
        }
        (Type::Text, Some(length)) => (2, 2 * length),
        (Type::Binary, Some(length)) => (2, length),
        (Type::Variant, _) => (4, 16_032),
        (Type::HierarchyId, _) => (8, 892),
        _ if matches!(type_name, "text" | "ntext" | "image") => (4, LARGE),
        _ => (8, LARGE),
    }
}
