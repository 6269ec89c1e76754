//! The grammar of a compressed backup. The outputs of its blocks, joined, are the plain backup.
//!
//! ```text
//! file   := "MSSQLBAK", u32 version, u32 flags, (block | filemark)*     from 0x10, or 0x1E0 in version 2
//! block  := u8 kind, u8 output size / 512, u16 length, [20 bytes in version 2], and by its kind:
//!           compressed or stored: u32 checksum, payload | padding: bytes | seek index: up to a filemark
//! ```

use std::collections::VecDeque;

use nom::Parser;
use nom::sequence::preceded;
use sqltypes_core::kit::parse::{byte, le_u32, slice};
use sqltypes_core::{Error, Result, bail, error};
use sqltypes_mdf::page::{Bytes, TDE, le_u16, parse};
use sqltypes_mdf::{ReadSeek, read_at};

use crate::tape::{self, BLOCK_HEADER_SIZE};
use crate::xpress;

pub(crate) const MARK: &[u8; 8] = b"MSSQLBAK";
const SECTOR_SIZE: u64 = 512;
const CHECKSUM_SIZE: usize = 4;
const CACHED_BLOCKS: usize = 16;

/// The flags of the file's header.
const PLAIN_FLAGS: u32 = 3;
const IS_ENCRYPTED: u32 = 4;
const HAS_TDE: u32 = 8;
const IS_ZSTANDARD: u32 = 0x80;

const ENCRYPTED: &str = "the backup is encrypted; on a server that has its certificate, restore it and back it up \
                         again with no encryption, or export a BACPAC";
const BACK_UP_AGAIN: &str =
    "restore it on a server, and back it up again with COMPRESSION (ALGORITHM = MS_XPRESS) or none";

/// What differs between the two versions of the container.
#[derive(Clone, Copy)]
struct Version {
    first_block: u64,
    header_size: usize,
    /// The high four bits of every block's kind.
    kind_bits: u8,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Compressed,
    Stored,
    Padding,
    SeekIndex,
}

/// A block that has output.
struct Block {
    output_start: u64,
    /// Where its checksum is in the file. Its payload follows.
    offset: u64,
    payload_size: u32,
    output_size: u32,
    is_stored: bool,
}

pub(crate) struct Compressed {
    file: Box<dyn ReadSeek>,
    blocks: Vec<Block>,
    /// Why the chain of blocks ends before the file does.
    damage: Option<Error>,
    /// The outputs that were last needed, by their blocks' places.
    cache: VecDeque<(usize, Vec<u8>)>,
    payload: Vec<u8>,
}

fn version(start: &[u8]) -> Result<Version> {
    let (number, flags) =
        parse(start, preceded(slice(8, "a mark"), (le_u32("a version"), le_u32("flags"))))?;
    match (number, flags) {
        _ if flags & IS_ENCRYPTED != 0 => bail!(Unrepresentable, "{ENCRYPTED}"),
        _ if flags & HAS_TDE != 0 => bail!(Unrepresentable, "{TDE}"),
        _ if flags & IS_ZSTANDARD != 0 => {
            bail!(
                Unrepresentable,
                "the backup is compressed with Zstandard, which we cannot read; {BACK_UP_AGAIN}"
            )
        }
        (1, ..=PLAIN_FLAGS) => Ok(Version { first_block: 0x10, header_size: 4, kind_bits: 0x80 }),
        (2, ..=PLAIN_FLAGS) => Ok(Version { first_block: 0x1E0, header_size: 24, kind_bits: 0x20 }),
        _ => bail!(
            Unrepresentable,
            "the backup is compressed in a way that we do not know, such as QAT (version {number}, flags \
             {flags:#X}); {BACK_UP_AGAIN}"
        ),
    }
}

/// A block's kind, the size of its output and its length.
fn block_header(input: &[u8]) -> Bytes<'_, (u8, u32, u16)> {
    const WHAT: &str = "a compressed block's header";
    let output_size = byte(WHAT).map(|sectors| u32::from(sectors) * SECTOR_SIZE as u32);
    (byte(WHAT), output_size, le_u16(WHAT)).parse(input)
}

fn kind(code: u8, version: Version) -> Result<Kind> {
    Ok(match code ^ version.kind_bits {
        0x1 => Kind::Compressed,
        0x3 => Kind::Stored,
        0x4 => Kind::Padding,
        0xC => Kind::SeekIndex,
        _ if matches!(code, 0x31 | 0x33 | 0x61 | 0x71) => bail!(Unrepresentable, "{ENCRYPTED}"),
        _ => bail!(Malformed, "expected a compressed block, found one of kind {code:#04X}"),
    })
}

fn checksum(payload: &[u8]) -> u32 {
    let (words, rest) = payload.as_chunks::<4>();
    let last = (!rest.is_empty())
        .then(|| std::array::from_fn(|place| rest.get(place).copied().unwrap_or(0)));
    words
        .iter()
        .copied()
        .chain(last)
        .fold(0, |sum: u32, word| sum.rotate_left(1) ^ u32::from_le_bytes(word))
}

impl Compressed {
    /// Walks the headers of all blocks, and expands none.
    pub(crate) fn open(mut file: Box<dyn ReadSeek>, file_size: u64) -> Result<Self> {
        let mut start = [0; 16];
        read_at(&mut file, 0, &mut start)?;
        let version = version(&start)?;
        let mut container = Self {
            file,
            blocks: Vec::new(),
            damage: None,
            cache: VecDeque::new(),
            payload: Vec::new(),
        };
        let mut offset = version.first_block;
        while offset < file_size {
            match container.step(offset, version, file_size) {
                Ok(next) => offset = next,
                Err(error) => {
                    container.damage = Some(error.within(format_args!("byte {offset}")));
                    break;
                }
            }
        }
        Ok(container)
    }

    /// Notes what is at an offset, and gives the offset after it.
    fn step(&mut self, offset: u64, version: Version, file_size: u64) -> Result<u64> {
        let mut start = [0; BLOCK_HEADER_SIZE];
        let available = (file_size - offset).min(BLOCK_HEADER_SIZE as u64) as usize;
        read_at(&mut self.file, offset, &mut start[..available])?;
        if let Some(size) = tape::filemark_size(&start) {
            return Ok(offset + size);
        }
        let (code, output_size, length) = parse(&start, block_header)?;
        let body = offset + version.header_size as u64;
        let kind = kind(code, version)?;
        let payload_size = match kind {
            Kind::Padding => return Ok(body + u64::from(length)),
            Kind::SeekIndex => return self.next_filemark(body),
            // A stored block of 65,536 bytes has a length of 0.
            Kind::Stored if length == output_size as u16 => output_size,
            Kind::Stored => {
                bail!(Malformed, "a stored block has {length} bytes for an output of {output_size}")
            }
            Kind::Compressed => length.into(),
        };
        if !(1..=1 << 16).contains(&output_size) {
            bail!(Malformed, "a compressed block has an output of {output_size} bytes");
        }
        let end = body + CHECKSUM_SIZE as u64 + u64::from(payload_size);
        if end > file_size {
            bail!(Truncated, "the file is cut short");
        }
        let is_stored = kind == Kind::Stored;
        self.blocks.push(Block {
            output_start: self.size(),
            offset: body,
            payload_size,
            output_size,
            is_stored,
        });
        Ok(end)
    }

    fn next_filemark(&mut self, after: u64) -> Result<u64> {
        let mut offset = after.next_multiple_of(SECTOR_SIZE);
        let mut start = [0; BLOCK_HEADER_SIZE];
        loop {
            read_at(&mut self.file, offset, &mut start)?;
            if tape::filemark_size(&start).is_some() {
                return Ok(offset);
            }
            offset += SECTOR_SIZE;
        }
    }

    /// The size of the plain backup.
    pub(crate) fn size(&self) -> u64 {
        self.blocks.last().map_or(0, |last| last.output_start + u64::from(last.output_size))
    }

    pub(crate) fn damage(&self) -> Option<&Error> {
        self.damage.as_ref()
    }

    /// Fills a buffer from a place in the plain backup.
    pub(crate) fn read(&mut self, mut offset: u64, mut buffer: &mut [u8]) -> Result<()> {
        while !buffer.is_empty() {
            if offset >= self.size() {
                return Err(self
                    .damage
                    .clone()
                    .unwrap_or_else(|| error!(Truncated, "the file is cut short")));
            }
            let place = self.blocks.partition_point(|block| block.output_start <= offset) - 1;
            let skipped = (offset - self.blocks[place].output_start) as usize;
            let output = &self.output(place)?[skipped..];
            let (filled, rest) = buffer.split_at_mut(output.len().min(buffer.len()));
            filled.copy_from_slice(&output[..filled.len()]);
            offset += filled.len() as u64;
            buffer = rest;
        }
        Ok(())
    }

    fn output(&mut self, place: usize) -> Result<&[u8]> {
        let cached = self.cache.iter().position(|(own, _)| *own == place);
        let entry = match cached.and_then(|position| self.cache.remove(position)) {
            Some(entry) => entry,
            None => {
                let oldest =
                    if self.cache.len() < CACHED_BLOCKS { None } else { self.cache.pop_back() };
                let mut output = oldest.map_or_else(Vec::new, |(_, output)| output);
                let offset = self.blocks[place].offset;
                self.expand(place, &mut output)
                    .map_err(|error| error.within(format_args!("byte {offset}")))?;
                (place, output)
            }
        };
        self.cache.push_front(entry);
        Ok(&self.cache[0].1)
    }

    fn expand(&mut self, place: usize, output: &mut Vec<u8>) -> Result<()> {
        let block = &self.blocks[place];
        self.payload.resize(CHECKSUM_SIZE + block.payload_size as usize, 0);
        read_at(&mut self.file, block.offset, &mut self.payload)?;
        let (stated, payload) =
            parse(&self.payload, (le_u32("a checksum"), nom::combinator::rest))?;
        if checksum(payload) != stated {
            bail!(Malformed, "a compressed block is damaged: its checksum is wrong");
        }
        output.resize(block.output_size as usize, 0);
        if block.is_stored {
            output.copy_from_slice(payload);
            return Ok(());
        }
        xpress::expand(payload, output)
    }
}
