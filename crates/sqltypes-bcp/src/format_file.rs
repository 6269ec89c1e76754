//! bcp's format files, in both forms.
//!
//! ```text
//! plain = version count count*line
//! line  = position type prefix size terminator column name [collation]
//! ```
//!
//! The XML form has a RECORD of FIELDs in the file's order, and a ROW of COLUMNs in the table's.

use std::collections::HashMap;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till};
use nom::character::complete::{
    anychar, char, multispace0, none_of, space0, space1, u16 as small, u64 as large,
};
use nom::combinator::{eof, recognize};
use nom::multi::{count, many0_count};
use nom::sequence::{delimited, preceded, terminated};
use sqltypes_core::collation::code_page_named;
use sqltypes_core::declared::{Declared, DeclaredType, Family};
use sqltypes_core::kit::parse::{Fault, Parsed, checked, expect};
use sqltypes_core::message::excerpt;
use sqltypes_core::text::CodePage;
use sqltypes_core::{Result, bail, error};

use crate::field::{Field, Storage};
use crate::table::Table;
use crate::xml::{self, Element, Step};
use crate::{Column, Type};

/// A field, and the place and description of the column that it fills.
type Described = (Field, Option<(usize, Column)>);

impl Table {
    /// The table that a format file describes. The file may be XML or not.
    ///
    /// It does not say which type a `SQLUDT` is, so such a column is [`Type::Binary`].
    ///
    /// # Errors
    ///
    /// `Malformed`, `Syntax` or `Truncated` if the text is not a whole format file, and `Limit` if
    /// its XML is too large.
    pub fn from_format_file(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{FEFF}');
        let mut described = if text.trim_start().starts_with('<') {
            of_xml(text)?
        } else {
            plain(text).map_err(|fault| Fault::in_text(fault, text))?.1
        };
        let mut table = Self::new(String::new(), String::new());
        let mut filling: Vec<_> = described
            .iter_mut()
            .filter_map(|(field, column)| Some((column.take()?, field)))
            .collect();
        filling.sort_by_key(|((place, _), _)| *place);
        for ((_, column), field) in filling {
            field.column = Some(table.definition.columns.len());
            table.definition.columns.push(column);
        }
        if table.definition.columns.is_empty() {
            bail!(Malformed, "the format file has no column");
        }
        table.fields = described.into_iter().map(|(field, _)| field).collect();
        Ok(table)
    }
}

fn plain(input: &str) -> Parsed<&str, Vec<Described>> {
    let version =
        expect("a format file's version, such as 16.0", (multispace0, small, char('.'), small));
    let (input, fields) =
        preceded((version, multispace0), expect("the number of fields", small)).parse(input)?;
    let end = expect("the end of the format file", alt((eof, tag("\x1A"))));
    terminated(count(preceded(multispace0, line), fields.into()), (multispace0, end)).parse(input)
}

fn line(input: &str) -> Parsed<&str, Described> {
    let number = |what| expect(what, preceded(space1, large));
    let quoted = || {
        delimited(
            char('"'),
            recognize(many0_count(alt((preceded(char('\\'), anychar), none_of("\"\n"))))),
            char('"'),
        )
    };
    let parts = (
        preceded(
            expect("a field's position", small),
            expect("a field's type", preceded(space1, is_not(" \t\r\n"))),
        ),
        number("the size of a prefix"),
        number("the size of a field"),
        expect("a terminator in quotes", preceded(space1, quoted())),
        number("a column's number"),
        preceded(space0, take_till(|it| it == '\n')),
    );
    checked(
        parts,
        |(type_name, prefix, size, terminator, place, rest): (&str, _, _, _, u64, &str)| {
            let (name, collation) = name_and_collation(rest.trim_end());
            let column_type = column_type(type_name)?;
            let storage = match (column_type, type_name.to_ascii_uppercase().starts_with("SQLN")) {
                (Type::Text, true) => Storage::Utf16,
                (Type::Text, false) => Storage::CodePage,
                _ => Storage::Native,
            };
            let column = column(name, column_type, type_name);
            let field = with_collation(field(prefix, size, terminator, storage)?, collation);
            Ok((field, (place > 0).then_some((place as usize, column))))
        },
    )(input)
}

/// Splits the end of a line. Its last word is the collation, and the name before that may have spaces.
fn name_and_collation(text: &str) -> (&str, Option<&str>) {
    // A missing collation is written as `""`. Any other closing quote ends a name that stands alone.
    let ends_in_name = text.ends_with('"') && !text.ends_with("\"\"");
    let name = match text.rsplit_once([' ', '\t']) {
        Some((name, _)) if !ends_in_name => name.trim_end(),
        _ => text,
    };
    let name = name.trim_matches('"');
    let collation = if name == text { None } else { text.rsplit([' ', '\t']).next() };
    (name, collation)
}

fn with_collation(field: Field, collation: Option<&str>) -> Field {
    let number = collation.and_then(|name| code_page_named(name.trim_matches('"')));
    Field { code_page: number.and_then(CodePage::from_number), ..field }
}

fn column(name: &str, column_type: Type, type_name: &str) -> Column {
    let mut declared_type = DeclaredType::plain(column_type, type_name);
    declared_type.family = match column_type {
        Type::Text => Family::NVarChar,
        Type::Binary => Family::VarBinary,
        _ => Family::Other,
    };
    Declared { name: name.into(), declared_type, ..Declared::default() }.into()
}

fn field(prefix: u64, size: u64, terminator: &str, storage: Storage) -> Result<Field> {
    if ![0, 1, 2, 4, 8].contains(&prefix) {
        bail!(Malformed, "expected a prefix of 0, 1, 2, 4 or 8 bytes, found {prefix}");
    }
    let unescaped = |part: &str| {
        part.replace("\\t", "\t")
            .replace("\\r", "\r")
            .replace("\\n", "\n")
            .replace("\\0", "\0")
            .replace("\\\"", "\"")
    };
    let terminator =
        terminator.split("\\\\").map(unescaped).collect::<Vec<_>>().join("\\").into_bytes();
    // A stated maximum counts the column's bytes, and the file's encoding may need more than that.
    let size = if prefix == 0 {
        size
    } else if size == 0 {
        u64::MAX
    } else {
        size.saturating_mul(4)
    };
    Ok(Field { prefix: prefix as u8, size, terminator, storage, code_page: None, column: None })
}

fn column_type(name: &str) -> Result<Type> {
    let upper = name.to_ascii_uppercase();
    Ok(match upper.strip_prefix("SQL").unwrap_or(&upper) {
        "BIT" => Type::Bit,
        "TINYINT" => Type::TinyInt,
        "SMALLINT" => Type::SmallInt,
        "INT" => Type::Int,
        "BIGINT" => Type::BigInt,
        "FLT4" => Type::Real,
        "FLT8" => Type::Float,
        "MONEY4" => Type::SmallMoney,
        "MONEY" => Type::Money,
        "DECIMAL" | "NUMERIC" => Type::Decimal(None),
        "UNIQUEID" => Type::Uuid,
        "DATE" => Type::Date,
        "TIME" => Type::Time(7),
        "DATETIM4" => Type::SmallDateTime,
        "DATETIME" | "DATETIM8" => Type::DateTime,
        "DATETIME2" => Type::DateTime2(7),
        "DATETIMEOFFSET" => Type::DateTimeOffset(7),
        "VARIANT" => Type::Variant,
        "CHAR" | "VARYCHAR" | "TEXT" | "CHARLOB" | "NCHAR" | "NVARCHAR" | "NTEXT" => Type::Text,
        "BINARY" | "VARYBIN" | "IMAGE" | "UDT" => Type::Binary,
        _ => bail!(Malformed, "expected a type such as SQLINT, found {}", excerpt(name)),
    })
}

fn of_xml(text: &str) -> Result<Vec<Described>> {
    let mut fields = Vec::new();
    let mut places = HashMap::new();
    let mut columns = 0;
    let mut result = Ok(());
    xml::walk(text.as_bytes(), "the format file", |step| match step {
        Step::Open(element) if result.is_ok() && element.is("FIELD") => {
            places.insert(element.get("ID"), fields.len());
            let collation = element.get("COLLATION");
            result = xml_field(&element)
                .map(|field| fields.push((with_collation(field, collation.as_deref()), None)));
        }
        Step::Open(element) if result.is_ok() && element.is("COLUMN") => {
            columns += 1;
            result = match places.get(&element.get("SOURCE")).map(|&place| &mut fields[place]) {
                Some((field, slot @ None)) => {
                    xml_column(&element, field).map(|it| *slot = Some((columns, it)))
                }
                _ => Err(error!(
                    Malformed,
                    "expected COLUMN {columns} of the format file to have a FIELD of its own"
                )),
            };
        }
        _ => {}
    })?;
    result.map(|()| fields)
}

fn xml_field(element: &Element<'_>) -> Result<Field> {
    let kind = element.get("type").unwrap_or_default();
    let number = |name| element.get(name).and_then(|it| it.parse().ok());
    let storage =
        [("Native", Storage::Native), ("NChar", Storage::Utf16), ("Char", Storage::CodePage)];
    let framed =
        storage.into_iter().find_map(|(start, storage)| match kind.strip_prefix(start)? {
            "Fixed" => Some(field(0, number("LENGTH")?, "", storage)),
            "Prefix" => Some(field(
                number("PREFIX_LENGTH")?,
                number("MAX_LENGTH").unwrap_or(0),
                "",
                storage,
            )),
            "Term" => {
                Some(field(0, 0, &element.get("TERMINATOR").filter(|it| !it.is_empty())?, storage))
            }
            _ => None,
        });
    framed.ok_or_else(|| {
        error!(
            Malformed,
            "expected a FIELD with a known type and its length or terminator, found {}",
            excerpt(&kind)
        )
    })?
}

fn xml_column(element: &Element<'_>, field: &mut Field) -> Result<Column> {
    let is_native = field.storage == Storage::Native;
    let type_name = element
        .get("type")
        .unwrap_or_else(|| if is_native { "SQLBINARY" } else { "SQLNVARCHAR" }.into());
    let number = |name| element.get(name).and_then(|it| it.parse::<u8>().ok());
    let column_type = match column_type(&type_name)? {
        Type::Text if is_native => {
            field.storage =
                if type_name.starts_with("SQLN") { Storage::Utf16 } else { Storage::CodePage };
            Type::Text
        }
        Type::Decimal(_) if is_native => Type::Decimal(
            number("PRECISION")
                .zip(number("SCALE"))
                .filter(|&(digits, scale)| (1..=38).contains(&digits) && scale <= digits),
        ),
        native if is_native => native,
        // Digits become numbers, and all else stays the text that it is.
        Type::Bit => Type::Bit,
        Type::TinyInt | Type::SmallInt | Type::Int | Type::BigInt => Type::BigInt,
        Type::Real | Type::Float => Type::Float,
        _ => Type::Text,
    };
    Ok(column(&element.get("NAME").unwrap_or_default(), column_type, &type_name))
}
