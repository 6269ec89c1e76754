//! All that a BACPAC, a format file or a script can say about a column.

use alloc::format;
use alloc::string::String;

use crate::{ColumnDefault, Identity, Type};

/// A column as its table declares it.
#[derive(Clone, Debug, Default)]
pub struct Declared {
    /// The column's name, without brackets.
    pub name: String,
    /// The column's type.
    pub declared_type: DeclaredType,
    /// Whether it is `NOT NULL`.
    pub is_required: bool,
    /// Set if the server numbers its rows.
    pub identity: Option<Identity>,
    /// Whether only the server may write it, as with `rowversion` and `GENERATED ALWAYS`.
    pub is_generated: bool,
    /// The collation that its definition names.
    pub collation: Option<String>,
    /// What a row gets that has no value for it.
    pub default: Option<ColumnDefault>,
}

/// A type with its sizes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeclaredType {
    /// What its values are.
    pub base: Type,
    /// Which type of text or bytes it is.
    pub family: Family,
    /// How many characters or bytes a value may have, unless there is no limit.
    pub length: Option<u32>,
    /// The type as the input spells it, for people.
    pub spelled: String,
}

/// What [`Type::Text`] and [`Type::Binary`] leave unsaid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Any type that is neither text nor bytes.
    Other,
    /// `char`
    Char,
    /// `varchar` and `text`
    VarChar,
    /// `nchar`
    NChar,
    /// `nvarchar`, `ntext` and `sysname`
    NVarChar,
    /// `xml`
    Xml,
    /// `json`
    Json,
    /// `binary`
    Binary,
    /// `varbinary` and `image`
    VarBinary,
    /// `rowversion`
    RowVersion,
}

impl Default for DeclaredType {
    fn default() -> Self {
        Self::plain(Type::Unknown, "")
    }
}

impl DeclaredType {
    /// A type with no length.
    pub fn plain(base: Type, spelled: impl Into<String>) -> Self {
        Self { base, family: Family::Other, length: None, spelled: spelled.into() }
    }

    /// The type with this name in lower case, and with these numbers after it. `max` is `None`. A name
    /// or a size that SQL Server does not have gives [`Type::Unknown`].
    pub fn named(name: &str, sizes: &[Option<u32>], spelled: impl Into<String>) -> Self {
        let Some((family, length)) = text_or_bytes(name, sizes) else {
            return Self::plain(scalar(name, sizes).unwrap_or(Type::Unknown), spelled);
        };
        let is_bytes = matches!(family, Family::Binary | Family::VarBinary | Family::RowVersion);
        let base = if is_bytes { Type::Binary } else { Type::Text };
        Self { base, family, length, spelled: spelled.into() }
    }

    /// Whether shorter values are padded to its length.
    pub fn is_padded(&self) -> bool {
        matches!(self.family, Family::Char | Family::NChar | Family::Binary)
    }
}

fn text_or_bytes(name: &str, sizes: &[Option<u32>]) -> Option<(Family, Option<u32>)> {
    // In a column's definition, a length that is left out is 1.
    let length = sizes.first().copied().unwrap_or(Some(1));
    Some(match name {
        "char" | "character" => (Family::Char, length),
        "varchar" | "char varying" | "character varying" => (Family::VarChar, length),
        "nchar" | "national char" | "national character" => (Family::NChar, length),
        "nvarchar" | "national char varying" | "national character varying" => {
            (Family::NVarChar, length)
        }
        "sysname" => (Family::NVarChar, Some(128)),
        "text" => (Family::VarChar, None),
        "ntext" | "national text" => (Family::NVarChar, None),
        "xml" => (Family::Xml, None),
        "json" => (Family::Json, None),
        "binary" => (Family::Binary, length),
        "varbinary" | "binary varying" => (Family::VarBinary, length),
        "image" => (Family::VarBinary, None),
        "rowversion" | "timestamp" => (Family::RowVersion, Some(8)),
        _ => return None,
    })
}

fn scalar(name: &str, sizes: &[Option<u32>]) -> Option<Type> {
    let size = |index: usize, default: u8| match sizes.get(index) {
        None => Some(default),
        Some(given) => u8::try_from((*given)?).ok(),
    };
    let digits = || size(0, 7).filter(|digits| *digits <= 7);
    Some(match name {
        "bit" => Type::Bit,
        "tinyint" => Type::TinyInt,
        "smallint" => Type::SmallInt,
        "int" | "integer" => Type::Int,
        "bigint" => Type::BigInt,
        "real" => Type::Real,
        "float" if size(0, 53)? <= 24 => Type::Real,
        "float" | "double precision" => Type::Float,
        "smallmoney" => Type::SmallMoney,
        "money" => Type::Money,
        "decimal" | "numeric" | "dec" => {
            let precision = size(0, 18).filter(|precision| (1..=38).contains(precision))?;
            let scale = size(1, 0).filter(|scale| *scale <= precision)?;
            Type::Decimal(Some((precision, scale)))
        }
        "uniqueidentifier" => Type::Uuid,
        "date" => Type::Date,
        "time" => Type::Time(digits()?),
        "smalldatetime" => Type::SmallDateTime,
        "datetime" => Type::DateTime,
        "datetime2" => Type::DateTime2(digits()?),
        "datetimeoffset" => Type::DateTimeOffset(digits()?),
        "geometry" => Type::Geometry,
        "geography" => Type::Geography,
        "hierarchyid" => Type::HierarchyId,
        "sql_variant" => Type::Variant,
        _ => return None,
    })
}

/// A type's name in T-SQL, unless it is text or bytes, or its sizes are not known.
pub fn name_of_type(of: Type) -> Option<String> {
    let plain = match of {
        Type::Decimal(Some((precision, scale))) => {
            return Some(format!("decimal({precision}, {scale})"));
        }
        Type::Time(digits) => return Some(format!("time({digits})")),
        Type::DateTime2(digits) => return Some(format!("datetime2({digits})")),
        Type::DateTimeOffset(digits) => return Some(format!("datetimeoffset({digits})")),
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
        _ => return None,
    };
    Some(plain.into())
}

/// How a sequence counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counting {
    /// The sequence's first number.
    pub start: i128,
    /// The number that comes next, which may be past the last. `None` if only a server knows.
    pub next: Option<i128>,
    /// What is added for each number.
    pub step: i128,
    /// The sequence's least number.
    pub least: i128,
    /// The sequence's greatest number.
    pub most: i128,
    /// Whether it starts over after its last number.
    pub cycles: bool,
}

/// The whole numbers that a sequence of this type can give.
pub fn range_of_sequence(of: Type) -> core::ops::RangeInclusive<i128> {
    match of {
        Type::TinyInt => 0..=u8::MAX.into(),
        Type::SmallInt => i16::MIN.into()..=i16::MAX.into(),
        Type::Int => i32::MIN.into()..=i32::MAX.into(),
        Type::Decimal(Some((precision, _))) => {
            let most = 10_i128.pow(precision.into()) - 1;
            -most..=most
        }
        _ => i64::MIN.into()..=i64::MAX.into(),
    }
}
