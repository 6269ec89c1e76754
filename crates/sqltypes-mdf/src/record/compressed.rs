//! The grammar of row and page compression.
//!
//! ```text
//! record := status, count, 4-bit code of each column, hints, short values, [long]
//! code   := 0 NULL | 1 empty | 2..9 one to eight bytes | 10 long | 11 a bit that is 1 | 12 dictionary
//! long   := flags, u16 count, u16 end of each, hints, long values     if status has 0x20
//! hints  := (count - 1) / 30 bytes, which only speed up the server
//! page   := flags, u16, [u16 end of anchors], [u16 end of dictionary], [record], [dictionary]
//! ```

use nom::Parser;
use nom::combinator::cond;
use sqltypes_core::kit::parse::{byte, refuse_at, slice};
use sqltypes_core::{Result, bail, error};

use super::Stored;
use super::plain::{IS_POINTER, Numbers, counted_numbers};
use crate::page::{Bytes, HEADER_SIZE, Page, le_u16, parse};

const HAS_LONG_VALUES: u8 = 0x20;
const HAS_ANCHORS: u8 = 2;
const HAS_DICTIONARY: u8 = 4;
const COLUMNS_OF_A_HINT: usize = 30;

/// A column of a compressed record, before the page's data is applied.
#[derive(Clone, Copy)]
enum Entry<'a> {
    Null,
    One,
    Bytes(&'a [u8]),
    Pointer(&'a [u8]),
    InDictionary(u8),
}

pub(crate) struct CompressedRecord<'a> {
    entries: Vec<Entry<'a>>,
}

/// A number of one byte, or of two big-endian ones if the top bit is set.
fn small_number(input: &[u8]) -> Bytes<'_, usize> {
    match byte("a number")(input)? {
        (rest, small @ ..0x80) => Ok((rest, small.into())),
        (rest, high) => {
            byte("a number").map(|low| usize::from(high & 0x7F) << 8 | usize::from(low)).parse(rest)
        }
    }
}

pub(super) fn record(input: &[u8]) -> Bytes<'_, CompressedRecord<'_>> {
    let (rest, (status, count)) = (byte("a record's header"), small_number).parse(input)?;
    let hints = slice((count.saturating_sub(1) / COLUMNS_OF_A_HINT) as u64, "a record's hints");
    let (mut rest, (codes, _)) =
        (slice(count.div_ceil(2) as u64, "the columns' codes"), hints).parse(rest)?;
    let mut entries = Vec::with_capacity(count);
    let mut long_places = Vec::new();
    for place in 0..count {
        let entry;
        (rest, entry) = match codes[place / 2] >> (4 * (place % 2)) & 15 {
            0 => (rest, Entry::Null),
            code @ 1..=9 => {
                slice((code - 1).into(), "a short value").map(Entry::Bytes).parse(rest)?
            }
            10 => {
                long_places.push(place);
                (rest, Entry::Null)
            }
            11 => (rest, Entry::One),
            12 => byte("a number in the dictionary").map(Entry::InDictionary).parse(rest)?,
            code => {
                return Err(refuse_at(
                    rest,
                    error!(Malformed, "expected a column's code up to 12, found {code}"),
                ));
            }
        };
        entries.push(entry);
    }
    let long_region = (byte("the long values' flags"), counted_numbers, hints);
    let (rest, long_region) = cond(status & HAS_LONG_VALUES != 0, long_region).parse(rest)?;
    let ends = long_region.map_or(&[][..], |(_, ends, _)| ends);
    for (number, place) in long_places.into_iter().enumerate() {
        let Some((value, is_pointer)) = listed_value(rest, ends, 0, number) else {
            return Err(refuse_at(
                rest,
                error!(Malformed, "expected a long value for column {}", place + 1),
            ));
        };
        entries[place] = if is_pointer { Entry::Pointer(value) } else { Entry::Bytes(value) };
    }
    Ok((rest, CompressedRecord { entries }))
}

/// Gives one of the values whose ends in `data` are listed, and whether it is a pointer. The first
/// value is at `first_start`.
fn listed_value<'a>(
    data: &'a [u8],
    ends: Numbers<'_>,
    first_start: usize,
    number: usize,
) -> Option<(&'a [u8], bool)> {
    let end = u16::from_le_bytes(*ends.get(number)?);
    let start = number
        .checked_sub(1)
        .map_or(first_start, |it| (u16::from_le_bytes(ends[it]) & !IS_POINTER).into());
    Some((data.get(start..usize::from(end & !IS_POINTER))?, end & IS_POINTER != 0))
}

/// What the records of a compressed page have in common.
pub(crate) struct PageCompression<'a> {
    /// For each column, a value that its others may start like.
    anchors: Option<CompressedRecord<'a>>,
    /// The dictionary's bytes, and the ends of its entries.
    dictionary: Option<(&'a [u8], Numbers<'a>)>,
}

impl<'a> PageCompression<'a> {
    pub(super) fn of(page: &Page<'a>) -> Result<Option<Self>> {
        let has_it = page.header.has_compression_data;
        has_it.then(|| parse(&page.bytes[HEADER_SIZE..], page_compression)).transpose()
    }

    fn entry(&self, number: u8) -> Option<&'a [u8]> {
        let (bytes, ends) = self.dictionary?;
        listed_value(bytes, ends, 2 + 2 * ends.len(), number.into()).map(|(entry, _)| entry)
    }

    fn anchor(&self, place: usize) -> Option<&'a [u8]> {
        match self.anchors.as_ref()?.entries.get(place)? {
            Entry::Bytes(anchor) => Some(anchor),
            _ => None,
        }
    }
}

fn page_compression(whole: &[u8]) -> Bytes<'_, PageCompression<'_>> {
    const WHAT: &str = "a page's compression data";
    let (rest, (flags, _)) = (byte(WHAT), le_u16(WHAT)).parse(whole)?;
    let end_if = |flag: u8| cond(flags & flag != 0, le_u16(WHAT));
    let (mut rest, (anchors_end, dictionary_end)) =
        (end_if(HAS_ANCHORS), end_if(HAS_DICTIONARY)).parse(rest)?;
    let mut compression = PageCompression { anchors: None, dictionary: None };
    if let Some(end) = anchors_end {
        compression.anchors = Some(record(rest)?.1);
        (rest, _) = slice(end.into(), WHAT)(whole)?;
    }
    if dictionary_end.is_some() {
        compression.dictionary = Some((rest, counted_numbers(rest)?.1));
    }
    Ok((rest, compression))
}

impl<'a> CompressedRecord<'a> {
    pub(super) fn cell<'r>(
        &self,
        place: usize,
        page: Option<&PageCompression<'a>>,
        room: &'r mut Vec<u8>,
    ) -> Result<Stored<'r>>
    where
        'a: 'r,
    {
        let own = match self.entries.get(place) {
            None => return Ok(Stored::Absent),
            Some(Entry::Null) => return Ok(Stored::Null),
            Some(Entry::One) => return Ok(Stored::Bit(true)),
            Some(Entry::Pointer(pointer)) => return Ok(Stored::Pointer(pointer)),
            Some(Entry::Bytes(bytes)) => bytes,
            Some(Entry::InDictionary(number)) => page
                .and_then(|page| page.entry(*number))
                .ok_or_else(|| error!(Malformed, "the page's dictionary has no entry {number}"))?,
        };
        let Some(anchor) = page.and_then(|page| page.anchor(place)) else {
            return Ok(Stored::Compressed(own));
        };
        let Ok((rest, shared)) = small_number(own) else { return Ok(Stored::Compressed(anchor)) };
        let Some(start) = anchor.get(..shared) else {
            bail!(Malformed, "a value shares {shared} bytes with an anchor of {}", anchor.len());
        };
        room.clear();
        room.extend(start.iter().chain(rest));
        Ok(Stored::Compressed(room))
    }
}

/// The compressed bytes of each column of a loose record, with the compression data of its page. This
/// lets bytes that a server wrote be checked, where no whole file can be had.
///
/// # Errors
///
/// `Malformed`.
pub fn cells_of_compressed_record(
    bytes: &[u8],
    page: Option<&[u8]>,
) -> Result<Vec<Option<Vec<u8>>>> {
    let page = page.map(|page| parse(page, page_compression)).transpose()?;
    let record = parse(bytes, record)?;
    let cell = |place| match record.cell(place, page.as_ref(), &mut Vec::new())? {
        Stored::Compressed(bytes) => Ok(Some(bytes.to_vec())),
        Stored::Bit(truth) => Ok(Some(vec![truth.into()])),
        _ => Ok(None),
    };
    (0..record.entries.len()).map(cell).collect()
}
