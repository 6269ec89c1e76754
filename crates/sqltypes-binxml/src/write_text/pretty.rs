//! Indented text: in one reading that holds all of it, or in two that do not.

use std::io::{Read, Seek, Write};

use sqltypes_core::{Error, Result};

use super::blocks::check_length;
use super::indent::Indenter;
use super::{Losses, Utf8Sink};
use crate::read::Steps;
use crate::{ReadOptions, Reader, TextOptions};

impl<R: Read> Steps<'_, R> {
    pub(super) fn print_pretty(
        &mut self,
        out: &mut String,
        options: TextOptions,
    ) -> Result<Losses> {
        let mut compact = String::new();
        let mut indenter = Indenter::default();
        let losses = self.print(&mut compact, options, Some(&mut indenter), &mut |_, _| Ok(()))?;
        let length = compact.len();
        check_length(length as u64 + indenter.added_length(length), self.offsets(), options)?;
        indenter.apply(&mut compact, length, |piece| out.push_str(piece));
        Ok(losses)
    }
}

/// Writes what `stream_text` does with the option pretty, in bounded memory.
pub(super) fn stream_pretty(
    mut file: impl Read + Seek,
    sink: impl Write,
    read_options: ReadOptions,
    options: TextOptions,
) -> Result<Losses> {
    let mut compact = String::new();
    let mut first = Indenter::default();
    let mut steps = Reader::from_reader(&mut file, read_options).steps;
    steps.print(&mut compact, options, Some(&mut first), &mut |compact, indenter| {
        if let Some(indenter) = indenter {
            indenter.skip(compact);
        }
        Ok(())
    })?;
    let end = steps.offsets();
    drop(steps);
    file.rewind().map_err(Error::io)?;

    let mut sink = Utf8Sink::new(sink);
    let mut text = String::new();
    let mut total = 0;
    let mut write = |compact: &mut String, indenter: &mut Indenter, length: usize| {
        total += length as u64 + indenter.added_length(length);
        check_length(total, end.clone(), options)?;
        // Deep nesting can make a little text very long.
        let mut sent = Ok(());
        indenter.apply(compact, length, |piece| {
            text.push_str(piece);
            if text.len() > 1 << 16 {
                sent = std::mem::replace(&mut sent, Ok(())).and_then(|()| sink.send(&mut text));
                text.clear();
            }
        });
        sent.and_then(|()| sink.send(&mut text))
    };
    let mut compact = String::new();
    let mut second = Indenter::knowing(first.found);
    let mut steps = Reader::from_reader(file, read_options).steps;
    let losses =
        steps.print(&mut compact, options, Some(&mut second), &mut |compact, indenter| {
            match indenter.zip(Indenter::settled(compact)) {
                Some((indenter, length)) => write(compact, indenter, length),
                None => Ok(()),
            }
        })?;
    let length = compact.len();
    write(&mut compact, &mut second, length).map(|()| losses)
}
