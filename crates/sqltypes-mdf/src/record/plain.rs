//! The grammar of a record that is not compressed.
//!
//! ```text
//! record   := status(2), u16 end of fixed part, fixed part, [nulls], [variable]
//! nulls    := u16 column count, a bit for each            if status has 0x10
//! variable := u16 count, u16 end of each part, parts      if status has 0x20
//! sparse   := u16 5, u16 count, u16 id of each, u16 end of each, values
//! ```
//!
//! The top bit of a part's end says that it is a pointer, a back pointer or the sparse vector.

use nom::Parser;
use nom::combinator::cond;
use sqltypes_core::kit::parse::{byte, items, slice};
use sqltypes_core::{Result, bail, error};

use super::{RecordKind, Stored};
use crate::layout::{Field, code};
use crate::page::{Bytes, le_u16, parse};

const HAS_NULLS: u8 = 0x10;
const HAS_VARIABLE_PARTS: u8 = 0x20;
pub(super) const IS_POINTER: u16 = 0x8000;
const SPARSE_VECTOR: [u8; 2] = [5, 0];
const BACK_POINTER: [u8; 2] = [0, 4];

/// A list of u16 numbers.
pub(super) type Numbers<'a> = &'a [[u8; 2]];

pub(crate) struct PlainRecord<'a> {
    whole: &'a [u8],
    /// The record up to the end of its fixed part.
    fixed: &'a [u8],
    /// The column count and the null bits.
    nulls: Option<(u16, &'a [u8])>,
    ends: Numbers<'a>,
    /// Where the first variable part starts.
    parts_start: usize,
    sparse_vector: Option<&'a [u8]>,
}

/// A count, and that many u16 numbers.
#[inline]
pub(super) fn counted_numbers(input: &[u8]) -> Bytes<'_, Numbers<'_>> {
    let (rest, count) = le_u16("a count")(input)?;
    items(count.into(), 2, "a list of offsets").map(|bytes: &[u8]| bytes.as_chunks().0).parse(rest)
}

#[inline]
fn nulls(input: &[u8]) -> Bytes<'_, (u16, &[u8])> {
    let (rest, count) = le_u16("a column count")(input)?;
    slice(count.div_ceil(8).into(), "the null bits").map(|bits| (count, bits)).parse(rest)
}

#[inline]
fn record(whole: &[u8]) -> Bytes<'_, PlainRecord<'_>> {
    const WHAT: &str = "a record's header";
    let (_, (status, _, fixed_end)) = (byte(WHAT), byte(WHAT), le_u16(WHAT)).parse(whole)?;
    let (rest, (fixed, nulls, ends)) = (
        slice(fixed_end.max(4).into(), "a record's fixed part"),
        cond(status & HAS_NULLS != 0, nulls),
        cond(status & HAS_VARIABLE_PARTS != 0, counted_numbers),
    )
        .parse(whole)?;
    let (ends, parts_start) = (ends.unwrap_or_default(), whole.len() - rest.len());
    Ok((rest, PlainRecord { whole, fixed, nulls, ends, parts_start, sparse_vector: None }))
}

impl<'a> PlainRecord<'a> {
    #[inline]
    pub(crate) fn parse(
        bytes: &'a [u8],
        kind: RecordKind,
        has_sparse_columns: bool,
    ) -> Result<Self> {
        let mut record = parse(bytes, record)?;
        if kind == RecordKind::MovedRow && record.take_last_part(BACK_POINTER)?.is_none() {
            bail!(Malformed, "expected a back pointer in a row that has moved");
        }
        if has_sparse_columns {
            record.sparse_vector = record.take_last_part(SPARSE_VECTOR)?;
        }
        Ok(record)
    }

    /// The fixed part, after the record's header.
    pub(crate) fn fixed_part(&self) -> &'a [u8] {
        &self.fixed[4..]
    }

    /// Whether any of its values is stored elsewhere.
    #[inline]
    pub(crate) fn has_pointer(&self) -> bool {
        self.ends.iter().any(|end| u16::from_le_bytes(*end) & IS_POINTER != 0)
    }

    /// Takes off the last variable part, if it is no column's and starts with this mark.
    fn take_last_part(&mut self, mark: [u8; 2]) -> Result<Option<&'a [u8]>> {
        let Some((_, others)) = self.ends.split_last() else { return Ok(None) };
        match self.part(others.len())? {
            Stored::Pointer(part) if part.starts_with(&mark) => {
                self.ends = others;
                Ok(Some(part))
            }
            _ => Ok(None),
        }
    }

    #[inline(always)]
    fn part(&self, place: usize) -> Result<Stored<'a>> {
        let end_of = |place: usize| self.ends.get(place).map(|end| u16::from_le_bytes(*end));
        // The server leaves out the empty parts at a record's end.
        let Some(end) = end_of(place) else { return Ok(Stored::Plain(&[])) };
        let start = place
            .checked_sub(1)
            .and_then(end_of)
            .map_or(self.parts_start, |end| usize::from(end & !IS_POINTER));
        match self.whole.get(start..usize::from(end & !IS_POINTER)) {
            Some(part) if end & IS_POINTER != 0 => Ok(Stored::Pointer(part)),
            Some(part) => Ok(Stored::Plain(part)),
            None => {
                bail!(Malformed, "expected the ends of a row's parts to rise and lie in its page")
            }
        }
    }

    #[inline(always)]
    pub(crate) fn cell(&self, field: &Field) -> Result<Stored<'a>> {
        if field.is_sparse {
            return self.sparse_cell(field);
        }
        if let (Some((count, bits)), Some(bit)) = (self.nulls, field.null_bit.checked_sub(1)) {
            if bit >= count {
                return Ok(Stored::Absent);
            }
            if bits[usize::from(bit / 8)] >> (bit % 8) & 1 == 1 {
                return Ok(Stored::Null);
            }
        }
        let Some(place) = field.place() else { return self.fixed_cell(field) };
        match self.part(place)? {
            // A decimal of variable length is a vardecimal.
            Stored::Plain(part) if matches!(field.type_code, code::DECIMAL | code::NUMERIC) => {
                Ok(Stored::Compressed(part))
            }
            other => Ok(other),
        }
    }

    #[inline(always)]
    fn fixed_cell(&self, field: &Field) -> Result<Stored<'a>> {
        let start = field.offset as usize;
        match self.fixed.get(start..start + usize::from(field.size)) {
            Some([shared]) if field.type_code == code::BIT => {
                Ok(Stored::Bit(shared >> (field.bit % 8) & 1 == 1))
            }
            Some(bytes) if start >= 4 => Ok(Stored::Plain(bytes)),
            _ => bail!(
                Malformed,
                "expected a value at byte {start} of a row whose fixed part has {}",
                self.fixed.len()
            ),
        }
    }

    fn sparse_cell(&self, field: &Field) -> Result<Stored<'a>> {
        let Some(vector) = self.sparse_vector else { return Ok(Stored::Null) };
        let ids = parse(&vector[2..], counted_numbers)?;
        let ends_start = 4 + 2 * ids.len();
        let ends =
            parse(&vector[ends_start..], items(ids.len() as u32, 2, "a sparse vector's offsets"))?;
        let is_it = |id: &[u8; 2]| i32::from(u16::from_le_bytes(*id)) == field.physical_id;
        let Some(place) = ids.iter().position(is_it) else { return Ok(Stored::Null) };
        let end_of = |place: usize| u16::from_le_bytes([ends[2 * place], ends[2 * place + 1]]);
        let start = place
            .checked_sub(1)
            .map_or(ends_start + ends.len(), |it| usize::from(end_of(it) & !IS_POINTER));
        let value = vector.get(start..usize::from(end_of(place) & !IS_POINTER));
        let value = value.ok_or_else(|| {
            error!(Malformed, "expected the ends of a sparse vector's values to rise")
        })?;
        Ok(if end_of(place) & IS_POINTER != 0 {
            Stored::Pointer(value)
        } else {
            Stored::Plain(value)
        })
    }
}
