//! A row's record, in either of its two layouts.

pub(crate) mod compressed;
mod plain;

use sqltypes_core::{Result, bail};

use self::compressed::{CompressedRecord, PageCompression};
pub(crate) use self::plain::PlainRecord;
use crate::layout::Field;
use crate::page::{Page, parse};

/// What a slot holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RecordKind {
    Row,
    /// A heap's row that has outgrown its first page.
    MovedRow,
    /// What such a row has left in its first place.
    Stub,
    /// A deleted row that has not been cleared away.
    Ghost,
}

impl RecordKind {
    /// The kind of the record that starts with this byte.
    #[inline]
    pub(crate) fn of(status: u8) -> Result<Self> {
        let is_compressed = status & 1 == 1;
        let kind = if is_compressed { status >> 2 & 7 } else { status >> 1 & 7 };
        Ok(match (is_compressed, kind) {
            (_, 0) => Self::Row,
            (false, 1) | (true, 4) => Self::MovedRow,
            (_, 2) => Self::Stub,
            (false, 5..=7) | (true, 1 | 3 | 5) => Self::Ghost,
            _ => bail!(Malformed, "expected a row, found a record that starts with {status:#04X}"),
        })
    }

    #[inline]
    pub(crate) fn is_row(self) -> bool {
        matches!(self, Self::Row | Self::MovedRow)
    }
}

/// What a record has for a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stored<'a> {
    Null,
    /// The column was added after the row was written.
    Absent,
    Bit(bool),
    Plain(&'a [u8]),
    /// The value in the shortened form of row compression.
    Compressed(&'a [u8]),
    /// Where a large value is.
    Pointer(&'a [u8]),
}

pub(crate) enum Record<'a> {
    Plain(PlainRecord<'a>),
    Compressed(CompressedRecord<'a>),
}

/// The records of one page.
pub(crate) struct Records<'a> {
    page: Page<'a>,
    compression: Option<PageCompression<'a>>,
    has_sparse_columns: bool,
}

impl<'a> Records<'a> {
    pub(crate) fn of(page: Page<'a>, has_sparse_columns: bool) -> Result<Self> {
        let compression = PageCompression::of(&page).map_err(|error| error.within(page.id()))?;
        Ok(Self { page, compression, has_sparse_columns })
    }

    /// The record of a slot, if that is a row.
    #[inline]
    pub(crate) fn row(&self, slot: u16) -> Result<Option<Record<'a>>> {
        let Some(bytes) = self.page.record(slot)? else { return Ok(None) };
        let parsed = RecordKind::of(bytes[0]).and_then(|kind| match kind {
            RecordKind::Stub | RecordKind::Ghost => Ok(None),
            _ if bytes[0] & 1 == 1 => {
                parse(bytes, compressed::record).map(Record::Compressed).map(Some)
            }
            _ => PlainRecord::parse(bytes, kind, self.has_sparse_columns)
                .map(Record::Plain)
                .map(Some),
        });
        parsed.map_err(|error| self.placed(error, slot))
    }

    /// `room` takes a value that has to be put together.
    #[inline(always)]
    pub(crate) fn cell<'r>(
        &self,
        record: &Record<'a>,
        field: &Field,
        room: &'r mut Vec<u8>,
    ) -> Result<Stored<'r>>
    where
        'a: 'r,
    {
        match record {
            Record::Plain(record) => record.cell(field),
            Record::Compressed(record) => match field.place() {
                Some(place) => record.cell(place, self.compression.as_ref(), room),
                None => bail!(
                    Malformed,
                    "the row is compressed, and the catalog says that its table is not"
                ),
            },
        }
    }

    #[cold]
    pub(crate) fn placed(&self, error: sqltypes_core::Error, slot: u16) -> sqltypes_core::Error {
        error.within(format_args!("{}, slot {slot}", self.page.id()))
    }
}
