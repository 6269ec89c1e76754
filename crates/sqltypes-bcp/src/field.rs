//! How the fields of a row lie in a native file.

use sqltypes_core::text::CodePage;

use crate::Type;

/// The size of a type's values in native form, if they have one size.
pub(crate) fn native_size(column_type: Type) -> Option<u64> {
    Some(match column_type {
        Type::Bit | Type::TinyInt => 1,
        Type::SmallInt => 2,
        Type::Date => 3,
        Type::Int | Type::Real | Type::SmallMoney | Type::SmallDateTime => 4,
        Type::Time(_) => 5,
        Type::BigInt | Type::Float | Type::Money | Type::DateTime | Type::DateTime2(_) => 8,
        Type::DateTimeOffset(_) => 10,
        Type::Uuid => 16,
        Type::Decimal(_) => 19,
        _ => return None,
    })
}

/// How a field's bytes spell its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Native,
    Utf16,
    CodePage,
}

/// A field of a row.
#[derive(Clone)]
pub(crate) struct Field {
    /// How many bytes before the field give its size. That is 0, 1, 2, 4 or 8.
    pub(crate) prefix: u8,
    /// A field with neither prefix nor terminator has exactly this size. Any other has at most this
    /// size.
    pub(crate) size: u64,
    pub(crate) terminator: Vec<u8>,
    pub(crate) storage: Storage,
    /// That of its collation, if a format file names one.
    pub(crate) code_page: Option<CodePage>,
    /// The column that it fills, unless it is dropped.
    pub(crate) column: Option<usize>,
}

impl Field {
    /// A field with no terminator.
    pub(crate) fn new(prefix: u8, size: u64, storage: Storage, column: Option<usize>) -> Self {
        Self { prefix, size, terminator: Vec::new(), storage, code_page: None, column }
    }
}
