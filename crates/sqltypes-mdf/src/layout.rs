//! How one partition of a table is stored.

use sqltypes_core::temporal;

use crate::page::PageId;

/// The server's numbers for its types.
pub(crate) mod code {
    pub(crate) const DECIMAL: u8 = 106;
    pub(crate) const NUMERIC: u8 = 108;
    pub(crate) const BIT: u8 = 104;
    pub(crate) const VARBINARY: u8 = 165;
    pub(crate) const CLR: u8 = 240;
    pub(crate) const XML: u8 = 241;
    pub(crate) const JSON: u8 = 244;
}

/// A partition of a table or an index.
#[derive(Clone, Default)]
pub(crate) struct Rowset {
    pub(crate) id: i64,
    pub(crate) object: i32,
    pub(crate) is_clustered: bool,
    pub(crate) partition: i32,
    /// How many rows the catalog says it has.
    pub(crate) row_count: i64,
    /// 0 is none, 1 and 2 are row and page compression, and any other is a columnstore.
    pub(crate) compression: u8,
    /// Whether the catalog has an allocation unit for its rows.
    pub(crate) has_unit: bool,
    pub(crate) first_iam: Option<PageId>,
    pub(crate) first_page: Option<PageId>,
    /// Whether it has pages for large values or for rows that overflow.
    pub(crate) has_large_values: bool,
    pub(crate) fields: Vec<Field>,
}

/// Where a column is in the records of one rowset.
#[derive(Clone, Copy, Default)]
pub(crate) struct Field {
    pub(crate) column_id: i32,
    /// The number by which a sparse vector names it.
    pub(crate) physical_id: i32,
    pub(crate) type_code: u8,
    /// How many bytes it takes, if it is in the fixed part.
    pub(crate) size: u16,
    /// The column's offset in the record. A negative one counts the variable parts, from -1.
    pub(crate) offset: i16,
    /// The number of its null bit, from 1.
    pub(crate) null_bit: u16,
    /// For a `bit`, its place in the byte that it shares.
    pub(crate) bit: u8,
    pub(crate) is_sparse: bool,
    pub(crate) is_dropped: bool,
}

impl Field {
    /// The column's place among a record's variable parts, or among all the columns of a compressed
    /// one.
    #[inline]
    pub(crate) fn place(&self) -> Option<usize> {
        usize::try_from(-i32::from(self.offset) - 1).ok()
    }
}

/// How many bytes a value takes in a record's fixed part. `detail` is what the catalog has above a
/// type's number: a length, or a precision and a scale, or a time's scale.
pub(crate) fn fixed_size(type_code: u8, detail: u16) -> u16 {
    let [low, _] = detail.to_le_bytes();
    let time = || temporal::time_size(low).map_or(0, u16::from);
    match type_code {
        48 | code::BIT => 1,
        52 => 2,
        40 => 3,
        56 | 58 | 59 | 122 => 4,
        60 | 61 | 62 | 127 | 189 => 8,
        36 => 16,
        41 => time(),
        42 => time() + 3,
        43 => time() + 5,
        code::DECIMAL | code::NUMERIC => decimal_size(low & 0x7F),
        _ => detail,
    }
}

pub(crate) fn decimal_size(precision: u8) -> u16 {
    match precision {
        ..=9 => 5,
        10..=19 => 9,
        20..=28 => 13,
        _ => 17,
    }
}
