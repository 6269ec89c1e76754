//! Runs of everyday tokens, for printing.
//!
//! This is a shortcut through `Reader::step` under the same grammar. It keeps its place in a
//! register and stops before anything unusual: a long index, a namespace to settle, a definition,
//! or the end of the buffer.

use std::io::Read;

use sqltypes_core::Result;

use super::Reader;
use crate::grammar::{Grammar, Place};
use crate::names::{Names, QName, Short, Symbol};
use crate::token::{self, Payload};
use crate::value::time_size;

/// The size of each `Payload::Fixed`, and else 0. A lookup is cheaper than a jump on the kind.
static FIXED_SIZE: [u8; 256] = {
    let (mut table, mut token) = ([0; 256], 0);
    while token < table.len() {
        if let Some(Payload::Fixed(size)) = token::payload(token as u8) {
            table[token] = size;
        }
        token += 1;
    }
    table
};

/// A value that has not been checked: its token, and its bytes at the start of `padded`.
#[derive(Clone, Copy)]
pub(crate) struct Unchecked<'a> {
    pub(crate) token: u8,
    pub(crate) padded: &'a [u8],
    pub(crate) length: usize,
}

/// Takes the steps of a run.
pub(crate) trait Visitor {
    fn wants_more(&self) -> bool;
    fn start(&mut self, names: &Names, name: QName) -> Result<()>;
    fn attribute(&mut self, names: &Names, name: QName) -> Result<()>;
    fn end_attributes(&mut self);
    fn value(&mut self, value: Unchecked<'_>) -> Result<()>;
    fn end(&mut self, names: &Names, name: QName) -> Result<()>;
    /// A start, a value and an end.
    fn leaf(&mut self, name: &Short, value: Unchecked<'_>) -> Result<()>;
}

struct Run<'a, V> {
    rest: &'a [u8],
    /// How many bytes were left at the start of the last token.
    last: usize,
    qnames: &'a [QName],
    grammar: &'a mut Grammar,
    visitor: &'a mut V,
}

impl<R: Read> Reader<'_, R> {
    #[inline(always)]
    pub(crate) fn run(&mut self, visitor: &mut impl Visitor) -> Result<()> {
        if !self.queue.is_empty() || self.grammar.scope.is_involved() {
            return Ok(());
        }
        let unread = self.input.unread();
        let mut run = Run {
            rest: unread,
            last: unread.len(),
            qnames: &self.tables.qnames,
            grammar: &mut self.grammar,
            visitor,
        };
        let result = run.all();
        let (start, end) = (unread.len() - run.last, unread.len() - run.rest.len());
        self.input.skip_to(start..end);
        result
    }
}

impl<V: Visitor> Run<'_, V> {
    #[inline(always)]
    fn all(&mut self) -> Result<()> {
        // The tokens that usually follow each other are tried in a row, which predicts well.
        while self.visitor.wants_more() {
            let before = self.rest.len();
            self.leaves()?;
            if let Some(name) = self.named(token::ELEMENT) {
                self.take(2);
                self.grammar.start(name)?;
                self.visitor.start(&self.grammar.scope.names, name)?;
                if self.grammar.scope.is_involved() {
                    break;
                }
            }
            while let Some(name) = self.named(token::ATTRIBUTE).filter(|name| name.is_plain()) {
                self.take(2);
                self.grammar.plain_attribute(name)?;
                self.visitor.attribute(&self.grammar.scope.names, name)?;
                self.value()?;
            }
            if self.rest.first() == Some(&token::END_ATTRIBUTES) {
                self.take(1);
                self.grammar.end_attributes()?;
                self.visitor.end_attributes();
            }
            self.value()?;
            if self.rest.first() == Some(&token::END_ELEMENT) {
                self.take(1);
                let name = self.grammar.end()?;
                self.visitor.end(&self.grammar.scope.names, name)?;
            }
            if self.rest.len() == before {
                break;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn take(&mut self, count: usize) {
        (self.last, self.rest) = (self.rest.len(), &self.rest[count..]);
    }

    #[inline(always)]
    fn named(&self, wanted: u8) -> Option<QName> {
        match *self.rest {
            [token, index @ 1..0x80, ..] if token == wanted => {
                self.qnames.get(usize::from(index) - 1).copied()
            }
            _ => None,
        }
    }

    /// Elements with one value and nothing else, which need not be opened and closed.
    #[inline(always)]
    fn leaves(&mut self) -> Result<()> {
        let Some(namespace) = self.grammar.leaf_namespace() else { return Ok(()) };
        let (before, has_version_2) = (self.rest.len(), self.grammar.has_type(token::DATE2));
        while self.visitor.wants_more()
            && let Some(name) = self.named(token::ELEMENT)
            && let Some((value, [token::END_ELEMENT, rest @ ..])) = split_value(&self.rest[2..])
            && (name.namespace, name.prefix) == (namespace, Symbol::EMPTY)
            && (has_version_2 || !token::needs_version_2(value.token))
            && let Some(short) = &self.grammar.scope.names[name.local].short
        {
            (self.last, self.rest) = (self.rest.len() - 2, rest);
            self.visitor.leaf(short, value)?;
        }
        if self.rest.len() < before {
            self.grammar.place = Place::Content;
        }
        Ok(())
    }

    #[inline(always)]
    fn value(&mut self) -> Result<()> {
        match split_value(self.rest) {
            Some((value, rest)) if self.grammar.takes_plain_value(value.token) => {
                (self.last, self.rest) = (self.rest.len(), rest);
                self.visitor.value(value)
            }
            _ => Ok(()),
        }
    }
}

#[inline(always)]
fn split_value(bytes: &[u8]) -> Option<(Unchecked<'_>, &[u8])> {
    let (token, padded, length) = match *bytes {
        [token::NVAR_CHAR, count @ ..0x80, ref padded @ ..] => {
            (token::NVAR_CHAR, padded, 2 * count)
        }
        [token::QNAME..=u8::MAX, ..] => return None,
        [token, ref padded @ ..] if FIXED_SIZE[usize::from(token)] > 0 => {
            (token, padded, FIXED_SIZE[usize::from(token)])
        }
        [token, first, ..] => match token::payload(token)? {
            Payload::Timed(more) if first < 8 => {
                (token, &bytes[1..], 1 + time_size(first).ok()? as u8 + more)
            }
            Payload::Counted { unit, .. } if first < 0x80 => (token, &bytes[2..], unit * first),
            _ => return None,
        },
        _ => return None,
    };
    Some((Unchecked { token, padded, length: length.into() }, padded.get(length.into()..)?))
}
