//! The tables of a BACPAC's model.xml. Nothing else of it is kept.

use std::collections::HashMap;
use std::io::Read;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag};
use nom::character::complete::char;
use nom::combinator::value;
use nom::multi::{fold_many0, separated_list1};
use nom::sequence::delimited;
use nom::{IResult, Parser};
use sqltypes_core::Result;
use sqltypes_core::internal::excerpt;

use crate::column::{Column, Field, Storage, Type};
use crate::table::Table;
use crate::xml::{self, Element, Step};

/// A column or an alias, as the model declares it. A property at its default is left out there.
#[derive(Clone, Default)]
struct Declared {
    name: String,
    /// Such as `[int]`, `[sys].[geography]` or `[dbo].[Alias]`.
    type_name: String,
    is_required: bool,
    is_max: bool,
    length: u16,
    precision: u8,
    scale: u8,
    is_encrypted: bool,
    /// Its kind, if no real file has shown how that is stored.
    unusual: Option<&'static str>,
}

/// What an open element is to us.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    Model,
    Table,
    Columns,
    /// A column, an alias, or the type specifier of one.
    Declared,
    TypeReference,
    Other,
}

#[derive(Default)]
struct Model {
    tables: Vec<(String, Vec<Declared>, Option<String>)>,
    aliases: Vec<Declared>,
    /// The names of the user's own CLR types.
    clr_types: Vec<String>,
    is_in_alias: bool,
}

pub(crate) fn tables(source: impl Read) -> Result<Vec<Table>> {
    let (mut model, mut open) = (Model::default(), Vec::new());
    xml::walk(source, "model.xml", |step| match step {
        Step::Open(element) => {
            open.push(model.open(open.last().copied().unwrap_or(Within::Model), &element))
        }
        Step::Close => drop(open.pop()),
        Step::Text(_) => {}
    })?;
    let aliases = model.aliases.iter().map(|it| (it.name.as_str(), it)).collect();
    let table = |(name, columns, suspect): &(String, Vec<Declared>, Option<String>)| {
        let [schema, name] = last_parts(name);
        let mut table =
            Table { parts: Some(Vec::new()), suspect: suspect.clone(), ..Table::new(schema, name) };
        columns
            .iter()
            .for_each(|column| add_column(&mut table, column, &aliases, &model.clr_types));
        table
    };
    Ok(model.tables.iter().map(table).collect())
}

impl Model {
    fn open(&mut self, within: Within, element: &Element<'_>) -> Within {
        if within == Within::Other {
            return within;
        }
        let (name, kind) =
            (element.get("Name").unwrap_or_default(), element.get("Type").unwrap_or_default());
        match within {
            _ if element.is("Entry") || element.is("DataSchemaModel") || element.is("Model") => {
                within
            }
            Within::Model => self.open_object(name, &kind),
            Within::Table if element.is("Relationship") && name == "Columns" => Within::Columns,
            Within::Columns => self.open_column(name, &kind),
            Within::Declared | Within::TypeReference => {
                self.describe(within, element, name).unwrap_or(Within::Other)
            }
            _ => Within::Other,
        }
    }

    fn open_object(&mut self, name: String, kind: &str) -> Within {
        self.is_in_alias = kind == "SqlUserDefinedDataType";
        match kind {
            "SqlTable" => self.tables.push((name, Vec::new(), None)),
            "SqlUserDefinedDataType" => self.aliases.push(Declared { name, ..Declared::default() }),
            "SqlUserDefinedType" => self.clr_types.push(name),
            _ => {}
        }
        match kind {
            "SqlTable" => Within::Table,
            _ if self.is_in_alias => Within::Declared,
            _ => Within::Other,
        }
    }

    fn open_column(&mut self, name: String, kind: &str) -> Within {
        let ([_, name], Some((_, columns, suspect))) = (last_parts(&name), self.tables.last_mut())
        else {
            return Within::Other;
        };
        match kind {
            "SqlSimpleColumn" => {
                columns.push(Declared { name, ..Declared::default() });
                return Within::Declared;
            }
            "SqlComputedColumn" => {}
            _ => *suspect = Some(format!("the column {}, a {kind:.40}", excerpt(&name))),
        }
        Within::Other
    }

    fn describe(&mut self, within: Within, element: &Element<'_>, name: String) -> Option<Within> {
        let declared = if self.is_in_alias {
            self.aliases.last_mut()
        } else {
            self.tables.last_mut()?.1.last_mut()
        }?;
        let setting = element.get("Value").unwrap_or_default();
        match name.as_str() {
            _ if within == Within::TypeReference => declared.type_name = name,
            "" if element.is("Element") => return Some(Within::Declared),
            "TypeSpecifier" => return Some(Within::Declared),
            "Type" if element.is("Relationship") => return Some(Within::TypeReference),
            "IsNullable" => declared.is_required = setting == "False",
            "IsMax" => declared.is_max = setting == "True",
            "Length" => declared.length = setting.parse().ok()?,
            "Precision" => declared.precision = setting.parse().ok()?,
            "Scale" => declared.scale = setting.parse().ok()?,
            "EncryptionType" | "ColumnEncryptionKey" => declared.is_encrypted = true,
            "IsFileStream" => declared.unusual = Some("FILESTREAM"),
            "GraphType" => declared.unusual = Some("part of a graph"),
            "GeneratedAlwaysType" => declared.unusual = Some("generated"),
            _ => {}
        }
        None
    }
}

fn add_column(
    table: &mut Table,
    column: &Declared,
    aliases: &HashMap<&str, &Declared>,
    clr_types: &[String],
) {
    let base = aliases.get(column.type_name.as_str()).copied().unwrap_or(column);
    let [_, mut type_name] = last_parts(&base.type_name);
    let mut unusual = column.unusual;
    if clr_types.contains(&base.type_name) {
        (type_name, unusual) = ("udt".into(), Some("of a CLR type"));
    } else if column.is_encrypted {
        (type_name, unusual) = ("encrypted".into(), Some("encrypted"));
    } else if type_name == "json" {
        unusual = Some("json");
    }
    let name = excerpt(&column.name);
    let (column_type, prefix, size) =
        framing(&type_name, base, column.is_required).unwrap_or_else(|| {
            table.refusal = Some(format!(
                "the column {name} has the type {}, whose layout is not known",
                excerpt(&type_name)
            ));
            (Type::Binary, 8, 0)
        });
    table.suspect =
        table.suspect.take().or(unusual.map(|kind| format!("the column {name}, which is {kind}")));
    let storage = if column_type == Type::Text { Storage::Utf16 } else { Storage::Native };
    let size = column_type.size().unwrap_or(size);
    table.fields.push(Field {
        prefix,
        size,
        terminator: Vec::new(),
        storage,
        column: Some(table.columns.len()),
    });
    table.columns.push(Column {
        name: column.name.clone(),
        column_type,
        type_name: spelled(type_name, base, column_type),
    });
}

/// The type, the size of the prefix, and the greatest size of a type that has no one size.
fn framing(type_name: &str, declared: &Declared, is_required: bool) -> Option<(Type, u8, u64)> {
    const LARGE: u64 = i32::MAX as u64 * 2;
    let (length, digits) = (u64::from(declared.length.max(1)), declared.scale.min(7));
    let fixed = |column_type| (column_type, u8::from(!is_required), 0);
    Some(match type_name {
        "tinyint" => fixed(Type::TinyInt),
        "smallint" => fixed(Type::SmallInt),
        "int" => fixed(Type::Int),
        "bigint" => fixed(Type::BigInt),
        "real" => fixed(Type::Real),
        "float" => {
            fixed(if (1..=24).contains(&declared.precision) { Type::Real } else { Type::Float })
        }
        "smallmoney" => fixed(Type::SmallMoney),
        "money" => fixed(Type::Money),
        "date" => fixed(Type::Date),
        "time" => fixed(Type::Time(digits)),
        "datetime2" => fixed(Type::DateTime2(digits)),
        "datetimeoffset" => fixed(Type::DateTimeOffset(digits)),
        "datetime" => fixed(Type::DateTime),
        "smalldatetime" => fixed(Type::SmallDateTime),
        "bit" => (Type::Bit, 1, 0),
        "uniqueidentifier" => (Type::Uuid, 1, 0),
        "decimal" | "numeric" => {
            let precision = if declared.precision == 0 { 18 } else { declared.precision };
            (
                Type::Decimal(
                    (precision <= 38 && declared.scale <= precision)
                        .then_some((precision, declared.scale)),
                ),
                1,
                0,
            )
        }
        "varchar" | "nvarchar" if declared.is_max => (Type::Text, 8, LARGE),
        "varbinary" | "encrypted" if declared.is_max => (Type::Binary, 8, LARGE),
        "char" if is_required => (Type::Text, 0, 2 * length),
        "char" | "varchar" | "nchar" | "nvarchar" => (Type::Text, 2, 2 * length),
        "sysname" => (Type::Text, 2, 256),
        "binary" | "varbinary" => (Type::Binary, 2, length),
        "encrypted" => (Type::Binary, 2, 0xFFFE),
        "rowversion" | "timestamp" => (Type::Binary, 2, 8),
        "text" | "ntext" => (Type::Text, 4, LARGE),
        "image" => (Type::Binary, 4, LARGE),
        "sql_variant" => (Type::Variant, 4, 16_032),
        "xml" | "json" => (Type::Text, 8, LARGE),
        "udt" => (Type::Binary, 8, LARGE),
        "geometry" => (Type::Geometry, 8, LARGE),
        "geography" => (Type::Geography, 8, LARGE),
        "hierarchyid" => (Type::HierarchyId, 8, 892),
        _ => return None,
    })
}

fn spelled(name: String, declared: &Declared, column_type: Type) -> String {
    match column_type {
        _ if declared.is_max => format!("{name}(max)"),
        Type::Text | Type::Binary if declared.length > 0 => format!("{name}({})", declared.length),
        Type::Decimal(Some((precision, scale))) => format!("{name}({precision},{scale})"),
        Type::Time(digits) | Type::DateTime2(digits) | Type::DateTimeOffset(digits) => {
            format!("{name}({digits})")
        }
        _ => name,
    }
}

/// The last two parts of `[a].[b].[c]`, of which the first may be missing.
fn last_parts(name: &str) -> [String; 2] {
    let inside =
        fold_many0(alt((is_not("]"), value("]", tag("]]")))), String::new, |all, more| all + more);
    let parsed: IResult<_, _, ()> =
        separated_list1(char('.'), delimited(char('['), inside, char(']'))).parse(name);
    let mut parts = parsed.map_or_else(|_| vec![name.to_owned()], |(_, parts)| parts);
    let last = parts.pop().unwrap_or_default();
    [parts.pop().unwrap_or_default(), last]
}
