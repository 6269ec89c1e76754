//! The grammar of a plain backup, which is Microsoft's tape format.
//!
//! ```text
//! file   := TAPE set*                                    with filemarks (SFMB) between some blocks
//! set    := SSET VOLB MSCI MSDA* MSTL* MSLS ESET ESET
//! block  := tag, u16 offset of its streams @8, stream* SPAD        its first 26 words XOR to zero
//! stream := name, u64 length @8, u16 encryption @16, u16 compression @18, data @22, padding to 4
//! ```

use nom::Parser;
use nom::combinator::verify;
use sqltypes_core::kit::parse::{byte, expect, field, slice, unsigned};
use sqltypes_core::{Error, Result, bail, error};
use sqltypes_mdf::page::{Bytes, Lsn, at, le_u16, lsn, parse};

use crate::extents::EXTENT_SIZE;
use crate::volume::{Joined, Piece, Volume};

pub(crate) const BLOCK_HEADER_SIZE: usize = 52;
const STREAM_HEADER_SIZE: usize = 22;
/// The data of the streams of pages and of the log starts after this many bytes.
const DATA_PREFIX: u64 = 2;

type Tag = [u8; 4];
pub(crate) type Guid = [u8; 16];

/// Which file of a striped set a tape is. A backup in one file is a set of one.
#[derive(Clone, Copy)]
pub(crate) struct Stripe {
    pub(crate) media_set: Guid,
    pub(crate) count: u16,
    /// The number counts from 1.
    pub(crate) number: u16,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Full,
    Differential,
    Log,
    /// A backup of some of a database's files, by its letter.
    Partial(char),
}

/// What a backup says of itself.
#[derive(Clone, Copy)]
pub(crate) struct Facts {
    pub(crate) kind: Kind,
    pub(crate) first_lsn: Lsn,
    pub(crate) last_lsn: Lsn,
    pub(crate) database: Guid,
    /// For a differential, the id of the full backup that it builds on.
    pub(crate) base: Guid,
}

/// A backup, or the part of it that one stripe has.
#[derive(Default)]
pub(crate) struct Set {
    pub(crate) id: Guid,
    pub(crate) facts: Option<Facts>,
    /// The extents of each pass over the database.
    pub(crate) passes: Vec<Joined>,
    pub(crate) log: Joined,
    /// The tag of its first block of a kind that we do not know.
    pub(crate) unknown_block: Option<String>,
    /// Why it has no end.
    pub(crate) damage: Option<Error>,
}

pub(crate) struct Tape {
    pub(crate) stripe: Stripe,
    pub(crate) sets: Vec<Set>,
    /// Why the bytes after its last backup cannot be read.
    pub(crate) unread_end: Option<Error>,
}

struct Block {
    tag: Tag,
    offset: u64,
    streams: Vec<(Tag, Piece)>,
    end: u64,
}

/// So many bytes whose words XOR to zero.
fn checked_header<'a>(
    size: usize,
    what: &'static str,
) -> impl FnMut(&'a [u8]) -> Bytes<'a, &'a [u8]> {
    let xor = |bytes: &[u8]| {
        bytes.as_chunks().0.iter().fold(0, |sum, word| sum ^ u16::from_le_bytes(*word))
    };
    expect(
        what,
        verify(slice(size as u64, what), move |bytes: &[u8]| xor(bytes) == 0 && bytes[0] != 0),
    )
}

/// A block's tag, and the offset of its streams.
fn block_header(input: &[u8]) -> Bytes<'_, (Tag, u16)> {
    const WHAT: &str = "a block of a backup, with a right checksum";
    checked_header(BLOCK_HEADER_SIZE, WHAT)
        .and_then((at(0, field(WHAT)), at(8, le_u16(WHAT))))
        .parse(input)
}

/// A stream's name, its length, and whether it is encrypted or compressed on its own.
fn stream_header(input: &[u8]) -> Bytes<'_, (Tag, u64, bool)> {
    const WHAT: &str = "a stream of a backup, with a right checksum";
    let is_coded = unsigned::<4>(WHAT).map(|methods| methods != 0);
    let fields = (at(0, field(WHAT)), at(8, unsigned::<8>(WHAT)), at(16, is_coded));
    checked_header(STREAM_HEADER_SIZE, WHAT).and_then(fields).parse(input)
}

/// The stream `RAID`.
fn stripe(input: &[u8]) -> Bytes<'_, Stripe> {
    const WHAT: &str = "the facts of a set of files";
    (at(0, field(WHAT)), at(20, le_u16(WHAT)), at(24, le_u16(WHAT)))
        .map(|(media_set, count, number)| Stripe { media_set, count, number })
        .parse(input)
}

/// The stream `MQCI`.
fn facts(input: &[u8]) -> Bytes<'_, Facts> {
    const WHAT: &str = "the facts of a backup";
    let kind = byte(WHAT).map(|letter| match letter {
        b'D' => Kind::Full,
        b'I' => Kind::Differential,
        b'L' => Kind::Log,
        other => Kind::Partial(other.into()),
    });
    let mark = expect(WHAT, verify(field::<4>(WHAT), |mark: &Tag| mark == b"SCIN"));
    (
        at(0, mark),
        at(32, lsn),
        at(42, lsn),
        at(87, kind),
        at(124, field(WHAT)),
        at(200, field(WHAT)),
    )
        .map(|(_, first_lsn, last_lsn, kind, database, base)| Facts {
            kind,
            first_lsn,
            last_lsn,
            database,
            base,
        })
        .parse(input)
}

/// The size of the filemark that starts with these bytes, if one does.
pub(crate) fn filemark_size(start: &[u8]) -> Option<u64> {
    match block_header(start).ok()?.1 {
        (tag, _) if tag != *b"SFMB" => None,
        (_, 0) => Some(1 << 16),
        (_, size) => Some(size.into()),
    }
}

impl Block {
    /// Reads the headers of a block and of its streams.
    fn read(volume: &mut Volume, offset: u64) -> Result<Self> {
        let mut header = [0; BLOCK_HEADER_SIZE];
        volume.read(offset, &mut header)?;
        let (tag, streams_offset) = parse(&header, block_header)?;
        let mut block =
            Self { tag, offset, streams: Vec::new(), end: offset + u64::from(streams_offset) };
        if let Some(size) = filemark_size(&header) {
            return Ok(Self { end: offset + size, ..block });
        }
        loop {
            volume.read(block.end, &mut header[..STREAM_HEADER_SIZE])?;
            let (name, size, is_coded) = parse(&header, stream_header)?;
            if is_coded {
                bail!(
                    Unrepresentable,
                    "the backup has an encrypted or compressed stream, which we cannot read"
                );
            }
            let data = Piece { offset: block.end + STREAM_HEADER_SIZE as u64, size };
            if size > volume.size() - data.offset {
                return Err(volume
                    .damage()
                    .cloned()
                    .unwrap_or_else(|| error!(Truncated, "the file is cut short")));
            }
            block.end = (data.offset + size).next_multiple_of(4);
            match &name {
                b"SPAD" => return Ok(block),
                b"RAID" | b"MQCI" | b"MQDA" | b"MQTL" => block.streams.push((name, data)),
                // The others are padding, checksums, and a list of the sets.
                _ => {}
            }
        }
    }

    fn streams(&self, name: &Tag) -> impl Iterator<Item = Piece> {
        self.streams.iter().filter(move |(own, _)| own == name).map(|(_, data)| *data)
    }

    /// The first bytes of a stream, which are all that we need of its facts.
    fn start_of(&self, name: &Tag, volume: &mut Volume) -> Result<Option<Vec<u8>>> {
        let Some(data) = self.streams(name).next() else { return Ok(None) };
        let mut start = vec![0; data.size.min(256) as usize];
        volume.read(data.offset, &mut start)?;
        Ok(Some(start))
    }

    /// The data of its streams of pages or of the log.
    fn data(&self, name: &Tag) -> impl Iterator<Item = Piece> {
        let after_prefix = |it: Piece| Piece {
            offset: it.offset + DATA_PREFIX,
            size: it.size.saturating_sub(DATA_PREFIX),
        };
        self.streams(name).map(after_prefix)
    }

    /// The id of the backup that an `SSET` starts.
    fn set_id(&self, volume: &mut Volume) -> Result<Guid> {
        let mut header = [0; BLOCK_HEADER_SIZE];
        volume.read(self.offset, &mut header)?;
        let place = parse(&header, at(46, le_u16("the place of a backup's id")))?;
        let mut id = Guid::default();
        volume.read(self.offset + u64::from(place), &mut id)?;
        Ok(id)
    }
}

impl Set {
    fn add(&mut self, block: &Block, volume: &mut Volume) -> Result<()> {
        match &block.tag {
            b"SSET" => self.id = block.set_id(volume)?,
            // The second is written last, and has the final LSNs.
            b"MSCI" | b"MSLS" => {
                let start = block.start_of(b"MQCI", volume)?.unwrap_or_default();
                self.facts = Some(parse(&start, facts)?);
            }
            b"MSDA" => {
                let mut pass = Joined::default();
                for piece in block.data(b"MQDA") {
                    if !piece.size.is_multiple_of(EXTENT_SIZE) {
                        bail!(Malformed, "expected whole extents, found {} bytes", piece.size);
                    }
                    pass.push(piece);
                }
                self.passes.push(pass);
            }
            b"MSTL" => block.data(b"MQTL").for_each(|piece| self.log.push(piece)),
            b"VOLB" | b"SFMB" => {}
            other => _ = self.unknown_block.get_or_insert_with(|| other.escape_ascii().to_string()),
        }
        Ok(())
    }

    /// Reads from an `SSET` to the first `ESET`, and moves the offset past that.
    fn read_blocks(&mut self, volume: &mut Volume, offset: &mut u64) -> Result<()> {
        let start = *offset;
        loop {
            let block = Block::read(volume, *offset)?;
            if block.tag == *b"SSET" && block.offset != start {
                bail!(Truncated, "the backup is cut short, and another follows it");
            }
            if block.tag == *b"ESET" {
                *offset = block.end;
                return Ok(());
            }
            self.add(&block, volume)?;
            *offset = block.end;
        }
    }
}

impl Tape {
    /// Walks the headers of all blocks. Damage ends the walk, and is kept with the backup that it is in.
    pub(crate) fn read(volume: &mut Volume) -> Result<Self> {
        let first = Block::read(volume, 0)?;
        let Some(raid) = first.start_of(b"RAID", volume)?.filter(|_| first.tag == *b"TAPE") else {
            bail!(
                Malformed,
                "this is a tape of another program than SQL Server, such as Windows Backup"
            );
        };
        let mut tape = Self {
            stripe: parse(&raid, stripe)?,
            sets: Vec::new(),
            unread_end: volume.damage().cloned(),
        };
        let mut offset = first.end;
        while offset < volume.size() {
            match Block::read(volume, offset) {
                Ok(block) if block.tag == *b"SSET" => {
                    let mut set = Set::default();
                    let outcome = set.read_blocks(volume, &mut offset);
                    set.damage = outcome.err().map(|error| placed(error, volume, offset));
                    let has_ended = set.damage.is_none();
                    tape.sets.push(set);
                    if !has_ended {
                        break;
                    }
                }
                Ok(block) if matches!(&block.tag, b"SFMB" | b"ESET") => offset = block.end,
                _ if is_padding(volume, offset) => break,
                other => {
                    let error = other
                        .err()
                        .unwrap_or_else(|| error!(Malformed, "expected the start of a backup"));
                    tape.unread_end = Some(placed(error, volume, offset));
                    break;
                }
            }
        }
        Ok(tape)
    }
}

/// A compressed file's errors have their own place in it.
fn placed(error: Error, volume: &Volume, offset: u64) -> Error {
    match volume {
        Volume::Plain { .. } => error.within(format_args!("the block at byte {offset}")),
        Volume::Compressed(_) => error,
    }
}

/// Some stores round a file's size up with zeros.
fn is_padding(volume: &mut Volume, mut offset: u64) -> bool {
    let mut bytes = vec![0; 1 << 16];
    while offset < volume.size() {
        bytes.truncate((volume.size() - offset).try_into().unwrap_or(usize::MAX));
        if volume.read(offset, &mut bytes).is_err() || bytes.iter().any(|byte| *byte != 0) {
            return false;
        }
        offset += bytes.len() as u64;
    }
    true
}
