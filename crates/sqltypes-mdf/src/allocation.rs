//! Which pages an allocation unit has.
//!
//! Its IAM pages list extents and single pages. A page in those that has been freed keeps its old rows,
//! so only the pages that the PFS calls allocated count.

use std::collections::HashSet;

use nom::multi::count;
use sqltypes_core::kit::parse::slice;
use sqltypes_core::{Result, bail, error};

use crate::page::{EXTENTS_OF_A_MAP, PAGES_OF_A_PFS, Page, PageId, at, kind, pointer};
use crate::pager::{PageBuffer, Pager, new_buffer};

const IS_ALLOCATED: u8 = 0x40;

/// The PFS page that was last needed.
pub(crate) struct FreeSpace {
    loaded: Option<PageId>,
    buffer: PageBuffer,
}

impl FreeSpace {
    pub(crate) fn new() -> Self {
        Self { loaded: None, buffer: new_buffer() }
    }

    /// A bit for each allocated page of the extent that starts with this one.
    pub(crate) fn allocated_in_extent(&mut self, pager: &Pager, first: PageId) -> Result<u8> {
        let place = first.page % PAGES_OF_A_PFS;
        // The first PFS page follows the file's header.
        let id = PageId { page: (first.page - place).max(1), ..first };
        if self.loaded != Some(id) {
            self.loaded = None;
            pager.read(id, &mut self.buffer)?.of_kind(kind::PFS, "a PFS page")?;
            self.loaded = Some(id);
        }
        let states = at(4 + place as usize, slice(8, "the states of an extent's pages"));
        let states = Page::again(&self.buffer)?.parse_record(0, states)?;
        Ok(states
            .iter()
            .rev()
            .fold(0, |bits, state| bits << 1 | u8::from(state & IS_ALLOCATED != 0)))
    }
}

/// The pages of one allocation unit that have not been taken yet.
pub(crate) struct Allocated {
    /// Each extent's first page, in order, and a bit for each of its pages.
    extents: Vec<(PageId, u8)>,
    /// No extent before this one has a page left.
    first_left: usize,
    pub(crate) count: u64,
}

impl Allocated {
    pub(crate) fn read(pager: &Pager, first_iam: Option<PageId>) -> Result<Self> {
        let mut extents = Vec::new();
        let mut free_space = FreeSpace::new();
        let mut buffer = new_buffer();
        // An interval that comes twice also shows a chain that goes round.
        let mut intervals = HashSet::new();
        let mut next = first_iam;
        while let Some(id) = next {
            let iam = pager.read(id, &mut buffer)?.of_kind(kind::IAM, "an IAM page")?;
            let (start, singles) =
                iam.parse_record(0, (at(40, pointer), at(46, count(pointer, 8))))?;
            let start = start.ok_or_else(|| error!(Malformed, "the IAM {id} covers no pages"))?;
            if !start.page.is_multiple_of(8 * EXTENTS_OF_A_MAP) || !intervals.insert(start) {
                bail!(Malformed, "the IAM {id} is damaged: it cannot start at {start}");
            }
            let whole = iam.extents_with_bit(true)?.into_iter();
            let whole = whole.map(|extent| {
                (PageId { page: start.page.saturating_add(8 * extent), ..start }, 0xFF)
            });
            let singles =
                singles.into_iter().flatten().map(|single| (single, 1 << (single.page % 8)));
            for (page, owned) in singles.chain(whole) {
                let first = first_of_extent(page);
                let pages = owned & free_space.allocated_in_extent(pager, first)?;
                extents.extend((pages != 0).then_some((first, pages)));
            }
            next = iam.header.next;
        }
        extents.sort_unstable();
        extents.dedup_by(|later, earlier| {
            earlier.1 |= if later.0 == earlier.0 { later.1 } else { 0 };
            later.0 == earlier.0
        });
        let count = extents.iter().map(|(_, pages)| u64::from(pages.count_ones())).sum();
        Ok(Self { extents, first_left: 0, count })
    }

    fn place_of(&self, id: PageId) -> Option<usize> {
        let place =
            self.extents.binary_search_by_key(&first_of_extent(id), |(first, _)| *first).ok()?;
        (self.extents[place].1 >> (id.page % 8) & 1 == 1).then_some(place)
    }

    pub(crate) fn has(&self, id: PageId) -> bool {
        self.place_of(id).is_some()
    }

    /// Takes a page, and is false if the unit lacks it or it has been taken before.
    pub(crate) fn take(&mut self, id: PageId) -> bool {
        let Some(place) = self.place_of(id) else { return false };
        self.extents[place].1 &= !(1 << (id.page % 8));
        true
    }

    /// Takes the first page that is left.
    pub(crate) fn take_first(&mut self) -> Option<PageId> {
        while self.extents.get(self.first_left)?.1 == 0 {
            self.first_left += 1;
        }
        let (first, pages) = &mut self.extents[self.first_left];
        let page = first.page + pages.trailing_zeros();
        *pages &= *pages - 1;
        Some(PageId { page, ..*first })
    }

    /// The pages that are left, in order.
    pub(crate) fn left(&self) -> impl Iterator<Item = PageId> {
        self.extents.iter().flat_map(|&(first, pages)| {
            let places = (0..8).filter(move |place| pages >> place & 1 == 1);
            places.map(move |place| PageId { page: first.page + place, ..first })
        })
    }
}

fn first_of_extent(id: PageId) -> PageId {
    PageId { page: id.page & !7, ..id }
}
