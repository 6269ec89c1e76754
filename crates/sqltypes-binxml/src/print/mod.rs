//! Events to text XML.

mod escape;
mod indent;
#[cfg_attr(not(target_arch = "x86_64"), path = "kernel/none.rs")]
mod kernel;
mod label;
mod losses;
mod printer;

use std::io::{Read, Write};

use sqltypes_core::{Error, Result, bail, error};

use self::indent::Indenter;
pub use self::label::label_as_utf8;
use self::losses::LossFinder;
pub use self::losses::Losses;
use self::printer::{Ending, Printer};
use crate::read::{Step, Visitor};
use crate::stage::{Buffer, Stage};
use crate::{Event, Reader, TextOptions};

/// How much text is made between two looks at the limit, and two writes to a stream.
const BLOCK: usize = 64 * 1024;

/// The text of a document or fragment, with the default options.
pub fn to_text(bytes: &[u8]) -> Result<String> {
    let mut text = String::with_capacity(bytes.len());
    Reader::new(bytes).write_text(&mut text, TextOptions::new()).map(|()| text)
}

impl<R: Read> Reader<'_, R> {
    /// Appends the document's text to `out`, or nothing if there is an error.
    ///
    /// This and [`stream_text`](Self::stream_text) need a reader that has given no event yet.
    pub fn write_text(self, out: &mut String, options: TextOptions) -> Result<()> {
        self.write_text_noting_losses(out, options).map(drop)
    }

    /// Writes the document's text as UTF-8, in blocks, as it is read. A declaration that names
    /// another encoding is made to name this one.
    pub fn stream_text(self, sink: impl Write, options: TextOptions) -> Result<()> {
        self.stream_text_noting_losses(sink, options).map(drop)
    }

    #[doc(hidden)]
    pub fn write_text_noting_losses(
        mut self,
        out: &mut String,
        options: TextOptions,
    ) -> Result<Losses> {
        let start = out.len();
        let result = match options.pretty {
            true => self.print_pretty(out, options),
            false => self.print(out, options, None, &mut |_| Ok(())),
        };
        result.inspect_err(|_| out.truncate(start))
    }

    #[doc(hidden)]
    pub fn stream_text_noting_losses(
        mut self,
        mut sink: impl Write,
        options: TextOptions,
    ) -> Result<Losses> {
        let mut is_first = true;
        let mut send = |text: &mut String| {
            let block =
                if std::mem::take(&mut is_first) { label_as_utf8(text) } else { (&**text).into() };
            sink.write_all(block.as_bytes()).map_err(Error::io)?;
            text.clear();
            Ok(())
        };
        let mut text = String::new();
        let losses = match options.pretty {
            true => self.print_pretty(&mut text, options)?,
            false => self.print(&mut text, options, None, &mut send)?,
        };
        send(&mut text).map(|()| losses)
    }

    fn print_pretty(&mut self, out: &mut String, options: TextOptions) -> Result<Losses> {
        let (mut compact, mut indenter) = (String::new(), Indenter::default());
        let losses = self.print(&mut compact, options, Some(&mut indenter), &mut |_| Ok(()))?;
        self.check_length(compact.len() as u64 + indenter.added_length(), options)?;
        indenter.apply(&compact, out);
        Ok(losses)
    }

    /// Calls `drain` after each block, which may empty `out`.
    fn print(
        &mut self,
        out: &mut String,
        options: TextOptions,
        mut indenter: Option<&mut Indenter>,
        drain: &mut dyn FnMut(&mut String) -> Result<()>,
    ) -> Result<Losses> {
        self.version()?;
        if self.has_begun() {
            bail!(InvalidArgument, "text needs a reader that has given no event and no error");
        }
        let (mut buffer, mut ending, mut length) = (Buffer::new(), Ending::Markup, 0);
        let mut losses = LossFinder::default();
        loop {
            let start = out.len();
            let (strict, full_at) = (self.is_strict(), start + BLOCK);
            let mut printer =
                Printer { out: Stage::new(out, &mut buffer), ending, options, strict, full_at };
            let more = self
                .print_block(&mut printer, indenter.as_deref_mut(), &mut losses)
                .map_err(|error| self.fail(error))?;
            ending = printer.ending;
            length += (printer.out.flush().len() - start) as u64;
            self.check_length(length, options)?;
            if !more {
                return Ok(losses.found);
            }
            drain(out)?;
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
            let step = self.step()?;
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
                Step::Rare => {
                    losses.note(self.rare_event());
                    printer.rare(self.rare_event(), self.is_nested())?
                }
                Step::Finished => return Ok(false),
            }
            if losses.is_waiting() && !printer.is_in_attribute() {
                losses.settle(self.names());
            }
        }
        Ok(true)
    }

    /// With a printer of its own, whose state can stay in registers.
    #[inline(never)]
    fn print_run(&mut self, printer: &mut Printer<'_>) -> Result<()> {
        let Printer { ref mut out, ref mut ending, options, strict, full_at } = *printer;
        out.lend_whole(|out| {
            let mut local = Printer { out, ending: *ending, options, strict, full_at };
            let result = self.run(&mut local);
            *ending = local.ending;
            (local.out, result)
        })
    }

    fn note(&self, indenter: &mut Indenter, step: Step, offset: usize) -> Result<()> {
        match self.event(step)? {
            Some(Event::DocType(_)) if self.is_nested() => {}
            event => event.into_iter().for_each(|event| indenter.note(&event, offset)),
        }
        Ok(())
    }

    fn check_length(&self, length: u64, options: TextOptions) -> Result<()> {
        let read = self.offsets();
        if length <= options.max_length(read.end) {
            return Ok(());
        }
        Err(
            error!(Limit at read.start, "the text passes the limit of {} times its input plus 1 MiB", options.max_expansion),
        )
    }
}
