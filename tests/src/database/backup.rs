//! Plain backups of a database's pages.

use std::io::{self, Write};

use super::catalog::rowset_of_table;
use super::pages::{GAM_INTERVAL, Id, PAGE_SIZE, Page, Pages};
use super::{put, u16_bytes, with_fields};

const EXTENT_SIZE: usize = 8 * PAGE_SIZE;
/// A stream has this many extents at most, so that a long pass has several.
const EXTENTS_OF_A_STREAM: usize = 64;
/// The first LSN of every backup starts with this number.
const FIRST_LSN: u32 = 5;

/// A pass over a database: its pages, and the extents that are copied. `None` is filler.
pub type Pass = (Pages, Vec<Option<Id>>);

/// A backup, or the part of it that one stripe has.
#[derive(Clone)]
pub struct Set {
    /// `D` for a full backup, `I` for a differential and `L` for the log.
    pub letter: u8,
    /// Each byte of its GUID. A later backup has a higher one.
    pub id: u8,
    /// That of the backup that a differential builds on.
    pub base: u8,
    /// That of its database.
    pub database: u8,
    /// The passes that the backup makes over the database.
    pub passes: Vec<Pass>,
    /// The blocks of the log that follow the passes.
    pub log: Vec<u8>,
}

impl Set {
    /// A full backup, with filler after each data file.
    pub fn full(pages: &Pages) -> Self {
        let extents = pages.extents();
        let of_files = extents.chunk_by(|one, other| one.0 == other.0);
        let extents =
            of_files.flat_map(|own| own.iter().copied().map(Some).chain([None])).collect();
        Self {
            letter: b'D',
            id: 1,
            base: 0,
            database: 1,
            passes: vec![(pages.clone(), extents)],
            log: vec![0; 512],
        }
    }

    /// A differential on a full backup, with the extents in which these pages differ from its.
    pub fn differential(base: &Self, pages: &Pages) -> Self {
        let is_start = |extent: &Id| extent.1.is_multiple_of(GAM_INTERVAL);
        let is_changed = |extent: &Id| {
            is_start(extent)
                || base.passes[0].0.extent_bytes(*extent) != pages.extent_bytes(*extent)
        };
        let changed: Vec<Id> = pages.extents().into_iter().filter(is_changed).collect();
        let mut pages = pages.clone();
        for interval in changed.chunk_by(|_, next| !is_start(next)) {
            let (file, start) = interval[0];
            pages.all.insert(
                (file, start + 6),
                Page::map(16, vec![0; 94], interval.iter().copied(), true),
            );
        }
        let extents = changed.into_iter().map(Some).chain([None]).collect();
        Self {
            letter: b'I',
            id: base.id + 1,
            base: base.id,
            passes: vec![(pages, extents)],
            ..base.clone()
        }
    }

    /// The parts of it that so many stripes have. They do not take even turns.
    pub fn striped(&self, count: usize) -> Vec<Self> {
        let part = |stripe: usize| {
            let mut part = self.clone();
            for (_, extents) in &mut part.passes {
                let mut places = 0_usize..;
                extents
                    .retain(|_| places.next().is_some_and(|place| place * 2 / 3 % count == stripe));
            }
            part
        };
        (0..count).map(part).collect()
    }

    fn facts(&self) -> Vec<u8> {
        let lsns: [(usize, &[u8]); 2] =
            [(32, &FIRST_LSN.to_le_bytes()), (42, &[FIRST_LSN as u8 + self.id])];
        let others: [(usize, &[u8]); 4] = [
            (0, b"SCIN"),
            (87, &[self.letter]),
            (124, &[self.database; 16]),
            (200, &[self.base; 16]),
        ];
        with_fields(300, &[&lsns[..], &others].concat())
    }
}

/// A log block in which a transaction does one thing, such as 2 for an insert, to the table at an index.
pub fn log_block(operation: u8, table: usize) -> Vec<u8> {
    // The record starts where a sector's first byte is its operation, which the block keeps elsewhere.
    const RECORD: usize = 512 - 22;
    let header: [(usize, &[u8]); 5] = [
        (0, &[0x50]),
        (2, &[1]),
        (4, &u16_bytes(600)),
        (6, &u16_bytes(1024)),
        (12, &[FIRST_LSN as u8]),
    ];
    let record: [(usize, &[u8]); 2] =
        [(RECORD + 16, &[7]), (RECORD + 48, &rowset_of_table(table).to_le_bytes())];
    let ends: [(usize, &[u8]); 3] =
        [(598, &u16_bytes(RECORD)), (512, &[0x48]), (1022, &[operation])];
    with_fields(1024, &[&header[..], &record, &ends].concat())
}

/// Makes the last word of a header such that all its words XOR to zero.
fn sealed(mut header: Vec<u8>) -> Vec<u8> {
    let sum = header.as_chunks().0.iter().fold(0, |sum, word| sum ^ u16::from_le_bytes(*word));
    let last = header.len() - 2;
    put(&mut header, last, &sum.to_le_bytes());
    header
}

pub(super) fn filemark() -> Vec<u8> {
    [sealed(with_fields(52, &[(0, b"SFMB"), (8, &u16_bytes(512))])), vec![0; 460]].concat()
}

/// A writer of blocks, which knows how far it has got.
struct Tape<W> {
    out: W,
    size: usize,
}

impl<W: Write> Tape<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.size += bytes.len();
        self.out.write_all(bytes)
    }

    /// Starts a block. The part of it that only some kinds have is sixteen bytes of `own`.
    fn start(&mut self, tag: &[u8; 4], own: u8) -> io::Result<()> {
        self.write(&sealed(with_fields(52, &[(0, tag), (8, &[68]), (44, &[16]), (46, &[52])])))?;
        self.write(&[own; 16])
    }

    fn stream(&mut self, name: &[u8; 4], data: &[u8]) -> io::Result<()> {
        self.write(&sealed(with_fields(
            22,
            &[(0, name), (8, &(data.len() as u64).to_le_bytes())],
        )))?;
        self.write(data)?;
        self.write(&vec![0; self.size.next_multiple_of(4) - self.size])
    }

    fn end(&mut self) -> io::Result<()> {
        let data_start = self.size + 22;
        self.stream(b"SPAD", &vec![0; data_start.next_multiple_of(512) - data_start])
    }

    fn block(&mut self, tag: &[u8; 4], own: u8, name: &[u8; 4], data: &[u8]) -> io::Result<()> {
        self.start(tag, own)?;
        self.stream(name, data)?;
        self.end()
    }

    fn pass(&mut self, (pages, extents): &Pass) -> io::Result<()> {
        self.start(b"MSDA", 0)?;
        for some in extents.chunks(EXTENTS_OF_A_STREAM) {
            let mut data = vec![0, 0];
            for extent in some {
                data.extend(extent.map_or_else(
                    || with_fields(EXTENT_SIZE, &[(0, &[1, 0x65])]),
                    |it| pages.extent_bytes(it),
                ));
            }
            self.stream(b"MQDA", &data)?;
        }
        self.stream(b"MQDA", &[])?;
        self.end()
    }

    fn set(&mut self, set: &Set) -> io::Result<()> {
        self.block(b"SSET", set.id, b"APAD", b"the account")?;
        self.block(b"VOLB", 0, b"APAD", b"the machine")?;
        self.block(b"MSCI", 0, b"MQCI", &set.facts())?;
        set.passes.iter().try_for_each(|pass| self.pass(pass))?;
        self.block(b"MSTL", 0, b"MQTL", &[&[0, 0], &set.log[..]].concat())?;
        self.block(b"MSLS", 0, b"MQCI", &set.facts())?;
        self.write(&filemark())?;
        self.block(b"ESET", 0, b"OTCP", &[])?;
        self.write(&filemark())
    }
}

/// Writes file `number` of a striped set of `count`, with these backups.
///
/// # Errors
///
/// The writer's.
pub fn write(out: impl Write, sets: &[Set], (number, count): (u8, u8)) -> io::Result<()> {
    let mut tape = Tape { out, size: 0 };
    let media_set = [sets[0].id; 16];
    tape.block(
        b"TAPE",
        0,
        b"RAID",
        &with_fields(32, &[(0, &media_set), (20, &[count]), (24, &[number])]),
    )?;
    tape.write(&filemark())?;
    sets.iter().try_for_each(|set| tape.set(set))
}

/// Builds a file of a striped set in memory.
pub fn stripe(sets: &[Set], number_and_count: (u8, u8)) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes, sets, number_and_count).expect("room for it");
    bytes
}

/// A file that has these backups whole, in memory.
pub fn bytes(sets: &[Set]) -> Vec<u8> {
    stripe(sets, (1, 1))
}
