//! The map from a database's extents to their places in the files of a backup.

use sqltypes_core::{Result, bail};
use sqltypes_mdf::PageSource;
use sqltypes_mdf::page::{EXTENTS_OF_A_MAP, PAGE_SIZE, PageId};

use crate::volume::Volume;

pub(crate) const PAGES_OF_AN_EXTENT: u32 = 8;
pub(crate) const EXTENT_SIZE: u64 = PAGES_OF_AN_EXTENT as u64 * PAGE_SIZE as u64;

/// Eight pages of a data file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Extent {
    pub(crate) file: u16,
    pub(crate) number: u32,
}

impl Extent {
    pub(crate) fn of(id: PageId) -> Self {
        Self { file: id.file, number: id.page / PAGES_OF_AN_EXTENT }
    }

    pub(crate) fn page(self, place: u32) -> PageId {
        PageId {
            file: self.file,
            page: self.number.saturating_mul(PAGES_OF_AN_EXTENT).saturating_add(place),
        }
    }

    /// The first extent of its 4 GB, which has the maps of them all.
    pub(crate) fn start_of_interval(self) -> Self {
        Self { number: self.number - self.number % EXTENTS_OF_A_MAP, ..self }
    }
}

/// Extents that follow each other, both in the database and in the volume.
struct Run {
    first: Extent,
    count: u32,
    offset: u64,
}

/// The extents of one pass in one volume, in rising order.
pub(crate) struct Layer {
    pub(crate) volume: usize,
    runs: Vec<Run>,
}

impl Layer {
    pub(crate) fn new(volume: usize) -> Self {
        Self { volume, runs: Vec::new() }
    }

    pub(crate) fn last(&self) -> Option<Extent> {
        self.runs.last().map(|run| Extent { number: run.first.number + run.count - 1, ..run.first })
    }

    /// Adds an extent that is above all those before it.
    pub(crate) fn push(&mut self, extent: Extent, offset: u64) {
        match self.runs.last_mut() {
            Some(run)
                if extent == Extent { number: run.first.number + run.count, ..run.first }
                    && offset == run.offset + u64::from(run.count) * EXTENT_SIZE =>
            {
                run.count += 1
            }
            _ => self.runs.push(Run { first: extent, count: 1, offset }),
        }
    }

    pub(crate) fn offset_of(&self, extent: Extent) -> Option<u64> {
        let run =
            &self.runs[self.runs.partition_point(|run| run.first <= extent).checked_sub(1)?];
        let place = extent.number.checked_sub(run.first.number)?;
        (run.first.file == extent.file && place < run.count)
            .then(|| run.offset + u64::from(place) * EXTENT_SIZE)
    }

    pub(crate) fn extents(&self) -> impl Iterator<Item = Extent> {
        self.runs.iter().flat_map(|run| {
            (0..run.count).map(|place| Extent { number: run.first.number + place, ..run.first })
        })
    }
}

/// The pages of a backup. Of the layers that have an extent, the last one wins.
pub(crate) struct Pages {
    pub(crate) volumes: Vec<Volume>,
    pub(crate) layers: Vec<Layer>,
}

impl PageSource for Pages {
    fn read(&mut self, id: PageId, buffer: &mut [u8; PAGE_SIZE]) -> Result<()> {
        let place_in = |layer: &Layer| Some((layer.volume, layer.offset_of(Extent::of(id))?));
        let Some((volume, extent_offset)) = self.layers.iter().rev().find_map(place_in) else {
            bail!(
                Malformed,
                "{id} is not in the backup, which is damaged, or was made while its tables grew"
            );
        };
        let offset = extent_offset + u64::from(id.page % PAGES_OF_AN_EXTENT) * PAGE_SIZE as u64;
        self.volumes[volume].read(offset, buffer).map_err(|error| error.within(id))
    }
}
