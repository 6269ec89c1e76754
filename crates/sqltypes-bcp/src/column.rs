//! Columns, their types, and how their fields lie in a row.

use std::fmt;

/// A column that has data in the rows.
#[derive(Clone, Debug)]
pub struct Column {
    pub(crate) name: String,
    pub(crate) column_type: Type,
    /// As T-SQL spells it.
    pub(crate) type_name: String,
}

impl Column {
    /// Its name, without brackets.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What its values are.
    pub fn column_type(&self) -> Type {
        self.column_type
    }
}

/// Its type as T-SQL spells it, such as `nvarchar(50)`. An alias is given as its base type.
impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.type_name)
    }
}

/// The type of a column. A number beside a time is how many digits of a second it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Type {
    /// `bit`
    Bit,
    /// `tinyint`
    TinyInt,
    /// `smallint`
    SmallInt,
    /// `int`
    Int,
    /// `bigint`
    BigInt,
    /// `real`
    Real,
    /// `float`
    Float,
    /// `smallmoney`
    SmallMoney,
    /// `money`
    Money,
    /// `decimal` or `numeric`, with the precision and scale unless a format file leaves them out.
    Decimal(Option<(u8, u8)>),
    /// `uniqueidentifier`
    Uuid,
    /// `date`
    Date,
    /// `time`
    Time(u8),
    /// `smalldatetime`
    SmallDateTime,
    /// `datetime`
    DateTime,
    /// `datetime2`
    DateTime2(u8),
    /// `datetimeoffset`
    DateTimeOffset(u8),
    /// Any type of text, `xml` and `json` among them.
    Text,
    /// Any type of bytes, `rowversion` and CLR types that the file does not name among them.
    Binary,
    /// `geometry`
    Geometry,
    /// `geography`
    Geography,
    /// `hierarchyid`
    HierarchyId,
    /// `sql_variant`, whose values each have a type of their own.
    Variant,
}

impl Type {
    /// The size of its values in native form, if they have one size.
    pub(crate) fn size(self) -> Option<u64> {
        Some(match self {
            Self::Bit | Self::TinyInt => 1,
            Self::SmallInt => 2,
            Self::Date => 3,
            Self::Int | Self::Real | Self::SmallMoney | Self::SmallDateTime => 4,
            Self::Time(_) => 5,
            Self::BigInt | Self::Float | Self::Money | Self::DateTime | Self::DateTime2(_) => 8,
            Self::DateTimeOffset(_) => 10,
            Self::Uuid => 16,
            Self::Decimal(_) => 19,
            _ => return None,
        })
    }
}

/// What a field's bytes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Native,
    Utf16,
    CodePage,
}

/// One field of a row.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// How many bytes give its size: 0, 1, 2, 4 or 8.
    pub(crate) prefix: u8,
    /// Its size if it has neither prefix nor terminator, and else the most that it may have.
    pub(crate) size: u64,
    pub(crate) terminator: Vec<u8>,
    pub(crate) storage: Storage,
    /// The column that it fills, unless it is dropped.
    pub(crate) column: Option<usize>,
}
