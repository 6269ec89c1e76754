//! The writer: a document, and the sink that its bytes go to.

use std::fmt;
use std::io::Write;

use sqltypes_core::{Error, Result, bail};

use super::admit;
use super::document::Document;
use crate::{Event, Name, Value, WriteOptions};

const BUFFER: usize = 64 * 1024;

/// Writes events as Binary XML, and refuses those that break the grammar or the namespace rules,
/// and names and markup that text could not hold.
///
/// It defines names on first use, and merges adjacent text into one token, which .NET needs. It
/// buffers, so call [`finish`](Self::finish). After an error, but for a refused time,
/// every call fails.
///
/// ```
/// use sqltypes_binxml::{WriteOptions, Writer, to_text};
///
/// let mut writer = Writer::new(Vec::new(), WriteOptions::new());
/// writer.start_element("line")?;
/// writer.attribute("quantity", 3)?;
/// writer.value(2.5)?;
/// writer.end_element()?;
/// assert_eq!(to_text(&writer.finish()?)?, "<line quantity=\"3\">2.5</line>");
/// # Ok::<(), sqltypes_binxml::Error>(())
/// ```
pub struct Writer<W> {
    sink: W,
    document: Document,
    failed: bool,
}

impl<W: Write> Writer<W> {
    /// Starts a document.
    pub fn new(sink: W, options: WriteOptions) -> Self {
        Self { sink, document: Document::new(options), failed: false }
    }

    /// Writes one event, as a [`Reader`](crate::Reader) gives it.
    ///
    /// The distance in a nine-byte extension of typed xml is measured anew, and such an extension
    /// is an error if the value that it points to does not follow.
    ///
    /// # Errors
    ///
    /// `Malformed` or `InvalidArgument` if XML does not allow this here, `OutOfRange` or
    /// `Unrepresentable` for a value that its type cannot hold, `Limit` if elements nest too deep,
    /// and `Io` if the sink fails.
    pub fn write(&mut self, event: Event<'_>) -> Result<()> {
        if let Event::Value(value) = &event {
            admit::time(value)?;
        }
        self.run(|document| document.event(event))
    }

    /// Starts an element.
    ///
    /// # Errors
    ///
    /// Those of [`write`](Self::write).
    pub fn start_element<'a>(&mut self, name: impl Into<Name<'a>>) -> Result<()> {
        self.write(Event::Start(name.into()))
    }

    /// Writes a whole attribute. After the last one, `EndAttributes` is implied.
    ///
    /// # Errors
    ///
    /// Those of [`write`](Self::write).
    pub fn attribute<'a>(
        &mut self,
        name: impl Into<Name<'a>>,
        value: impl Into<Value<'a>>,
    ) -> Result<()> {
        let value = value.into();
        admit::time(&value)?;
        self.write(Event::Attribute(name.into()))?;
        self.value(value)?;
        self.document.attribute_is_whole = true;
        Ok(())
    }

    /// Writes a value. Values in a row are a list, so text after text gets a space before it.
    ///
    /// A time that is finer than its type, as a clock's nanoseconds are, is refused and leaves the
    /// writer as it was: round it, and write again.
    ///
    /// # Errors
    ///
    /// Those of [`write`](Self::write).
    pub fn value<'a>(&mut self, value: impl Into<Value<'a>>) -> Result<()> {
        self.write(Event::Value(value.into()))
    }

    /// Writes text that continues any text just before it, with nothing between.
    ///
    /// # Errors
    ///
    /// Those of [`write`](Self::write).
    pub fn text(&mut self, text: &str) -> Result<()> {
        self.run(|document| document.value(&text.into(), ""))
    }

    /// Ends the innermost element.
    ///
    /// # Errors
    ///
    /// Those of [`write`](Self::write).
    pub fn end_element(&mut self) -> Result<()> {
        self.run(|document| document.end().map(drop))
    }

    /// Checks that the document is complete, flushes it, and gives the sink back.
    ///
    /// # Errors
    ///
    /// `Truncated` or `InvalidArgument` if the document is not complete, or an earlier call has
    /// failed, and `Io` if the sink fails.
    pub fn finish(mut self) -> Result<W> {
        self.run(Document::finish)?;
        self.sink
            .write_all(&self.document.tokens.bytes)
            .and_then(|()| self.sink.flush())
            .map_err(Error::io)?;
        Ok(self.sink)
    }

    pub(crate) fn run(&mut self, action: impl FnOnce(&mut Document) -> Result<()>) -> Result<()> {
        if self.failed {
            bail!(InvalidArgument, "the writer has failed before");
        }
        self.failed = true;
        action(&mut self.document)?;
        let bytes = &mut self.document.tokens.bytes;
        if bytes.len() >= BUFFER && !self.document.distance.is_open() {
            self.sink.write_all(bytes).map_err(Error::io)?;
            bytes.clear();
        }
        self.failed = false;
        Ok(())
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer")
            .field("depth", &self.document.structure.scope.depth())
            .finish_non_exhaustive()
    }
}
