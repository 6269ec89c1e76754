//! Values that are stored outside their row, as a tree of pieces.
//!
//! ```text
//! in the row := u64 id, place                           16 bytes: a text pointer
//!             | 4 or 2 @0, u32 middle of id @8, links @12
//! piece      := u16 length @2, u64 id @4, u16 kind @12, and by its kind:
//!               3 data @14 | 0 u16 size @14, data @20 | 4, 5 u16 count @16, links @24
//!               | 2 u16 count @16, wide links @20 | 8 NULL
//! link       := u32 size so far, place                  a wide one has a u64
//! place      := pointer, u16 slot
//! ```

use std::collections::{HashSet, VecDeque};

use nom::Parser;
use nom::combinator::{all_consuming, map_opt};
use nom::multi::{count, many1};
use nom::sequence::preceded;
use sqltypes_core::kit::parse::{byte, expect, le_u32, refuse_at, slice, unsigned};
use sqltypes_core::message::hint;
use sqltypes_core::{Result, bail, error};

use crate::page::{Bytes, Page, PageId, at, kind, le_u16, parse, pointer};
use crate::pager::{PageBuffer, Pager, new_buffer};

/// Three levels reach 2 GB. The others are room for trees that are not full.
const MAX_DEPTH: u8 = 8;
const CACHED_PAGES: usize = 8;
const TEXT_POINTER_SIZE: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    page: PageId,
    slot: u16,
}

#[derive(Clone, Copy)]
struct Link {
    size_so_far: u64,
    place: Place,
}

enum Piece<'a> {
    Data(&'a [u8]),
    Links(Vec<Link>),
    Null,
}

fn place(input: &[u8]) -> Bytes<'_, Place> {
    let page = expect("a pointer to a piece of a large value", map_opt(pointer, |page| page));
    (page, le_u16("a slot")).map(|(page, slot)| Place { page, slot }).parse(input)
}

fn link<const N: usize>(input: &[u8]) -> Bytes<'_, Link> {
    (unsigned::<N>("a link's size"), place)
        .map(|(size_so_far, place)| Link { size_so_far, place })
        .parse(input)
}

/// A piece, and the id of its value.
fn piece(input: &[u8]) -> Bytes<'_, (u64, Piece<'_>)> {
    const WHAT: &str = "a piece of a large value";
    let (_, (status, length)) = (byte(WHAT), at(1, le_u16(WHAT))).parse(input)?;
    let (rest, record) = slice(length.into(), WHAT)(input)?;
    let (body, (id, kind)) =
        preceded(slice(4, WHAT), (unsigned::<8>(WHAT), le_u16(WHAT))).parse(record)?;
    let link_count = || at(16, le_u16(WHAT)).map(usize::from).parse(record).map(|(_, count)| count);
    let piece = match (status >> 1 & 7, kind) {
        (4, 3) => Piece::Data(body),
        (4, 0) => Piece::Data(at(20, slice(le_u16(WHAT)(body)?.1.into(), WHAT)).parse(record)?.1),
        (4, 4 | 5) => Piece::Links(at(24, count(link::<4>, link_count()?)).parse(record)?.1),
        (4, 2) => Piece::Links(at(20, count(link::<8>, link_count()?)).parse(record)?.1),
        (4, 8) => Piece::Null,
        _ => {
            return Err(refuse_at(
                input,
                error!(Malformed, "expected {WHAT}, found a record of another kind"),
            ));
        }
    };
    Ok((rest, (id, piece)))
}

/// The middle of a value's id, which is all that a root in the row has of it.
fn middle_of(id: u64) -> u32 {
    (id >> 16) as u32
}

pub(crate) struct LargeValues {
    pager: Pager,
    /// The small values of many rows share a page.
    cache: VecDeque<(PageId, PageBuffer)>,
}

/// A value while its pieces are joined.
struct Joining {
    id: u32,
    bytes: Vec<u8>,
    limit: usize,
    seen: HashSet<Place>,
}

impl LargeValues {
    pub(crate) fn new(pager: &Pager) -> Self {
        Self { pager: pager.clone(), cache: VecDeque::new() }
    }

    /// The value that a row points at, which may have `limit` bytes. `None` is NULL.
    pub(crate) fn read(&mut self, in_row: &[u8], limit: usize) -> Result<Option<Vec<u8>>> {
        let start = |id| Joining { id, bytes: Vec::new(), limit, seen: HashSet::new() };
        if in_row.len() == TEXT_POINTER_SIZE {
            let (id, root) = parse(in_row, (unsigned::<8>("a value's id"), place))?;
            let mut value = start(middle_of(id));
            let is_there = self.add_piece(&mut value, root, MAX_DEPTH)?;
            return Ok(is_there.then_some(value.bytes));
        }
        if !matches!(in_row.first(), Some(2 | 4)) {
            bail!(
                Malformed,
                "expected a pointer to a large value, found {} bytes of another kind",
                in_row.len()
            );
        }
        let root = (at(8, le_u32("a value's id")), at(12, all_consuming(many1(link::<4>))));
        let (id, links) = parse(in_row, root)?;
        let mut value = start(id);
        self.add_links(&mut value, &links, MAX_DEPTH)?;
        Ok(Some(value.bytes))
    }

    /// Is false if the piece says that the value is NULL.
    fn add_piece(&mut self, value: &mut Joining, place: Place, depth: u8) -> Result<bool> {
        if depth == 0 || !value.seen.insert(place) {
            bail!(
                Malformed,
                "the pieces of a large value go round, or too deep, at {}",
                place.page
            );
        }
        let (id, piece) = self.page(place.page)?.parse_record(place.slot, piece)?;
        if middle_of(id) != value.id {
            bail!(
                Malformed,
                "{}, slot {} is a piece of another large value",
                place.page,
                place.slot
            );
        }
        match piece {
            Piece::Null => return Ok(false),
            Piece::Data(data) => value.bytes.extend_from_slice(data),
            Piece::Links(links) => self.add_links(value, &links, depth - 1)?,
        }
        Ok(true)
    }

    fn add_links(&mut self, value: &mut Joining, links: &[Link], depth: u8) -> Result<()> {
        let start = value.bytes.len();
        let stated = links.last().map_or(0, |last| last.size_so_far);
        if stated.max(start as u64) > value.limit as u64 {
            return Err(error!(Limit, "the row passes its limit, with a value of {stated} bytes")
                .with_hint(hint("raise {}", "max_row_size")));
        }
        for link in links {
            self.add_piece(value, link.place, depth)?;
            // No file has shown whether a node below the root counts from its own start or the value's.
            let sizes = [value.bytes.len() - start, value.bytes.len()].map(|size| size as u64);
            if !sizes.contains(&link.size_so_far) || link.size_so_far > stated {
                bail!(
                    Malformed,
                    "expected a large value to have {} bytes after its piece in {}, found {}",
                    link.size_so_far,
                    link.place.page,
                    sizes[0]
                );
            }
        }
        Ok(())
    }

    fn page(&mut self, id: PageId) -> Result<Page<'_>> {
        let cached = self.cache.iter().position(|(own, _)| *own == id);
        let entry = match cached.and_then(|place| self.cache.remove(place)) {
            Some(entry) => entry,
            None => {
                let oldest =
                    if self.cache.len() < CACHED_PAGES { None } else { self.cache.pop_back() };
                let mut buffer = oldest.map_or_else(new_buffer, |(_, buffer)| buffer);
                let page = self.pager.read(id, &mut buffer)?;
                if page.header.kind != kind::TEXT_TREE {
                    page.of_kind(kind::MIXED_TEXT, "a page of large values")?;
                }
                (id, buffer)
            }
        };
        self.cache.push_front(entry);
        Page::again(&self.cache[0].1)
    }
}
