//! The bytes that the grammar reads, from a slice or a stream alike.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};
use std::mem;

use nom::Needed;
use sqltypes_core::kit::parse::{Fault, Parsed};
use sqltypes_core::{Error, Result};

use super::grammar::Span;
use crate::Text;

const CHUNK: usize = 64 * 1024;

/// The real input, set aside while the expansion of a token ED is read.
struct Suspended<'a> {
    bytes: Cow<'a, [u8]>,
    start: usize,
    position: usize,
}

pub(super) struct Buffer<'a, R> {
    bytes: Cow<'a, [u8]>,
    /// Where the present token starts in `bytes`. The next field says how far it has been read.
    start: usize,
    position: usize,
    /// How many bytes have been dropped from the front of `bytes`.
    dropped: u64,
    /// `None` for a slice, and once the stream has ended.
    source: Option<R>,
    chunk: Vec<u8>,
    suspended: Option<Suspended<'a>>,
}

impl<'a, R: Read> Buffer<'a, R> {
    pub(super) fn new(bytes: &'a [u8], source: Option<R>) -> Self {
        Self {
            bytes: bytes.into(),
            start: 0,
            position: 0,
            dropped: 0,
            source,
            chunk: Vec::new(),
            suspended: None,
        }
    }

    /// The offsets of the present token's start, and of the first unread byte.
    #[inline]
    pub(super) fn offsets(&self) -> std::ops::Range<u64> {
        let (start, position) = self
            .suspended
            .as_ref()
            .map_or((self.start, self.position), |real| (real.start, real.position));
        self.dropped + start as u64..self.dropped + position as u64
    }

    pub(super) fn is_expanding(&self) -> bool {
        self.suspended.is_some()
    }

    /// Starts a token, and gives its first byte without taking it.
    #[inline]
    pub(super) fn begin(&mut self) -> Result<Option<u8>> {
        self.start = self.position;
        match self.bytes.get(self.position) {
            Some(&byte) => Ok(Some(byte)),
            None => self.begin_after_buffer(),
        }
    }

    #[cold]
    fn begin_after_buffer(&mut self) -> Result<Option<u8>> {
        if let Some(real) = self.suspended.take() {
            self.bytes = real.bytes;
            self.start = real.position;
            self.position = real.position;
        }
        Ok(self.peek(1)?.first().copied())
    }

    /// Up to `count` unread bytes; fewer only at the end.
    pub(super) fn peek(&mut self, count: usize) -> Result<&[u8]> {
        self.fill(count)?;
        let unread = &self.bytes[self.position..];
        Ok(&unread[..count.min(unread.len())])
    }

    /// What is buffered and not yet read.
    #[inline]
    pub(super) fn unread(&self) -> &[u8] {
        &self.bytes[self.position..]
    }

    /// Makes these bytes of `unread` the present token, if there are any.
    #[inline]
    pub(super) fn skip_to(&mut self, token: std::ops::Range<usize>) {
        if !token.is_empty() {
            self.start = self.position + token.start;
            self.position += token.end;
        }
    }

    /// Takes what `parser` reads, refilling for as long as it lacks bytes. It is told whether more
    /// may come.
    #[inline]
    pub(super) fn parse<T>(
        &mut self,
        parser: impl Fn(&[u8], bool) -> Parsed<&[u8], T>,
    ) -> Result<T> {
        loop {
            let unread = self.unread();
            match parser(unread, self.source.is_some() && !self.is_expanding()) {
                Ok((rest, output)) => {
                    self.position += unread.len() - rest.len();
                    return Ok(output);
                }
                Err(nom::Err::Incomplete(needed)) => {
                    let lacking = if let Needed::Size(size) = needed { size.get() } else { 1 };
                    self.fill(unread.len().saturating_add(lacking))?;
                }
                Err(fault) => return Err(Fault::in_bytes(fault, unread)),
            }
        }
    }

    /// Gives the bytes of a span of the last token, followed by all that is buffered after them.
    #[inline]
    pub(super) fn padded(&self, span: Span) -> &[u8] {
        span.onwards(&self.bytes)
    }

    pub(super) fn bytes(&self, span: Span) -> &[u8] {
        &self.padded(span)[..span.length]
    }

    pub(super) fn text(&self, span: Span) -> Text<'_> {
        Text::utf16(self.padded(span), span.length)
    }

    /// Reads `tokens` next, and then goes on with the real input.
    pub(super) fn expand(&mut self, tokens: Vec<u8>) {
        let bytes = mem::replace(&mut self.bytes, tokens.into());
        self.suspended = Some(Suspended {
            bytes,
            start: mem::take(&mut self.start),
            position: mem::take(&mut self.position),
        });
    }

    /// Reads until `length` bytes are unread or the stream ends. The buffer grows only by what
    /// arrives, so a false length costs nothing.
    fn fill(&mut self, length: usize) -> Result<()> {
        while length > self.unread().len() && self.suspended.is_none() {
            let Some(source) = &mut self.source else { break };
            let buffer = self.bytes.to_mut();
            buffer.drain(..self.start);
            self.dropped += self.start as u64;
            self.position -= mem::take(&mut self.start);
            self.chunk.resize(CHUNK, 0);
            match source.read(&mut self.chunk) {
                Ok(0) => self.source = None,
                Ok(count) => buffer.extend_from_slice(&self.chunk[..count]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::io(error)),
            }
        }
        Ok(())
    }
}
