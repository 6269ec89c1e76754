//! Where pretty text breaks its lines.
//!
//! An element's last child may show that it has mixed content. So breaks are only noted while the
//! compact text is written, withdrawn when text turns up, and put in at the end.

use crate::{Event, Value};

#[derive(Default)]
pub(super) struct Indenter {
    /// The offset and depth of each break.
    breaks: Vec<(usize, usize)>,
    /// For each open element, how many breaks there were when its content began.
    open: Vec<usize>,
    /// How many elements were open when the outermost one that stays as it is had begun.
    frozen_at: Option<usize>,
    /// The top level has its own white space, and gets no more.
    top_is_spaced: bool,
    in_attributes: bool,
    in_xml_space: bool,
}

impl Indenter {
    /// Notes an event whose text, if it has any, starts at `offset`.
    pub(super) fn note(&mut self, event: &Event<'_>, offset: usize) {
        match event {
            Event::Start(_) => {
                self.break_at(offset);
                self.open.push(self.breaks.len());
            }
            Event::Attribute(name) => {
                (self.in_attributes, self.in_xml_space) = (true, name.is_xml_space())
            }
            Event::EndAttributes => self.in_attributes = false,
            Event::Value(value)
                if self.in_attributes && (!self.in_xml_space || is_default(value)) => {}
            Event::Value(value) if self.open.is_empty() && value.is_white_space() => {
                self.top_is_spaced = true
            }
            Event::Value(_) | Event::CData(_) => self.freeze(),
            Event::End(_) => {
                let has_children = self.open.pop().is_some_and(|before| before < self.breaks.len());
                if self.frozen_at.take_if(|depth| *depth > self.open.len()).is_none()
                    && has_children
                {
                    self.breaks.push((offset, self.open.len()));
                }
            }
            Event::Comment(_) | Event::ProcessingInstruction { .. } | Event::DocType(_) => {
                self.break_at(offset)
            }
            _ => {}
        }
    }

    fn break_at(&mut self, offset: usize) {
        if self.frozen_at.is_none() && offset > 0 {
            self.breaks.push((offset, self.open.len()));
        }
    }

    fn freeze(&mut self) {
        if self.frozen_at.is_none() {
            self.frozen_at = Some(self.open.len());
            self.breaks.truncate(self.open.last().copied().unwrap_or(0));
        }
    }

    /// How many bytes the breaks add at most.
    pub(super) fn added_length(&self) -> u64 {
        self.breaks.iter().map(|&(_, depth)| 1 + 2 * depth as u64).sum()
    }

    pub(super) fn apply(&self, compact: &str, out: &mut String) {
        let mut copied = 0;
        for &(offset, depth) in &self.breaks {
            if depth == 0 && self.top_is_spaced && !compact[offset..].starts_with("</") {
                continue;
            }
            out.push_str(&compact[copied..offset]);
            out.push('\n');
            out.extend(std::iter::repeat_n("  ", depth));
            copied = offset;
        }
        out.push_str(&compact[copied..]);
    }
}

fn is_default(value: &Value<'_>) -> bool {
    value.unicode().is_some_and(|text| text == "default")
}
