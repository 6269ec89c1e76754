//! A column of text or bytes, in which each cell knows what kind of thing it was.
//!
//! An Arrow array could not tell an empty field from `""`, a missing key from `null`, or a JSON
//! number from a string, and would check the text's UTF-8 again.

use std::ops::Range;
use std::sync::Arc;

use sqltypes::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Null,
    /// A key that this JSON object does not have.
    Absent,
    /// A field of delimited text that was not in quotes.
    Bare,
    /// A field of delimited text that was in quotes.
    Quoted,
    /// bcp's single NUL, which is the empty value of any type. Its text is empty.
    Nul,
    /// Text from a format that has a null of its own, or from a conversion.
    Text,
    /// A number, a boolean, an array or an object, as JSON spells it.
    Json,
    /// Text that stands for a value that is not known, such as an expression in a script.
    Opaque,
    /// A T-SQL expression on one line. Only a sink that takes expressions is given one.
    Expression,
    Binary,
}

#[derive(Clone, Copy)]
struct Slot {
    start: u32,
    end: u32,
    kind: Kind,
    is_shared: bool,
}

#[derive(Clone, Default)]
pub struct Cells {
    /// The piece of input that most cells point into.
    shared: Arc<String>,
    own: String,
    bytes: Vec<u8>,
    slots: Vec<Slot>,
}

impl Cells {
    pub fn within(shared: &Arc<String>, rows: usize) -> Self {
        Self {
            shared: shared.clone(),
            own: String::new(),
            bytes: Vec::new(),
            slots: Vec::with_capacity(rows),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Adds a cell, with no copy if its text is a part of the shared piece.
    #[inline]
    pub fn push(&mut self, kind: Kind, text: &str) {
        match text.as_ptr().addr().wrapping_sub(self.shared.as_ptr().addr()) {
            start if start < self.shared.len() => self.add(kind, true, start, start + text.len()),
            _ => self.push_with(kind, |own| own.push_str(text)),
        }
    }

    /// Adds a cell that is this part of the shared piece.
    #[inline]
    pub fn push_shared(&mut self, kind: Kind, part: Range<usize>) {
        self.add(kind, true, part.start, part.end);
    }

    /// Adds a cell whose text `write` appends.
    #[inline]
    pub fn push_with(&mut self, kind: Kind, write: impl FnOnce(&mut String)) {
        let start = self.own.len();
        write(&mut self.own);
        self.add(kind, false, start, self.own.len());
    }

    #[inline]
    pub fn push_null(&mut self) {
        self.add(Kind::Null, false, 0, 0);
    }

    #[inline]
    pub fn push_bytes(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        self.add(Kind::Binary, false, self.bytes.len() - bytes.len(), self.bytes.len());
    }

    #[inline]
    fn add(&mut self, kind: Kind, is_shared: bool, start: usize, end: usize) {
        self.slots.push(Slot { start: start as u32, end: end as u32, kind, is_shared });
    }

    /// Gives cells that were NULL their parts of a text. Each has its row and the end of its part.
    #[inline]
    pub(super) fn set_texts(&mut self, text: &str, ends: impl IntoIterator<Item = (usize, usize)>) {
        let offset = self.own.len();
        self.own.push_str(text);
        let mut start = offset as u32;
        for (row, end) in ends {
            let end = (offset + end) as u32;
            self.slots[row] = Slot { start, end, kind: Kind::Text, is_shared: false };
            start = end;
        }
    }

    /// All its cells' text, perhaps among more, unless some point into a piece of the input.
    pub fn own_text(&self) -> Option<&str> {
        self.shared.is_empty().then_some(&self.own)
    }

    /// All its text, or all its bytes, and where each cell starts, if they lie in order as in Arrow.
    pub(super) fn packed(&self, is_binary: bool) -> Option<(&[u8], Vec<i32>)> {
        self.own_text()?;
        let (mut last_end, mut is_packed) = (0, self.fits());
        let ends = self.slots.iter().map(|slot| {
            if !matches!(slot.kind, Kind::Null | Kind::Absent) {
                let is_of_kind = (slot.kind == Kind::Binary) == is_binary;
                is_packed &= is_of_kind & !slot.is_shared & (slot.start == last_end);
                last_end = slot.end;
            }
            last_end as i32
        });
        let offsets = [0].into_iter().chain(ends).collect();
        is_packed.then_some(())?;
        let all = if is_binary { &self.bytes } else { self.own.as_bytes() };
        Some((&all[..last_end as usize], offsets))
    }

    /// Whether its text and its bytes are still short enough for Arrow's 32-bit offsets.
    pub fn fits(&self) -> bool {
        self.own.len().max(self.bytes.len()) <= i32::MAX as usize
    }

    #[inline]
    pub fn kind(&self, row: usize) -> Kind {
        self.slots[row].kind
    }

    /// Gives a cell's text, which is empty for bytes and for NULL.
    #[inline]
    pub fn text(&self, row: usize) -> &str {
        match self.slots[row] {
            Slot { kind: Kind::Binary, .. } => "",
            Slot { start, end, is_shared: true, .. } => &self.shared[start as usize..end as usize],
            Slot { start, end, .. } => &self.own[start as usize..end as usize],
        }
    }

    /// Gives a cell's kind, its bytes followed by the rest of their buffer, and how many bytes are
    /// the cell's own.
    #[inline]
    pub fn padded(&self, row: usize) -> (Kind, &[u8], usize) {
        let Slot { start, end, kind, is_shared } = self.slots[row];
        let all = match kind {
            _ if is_shared => self.shared.as_bytes(),
            Kind::Binary => &self.bytes,
            _ => self.own.as_bytes(),
        };
        (kind, &all[start as usize..], (end - start) as usize)
    }

    /// Gives a cell's bytes, or the bytes of its text.
    #[inline]
    pub fn bytes(&self, row: usize) -> &[u8] {
        let (_, padded, length) = self.padded(row);
        &padded[..length]
    }

    /// A cell as a converter takes it, unless it is null. Tools that quote everything write NULL as `""`; our own output has
    /// that for empty text alone, so it is kept apart when encoding.
    #[inline]
    pub fn cell(&self, row: usize, encoding: bool) -> Option<Cell<'_>> {
        let text = self.text(row);
        match self.kind(row) {
            Kind::Null | Kind::Absent | Kind::Opaque | Kind::Expression => None,
            Kind::Quoted | Kind::Nul if encoding && text.is_empty() => Some(Cell::String(text)),
            Kind::Nul => Some(Cell::Field("\0")),
            Kind::Bare | Kind::Quoted => Some(Cell::Field(text)),
            Kind::Text | Kind::Json => Some(Cell::String(text)),
            Kind::Binary => Some(Cell::Bytes(self.bytes(row))),
        }
    }

    /// The cells that are not null.
    pub fn present(&self) -> impl Iterator<Item = Cell<'_>> {
        (0..self.len()).filter_map(|row| self.cell(row, false))
    }

    pub fn retain(&mut self, wanted: &[bool]) {
        retain_wanted(&mut self.slots, wanted);
    }

    /// Makes NULL of each field with no quotes that has one of these texts.
    pub fn make_null(&mut self, texts: &[String]) {
        self.make_null_where(|kind, own| {
            kind == Kind::Bare && texts.iter().any(|text| text == own)
        });
    }

    pub fn make_null_where(&mut self, is_meant: impl Fn(Kind, &str) -> bool) {
        for row in 0..self.len() {
            if is_meant(self.kind(row), self.text(row)) {
                self.slots[row] = Slot { start: 0, end: 0, kind: Kind::Null, is_shared: false };
            }
        }
    }

    #[inline]
    pub fn is_null(&self, row: usize) -> bool {
        matches!(self.kind(row), Kind::Null | Kind::Absent)
    }
}

pub(super) fn retain_wanted<T>(items: &mut Vec<T>, wanted: &[bool]) {
    let mut wanted = wanted.iter();
    items.retain(|_| wanted.next() == Some(&true));
}
