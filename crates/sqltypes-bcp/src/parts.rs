//! The entries of a BACPAC that hold rows, read one after another.

use std::io::{Read, Seek, SeekFrom};

use flate2::{Crc, Decompress, FlushDecompress, Status};
use sqltypes_core::{Error, Result, bail, error};

const BLOCK: usize = 64 * 1024;

/// An entry, as the zip's directory has it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub(crate) start: u64,
    pub(crate) stored_size: u64,
    pub(crate) size: u64,
    pub(crate) crc: u32,
    pub(crate) is_deflated: bool,
}

/// Reads one part, or a whole file. It does not hold the file, so the rows can own that.
pub(crate) struct PartReader {
    /// `None` for a whole file.
    part: Option<Part>,
    inflater: Option<Decompress>,
    unread: u64,
    block: Vec<u8>,
    used: usize,
    crc: Crc,
    length: u64,
}

impl PartReader {
    pub(crate) fn open(file: &mut (impl Read + Seek), part: Option<Part>) -> Result<Self> {
        if let Some(part) = &part {
            file.seek(SeekFrom::Start(part.start)).map_err(Error::io)?;
        }
        let inflater = part.as_ref().filter(|it| it.is_deflated).map(|_| Decompress::new(false));
        let unread = part.as_ref().map_or(u64::MAX, |it| it.stored_size);
        Ok(Self { part, inflater, unread, block: Vec::new(), used: 0, crc: Crc::new(), length: 0 })
    }

    /// Appends bytes until `out` has `wanted` of them. It gives false once the part has ended and
    /// been checked.
    pub(crate) fn fill(
        &mut self,
        file: &mut impl Read,
        out: &mut Vec<u8>,
        wanted: usize,
    ) -> Result<bool> {
        let start = out.len();
        let has_more = if self.inflater.is_some() {
            self.inflate(file, out, wanted)?
        } else {
            let lacking = (wanted - start) as u64;
            let count =
                file.take(self.unread.min(lacking)).read_to_end(out).map_err(Error::io)? as u64;
            self.unread -= count;
            count == lacking
        };
        let Some(part) = &self.part else { return Ok(has_more) };
        self.crc.update(&out[start..]);
        self.length += (out.len() - start) as u64;
        if self.length > part.size
            || !has_more && (self.length, self.crc.sum()) != (part.size, part.crc)
        {
            bail!(
                Malformed,
                "the data is damaged: its size or checksum is not what the zip's directory says"
            );
        }
        Ok(has_more)
    }

    fn inflate(&mut self, file: &mut impl Read, out: &mut Vec<u8>, wanted: usize) -> Result<bool> {
        let Some(inflater) = &mut self.inflater else { return Ok(false) };
        let mut filled = out.len();
        out.resize(wanted, 0);
        while filled < wanted {
            if self.used == self.block.len() {
                self.block.clear();
                self.used = 0;
                let read = file.take(self.unread.min(BLOCK as u64)).read_to_end(&mut self.block);
                self.unread -= read.map_err(Error::io)? as u64;
            }
            let before = (inflater.total_in(), inflater.total_out());
            let status = inflater.decompress(
                &self.block[self.used..],
                &mut out[filled..],
                FlushDecompress::None,
            );
            self.used += (inflater.total_in() - before.0) as usize;
            filled += (inflater.total_out() - before.1) as usize;
            match status {
                Ok(Status::StreamEnd) => {
                    out.truncate(filled);
                    return Ok(false);
                }
                Ok(_) if before != (inflater.total_in(), inflater.total_out()) => {}
                _ => return Err(error!(Malformed, "the data is damaged: it cannot be inflated")),
            }
        }
        Ok(true)
    }
}
