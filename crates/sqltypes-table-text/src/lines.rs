//! Text, a line at a time.

use std::fmt;
use std::io::Read;

use memchr::{memchr, memchr2};
use sqltypes::Result;
use sqltypes_core::bail;
use sqltypes_core::rows::MAX_ROW_BYTES;
use sqltypes_core::text::TextInput;

/// The lines of a text, for a front end that takes one value a line.
///
/// The text may be in any encoding that a table may, and lines end in LF, CRLF or CR.
pub struct Lines<'a> {
    input: TextInput<Box<dyn Read + Send + 'a>>,
    buffer: String,
    start: usize,
    after_return: bool,
}

impl<'a> Lines<'a> {
    /// Reads from a stream, which needs no buffering of its own.
    pub fn new(source: impl Read + Send + 'a) -> Self {
        Self {
            input: TextInput::new(Box::new(source), None),
            buffer: String::new(),
            start: 0,
            after_return: false,
        }
    }

    /// Whether the next line may have to be waited for.
    pub fn may_wait(&self) -> bool {
        let unread = &self.buffer.as_bytes()[self.start..];
        memchr(b'\n', unread.get(usize::from(self.after_return)..).unwrap_or_default()).is_none()
    }

    /// The next line without its end, or `None` after the last.
    ///
    /// # Errors
    ///
    /// `Malformed` for bytes that are not text, `Limit` for a line over 128 MiB, and `Io`.
    pub fn next_line(&mut self) -> Result<Option<&str>> {
        let mut searched = 0;
        let length = loop {
            if self.start < self.buffer.len() && std::mem::take(&mut self.after_return) {
                self.start += usize::from(self.buffer.as_bytes()[self.start] == b'\n');
            }
            let unread = &self.buffer.as_bytes()[self.start..];
            if let Some(index) = memchr2(b'\n', b'\r', &unread[searched..]) {
                self.after_return = unread[searched + index] == b'\r';
                break searched + index;
            }
            searched = unread.len();
            if searched > MAX_ROW_BYTES {
                let limit = MAX_ROW_BYTES >> 20;
                bail!(Limit, "the line passes the limit of {limit} MiB; give the value as a file");
            }
            self.buffer.drain(..std::mem::take(&mut self.start));
            let has_more = self.input.read_into(&mut self.buffer)?;
            if !has_more && searched == 0 {
                return Ok(None);
            }
            if !has_more {
                break searched;
            }
        };
        let line = &self.buffer[self.start..][..length];
        self.start = (self.start + length + 1).min(self.buffer.len());
        Ok(Some(line))
    }
}

impl fmt::Debug for Lines<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lines").finish_non_exhaustive()
    }
}
