//! The bytes of the token being read, from a slice or a stream alike.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};
use std::mem;

use sqltypes_core::internal::truncated;
use sqltypes_core::{Error, Result, bail};

use crate::Text;

const CHUNK: usize = 64 * 1024;

/// Some bytes of the present token, counted from its start since the buffer may move.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    skip: usize,
    pub(super) length: usize,
}

/// The real input, set aside while the expansion of a token ED is read.
struct Suspended<'a> {
    buffer: Cow<'a, [u8]>,
    start: usize,
    position: usize,
}

pub(super) struct Input<'a, R> {
    buffer: Cow<'a, [u8]>,
    /// Where the present token starts in `buffer`, and how far it has been read.
    start: usize,
    position: usize,
    /// How many bytes have been dropped from the front of `buffer`.
    dropped: u64,
    /// `None` for a slice, and once the stream has ended.
    source: Option<R>,
    chunk: Vec<u8>,
    suspended: Option<Suspended<'a>>,
}

impl<'a, R: Read> Input<'a, R> {
    pub(super) fn new(bytes: &'a [u8], source: Option<R>) -> Self {
        Self {
            buffer: bytes.into(),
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
    #[inline(always)]
    pub(super) fn begin(&mut self) -> Result<Option<u8>> {
        self.start = self.position;
        match self.buffer.get(self.position) {
            Some(&byte) => Ok(Some(byte)),
            None => self.begin_after_buffer(),
        }
    }

    #[cold]
    fn begin_after_buffer(&mut self) -> Result<Option<u8>> {
        if let Some(real) = self.suspended.take() {
            (self.buffer, self.start, self.position) = (real.buffer, real.position, real.position);
        }
        Ok(self.peek(1)?.first().copied())
    }

    /// Up to `count` unread bytes; fewer only at the end.
    pub(super) fn peek(&mut self, count: usize) -> Result<&[u8]> {
        self.fill(count as u64)?;
        let unread = &self.buffer[self.position..];
        Ok(&unread[..count.min(unread.len())])
    }

    /// What is buffered and not yet read.
    #[inline(always)]
    pub(super) fn unread(&self) -> &[u8] {
        &self.buffer[self.position..]
    }

    /// Makes these bytes of `unread` the present token, if there are any.
    #[inline(always)]
    pub(super) fn skip_to(&mut self, token: std::ops::Range<usize>) {
        if !token.is_empty() {
            (self.start, self.position) = (self.position + token.start, self.position + token.end);
        }
    }

    /// Takes a byte that `begin` has shown.
    #[inline(always)]
    pub(super) fn skip_token(&mut self) {
        self.position += 1;
    }

    /// Takes the next byte if it is `token`.
    pub(super) fn eat(&mut self, token: u8) -> Result<bool> {
        let found = self.peek(1)? == [token];
        self.position += usize::from(found);
        Ok(found)
    }

    #[inline(always)]
    pub(super) fn take(&mut self, length: u64, what: &str) -> Result<Span> {
        if length > (self.buffer.len() - self.position) as u64 {
            self.require(length, what)?;
        }
        let span = Span { skip: self.position - self.start, length: length as usize };
        self.position += span.length;
        Ok(span)
    }

    /// The next byte, which stays unread.
    #[inline(always)]
    pub(super) fn next_byte(&mut self, what: &str) -> Result<u8> {
        if self.position >= self.buffer.len() {
            self.require(1, what)?;
        }
        Ok(self.buffer[self.position])
    }

    #[inline(always)]
    pub(super) fn byte(&mut self, what: &str) -> Result<u8> {
        self.next_byte(what).inspect(|_| self.position += 1)
    }

    /// A multi-byte integer of 31 bits, or of 63 if `long`.
    #[inline(always)]
    pub(super) fn number(&mut self, long: bool, what: &str) -> Result<u64> {
        match self.buffer.get(self.position) {
            Some(&small @ ..0x80) => {
                self.position += 1;
                Ok(small.into())
            }
            _ => self.long_number(if long { 63 } else { 31 }, what),
        }
    }

    #[inline(never)]
    fn long_number(&mut self, bits: u32, what: &str) -> Result<u64> {
        let mut number = 0;
        for shift in (0..=bits).step_by(7) {
            let byte = self.byte(what)?;
            number |= u128::from(byte & 0x7F) << shift;
            if byte < 0x80 && number >> bits == 0 {
                return Ok(number as u64);
            } else if byte < 0x80 {
                break;
            }
        }
        bail!(OutOfRange, "expected {what} of at most {bits} bits")
    }

    /// A count, and that many units.
    #[inline(always)]
    pub(super) fn counted(&mut self, unit: u8, long: bool, what: &str) -> Result<Span> {
        let count = self.number(long, "a length")?;
        self.take(count * u64::from(unit), what)
    }

    pub(super) fn text_data(&mut self, what: &str) -> Result<Span> {
        self.counted(2, false, what)
    }

    /// The span's bytes and all that is buffered after them.
    #[inline(always)]
    pub(super) fn padded(&self, span: Span) -> &[u8] {
        &self.buffer[self.start + span.skip..]
    }

    pub(super) fn bytes(&self, span: Span) -> &[u8] {
        &self.padded(span)[..span.length]
    }

    #[inline(always)]
    pub(super) fn text(&self, span: Span) -> Text<'_> {
        Text::utf16(self.padded(span), span.length)
    }

    /// Reads `tokens` next, and then goes on with the real input.
    pub(super) fn expand(&mut self, tokens: Vec<u8>) {
        let buffer = mem::replace(&mut self.buffer, tokens.into());
        self.suspended = Some(Suspended {
            buffer,
            start: mem::take(&mut self.start),
            position: mem::take(&mut self.position),
        });
    }

    #[cold]
    fn require(&mut self, length: u64, what: &str) -> Result<()> {
        self.fill(length)?;
        match self.buffer.len() - self.position {
            left if length > left as u64 => Err(truncated(what, length, left)),
            _ => Ok(()),
        }
    }

    /// Reads until `length` bytes are unread or the stream ends. The buffer grows only by what
    /// arrives, so a false length costs nothing.
    fn fill(&mut self, length: u64) -> Result<()> {
        while length > (self.buffer.len() - self.position) as u64 && self.suspended.is_none() {
            let Some(source) = &mut self.source else { break };
            let buffer = self.buffer.to_mut();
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
