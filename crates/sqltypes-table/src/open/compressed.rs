//! gzip and zstd.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use sqltypes::{Error, Result};
use sqltypes_core::error;
use sqltypes_table_batch::files::input::{Input, Stream};
use sqltypes_table_batch::limits::Limits;

use super::recognize::FileKind;

pub(crate) fn expanded(input: &mut Input, compression: FileKind, limits: Limits) -> Result<Input> {
    let taken = Arc::new(AtomicU64::new(0));
    let compressed = Counted { stream: input.read()?, count: taken.clone() };
    let decoder: Stream = match compression {
        FileKind::Gzip => Box::new(flate2::read::MultiGzDecoder::new(compressed)),
        _ => Box::new(zstd::Decoder::new(compressed).map_err(Error::io)?),
    };
    Ok(Input::stream(ExpansionGuard { decoder, taken, given: 0, limits }, input.name()))
}

/// Counts the bytes that a decoder takes.
struct Counted {
    stream: Stream,
    count: Arc<AtomicU64>,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.count.fetch_add(length as u64, Relaxed);
        Ok(length)
    }
}

/// A decompressing reader that fails once its output is too large for the input that it has read.
struct ExpansionGuard {
    decoder: Stream,
    taken: Arc<AtomicU64>,
    given: u64,
    limits: Limits,
}

impl Read for ExpansionGuard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged =
            |cause| error!(Malformed, "the compressed input is damaged or cut short: {cause}");
        let length = self.decoder.read(buffer).map_err(|cause| io::Error::other(damaged(cause)))?;
        self.given += length as u64;
        self.limits
            .check_expansion(self.taken.load(Relaxed), self.given)
            .map_err(io::Error::other)?;
        Ok(length)
    }
}
