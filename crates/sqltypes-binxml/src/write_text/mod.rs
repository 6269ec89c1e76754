//! Events to text XML.

mod blocks;
mod digits;
mod escape;
mod indent;
mod kernel;
mod label;
mod losses;
mod pretty;
mod printer;
mod spell;
mod text_buffer;

use std::io::{Read, Seek, Write};

use sqltypes_core::{Error, Result};

pub use self::label::label_as_utf8;
use self::losses::Losses;
use crate::{ReadOptions, Reader, TextOptions};

/// The text of a document or fragment, with the default options.
///
/// ```
/// let stored = b"\xDF\xFF\x01\xB0\x04\xF0\x01a\0\xEF\0\0\x01\xF8\x01\xF7";
/// assert_eq!(sqltypes_binxml::to_text(stored)?, "<a/>");
/// # Ok::<(), sqltypes_binxml::Error>(())
/// ```
///
/// # Errors
///
/// Those of [`Reader::write_text`].
pub fn to_text(bytes: &[u8]) -> Result<String> {
    let mut text = String::with_capacity(bytes.len());
    Reader::new(bytes).write_text(&mut text, TextOptions::new()).map(|()| text)
}

impl<R: Read> Reader<'_, R> {
    /// Appends the document's text to `out`, or nothing if there is an error.
    ///
    /// This and [`stream_text`](Self::stream_text) need a reader that has given no event yet.
    ///
    /// # Errors
    ///
    /// Those of [`next_event`](Self::next_event), `Unrepresentable` for a character that text XML
    /// cannot hold, `Limit` if the text grows past the options' limit, and `InvalidArgument` if the
    /// reader has given an event already.
    pub fn write_text(self, out: &mut String, options: TextOptions) -> Result<()> {
        self.write_text_noting_losses(out, options).map(drop)
    }

    /// Writes the document's text as UTF-8, in blocks, as it is read. A declaration that names
    /// another encoding is made to name this one.
    ///
    /// ```
    /// use sqltypes_binxml::{ReadOptions, Reader, TextOptions, from_text};
    ///
    /// let (file, mut out) = (from_text("<a><b/></a>")?, Vec::new());
    /// let reader = Reader::from_reader(&file[..], ReadOptions::new());
    /// reader.stream_text(&mut out, TextOptions::new().pretty(true))?;
    /// assert_eq!(out, b"<a>\n  <b/>\n</a>");
    /// # Ok::<(), sqltypes_binxml::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`write_text`](Self::write_text), and `Io` if the sink fails.
    pub fn stream_text(self, sink: impl Write, options: TextOptions) -> Result<()> {
        self.stream_text_noting_losses(sink, options).map(drop)
    }
}

/// The forms of the above that tell the `sqltypes` crate what to warn of.
#[doc(hidden)]
impl<R: Read> Reader<'_, R> {
    /// Indents a file in bounded memory, by reading it twice.
    pub fn stream_pretty(
        file: R,
        sink: impl Write,
        read_options: ReadOptions,
        options: TextOptions,
    ) -> Result<Losses>
    where
        R: Seek,
    {
        pretty::stream_pretty(file, sink, read_options, options)
    }

    pub fn write_text_noting_losses(
        mut self,
        out: &mut String,
        options: TextOptions,
    ) -> Result<Losses> {
        let start = out.len();
        let result = if options.pretty {
            self.steps.print_pretty(out, options)
        } else {
            self.steps.print(out, options, None, &mut |_, _| Ok(()))
        };
        result.inspect_err(|_| out.truncate(start))
    }

    pub fn stream_text_noting_losses(
        mut self,
        sink: impl Write,
        options: TextOptions,
    ) -> Result<Losses> {
        let mut sink = Utf8Sink::new(sink);
        let mut text = String::new();
        let losses = if options.pretty {
            self.steps.print_pretty(&mut text, options)?
        } else {
            self.steps.print(&mut text, options, None, &mut |text, _| sink.send(text))?
        };
        sink.send(&mut text).map(|()| losses)
    }
}

/// Passes blocks of text on, and changes the encoding in the first block's XML declaration to
/// UTF-8.
struct Utf8Sink<W> {
    sink: W,
    is_first: bool,
}

impl<W: Write> Utf8Sink<W> {
    fn new(sink: W) -> Self {
        Self { sink, is_first: true }
    }

    fn send(&mut self, text: &mut String) -> Result<()> {
        let block =
            if std::mem::take(&mut self.is_first) { label_as_utf8(text) } else { (&**text).into() };
        self.sink.write_all(block.as_bytes()).map_err(Error::io)?;
        text.clear();
        Ok(())
    }
}
