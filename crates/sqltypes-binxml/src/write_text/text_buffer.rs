//! Text on its way to a `String`.
//!
//! XML is made of very short pieces. Here each is stored as a whole block of fixed size, of which
//! only the start is kept, and the `String` takes a few kilobytes at a time.

use sqltypes_core::text::Append;

const CAPACITY: usize = 4096;
pub(crate) const WINDOW: usize = 64;
pub(crate) const LINE_ROOM: usize = 2 * WINDOW;

pub(crate) struct TextBuffer<'a> {
    out: &'a mut String,
    bytes: &'a mut [u8; CAPACITY + LINE_ROOM],
    length: usize,
}

pub(crate) struct Storage([u8; CAPACITY + LINE_ROOM]);

impl Storage {
    pub(crate) fn new() -> Self {
        Self([0; CAPACITY + LINE_ROOM])
    }
}

#[inline(never)]
fn push_utf8(out: &mut String, bytes: &[u8]) {
    out.push_str(simdutf8::basic::from_utf8(bytes).expect("only whole characters are staged"));
}

impl<'a> TextBuffer<'a> {
    #[inline]
    pub(crate) fn new(out: &'a mut String, bytes: &'a mut Storage) -> Self {
        Self { out, bytes: &mut bytes.0, length: 0 }
    }

    /// The length that the `String` will have after the next flush.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.out.len() + self.length
    }

    /// The length that the `String` has now.
    #[inline]
    pub(crate) fn flushed_len(&self) -> usize {
        self.out.len()
    }

    /// Gives `write` a copy of the buffer. A call that is not inlined would otherwise force the
    /// length out of its register for the whole of the caller's loop.
    #[inline(always)]
    pub(crate) fn lend<T>(&mut self, write: impl FnOnce(&mut TextBuffer<'_>) -> T) -> T {
        self.lend_whole(|mut copy| {
            let result = write(&mut copy);
            (copy, result)
        })
    }

    /// Lends the buffer to a `write` that moves it into a struct of its own, and gives it back at
    /// the end.
    #[inline(always)]
    pub(crate) fn lend_whole<T>(
        &mut self,
        write: impl for<'b> FnOnce(TextBuffer<'b>) -> (TextBuffer<'b>, T),
    ) -> T {
        let (copy, result) =
            write(TextBuffer { out: self.out, bytes: self.bytes, length: self.length });
        self.length = copy.length;
        result
    }

    /// Gives room to write in. `advance` then says how much of it is kept, which must be whole
    /// characters.
    #[inline]
    pub(crate) fn window(&mut self) -> &mut [u8; WINDOW] {
        self.room().first_chunk_mut().expect("there is always a window")
    }

    /// Room for a `Line`.
    #[inline]
    pub(crate) fn line_room(&mut self) -> &mut [u8; LINE_ROOM] {
        self.room().first_chunk_mut().expect("there is always room for a line")
    }

    /// Gives all the room that is left, which is at least a window.
    #[inline]
    pub(crate) fn room(&mut self) -> &mut [u8] {
        if self.length > CAPACITY {
            self.flush();
        }
        &mut self.bytes[self.length..]
    }

    #[inline]
    pub(crate) fn advance(&mut self, count: usize) {
        self.length += count;
    }

    #[inline]
    pub(crate) fn push<const N: usize>(&mut self, ascii: &[u8; N]) {
        self.window()[..N].copy_from_slice(ascii);
        self.length += N;
    }

    /// Brings the `String` up to date, and lends it. What is not flushed in the end is lost.
    #[inline]
    pub(crate) fn flush(&mut self) -> &mut String {
        push_utf8(self.out, &self.bytes[..std::mem::take(&mut self.length)]);
        self.out
    }
}

impl Append for TextBuffer<'_> {
    #[inline]
    fn append(&mut self, text: &str) {
        match self.room().get_mut(..text.len()) {
            Some(room) => {
                room.copy_from_slice(text.as_bytes());
                self.length += text.len();
            }
            None => self.flush().push_str(text),
        }
    }
}

/// A piece of text that is shorter than a window, and so is written without checking for room.
pub(crate) struct Line<'a> {
    bytes: &'a mut [u8; LINE_ROOM],
    length: usize,
}

impl<'a> Line<'a> {
    #[inline]
    pub(crate) fn new(bytes: &'a mut [u8; LINE_ROOM]) -> Self {
        Self { bytes, length: 0 }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        debug_assert!(self.length < WINDOW);
        self.length % WINDOW
    }

    #[inline]
    pub(crate) fn window(&mut self) -> &mut [u8] {
        let start = self.len();
        &mut self.bytes[start..start + WINDOW]
    }

    #[inline]
    pub(crate) fn advance(&mut self, count: usize) {
        self.length += count;
    }

    #[inline]
    pub(crate) fn push<const N: usize>(&mut self, ascii: &[u8; N]) {
        self.window()[..N].copy_from_slice(ascii);
        self.length += N;
    }
}

impl Append for Line<'_> {
    #[inline]
    fn append(&mut self, text: &str) {
        self.window()[..text.len()].copy_from_slice(text.as_bytes());
        self.length += text.len();
    }
}
