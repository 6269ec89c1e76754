//! A file of a backup, seen as the plain bytes of its tape.

use std::io::{Read, Seek, SeekFrom};

use sqltypes_core::{Error, Result, bail};
use sqltypes_mdf::{ReadSeek, read_at};

use crate::compressed::{self, Compressed};

pub(crate) enum Volume {
    Plain { file: Box<dyn ReadSeek>, size: u64 },
    Compressed(Compressed),
}

impl Volume {
    pub(crate) fn open(mut file: Box<dyn ReadSeek>) -> Result<Self> {
        let size = file.seek(SeekFrom::End(0)).map_err(Error::io)?;
        let mut start = [0; 8];
        read_at(&mut file, 0, &mut start)?;
        if start == *compressed::MARK {
            return Compressed::open(file, size).map(Self::Compressed);
        }
        if !start.starts_with(b"TAPE") {
            bail!(Malformed, "expected a SQL Server backup, which starts with TAPE or MSSQLBAK");
        }
        Ok(Self::Plain { file, size })
    }

    pub(crate) fn size(&self) -> u64 {
        match self {
            Self::Plain { size, .. } => *size,
            Self::Compressed(container) => container.size(),
        }
    }

    /// Why the file has bytes that are not among those of its tape.
    pub(crate) fn damage(&self) -> Option<&Error> {
        match self {
            Self::Plain { .. } => None,
            Self::Compressed(container) => container.damage(),
        }
    }

    pub(crate) fn read(&mut self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        match self {
            Self::Plain { file, .. } => read_at(file, offset, buffer),
            Self::Compressed(container) => container.read(offset, buffer),
        }
    }
}

/// A stretch of a volume.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) offset: u64,
    pub(crate) size: u64,
}

/// Pieces of a volume that are read as if they were joined.
#[derive(Default)]
pub(crate) struct Joined {
    /// Each piece, and where it starts in the whole.
    pieces: Vec<(u64, Piece)>,
}

impl Joined {
    pub(crate) fn push(&mut self, piece: Piece) {
        if piece.size > 0 {
            self.pieces.push((self.size(), piece));
        }
    }

    pub(crate) fn size(&self) -> u64 {
        self.pieces.last().map_or(0, |(start, piece)| start + piece.size)
    }

    /// The rest of the piece in which a position lies. The position must be below the size.
    pub(crate) fn rest_at(&self, position: u64) -> Piece {
        let (start, piece) =
            self.pieces[self.pieces.partition_point(|(start, _)| *start <= position) - 1];
        Piece { offset: piece.offset + (position - start), size: piece.size - (position - start) }
    }

    pub(crate) fn read(
        &self,
        volume: &mut Volume,
        mut position: u64,
        mut buffer: &mut [u8],
    ) -> Result<()> {
        if position + buffer.len() as u64 > self.size() {
            bail!(Malformed, "expected {} more bytes in a stream of the backup", buffer.len());
        }
        while !buffer.is_empty() {
            let piece = self.rest_at(position);
            let (filled, rest) = buffer.split_at_mut(piece.size.min(buffer.len() as u64) as usize);
            volume.read(piece.offset, filled)?;
            position += filled.len() as u64;
            buffer = rest;
        }
        Ok(())
    }
}

/// Fills a buffer with the first bytes that a backup expands to, and gives how many it has in all.
///
/// # Errors
///
/// `Malformed` and `Truncated`.
pub fn expand(file: impl Read + Seek + Send + 'static, buffer: &mut [u8]) -> Result<u64> {
    let mut volume = Volume::open(Box::new(file))?;
    volume.read(0, buffer)?;
    Ok(volume.size())
}
