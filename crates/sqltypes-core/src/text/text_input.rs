//! Text in the encodings that Windows tools save, read as UTF-8.

use std::io::{self, Read};
use std::string::String;
use std::vec;
use std::vec::Vec;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::CodePage;
use crate::hint::hint;
use crate::{Error, Result, bail, error};

const BLOCK: usize = 128 * 1024;
/// The most bytes of one character, and of a byte order mark.
const LONGEST_CHARACTER: usize = 4;

/// Turns an I/O error into ours. If one of our own readers has wrapped our error in it, that is
/// unwrapped.
pub fn failed_read(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::io)
}

/// How a text is encoded.
#[derive(Clone, Copy)]
pub struct TextEncoding {
    /// The encoding's code page.
    pub page: CodePage,
    /// The length of its byte order mark, which is 0 if it has none.
    pub mark_length: usize,
}

/// Decodes a stream a block at a time.
pub struct TextInput<R> {
    source: R,
    block: Vec<u8>,
    /// How much of `block` has been read and not yet decoded.
    filled: usize,
    decoding: Decoding,
    /// `None` until the start has been looked at.
    mark_length: Option<usize>,
    is_guess: bool,
    is_damaged: bool,
    has_ended: bool,
    bytes_read: u64,
}

enum Decoding {
    /// All has been ASCII so far.
    Undecided,
    Web(Decoder),
    /// A page with a byte for each character, which encoding_rs does not have.
    SingleBytes(CodePage),
}

impl Decoding {
    fn of(page: CodePage) -> Self {
        match page {
            CodePage::Web(encoding) => Self::Web(encoding.new_decoder_without_bom_handling()),
            other => Self::SingleBytes(other),
        }
    }
}

impl<R: Read> TextInput<R> {
    /// A byte order mark counts for more than `page`.
    pub fn new(source: R, page: Option<CodePage>) -> Self {
        Self {
            source,
            block: vec![0; BLOCK],
            filled: 0,
            decoding: page.map_or(Decoding::Undecided, Decoding::of),
            mark_length: None,
            is_guess: false,
            is_damaged: false,
            has_ended: false,
            bytes_read: 0,
        }
    }

    /// The encoding of what has been read so far.
    pub fn encoding(&self) -> TextEncoding {
        let page = match &self.decoding {
            Decoding::Undecided => CodePage::Web(UTF_8),
            Decoding::Web(decoder) => CodePage::Web(decoder.encoding()),
            Decoding::SingleBytes(page) => *page,
        };
        TextEncoding { page, mark_length: self.mark_length.unwrap_or(0) }
    }

    /// Whether it is read as Windows-1252 only because it is not UTF-8.
    pub fn is_guess(&self) -> bool {
        self.is_guess
    }

    /// How many bytes it has taken from its source.
    pub fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// Appends more text, and is false at the end. All text before a bad byte comes before its error.
    pub fn read_into(&mut self, out: &mut String) -> Result<bool> {
        if self.is_damaged {
            let name = if let CodePage::Web(web) = self.encoding().page {
                web.name()
            } else {
                "that code page"
            };
            return Err(error!(Malformed, "expected text in {name}")
                .with_hint(hint("if the file has another encoding, give {}", "encoding")));
        }
        if self.has_ended {
            return Ok(false);
        }
        self.read_more()?;
        if self.mark_length.is_none() {
            self.look_at_start()?;
        }
        if matches!(self.decoding, Decoding::Undecided) {
            self.decide_at_first_non_ascii()?;
        }
        let bytes = &self.block[..core::mem::take(&mut self.filled)];
        let is_whole = match &mut self.decoding {
            Decoding::Undecided => {
                decode(&mut UTF_8.new_decoder_without_bom_handling(), bytes, true, out)
            }
            Decoding::Web(decoder) => decode(decoder, bytes, self.has_ended, out),
            Decoding::SingleBytes(page) => decode_single_bytes(*page, bytes, out),
        };
        self.is_damaged = !is_whole;
        Ok(true)
    }

    fn read_more(&mut self) -> Result<()> {
        if self.filled == self.block.len() {
            self.block.resize(self.filled + LONGEST_CHARACTER, 0);
        }
        let count = loop {
            match self.source.read(&mut self.block[self.filled..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                other => break other.map_err(failed_read)?,
            }
        };
        self.filled += count;
        self.bytes_read += count as u64;
        self.has_ended = count == 0;
        Ok(())
    }

    fn look_at_start(&mut self) -> Result<()> {
        // This waits only for one whole character, so that someone typing a short line need not
        // type more.
        while self.filled < LONGEST_CHARACTER
            && !self.has_ended
            && !self.block[..self.filled].ends_with(b"\n")
        {
            self.read_more()?;
        }
        let start = &self.block[..self.filled.min(1024)];
        if matches!(start, [0xFF, 0xFE, 0, 0, _, _, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..]) {
            bail!(Malformed, "the text is UTF-32; save it as UTF-8");
        }
        let (encoding, mark_length) = match Encoding::for_bom(start) {
            Some((encoding, mark_length)) => (Some(encoding), mark_length),
            None if !matches!(self.decoding, Decoding::Undecided) => (None, 0),
            None if is_utf_16(start, 1) => (Some(UTF_16LE), 0),
            None => (is_utf_16(start, 0).then_some(UTF_16BE), 0),
        };
        if let Some(encoding) = encoding {
            self.decoding = Decoding::of(CodePage::Web(encoding));
        }
        self.block.copy_within(mark_length..self.filled, 0);
        self.filled -= mark_length;
        self.mark_length = Some(mark_length);
        Ok(())
    }

    fn decide_at_first_non_ascii(&mut self) -> Result<()> {
        let first = Encoding::ascii_valid_up_to(&self.block[..self.filled]);
        if first == self.filled {
            return Ok(());
        }
        let starts_badly = loop {
            let character = &self.block[first..self.filled.min(first + LONGEST_CHARACTER)];
            match core::str::from_utf8(character).err().filter(|error| error.valid_up_to() == 0) {
                Some(error) if error.error_len().is_none() && !self.has_ended => {
                    self.read_more()?
                }
                error => break error.is_some(),
            }
        };
        self.is_guess = starts_badly && !is_mostly_utf8(&self.block[first..self.filled]);
        self.decoding =
            Decoding::of(CodePage::Web(if self.is_guess { WINDOWS_1252 } else { UTF_8 }));
        Ok(())
    }
}

/// Appends the text up to the first bad byte, and says whether there was none.
fn decode(decoder: &mut Decoder, bytes: &[u8], is_last: bool, out: &mut String) -> bool {
    // The decoder touches all spare room, so it gets a string of its own when `out` has grown large.
    let mut piece = if out.capacity() > 8 * BLOCK { String::new() } else { core::mem::take(out) };
    piece.reserve(
        decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(4 * BLOCK),
    );
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut piece, is_last);
    if out.is_empty() {
        *out = piece;
    } else {
        out.push_str(&piece);
    }
    result == DecoderResult::InputEmpty
}

fn decode_single_bytes(page: CodePage, bytes: &[u8], out: &mut String) -> bool {
    if let Some(text) = page.decode(bytes) {
        out.push_str(&text);
        return true;
    }
    let assigned = bytes.iter().take_while(|byte| page.decode(&[**byte]).is_some()).count();
    out.extend(page.decode(&bytes[..assigned]));
    false
}

/// Whether it is UTF-16 of mostly Latin letters, whose zeros are at this place in each pair of bytes.
fn is_utf_16(start: &[u8], high: usize) -> bool {
    let zeros_at =
        |place: usize| start.iter().skip(place).step_by(2).filter(|byte| **byte == 0).count();
    let zeros = zeros_at(high);
    let has_many_zeros = zeros >= 2 && zeros * 4 > start.len() && zeros_at(1 - high) * 3 < zeros;
    // Small numbers in a binary file have such zeros too, but beside control characters.
    let low_bytes = start.chunks_exact(2).filter(|pair| pair[high] == 0).map(|pair| pair[1 - high]);
    let printable =
        low_bytes.clone().filter(|byte| matches!(byte, b' '..=b'~' | b'\t' | b'\r' | b'\n'));
    has_many_zeros && printable.count() * 4 > low_bytes.count() * 3
}

/// Whether the text is UTF-8 with a few stray bytes. Windows-1252 hardly ever looks like that, so
/// it is damaged UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let good =
        bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|it| !it.is_ascii());
    let bad = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty());
    good.count() >= bad.count()
}
