//! The pull reader.

use std::fmt;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use sqltypes_core::Result;

use super::buffer::Buffer;
use super::steps::Steps;
use crate::{Event, ReadOptions, Version};

/// Reads a document event by event, checking it on the way.
///
/// Events borrow from the reader and allocate nothing. From a stream it holds only the names in
/// use and the present token, and gives the same events and errors as from a slice.
///
/// ```
/// use sqltypes_binxml::{Event, Reader, from_text};
///
/// let bytes = from_text("<order><line/><line/></order>")?;
/// let (mut reader, mut lines) = (Reader::new(&bytes), 0);
/// while let Some(event) = reader.next_event()? {
///     lines += usize::from(matches!(event, Event::Start(name) if name.local() == "line"));
/// }
/// assert_eq!(lines, 2);
/// # Ok::<(), sqltypes_binxml::Error>(())
/// ```
pub struct Reader<'a, R = io::Empty> {
    pub(crate) steps: Steps<'a, R>,
    /// This is atomic because it is set while the failed event still borrows the reader.
    failed: AtomicBool,
}

impl<'a> Reader<'a> {
    /// Reads from memory.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::with_options(bytes, ReadOptions::new())
    }

    /// Reads from memory, with options.
    pub fn with_options(bytes: &'a [u8], options: ReadOptions) -> Self {
        Self { steps: Steps::new(Buffer::new(bytes, None), options), failed: false.into() }
    }
}

impl<R: Read> Reader<'static, R> {
    /// Reads from a stream, which needs no buffering of its own.
    pub fn from_reader(source: R, options: ReadOptions) -> Self {
        Self { steps: Steps::new(Buffer::new(&[], Some(source)), options), failed: false.into() }
    }
}

impl<'a, R: Read> Reader<'a, R> {
    /// The next event, or `None` at the end and after an error.
    ///
    /// # Errors
    ///
    /// `Truncated` if the bytes end too soon, `Malformed` or `OutOfRange` if they break a rule of
    /// the format, `TextXml` if they are text, `Limit` past one of the reader's limits, and `Io` if
    /// the source fails.
    pub fn next_event(&mut self) -> Result<Option<Event<'_>>> {
        if *self.failed.get_mut() {
            return Ok(None);
        }
        let step = self.steps.next().map_err(|error| self.steps.fail(error))?;
        self.steps.event(step).map_err(|error| {
            self.failed.store(true, Ordering::Relaxed);
            self.steps.placed(error)
        })
    }

    /// The version in the outermost header.
    ///
    /// # Errors
    ///
    /// Those of [`next_event`](Self::next_event).
    pub fn version(&mut self) -> Result<Version> {
        self.steps.version()
    }

    /// Where the last event's token is in the input.
    pub fn offsets(&self) -> Range<u64> {
        self.steps.offsets()
    }
}

impl<R> fmt::Debug for Reader<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let depth = self.steps.structure.scope.depth();
        f.debug_struct("Reader").field("depth", &depth).finish_non_exhaustive()
    }
}
