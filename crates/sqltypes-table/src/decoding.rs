//! Text in the encodings that Windows tools save, read as UTF-8.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use sqltypes::Result;
use sqltypes_core::kit::{CodePage, hint};
use sqltypes_core::{bail, error};

use crate::input::failed_read;

const BLOCK: usize = 128 * 1024;

/// Whether the start of a file has more control characters than any text. bcp's NULs stand alone
/// in their fields, and terminators that people choose are among the separators here.
pub(crate) fn is_binary(start: &str) -> bool {
    let start = &start[..start.floor_char_boundary(4096)];
    let is_odd = |it: &char| {
        it.is_control() && !matches!(it, '\0' | '\t'..='\r' | '\x1A'..='\x1F' | '\u{80}'..)
            || ('\u{E000}'..'\u{F900}').contains(it)
    };
    let is_inner_nul =
        |it: &&[u8]| it[1] == 0 && it[0].is_ascii_alphanumeric() && it[2].is_ascii_alphanumeric();
    let mut odd: Vec<char> = start.chars().filter(is_odd).collect();
    let count = odd.len();
    odd.sort_unstable();
    odd.dedup();
    odd.len() > 2 && count * 50 > start.len()
        || start.contains("\0\0\0")
        || start.as_bytes().windows(3).filter(is_inner_nul).count() > 8
}

/// UTF-8 with a stray byte is damaged text, not Windows-1252, which hardly ever looks like UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let good =
        bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|it| !it.is_ascii());
    good.count() >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// Decodes a stream a block at a time.
pub(crate) struct TextInput<'a> {
    source: Box<dyn Read + Send + 'a>,
    block: Vec<u8>,
    /// How much of `block` has been read and not yet decoded.
    filled: usize,
    /// `None` while all has been ASCII.
    decoder: Option<Decoder>,
    /// Set for a page of single bytes that `decoder` cannot do.
    single_bytes: Option<CodePage>,
    /// The length of the byte-order mark, once the start has been looked at.
    mark: Option<usize>,
    is_guess: bool,
    is_damaged: bool,
    source_ended: bool,
    pub(crate) bytes_read: u64,
}

impl<'a> TextInput<'a> {
    /// A byte-order mark counts for more than `encoding`.
    pub(crate) fn new(source: impl Read + Send + 'a, encoding: Option<CodePage>) -> Self {
        let (encoding, single_bytes) = match encoding {
            Some(CodePage::Web(encoding)) => (Some(encoding), None),
            other => (other.map(|_| WINDOWS_1252), other),
        };
        Self {
            source: Box::new(source),
            block: vec![0; BLOCK],
            filled: 0,
            decoder: encoding.map(Encoding::new_decoder_without_bom_handling),
            single_bytes,
            mark: None,
            is_guess: false,
            is_damaged: false,
            source_ended: false,
            bytes_read: 0,
        }
    }

    /// The encoding so far, and whether it came with a byte-order mark.
    pub(crate) fn encoding(&self) -> (CodePage, bool) {
        let web = CodePage::Web(self.decoder.as_ref().map_or(UTF_8, Decoder::encoding));
        (self.single_bytes.unwrap_or(web), self.mark.is_some_and(|length| length > 0))
    }

    /// Whether it is read as Windows-1252 only because it is not UTF-8.
    pub(crate) fn is_guess(&self) -> bool {
        self.is_guess
    }

    /// Appends more text, and is false at the end. All text before a bad byte comes before its error.
    pub(crate) fn read_into(&mut self, out: &mut String) -> Result<bool> {
        if self.is_damaged {
            let name = if let (CodePage::Web(it), _) = self.encoding() {
                it.name()
            } else {
                "that code page"
            };
            return Err(error!(Malformed, "expected text in {name}")
                .with_hint(hint("if the file has another encoding, give {}", "encoding")));
        }
        if self.source_ended {
            return Ok(false);
        }
        self.read_more()?;
        if self.mark.is_none() {
            self.look_at_start()?;
        }
        if self.decoder.is_none() {
            self.decide_at_first_non_ascii()?;
        }
        if let Some(page) = self.single_bytes {
            let bytes = &self.block[..std::mem::take(&mut self.filled)];
            let is_assigned = |byte: &&u8| page.decode(&[**byte]).is_some();
            let good = page.decode(bytes).or_else(|| {
                self.is_damaged = true;
                page.decode(&bytes[..bytes.iter().take_while(is_assigned).count()])
            });
            out.extend(good);
            return Ok(true);
        }
        let mut ascii_only = UTF_8.new_decoder_without_bom_handling();
        let decoder = self.decoder.as_mut().unwrap_or(&mut ascii_only);
        let bytes = &self.block[..std::mem::take(&mut self.filled)];
        // The decoder touches all spare room, so it gets a string of its own when `out` has grown large.
        let room =
            decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(4 * BLOCK);
        let mut piece =
            if out.capacity() > 8 * BLOCK { String::new() } else { std::mem::take(out) };
        piece.reserve(room);
        let (result, _) =
            decoder.decode_to_string_without_replacement(bytes, &mut piece, self.source_ended);
        if out.is_empty() {
            *out = piece
        } else {
            out.push_str(&piece)
        }
        self.is_damaged = result != DecoderResult::InputEmpty;
        Ok(true)
    }

    fn read_more(&mut self) -> Result<()> {
        if self.filled == self.block.len() {
            self.block.resize(self.filled + 4, 0);
        }
        let count = loop {
            match self.source.read(&mut self.block[self.filled..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                other => break other.map_err(failed_read)?,
            }
        };
        self.filled += count;
        self.bytes_read += count as u64;
        self.source_ended = count == 0;
        Ok(())
    }

    fn look_at_start(&mut self) -> Result<()> {
        // Someone typing a short line should not have to type more.
        while self.filled < 4 && !self.source_ended && !self.block[..self.filled].ends_with(b"\n") {
            self.read_more()?;
        }
        let start = &self.block[..self.filled.min(1024)];
        if start.starts_with(&[0xFF, 0xFE, 0, 0]) && start.get(6..8) == Some(&[0, 0])
            || start.starts_with(&[0, 0, 0xFE, 0xFF])
        {
            bail!(Malformed, "the text is UTF-32; save it as UTF-8");
        }
        let zeros =
            |first: usize| start.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
        let mostly_zeros = |first| zeros(first) >= 2 && zeros(first) * 4 > start.len();
        // Small numbers in a binary file have such zeros too, but beside control characters.
        let is_wide_text = |first: usize| {
            let units = start
                .as_chunks::<2>()
                .0
                .iter()
                .filter(|unit| unit[first] == 0)
                .map(|unit| unit[1 - first]);
            units.clone().filter(|byte| matches!(byte, b' '..=b'~' | b'\t' | b'\r' | b'\n')).count()
                * 4
                > units.count() * 3
        };
        let mostly_zeros = |first| {
            mostly_zeros(first) && is_wide_text(first) && zeros(1 - first) * 3 < zeros(first)
        };
        let (encoding, mark) = match Encoding::for_bom(start) {
            Some((encoding, mark)) => (Some(encoding), mark),
            None if self.decoder.is_some() => (None, 0),
            None if mostly_zeros(1) => (Some(UTF_16LE), 0),
            None => (mostly_zeros(0).then_some(UTF_16BE), 0),
        };
        self.decoder =
            encoding.map(Encoding::new_decoder_without_bom_handling).or(self.decoder.take());
        self.single_bytes.take_if(|_| mark > 0);
        self.block.copy_within(mark..self.filled, 0);
        (self.filled, self.mark) = (self.filled - mark, Some(mark));
        Ok(())
    }

    fn decide_at_first_non_ascii(&mut self) -> Result<()> {
        let first = Encoding::ascii_valid_up_to(&self.block[..self.filled]);
        while first < self.filled && self.decoder.is_none() {
            match str::from_utf8(&self.block[first..self.filled.min(first + 4)]) {
                Err(error)
                    if error.valid_up_to() == 0
                        && error.error_len().is_none()
                        && !self.source_ended =>
                {
                    self.read_more()?
                }
                checked => {
                    self.is_guess = checked.is_err_and(|error| error.valid_up_to() == 0)
                        && !is_mostly_utf8(&self.block[first..self.filled]);
                    let encoding = if self.is_guess { WINDOWS_1252 } else { UTF_8 };
                    self.decoder = Some(encoding.new_decoder_without_bom_handling());
                }
            }
        }
        Ok(())
    }
}
