//! Printing a document's steps, a block of text at a time.

use std::io::Read;
use std::ops::Range;

use sqltypes_core::{Result, bail};

use super::indent::Indenter;
use super::losses::{LossFinder, Losses};
use super::printer::{Ending, Printer};
use super::text_buffer::{Storage, TextBuffer};
use crate::read::{Step, Steps, Visitor};
use crate::{Event, TextOptions};

/// After this much text, the limit is checked and a stream is written to.
const BLOCK: usize = 64 * 1024;

pub(super) type Drain<'a> = dyn FnMut(&mut String, Option<&mut Indenter>) -> Result<()> + 'a;

impl<R: Read> Steps<'_, R> {
    /// Prints the document. It calls `drain` after each block, which may empty `out`.
    pub(super) fn print(
        &mut self,
        out: &mut String,
        options: TextOptions,
        mut indenter: Option<&mut Indenter>,
        drain: &mut Drain<'_>,
    ) -> Result<Losses> {
        self.version()?;
        if self.has_begun() {
            bail!(InvalidArgument, "text needs a reader that has given no event and no error");
        }
        let mut buffer = Storage::new();
        let mut ending = Ending::Markup;
        let mut length = 0;
        let mut losses = LossFinder::default();
        loop {
            let start = out.len();
            let strict = self.strict;
            let full_at = start + BLOCK;
            let mut printer = Printer {
                out: TextBuffer::new(out, &mut buffer),
                ending,
                options,
                strict,
                full_at,
            };
            let more = self
                .print_block(&mut printer, indenter.as_deref_mut(), &mut losses)
                .map_err(|error| self.fail(error))?;
            ending = printer.ending;
            length += (printer.out.flush().len() - start) as u64;
            check_length(length, self.offsets(), options)?;
            if !more {
                return Ok(losses.found);
            }
            drain(out, indenter.as_deref_mut())?;
        }
    }

    fn print_block(
        &mut self,
        printer: &mut Printer<'_>,
        mut indenter: Option<&mut Indenter>,
        losses: &mut LossFinder,
    ) -> Result<bool> {
        while printer.wants_more() {
            if indenter.is_none() && !losses.is_waiting() {
                self.print_run(printer)?;
            }
            let step = self.next()?;
            if let Some(indenter) = &mut indenter {
                self.note(
                    indenter,
                    step,
                    printer.out.len() + usize::from(printer.ending == Ending::Tag),
                )?;
            }
            match step {
                Step::Start(name) => printer.start(self.names(), name)?,
                Step::Attribute(name) => printer.attribute(self.names(), name)?,
                Step::EndAttributes => printer.end_attributes(),
                Step::End(name) => printer.end(self.names(), name)?,
                Step::Value(token, span) => printer.value(self.unchecked(token, span))?,
                Step::Markup | Step::Namespace(_) => {
                    let event = self.event(step)?.expect("only the last step has no event");
                    losses.note(event);
                    printer.other_event(event, self.structure.is_nested())?
                }
                Step::Finished => return Ok(false),
            }
            if losses.is_waiting() && !printer.is_in_attribute() {
                losses.settle(self.names());
            }
        }
        Ok(true)
    }

    /// Runs the fast path with a local copy of the printer, whose state can then stay in registers.
    #[inline(never)]
    fn print_run(&mut self, printer: &mut Printer<'_>) -> Result<()> {
        let Printer { ref mut out, ref mut ending, options, strict, full_at } = *printer;
        out.lend_whole(|out| {
            let mut local = Printer { out, ending: *ending, options, strict, full_at };
            let result = self.run_fast_path(&mut local);
            *ending = local.ending;
            (local.out, result)
        })
    }

    fn note(&self, indenter: &mut Indenter, step: Step, offset: usize) -> Result<()> {
        match self.event(step)? {
            Some(Event::DocType(_)) if self.structure.is_nested() => {}
            Some(event) => indenter.note(&event, offset),
            None => {}
        }
        Ok(())
    }
}

/// `read` is where the last token lies.
pub(super) fn check_length(length: u64, read: Range<u64>, options: TextOptions) -> Result<()> {
    if length > options.max_length(read.end) {
        bail!(Limit at read.start, "the text passes the limit of {} times its input plus 1 MiB", options.max_expansion);
    }
    Ok(())
}
