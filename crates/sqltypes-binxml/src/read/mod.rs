//! The pull reader.

mod input;
mod rare;
mod run;
mod steps;

use std::fmt;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use sqltypes_core::{Error, Result};

use self::input::{Input, Span};
use self::rare::Rare;
pub(crate) use self::run::{Unchecked, Visitor};
use self::steps::Queued;
pub(crate) use self::steps::Step;
use crate::grammar::Grammar;
use crate::names::{Names, QName, Symbol};
use crate::{Event, ReadOptions, Version, value};

/// Reads a document event by event, checking it on the way.
///
/// Events borrow from the reader and allocate nothing. From a stream it holds only the names in
/// use and the present token, and gives the same events and errors as from a slice.
pub struct Reader<'a, R = io::Empty> {
    input: Input<'a, R>,
    grammar: Grammar,
    strict: bool,
    version: Version,
    tables: Tables,
    outer_tables: Vec<Tables>,
    /// What comes before the next token, last first.
    queue: Vec<Queued>,
    rare: Rare,
    /// The chunks of the present CDATA section.
    cdata: Vec<u8>,
    /// How many bytes the ED tokens so far have become.
    expanded: u64,
    /// Set through a shared borrow, which the event that failed still holds.
    failed: AtomicBool,
}

/// One document's definitions since its last flush.
#[derive(Default)]
struct Tables {
    names: Vec<Symbol>,
    qnames: Vec<QName>,
}

impl<'a> Reader<'a> {
    /// Reads from memory.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::with_options(bytes, ReadOptions::new())
    }

    /// Reads from memory, with options.
    pub fn with_options(bytes: &'a [u8], options: ReadOptions) -> Self {
        Self::from_input(Input::new(bytes, None), options)
    }
}

impl<R: Read> Reader<'static, R> {
    /// Reads from a stream, which needs no buffering of its own.
    pub fn from_reader(source: R, options: ReadOptions) -> Self {
        Self::from_input(Input::new(&[], Some(source)), options)
    }
}

impl<'a, R: Read> Reader<'a, R> {
    fn from_input(input: Input<'a, R>, options: ReadOptions) -> Self {
        Self {
            input,
            grammar: Grammar::new(Version::V1, options.rules),
            strict: options.strict,
            version: Version::V1,
            tables: Tables::default(),
            outer_tables: Vec::new(),
            queue: vec![Queued::Header],
            rare: Rare::EndNested,
            cdata: Vec::new(),
            expanded: 0,
            failed: AtomicBool::new(false),
        }
    }

    /// The next event, or `None` at the end and after an error.
    #[inline]
    pub fn next_event(&mut self) -> Result<Option<Event<'_>>> {
        if *self.failed.get_mut() {
            return Ok(None);
        }
        let step = self.step().map_err(|error| self.fail(error))?;
        self.event(step).map_err(|error| {
            self.failed.store(true, Ordering::Relaxed);
            error.at(self.input.offsets().start)
        })
    }

    #[inline(always)]
    pub(crate) fn event(&self, step: Step) -> Result<Option<Event<'_>>> {
        Ok(Some(match step {
            Step::Start(name) => Event::Start(self.names().name(name)),
            Step::Attribute(name) => Event::Attribute(self.names().name(name)),
            Step::EndAttributes => Event::EndAttributes,
            Step::End(name) => Event::End(self.names().name(name)),

            Step::Value(token, span) => Event::Value(value::decode(
                token,
                self.input.padded(span),
                span.length,
                self.strict,
            )?),
            Step::Rare => self.rare_event(),
            Step::Finished => return Ok(None),
        }))
    }

    /// The version in the outermost header.
    pub fn version(&mut self) -> Result<Version> {
        if self.queue.pop_if(|queued| matches!(queued, Queued::Header)).is_some() {
            self.first_header().map_err(|error| self.fail(error))?;
        }
        Ok(self.version)
    }

    /// Where the last event's token is in the input.
    #[inline]
    pub fn offsets(&self) -> Range<u64> {
        self.input.offsets()
    }

    /// Stops the reader, and gives the error the present token's offset.
    #[cold]
    pub(crate) fn fail(&mut self, error: Error) -> Error {
        self.queue.push(Queued::Stop);
        error.at(self.input.offsets().start)
    }

    #[inline]
    pub(crate) fn names(&self) -> &Names {
        &self.grammar.scope.names
    }

    #[inline(always)]
    pub(crate) fn unchecked(&self, token: u8, span: Span) -> Unchecked<'_> {
        Unchecked { token, padded: self.input.padded(span), length: span.length }
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.strict
    }

    /// Whether anything past the header has been read.
    pub(crate) fn has_begun(&self) -> bool {
        self.offsets().start > 0 || !self.queue.is_empty()
    }

    pub(crate) fn is_nested(&self) -> bool {
        self.grammar.is_nested()
    }
}

impl<R> fmt::Debug for Reader<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("depth", &self.grammar.scope.depth()).finish_non_exhaustive()
    }
}
