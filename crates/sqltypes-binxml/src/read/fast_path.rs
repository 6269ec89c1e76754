//! A quick way through runs of everyday tokens, for printing.
//!
//! It keeps its place in a register, and stops before anything else: a long index, a namespace to
//! settle, a definition, a token that the grammar would refuse, or the end of the buffer.

use std::io::Read;

use sqltypes_core::Result;
use sqltypes_core::temporal::time_size;

use super::steps::Steps;
use super::values::Unchecked;
use crate::model::names::{Names, QName, Short, Symbol};
use crate::model::structure::{Place, Structure};
use crate::model::token::{Payload, Token};

/// For each token, the size of its `Payload::Fixed`, or else 0. A lookup is cheaper than a jump on
/// the kind.
static FIXED_SIZE: [u8; 256] = {
    let mut table = [0; 256];
    let mut token = 0;
    while token < table.len() {
        if let Some(Payload::Fixed(size)) = Token(token as u8).payload() {
            table[token] = size;
        }
        token += 1;
    }
    table
};

/// Receives the steps that the fast path reads.
pub(crate) trait Visitor {
    fn wants_more(&self) -> bool;
    fn start(&mut self, names: &Names, name: QName) -> Result<()>;
    fn attribute(&mut self, names: &Names, name: QName) -> Result<()>;
    fn end_attributes(&mut self);
    fn value(&mut self, value: Unchecked<'_>) -> Result<()>;
    fn end(&mut self, names: &Names, name: QName) -> Result<()>;
    /// Receives a whole element that holds just one value.
    fn leaf(&mut self, name: &Short, value: Unchecked<'_>) -> Result<()>;
}

struct Run<'a, V> {
    rest: &'a [u8],
    /// How many bytes were left at the start of the last token.
    last: usize,
    /// How many were left when an outermost element last ended.
    left_at_root_end: Option<usize>,
    qnames: &'a [QName],
    structure: &'a mut Structure,
    visitor: &'a mut V,
}

impl<R: Read> Steps<'_, R> {
    #[inline]
    pub(crate) fn run_fast_path(&mut self, visitor: &mut impl Visitor) -> Result<()> {
        if !self.queue.is_empty() || self.structure.scope.has_unresolved_prefixes() {
            return Ok(());
        }
        let unread = self.buffer.unread();
        let mut run = Run {
            rest: unread,
            last: unread.len(),
            left_at_root_end: None,
            qnames: &self.tables.qnames,
            structure: &mut self.structure,
            visitor,
        };
        let result = run.all();
        let start = unread.len() - run.last;
        let end = unread.len() - run.rest.len();
        let read_since_root_end = run.left_at_root_end.map(|left| left - run.rest.len());
        self.buffer.skip_to(start..end);
        if let Some(count) = read_since_root_end {
            self.root_end = Some(self.offsets().end.saturating_sub(count as u64));
        }
        result
    }
}

impl<V: Visitor> Run<'_, V> {
    #[inline]
    fn all(&mut self) -> Result<()> {
        // The tokens that usually follow each other are tried in that order, which the processor
        // predicts well.
        while self.visitor.wants_more() {
            let before = self.rest.len();
            self.leaves()?;
            if let Some(name) = self.named(Token::ELEMENT) {
                self.take(2);
                self.structure.start(name)?;
                self.visitor.start(&self.structure.scope.names, name)?;
                if self.structure.scope.has_unresolved_prefixes() {
                    break;
                }
            }
            while let Some(name) = self.named(Token::ATTRIBUTE).filter(|name| name.is_plain()) {
                self.take(2);
                self.structure.plain_attribute(name)?;
                self.visitor.attribute(&self.structure.scope.names, name)?;
                self.value()?;
            }
            if self.rest.first() == Some(&Token::END_ATTRIBUTES.0) {
                self.take(1);
                self.structure.end_attributes()?;
                self.visitor.end_attributes();
            }
            self.value()?;
            if self.rest.first() == Some(&Token::END_ELEMENT.0) {
                self.take(1);
                let name = self.structure.end()?;
                if self.structure.scope.depth() == 0 {
                    self.left_at_root_end = Some(self.rest.len());
                }
                self.visitor.end(&self.structure.scope.names, name)?;
            }
            if self.rest.len() == before {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    fn take(&mut self, count: usize) {
        self.last = self.rest.len();
        self.rest = &self.rest[count..];
    }

    #[inline]
    fn named(&self, wanted: Token) -> Option<QName> {
        match *self.rest {
            [token, index @ 1..0x80, ..] if token == wanted.0 => {
                self.qnames.get(usize::from(index) - 1).copied()
            }
            _ => None,
        }
    }

    /// Reads elements that hold one value and nothing else. They need not be opened and closed.
    #[inline]
    fn leaves(&mut self) -> Result<()> {
        let Some(namespace) = self.structure.leaf_namespace() else { return Ok(()) };
        let before = self.rest.len();
        let has_version_2 = self.structure.has_type(Token::DATE2);
        while self.visitor.wants_more() {
            let Some(name) = self.named(Token::ELEMENT) else { break };
            let Some((value, [end, rest @ ..])) = split_value(&self.rest[2..]) else { break };
            let is_leaf = Token(*end) == Token::END_ELEMENT
                && (name.namespace, name.prefix) == (namespace, Symbol::EMPTY)
                && (has_version_2 || !value.token.needs_version_2());
            let (true, Some(short)) = (is_leaf, &self.structure.scope.names[name.local].short)
            else {
                break;
            };
            self.last = self.rest.len() - 2;
            self.rest = rest;
            self.visitor.leaf(short, value)?;
        }
        if self.rest.len() < before {
            self.structure.place = Place::Content;
        }
        Ok(())
    }

    #[inline(always)]
    fn value(&mut self) -> Result<()> {
        match split_value(self.rest) {
            Some((value, rest)) if self.structure.allows_any_value(value.token) => {
                self.structure.pass_value();
                self.last = self.rest.len();
                self.rest = rest;
                self.visitor.value(value)
            }
            _ => Ok(()),
        }
    }
}

#[inline]
fn split_value(bytes: &[u8]) -> Option<(Unchecked<'_>, &[u8])> {
    let (&first, after) = bytes.split_first()?;
    let token = Token(first);
    let (padded, length) = match (token, after) {
        (Token::NVAR_CHAR, &[count @ ..0x80, ref padded @ ..]) => (padded, 2 * usize::from(count)),
        (Token::NVAR_CHAR, &[low, high @ ..0x80, ref padded @ ..]) => {
            (padded, 2 * (usize::from(high) << 7 | usize::from(low & 0x7F)))
        }
        _ if first >= Token::QNAME.0 => return None,
        _ if FIXED_SIZE[usize::from(first)] > 0 => (after, FIXED_SIZE[usize::from(first)].into()),
        (token, &[second, ref padded @ ..]) => match token.payload()? {
            Payload::Timed(more) if second < 8 => {
                (after, (1 + time_size(second).ok()? + more).into())
            }
            Payload::Counted { unit, .. } if second < 0x80 => (padded, (unit * second).into()),
            _ => return None,
        },
        _ => return None,
    };
    Some((Unchecked { token, padded, length }, padded.get(length..)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::grammar::{Context, Item, token};

    /// tests/src/properties/xml.rs compares whole documents, with and without this path.
    #[test]
    fn values_are_measured_as_the_grammar_measures_them() {
        let context = Context { names: 0, qnames: 0, strict: false, more_may_come: false };
        let mut random = fastrand::Rng::with_seed(13);
        let mut taken = 0;
        for _ in 0..200_000 {
            let mut bytes = vec![random.u8(..), random.u8(..) >> random.u8(..8)];
            bytes.push(random.u8(..3));
            bytes.resize(random.usize(..40) << random.u8(..6), 1);
            let Some((value, rest)) = split_value(&bytes) else { continue };
            let Ok((left, Item::Value(found, span))) = token(&bytes, context) else {
                panic!("{bytes:02X?}")
            };
            assert!(found == value.token && left == rest, "{bytes:02X?}");
            assert_eq!((span.onwards(&bytes), span.length), (value.padded, value.length));
            taken += 1;
        }
        assert!(taken > 10_000);
    }
}
