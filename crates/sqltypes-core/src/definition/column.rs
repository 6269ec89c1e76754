//! A table's columns and their types.

use alloc::string::String;
use core::fmt;

use crate::declared::{Declared, Family};

/// A column of a table. It prints as its type in T-SQL, such as `nvarchar(50)`; an alias is given as
/// its base type.
#[derive(Clone, Debug)]
pub struct Column(Declared);

impl Column {
    /// The column's name, without brackets.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What its values are.
    pub fn column_type(&self) -> Type {
        self.0.declared_type.base
    }

    /// How many characters or bytes a value may have, if its type sets a limit.
    pub fn max_length(&self) -> Option<u32> {
        self.0.declared_type.length
    }

    /// Whether it is `xml`. Its values are then text, but in a backup or a data file they are Binary XML.
    pub fn is_xml(&self) -> bool {
        self.0.declared_type.family == Family::Xml
    }

    /// Whether it takes NULL. That is assumed where the input does not say.
    pub fn is_nullable(&self) -> bool {
        !self.0.is_required
    }

    /// Whether the server numbers its rows.
    pub fn is_identity(&self) -> bool {
        self.0.identity.is_some()
    }

    /// How the server numbers its rows, if it does.
    pub fn identity(&self) -> Option<Identity> {
        self.0.identity
    }

    /// The name of the column's own collation. Without one, its text has the
    /// [database's](crate::Definition::default_collation).
    pub fn collation(&self) -> Option<&str> {
        self.0.collation.as_deref()
    }

    /// What a row gets that has no value for the column.
    pub fn default(&self) -> Option<&ColumnDefault> {
        self.0.default.as_ref()
    }
}

/// A column's `DEFAULT`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnDefault {
    /// The constraint's name, if it was given one.
    pub name: Option<String>,
    /// The expression, such as `(getdate())`.
    pub expression: String,
}

/// How an identity column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// The first value.
    pub seed: i128,
    /// What is added for each row.
    pub step: i128,
    /// The value for the next row, if the input says that the count has been set. Rows that have
    /// passed it move it on.
    pub next: Option<i128>,
}

impl Identity {
    /// `IDENTITY(seed, step)`.
    pub fn new(seed: i128, step: i128) -> Self {
        Self { seed, step, next: None }
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.declared_type.spelled)
    }
}

impl From<Declared> for Column {
    fn from(declared: Declared) -> Self {
        Self(declared)
    }
}

impl AsRef<Declared> for Column {
    fn as_ref(&self) -> &Declared {
        &self.0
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
    /// A type that the input does not declare, or an alias that it does not define.
    Unknown,
}
