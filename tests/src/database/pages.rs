//! The pages of a database's files, and the maps of which ones are in use.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Seek, SeekFrom, Write};
use std::sync::Arc;

use super::{put, u16_bytes, with_fields};

/// How many bytes a page has.
pub const PAGE_SIZE: usize = 8192;
/// How many pages one PFS page covers.
pub const PFS_INTERVAL: u32 = 8088;
/// How many pages one GAM page covers.
pub const GAM_INTERVAL: u32 = 511_232;
pub(super) const ROOM_OF_A_PAGE: usize = PAGE_SIZE - 96;
/// The first extents of a file have its maps and the boot page.
const FIRST_FREE_PAGE: u32 = 16;

/// A file's number and a page's. An extent goes by its first page.
pub type Id = (u16, u32);

/// How a page is guarded against damage.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Protection {
    /// A checksum of all its bytes.
    #[default]
    Checksum,
    /// Two bits in each sector.
    TornBits,
    /// Nothing.
    None,
}

/// A page. Many pages may share their records, so that a large database takes little memory.
#[derive(Clone)]
pub struct Page {
    /// The page's type.
    pub kind: u8,
    /// The page before it in its chain.
    pub previous: Id,
    /// The page after it.
    pub next: Id,
    /// The first number of the LSN of its last change.
    pub lsn: u32,
    pub(super) is_allocated: bool,
    body: Arc<Vec<u8>>,
}

/// All written pages of a database.
#[derive(Clone, Default)]
pub struct Pages {
    /// The pages by their places.
    pub all: BTreeMap<Id, Page>,
    /// How they are guarded.
    pub protection: Protection,
    /// Where the next page goes.
    pub(super) cursor: Id,
}

pub(super) fn pointer((file, page): Id) -> Vec<u8> {
    [&page.to_le_bytes()[..], &file.to_le_bytes()].concat()
}

fn extent_of((file, page): Id) -> Id {
    (file, page - page % 8)
}

impl Page {
    pub(super) fn new(kind: u8, records: &[Vec<u8>]) -> Self {
        let mut body = with_fields(PAGE_SIZE, &[(22, &u16_bytes(records.len()))]);
        let mut offset = 96;
        for (slot, record) in records.iter().enumerate() {
            put(&mut body, offset, record);
            put(&mut body, PAGE_SIZE - 2 - 2 * slot, &u16_bytes(offset));
            offset += record.len();
        }
        assert!(offset + 2 * records.len() <= PAGE_SIZE, "the records do not fit a page");
        Self {
            kind,
            previous: (0, 0),
            next: (0, 0),
            lsn: 1,
            is_allocated: true,
            body: Arc::new(body),
        }
    }

    /// A GAM, a DCM or an IAM, whose bits have this value for these extents and the other for the rest.
    pub(super) fn map(
        kind: u8,
        first_record: Vec<u8>,
        extents: impl Iterator<Item = Id>,
        bit: bool,
    ) -> Self {
        let mut bitmap = vec![if bit { 0 } else { 0xFF }; 7988];
        for (_, page) in extents {
            let number = (page % GAM_INTERVAL / 8) as usize;
            bitmap[number / 8] ^= 1 << (number % 8);
        }
        Self::new(kind, &[first_record, [&[0, 0, 0x38, 0x1F], &bitmap[..]].concat()])
    }

    /// Changes bytes of it before its checksum is made.
    pub fn overwrite(&mut self, offset: usize, bytes: &[u8]) {
        put(Arc::make_mut(&mut self.body), offset, bytes);
    }
}

impl Pages {
    /// Moves on to a place, or to the first free page of its file if that is later.
    pub(super) fn move_to(&mut self, (file, page): Id) {
        let last_used = self.all.range((file, 0)..=(file, u32::MAX)).next_back();
        let first_free = last_used.map_or(FIRST_FREE_PAGE, |((_, last), _)| last + 1);
        self.cursor = (file, page.max(first_free));
    }

    /// Leaves the rest of the present extent unused, so that the next pages have theirs to themselves.
    pub(super) fn start_extent(&mut self) {
        self.cursor.1 = self.cursor.1.next_multiple_of(8);
    }

    pub(super) fn add(&mut self, page: Page) -> Id {
        while self.cursor.1.is_multiple_of(PFS_INTERVAL)
            || self.cursor.1.is_multiple_of(GAM_INTERVAL)
        {
            self.cursor.1 += 8;
        }
        let id = self.cursor;
        self.cursor.1 += 1;
        self.all.insert(id, page);
        id
    }

    /// Adds the IAM pages of a unit, which lists up to eight pages singly and more by their extents.
    pub(super) fn add_unit(&mut self, owned: &[Id]) -> Id {
        let (singles, in_extents) =
            if owned.len() <= 8 { (owned, &[][..]) } else { (&[][..], owned) };
        let interval_of = |(file, page): Id| (file, page - page % GAM_INTERVAL);
        let extents: BTreeSet<Id> = in_extents.iter().copied().map(extent_of).collect();
        let intervals: BTreeSet<Id> = owned.iter().copied().map(interval_of).collect();
        let mut singles: Vec<u8> = singles.iter().copied().flat_map(pointer).collect();
        let mut next = (0, 0);
        for interval in intervals.into_iter().rev() {
            let header =
                with_fields(94, &[(40, &pointer(interval)), (46, &std::mem::take(&mut singles))]);
            let own = extents.iter().copied().filter(|extent| interval_of(*extent) == interval);
            next = self.add(Page { next, ..Page::map(10, header, own, true) });
        }
        next
    }

    /// Adds each file's header, its GAM pages and its PFS pages.
    pub(super) fn add_maps(&mut self) {
        let last_pages: BTreeMap<u16, u32> = self.all.keys().copied().collect();
        for (file, last) in last_pages {
            self.all.insert((file, 0), Page::new(15, &[]));
            let gams: Vec<u32> = (0..=last).step_by(GAM_INTERVAL as usize).collect();
            for start in &gams {
                self.all.insert((file, (*start).max(2)), Page::new(8, &[]));
            }
            for start in gams {
                let used = self
                    .extents()
                    .into_iter()
                    .filter(|it| it.0 == file && (start..start + GAM_INTERVAL).contains(&it.1));
                self.all.insert((file, start.max(2)), Page::map(8, vec![0; 94], used, false));
            }
            // These come last, since a backup has their extents although the GAM need not list them.
            for start in (0..=last).step_by(PFS_INTERVAL as usize) {
                let mut states = vec![0; 4 + PFS_INTERVAL as usize];
                for ((_, page), own) in self.all.range((file, start)..(file, start + PFS_INTERVAL))
                {
                    states[4 + (page - start) as usize] = if own.is_allocated { 0x40 } else { 0 };
                }
                self.all.insert((file, start.max(1)), Page::new(11, &[states]));
            }
        }
    }

    /// The extents that have a written page, in order.
    pub fn extents(&self) -> Vec<Id> {
        let mut extents: Vec<Id> = self.all.keys().copied().map(extent_of).collect();
        extents.dedup();
        extents
    }

    /// The pages of one type, in order.
    pub fn of_kind(&self, kind: u8) -> Vec<Id> {
        self.all.iter().filter(|(_, page)| page.kind == kind).map(|(id, _)| *id).collect()
    }

    /// A page's bytes. One that was never written is zeros.
    pub fn bytes(&self, id: Id) -> Vec<u8> {
        let Some(page) = self.all.get(&id) else { return vec![0; PAGE_SIZE] };
        let mut bytes = page.body.to_vec();
        put(&mut bytes, 0, &[1, page.kind]);
        put(&mut bytes, 8, &pointer(page.previous));
        put(&mut bytes, 16, &pointer(page.next));
        put(&mut bytes, 32, &pointer(id));
        put(&mut bytes, 40, &page.lsn.to_le_bytes());
        match self.protection {
            Protection::Checksum => add_checksum(&mut bytes),
            Protection::TornBits => add_torn_bits(&mut bytes),
            Protection::None => {}
        }
        bytes
    }

    pub(super) fn extent_bytes(&self, (file, first): Id) -> Vec<u8> {
        (first..first + 8).map(|page| self.bytes((file, page))).collect::<Vec<_>>().concat()
    }

    /// Writes one data file. It seeks over what was never written, so the file may have holes.
    ///
    /// # Errors
    ///
    /// The writer's.
    pub fn write_file(&self, file: u16, mut out: impl Write + Seek) -> io::Result<()> {
        for extent in self.extents().into_iter().filter(|extent| extent.0 == file) {
            out.seek(SeekFrom::Start(u64::from(extent.1) * PAGE_SIZE as u64))?;
            out.write_all(&self.extent_bytes(extent))?;
        }
        Ok(())
    }

    /// Builds a data file in memory.
    pub fn file(&self, file: u16) -> Vec<u8> {
        let mut out = io::Cursor::new(Vec::new());
        self.write_file(file, &mut out).expect("room for it");
        out.into_inner()
    }
}

fn add_checksum(page: &mut Vec<u8>) {
    page[5] = 2;
    let mut sum = 0;
    for (sector, number) in page.chunks(512).zip(0..) {
        let words =
            sector.as_chunks().0.iter().fold(0, |all, word| all ^ u32::from_le_bytes(*word));
        sum ^= words.rotate_left(15 - number);
    }
    put(page, 60, &sum.to_le_bytes());
}

fn add_torn_bits(page: &mut Vec<u8>) {
    const PATTERN: u8 = 1;
    page[5] = 1;
    let mut field = u32::from(PATTERN);
    for sector in 1..16 {
        let last = &mut page[512 * sector + 511];
        field |= u32::from(*last & 3) << (2 * sector);
        *last = *last & !3 | PATTERN;
    }
    put(page, 60, &field.to_le_bytes());
}
