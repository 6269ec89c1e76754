//! The grammar of a page.
//!
//! ```text
//! page    := header(96) records ... slots          8,192 bytes; slot i is a u16 at 8190 - 2i
//! header  := 1 @0, type @1, flags @4, previous @8, next @16, slot count @22, own pointer @32,
//!            LSN @40, checksum or torn bits @60
//! pointer := u32 page, u16 file                    all zero for none
//! LSN     := u32, u32, u16
//! ```

use std::fmt;

use nom::Parser;
use nom::sequence::preceded;
use sqltypes_core::kit::parse::{Fault, Parsed, byte, field, le_u32, slice};
use sqltypes_core::{Result, bail, error};

/// How many bytes a page has.
pub const PAGE_SIZE: usize = 8192;
/// How many bytes of it are its header.
pub const HEADER_SIZE: usize = 96;
/// How many extents one GAM, DCM or IAM page covers.
pub const EXTENTS_OF_A_MAP: u32 = 63_904;
/// How many pages one PFS page covers.
pub const PAGES_OF_A_PFS: u32 = 8088;

const SECTOR_SIZE: usize = 512;
const HAS_TORN_BITS: u16 = 0x100;
const HAS_CHECKSUM: u16 = 0x200;
const PROTECTION_OFFSET: usize = 60;

/// The types of page.
pub mod kind {
    /// A table's rows.
    pub const ROWS: u8 = 1;
    /// The upper levels of an index.
    pub const INDEX: u8 = 2;
    /// Pieces of several large values.
    pub const MIXED_TEXT: u8 = 3;
    /// Pieces of one large value.
    pub const TEXT_TREE: u8 = 4;
    /// Which extents are free.
    pub const GAM: u8 = 8;
    /// Which extents an allocation unit owns.
    pub const IAM: u8 = 10;
    /// Which pages are allocated.
    pub const PFS: u8 = 11;
    /// The database's own facts.
    pub const BOOT: u8 = 13;
    /// The first page of a file.
    pub const FILE_HEADER: u8 = 15;
    /// Which extents have changed since the last full backup.
    pub const DCM: u8 = 16;
}

/// What a parser of bytes gives.
pub type Bytes<'a, T> = Parsed<&'a [u8], T>;

/// A page's place in its database. It prints as the server's messages have it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PageId {
    /// The data file's number, from 1.
    pub file: u16,
    /// The page's number in that file, from 0.
    pub page: u32,
}

impl fmt::Display for PageId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "page ({}:{})", self.file, self.page)
    }
}

/// A place in the log. A later one is greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lsn(pub u32, pub u32, pub u16);

/// The fields of a page's header that we use.
#[derive(Clone, Copy, Debug)]
pub struct Header {
    /// The version is 1 in a page that has been written.
    pub version: u8,
    /// The kind of page, which is one of [`kind`].
    pub kind: u8,
    pub(crate) has_compression_data: bool,
    flags: u16,
    pub(crate) previous: Option<PageId>,
    pub(crate) next: Option<PageId>,
    pub(crate) slot_count: u16,
    /// The page that it says it is.
    pub id: Option<PageId>,
    pub(crate) lsn: Lsn,
    protection: u32,
}

/// A little-endian number of two bytes.
#[inline]
pub fn le_u16<'a>(what: &'static str) -> impl Fn(&'a [u8]) -> Bytes<'a, u16> + Copy {
    move |input| field(what)(input).map(|(rest, bytes)| (rest, u16::from_le_bytes(bytes)))
}

/// Runs a parser at an offset, and takes nothing, so that fields can be named by their offsets.
#[inline]
pub fn at<'a, T>(
    offset: usize,
    parser: impl Parser<&'a [u8], Output = T, Error = Fault>,
) -> impl Parser<&'a [u8], Output = T, Error = Fault> {
    nom::combinator::peek(preceded(slice(offset as u64, "a longer record"), parser))
}

/// Runs a parser on some bytes. Since those are all there, a lack of bytes is damage.
///
/// # Errors
///
/// `Malformed`, or the parser's own.
#[inline]
pub fn parse<'a, T>(
    bytes: &'a [u8],
    mut parser: impl Parser<&'a [u8], Output = T, Error = Fault>,
) -> Result<T> {
    match parser.parse(bytes) {
        Ok((_, value)) => Ok(value),
        Err(fault) => Err(as_damage(fault, bytes)),
    }
}

#[cold]
pub(crate) fn as_damage(fault: nom::Err<Fault>, bytes: &[u8]) -> sqltypes_core::Error {
    let error = Fault::in_bytes(fault, bytes).without_offset();
    match error.kind() {
        sqltypes_core::ErrorKind::Truncated => error.with_kind(sqltypes_core::ErrorKind::Malformed),
        _ => error,
    }
}

/// A pointer to a page, or none.
#[inline]
pub fn pointer(input: &[u8]) -> Bytes<'_, Option<PageId>> {
    (le_u32("a page's number"), le_u16("a file's number"))
        .map(|(page, file)| Some(PageId { file, page }).filter(|id| *id != PageId::default()))
        .parse(input)
}

/// A place in the log.
pub fn lsn(input: &[u8]) -> Bytes<'_, Lsn> {
    (le_u32("an LSN"), le_u32("an LSN"), le_u16("an LSN"))
        .map(|(a, b, c)| Lsn(a, b, c))
        .parse(input)
}

/// A page's header.
#[inline]
pub fn header(input: &[u8]) -> Bytes<'_, Header> {
    const WHAT: &str = "a page's header";
    let start = (at(0, byte(WHAT)), at(1, byte(WHAT)), at(2, byte(WHAT)), at(4, le_u16(WHAT)));
    let links = (at(8, pointer), at(16, pointer), at(22, le_u16(WHAT)), at(32, pointer));
    let (
        rest,
        ((version, kind, type_flags, flags), (previous, next, slot_count, id), lsn, protection),
    ) = (start, links, at(40, lsn), at(PROTECTION_OFFSET, le_u32(WHAT))).parse(input)?;
    let has_compression_data = type_flags & 0x80 != 0;
    Ok((
        rest,
        Header {
            version,
            kind,
            has_compression_data,
            flags,
            previous,
            next,
            slot_count,
            id,
            lsn,
            protection,
        },
    ))
}

/// A page's checksum. It takes the field that holds the checksum as zero.
pub fn checksum(page: &[u8; PAGE_SIZE]) -> u32 {
    let words_of = |bytes: &[u8]| {
        bytes.as_chunks::<4>().0.iter().fold(0, |sum, word| sum ^ u32::from_le_bytes(*word))
    };
    let sectors = page.as_chunks::<SECTOR_SIZE>().0.iter().zip((0..16).rev());
    let with_field =
        sectors.fold(0, |sum, (sector, turns)| sum ^ words_of(sector).rotate_left(turns));
    with_field ^ words_of(&page[PROTECTION_OFFSET..][..4]).rotate_left(15)
}

/// A page whose number and protection have been checked.
#[derive(Clone, Copy)]
pub struct Page<'a> {
    /// The page's header.
    pub header: Header,
    pub(crate) bytes: &'a [u8; PAGE_SIZE],
}

impl<'a> Page<'a> {
    /// Checks that the bytes are the page that was asked for, and puts back any torn-page bits.
    ///
    /// # Errors
    ///
    /// `Malformed`, naming the page.
    pub fn checked(bytes: &'a mut [u8; PAGE_SIZE], id: PageId) -> Result<Self> {
        let header = parse(bytes, header)?;
        let fault = match header.id {
            _ if header.version != 1 => Some("it has no page's header".into()),
            Some(found) if found != id => Some(format!("it calls itself {found}")),
            None => Some("it has no number".into()),
            _ if header.flags & HAS_CHECKSUM != 0 => {
                (checksum(bytes) != header.protection).then(|| "its checksum is wrong".into())
            }
            _ if header.flags & HAS_TORN_BITS != 0 => restore_torn_bits(bytes, header.protection),
            // A page that has lost only its flag still has its checksum.
            _ => has_lost_flag(bytes, header.protection)
                .then(|| "its header's flags are wrong".into()),
        };
        match fault {
            Some(fault) => bail!(Malformed, "{id} is damaged: {fault}"),
            None => Ok(Self { header, bytes }),
        }
    }

    /// A page that `checked` has passed before.
    pub(crate) fn again(bytes: &'a [u8; PAGE_SIZE]) -> Result<Self> {
        Ok(Self { header: parse(bytes, header)?, bytes })
    }

    /// Fails unless the page is of this kind, which `what` names.
    ///
    /// # Errors
    ///
    /// `Malformed`.
    pub fn of_kind(self, kind: u8, what: &str) -> Result<Self> {
        if self.header.kind != kind {
            bail!(
                Malformed,
                "expected {what} in {}, found one of type {}",
                self.id(),
                self.header.kind
            );
        }
        Ok(self)
    }

    pub(crate) fn id(&self) -> PageId {
        self.header.id.unwrap_or_default()
    }

    /// The bytes from a slot's record to the end of the page's records, or `None` for an empty slot.
    #[inline]
    pub(crate) fn record(&self, slot: u16) -> Result<Option<&'a [u8]>> {
        let records_end = PAGE_SIZE.saturating_sub(2 * usize::from(self.header.slot_count));
        if slot >= self.header.slot_count || records_end < HEADER_SIZE {
            bail!(Malformed, "{} is damaged: it has no slot {slot}", self.id());
        }
        let place = PAGE_SIZE - 2 - 2 * usize::from(slot);
        match usize::from(u16::from_le_bytes([self.bytes[place], self.bytes[place + 1]])) {
            0 => Ok(None),
            offset if (HEADER_SIZE..records_end).contains(&offset) => {
                Ok(Some(&self.bytes[offset..records_end]))
            }
            offset => bail!(
                Malformed,
                "{} is damaged: its slot {slot} points at byte {offset}",
                self.id()
            ),
        }
    }

    /// Runs a parser on the record of a slot that cannot be empty.
    pub(crate) fn parse_record<T>(
        &self,
        slot: u16,
        parser: impl Parser<&'a [u8], Output = T, Error = Fault>,
    ) -> Result<T> {
        let record = self.record(slot)?.ok_or_else(|| error!(Malformed, "expected a record"));
        record
            .and_then(|record| parse(record, parser))
            .map_err(|error| error.within(format_args!("{}, slot {slot}", self.id())))
    }

    /// The extents of a GAM, a DCM or an IAM whose bit has this value, by their numbers in its interval.
    ///
    /// # Errors
    ///
    /// `Malformed`.
    pub fn extents_with_bit(&self, wanted: bool) -> Result<Vec<u32>> {
        let bitmap =
            self.parse_record(1, at(4, slice((EXTENTS_OF_A_MAP / 8).into(), "a bitmap")))?;
        let flip = if wanted { 0 } else { 0xFF };
        let bytes =
            bitmap.iter().map(|byte| byte ^ flip).zip(0_u32..).filter(|(bits, _)| *bits != 0);
        let extents_of = |(bits, index): (u8, u32)| {
            (0..8).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| 8 * index + bit)
        };
        Ok(bytes.flat_map(extents_of).collect())
    }
}

/// The low two bits of each later sector's last byte were overwritten with one pattern. A sector that
/// lacks it was not written with the others.
fn restore_torn_bits(bytes: &mut [u8; PAGE_SIZE], field: u32) -> Option<String> {
    for sector in 1..16 {
        let last = &mut bytes[SECTOR_SIZE * (sector + 1) - 1];
        if u32::from(*last) & 3 != field & 3 {
            return Some("it is torn, as when a write is cut off".into());
        }
        *last = *last & !3 | (field >> (2 * sector) & 3) as u8;
    }
    None
}

fn has_lost_flag(bytes: &[u8; PAGE_SIZE], field: u32) -> bool {
    field != 0 && checksum(bytes) ^ u32::from(HAS_CHECKSUM).rotate_left(15) == field
}

/// Fails if a GAM page is noise under its header, as all pages are in an encrypted database.
///
/// # Errors
///
/// `Unrepresentable`.
pub fn refuse_if_encrypted(gam: &[u8; PAGE_SIZE]) -> Result<()> {
    /// The start of the record that holds the bitmap.
    const BITMAP_RECORD: [u8; 4] = [0x00, 0x00, 0x38, 0x1F];
    let zeros = gam[HEADER_SIZE..][..94].iter().filter(|byte| **byte == 0).count();
    if gam[..2] == [1, kind::GAM] && gam[190..194] != BITMAP_RECORD && zeros < 16 {
        bail!(Unrepresentable, "{TDE}");
    }
    Ok(())
}

/// What is said of a database that has transparent data encryption.
pub const TDE: &str = "the database is encrypted with TDE; on a server that has its certificate, turn that off and \
                       back it up again, or export a BACPAC";
