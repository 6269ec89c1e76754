//! gzip and zstd.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use sqltypes::{Error, Result};
use sqltypes_core::error;

use crate::input::{Input, Stream};
use crate::options::Options;

struct Counted(Stream, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| _ = self.1.fetch_add(*count as u64, Relaxed))
    }
}

/// Fails once it has given too much for what it has taken.
struct Limited {
    decoder: Stream,
    taken: Arc<AtomicU64>,
    given: u64,
    options: Options,
}

impl Read for Limited {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |cause| {
            io::Error::other(error!(
                Malformed,
                "the compressed input is damaged or cut short: {cause}"
            ))
        };
        let count = self.decoder.read(buffer).map_err(damaged)?;
        self.given += count as u64;
        self.options
            .check_expansion(self.taken.load(Relaxed), self.given)
            .map(|()| count)
            .map_err(io::Error::other)
    }
}

pub(super) fn expanded(input: &mut Input, is_gzip: bool, options: &Options) -> Result<Input> {
    let taken = Arc::new(AtomicU64::new(0));
    let source = Counted(input.read()?, taken.clone());
    let decoder: Stream = match is_gzip {
        true => Box::new(flate2::read::MultiGzDecoder::new(source)),
        false => Box::new(zstd::Decoder::new(source).map_err(Error::io)?),
    };
    Ok(Input::stream(Limited { decoder, taken, given: 0, options: options.clone() }, &input.name))
}
