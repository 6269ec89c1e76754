//! Finding which extent is where in a pass over a database. Nothing in a backup says so outright.
//!
//! A pass has its extents in rising order, with some filler. The first pass of a whole backup has those
//! that a map lists, so a few looks confirm a long stretch of them. Any other extent is placed by the
//! numbers in its own pages' headers. A wrong place cannot give wrong rows, since each page's number is
//! checked again when it is read.

use std::collections::VecDeque;

use sqltypes_core::{Result, bail};
use sqltypes_mdf::page::{
    PAGE_SIZE, PAGES_OF_A_PFS, Page, header, kind, parse, refuse_if_encrypted,
};

use crate::extents::{EXTENT_SIZE, Extent, Layer, PAGES_OF_AN_EXTENT};
use crate::tape::Kind;
use crate::volume::{Joined, Volume};

/// The type of the first page of an extent that only fills up a buffer.
const FILLER: u8 = 0x65;
/// The fields of a page's header that we use end here.
const HEADER_FIELDS: usize = 64;

/// What the headers at one place of a pass show.
enum Look {
    Filler,
    /// The extent that each written page says it is in.
    Votes(Vec<Extent>),
}

pub(crate) struct Pass<'a> {
    pub(crate) volume: &'a mut Volume,
    pub(crate) extents: &'a Joined,
}

impl Pass<'_> {
    /// Fills the layer. `listed_as` is the kind of the backup, if this pass has all that its maps list.
    pub(crate) fn place(&mut self, layer: &mut Layer, listed_as: Option<Kind>) -> Result<()> {
        let mut listed = VecDeque::new();
        let mut place = 0;
        while place < self.count() {
            let Look::Votes(votes) = self.look(place)? else {
                place += 1;
                continue;
            };
            let voted = commonest_above(&votes, layer.last());
            if let (Some(extent), Some(kind)) =
                (voted.filter(|it| *it == it.start_of_interval()), listed_as)
            {
                listed = listed_extents(self.volume, self.offset(place), extent, kind)?.into();
            }
            let count = self.count_in_place(listed.make_contiguous(), place)?;
            for extent in listed.drain(..count) {
                layer.push(extent, self.offset(place));
                place += 1;
            }
            if count == 0 {
                // An extent with no votes was never written.
                if let Some(extent) = voted {
                    layer.push(extent, self.offset(place));
                    listed.drain(..listed.partition_point(|listed| *listed <= extent));
                }
                place += 1;
            }
        }
        Ok(())
    }

    fn count(&self) -> u64 {
        self.extents.size() / EXTENT_SIZE
    }

    fn offset(&self, place: u64) -> u64 {
        self.extents.rest_at(place * EXTENT_SIZE).offset
    }

    fn look(&mut self, place: u64) -> Result<Look> {
        let mut votes = Vec::new();
        let mut start = [0; HEADER_FIELDS];
        for page in 0..PAGES_OF_AN_EXTENT {
            self.volume
                .read(self.offset(place) + u64::from(page) * PAGE_SIZE as u64, &mut start)?;
            let header = parse(&start, header)?;
            if (page, header.version, header.kind) == (0, 1, FILLER) {
                return Ok(Look::Filler);
            }
            let id =
                header.id.filter(|id| header.version == 1 && id.page % PAGES_OF_AN_EXTENT == page);
            votes.extend(id.map(Extent::of));
        }
        Ok(Look::Votes(votes))
    }

    /// How many of the listed extents follow each other from a place on. Anything between two of them
    /// moves all the later ones, so the count can be found by halving.
    fn count_in_place(&mut self, listed: &[Extent], start: u64) -> Result<usize> {
        let mut sure = 0;
        let mut possible =
            listed.len().min((self.count() - start).try_into().unwrap_or(usize::MAX));
        while sure < possible {
            let tried = (sure + possible).div_ceil(2);
            match self.last_out_of_place(listed, sure..tried, start)? {
                Some(index) => possible = index,
                None => sure = tried,
            }
        }
        Ok(sure)
    }

    /// Looks back from the end of a range of the list for an extent that shows whether it is in place,
    /// and gives its index if it is not.
    fn last_out_of_place(
        &mut self,
        listed: &[Extent],
        range: std::ops::Range<usize>,
        start: u64,
    ) -> Result<Option<usize>> {
        for index in range.rev() {
            let Look::Votes(votes) = self.look(start + index as u64)? else {
                return Ok(Some(index));
            };
            if votes.contains(&listed[index]) {
                return Ok(None);
            }
            if !votes.is_empty() {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}

fn commonest_above(votes: &[Extent], last: Option<Extent>) -> Option<Extent> {
    let rising = votes.iter().filter(|vote| Some(**vote) > last);
    rising.max_by_key(|vote| votes.iter().filter(|other| other == vote).count()).copied()
}

/// The extents that a backup of this kind has of an interval, whose first extent is at the offset.
fn listed_extents(
    volume: &mut Volume,
    offset: u64,
    first: Extent,
    backup: Kind,
) -> Result<Vec<Extent>> {
    // The file's header and a PFS page come before the first GAM.
    let gam_place = if first.number == 0 { 2 } else { 0 };
    let mut bytes = [0; PAGE_SIZE];
    let mut read = |place: u32, bytes: &mut [u8; PAGE_SIZE]| {
        volume.read(offset + u64::from(place) * PAGE_SIZE as u64, bytes)
    };
    read(gam_place, &mut bytes)?;
    refuse_if_encrypted(&bytes)?;
    let numbers = if backup == Kind::Differential {
        read(6, &mut bytes)?;
        Page::checked(&mut bytes, first.page(6))?
            .of_kind(kind::DCM, "a DCM page")?
            .extents_with_bit(true)?
    } else {
        Page::checked(&mut bytes, first.page(gam_place))?
            .of_kind(kind::GAM, "a GAM page")?
            .extents_with_bit(false)?
    };
    Ok(numbers
        .into_iter()
        .map(|number| Extent { number: first.number + number, ..first })
        .collect())
}

/// Checks the first passes of a striped set: no extent is in two of them, or is one that the maps leave out.
pub(crate) fn check_stripes(layers: &[Layer], volumes: &mut [Volume], backup: Kind) -> Result<()> {
    let mut all: Vec<Extent> = layers.iter().flat_map(Layer::extents).collect();
    all.sort_unstable();
    if let Some(pair) = all.windows(2).find(|pair| pair[0] == pair[1]) {
        bail!(Malformed, "the striped set is damaged: two of its files have {}", pair[0].page(0));
    }
    for interval in all.chunk_by(|one, other| one.start_of_interval() == other.start_of_interval())
    {
        let first = interval[0].start_of_interval();
        let place_in = |layer: &Layer| Some((layer.volume, layer.offset_of(first)?));
        let Some((volume, offset)) = layers.iter().find_map(place_in) else { continue };
        let listed = listed_extents(&mut volumes[volume], offset, first, backup)?;
        // An extent with a PFS page or with the maps is backed up even if it is not listed.
        let is_always_there = |extent: &Extent| {
            *extent == first || extent.page(0).page.is_multiple_of(PAGES_OF_A_PFS)
        };
        let is_stray =
            |extent: &&Extent| listed.binary_search(extent).is_err() && !is_always_there(extent);
        if let Some(stray) = interval.iter().find(is_stray) {
            bail!(
                Malformed,
                "the striped set is damaged: it has {}, which its map does not list",
                stray.page(0)
            );
        }
    }
    Ok(())
}
