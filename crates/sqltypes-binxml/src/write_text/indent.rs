//! Where pretty text breaks its lines.
//!
//! An element's last child may show that it has mixed content. So breaks are only noted while the
//! compact text is written, withdrawn when text turns up, and put in later. A document that can be
//! read twice need not wait for its end: the first reading finds the few elements whose text comes
//! after more than `HELD` bytes, and the second holds back only that much.

use std::collections::VecDeque;

use sqltypes_core::message::before;

use crate::{Event, Value};

const HELD: u64 = 1 << 20;

/// What a first reading has found. Offsets are in the compact text.
#[derive(Default)]
pub(super) struct Survey {
    /// The offsets of the outermost elements whose text comes too late to be held back for.
    late_elements: VecDeque<u64>,
    top_has_text: bool,
    /// Whether the top level has white space of its own, and so gets no more.
    top_is_spaced: bool,
}

#[derive(Default)]
pub(super) struct Indenter {
    /// The offset and depth of each line break that has not been put in yet. The next field counts
    /// those that have.
    breaks: VecDeque<(u64, usize)>,
    applied: u64,
    /// The offset of the compact text that is still held.
    start: u64,
    /// For each open element, its offset, and how many breaks there had been when its content began.
    open: Vec<(u64, u64)>,
    /// While inside an element that must not be indented, this is how many elements were open at
    /// its start.
    frozen_at: Option<usize>,
    in_attributes: bool,
    in_xml_space: bool,
    known: Survey,
    pub(super) found: Survey,
}

impl Indenter {
    /// Makes an indenter for a second reading, from what the first has found.
    pub(super) fn knowing(known: Survey) -> Self {
        Self { frozen_at: known.top_has_text.then_some(0), known, ..Self::default() }
    }

    fn count(&self) -> u64 {
        self.applied + self.breaks.len() as u64
    }

    /// Notes an event whose text, if it has any, starts at `offset` of what is held.
    pub(super) fn note(&mut self, event: &Event<'_>, offset: usize) {
        let offset = self.start + offset as u64;
        match event {
            Event::Start(_) => {
                self.break_at(offset);
                self.open.push((offset, self.count()));
                if self.known.late_elements.front() == Some(&offset) {
                    self.known.late_elements.pop_front();
                    self.freeze(offset);
                }
            }
            Event::Attribute(name) => {
                (self.in_attributes, self.in_xml_space) = (true, name.is_xml_space())
            }
            Event::EndAttributes => self.in_attributes = false,
            Event::Value(value)
                if self.in_attributes && (!self.in_xml_space || is_default(value)) => {}
            Event::Value(value) if self.open.is_empty() && value.is_white_space() => {
                self.found.top_is_spaced = true
            }
            Event::Value(_) | Event::CData(_) => self.freeze(offset),
            Event::End(_) => {
                let has_children = self.open.pop().is_some_and(|(_, before)| before < self.count());
                if self.frozen_at.take_if(|depth| *depth > self.open.len()).is_none()
                    && has_children
                {
                    self.breaks.push_back((offset, self.open.len()));
                }
            }
            Event::Comment(_) | Event::ProcessingInstruction { .. } | Event::DocType(_) => {
                self.break_at(offset)
            }
            _ => {}
        }
    }

    fn break_at(&mut self, offset: u64) {
        if self.frozen_at.is_none() && offset > 0 {
            self.breaks.push_back((offset, self.open.len()));
        }
    }

    fn freeze(&mut self, offset: u64) {
        if self.frozen_at.is_some() {
            return;
        }
        self.frozen_at = Some(self.open.len());
        let (start, before) = self.open.last().copied().unwrap_or_default();
        self.breaks.truncate(before.saturating_sub(self.applied) as usize);
        if self.open.is_empty() {
            self.found.top_has_text = true;
        } else if offset - start >= HELD {
            let late = &mut self.found.late_elements;
            late.truncate(late.partition_point(|earlier| *earlier < start));
            late.push_back(start);
        }
    }

    /// How much of the held text no event can change, in a second reading. It waits until that is
    /// as much as stays, so that moving the rest is cheap.
    pub(super) fn settled(compact: &str) -> Option<usize> {
        (compact.len() as u64 > 2 * HELD)
            .then(|| before(compact, compact.len() - HELD as usize).len())
    }

    /// Drops the held text and its breaks, in a first reading.
    pub(super) fn skip(&mut self, compact: &mut String) {
        self.start += compact.len() as u64;
        self.applied = self.count();
        self.breaks.clear();
        compact.clear();
    }

    /// How many bytes the breaks in the first `length` bytes add at most.
    pub(super) fn added_length(&self, length: usize) -> u64 {
        let breaks =
            self.breaks.iter().take_while(|(offset, _)| *offset < self.start + length as u64);
        breaks.map(|&(_, depth)| 1 + 2 * depth as u64).sum()
    }

    /// Takes the first `length` bytes from `compact`, and hands them on in pieces, with their breaks.
    pub(super) fn apply(&mut self, compact: &mut String, length: usize, mut out: impl FnMut(&str)) {
        let is_spaced = self.known.top_is_spaced || self.found.top_is_spaced;
        let mut copied = 0;
        while let Some(&(offset, depth)) = self.breaks.front() {
            let Some(offset) = Some((offset - self.start) as usize).filter(|it| *it < length)
            else {
                break;
            };
            self.breaks.pop_front();
            self.applied += 1;
            if depth > 0 || !is_spaced || compact[offset..].starts_with("</") {
                out(&compact[std::mem::replace(&mut copied, offset)..offset]);
                out("\n");
                (0..depth).for_each(|_| out("  "));
            }
        }
        out(&compact[copied..length]);
        compact.drain(..length);
        self.start += length as u64;
    }
}

fn is_default(value: &Value<'_>) -> bool {
    value.unicode().is_some_and(|text| text == "default")
}
