//! The tokens that make up nearly all of a document.
//!
//! A step is an event that borrows nothing yet, so that reading can loop and refill until it has one.

use std::io::Read;

use sqltypes_core::{Result, bail, error};

use super::Reader;
use super::input::Span;
use super::rare::Rare;
use crate::names::{QName, Symbol};
use crate::token::{self, Payload};
use crate::value;

#[derive(Clone, Copy)]
pub(crate) enum Step {
    Start(QName),
    Attribute(QName),
    EndAttributes,
    End(QName),
    /// An atomic value, not yet checked.
    Value(u8, Span),
    /// `Reader::rare_event` has it.
    Rare,
    Finished,
}

/// Something to do before the next token.
#[derive(Clone, Copy)]
pub(super) enum Queued {
    Header,
    /// A missing declaration of this prefix, and then its value.
    Declaration(Symbol),
    Namespace(Symbol),
    EndAttributes,
    Stop,
}

impl<R: Read> Reader<'_, R> {
    #[inline(always)]
    pub(crate) fn step(&mut self) -> Result<Step> {
        loop {
            if !self.queue.is_empty() {
                match self.dequeue()? {
                    Some(step) => return Ok(step),
                    None => continue,
                }
            }
            let Some(token) = self.input.begin()? else { return self.finish() };
            if self.grammar.has_involved_tag() && self.closes_tag(token)? {
                continue;
            }
            self.input.skip_token();
            return match token {
                token::ELEMENT => {
                    let name = self.qname()?;
                    self.grammar.start(name).map(|()| Step::Start(name))
                }
                token::END_ELEMENT => self.grammar.end().map(Step::End),
                token::ATTRIBUTE => {
                    let name = self.qname()?;
                    if self.grammar.scope.declared_prefix(name).is_some() {
                        self.before_declaration(name)?;
                    }
                    self.grammar.attribute(name).map(Step::Attribute)
                }
                token::END_ATTRIBUTES => {
                    self.grammar.end_attributes()?;
                    if self.grammar.scope.is_involved() {
                        self.close_tag(true)?;
                        continue;
                    }
                    Ok(Step::EndAttributes)
                }

                _ => match token::payload(token) {
                    Some(Payload::QName) | None => match self.rare_token(token)? {
                        true => Ok(Step::Rare),
                        false => continue,
                    },
                    Some(payload) => {
                        let span = self.payload(payload)?;
                        self.admit(token, span).map(|()| Step::Value(token, span))
                    }
                },
            };
        }
    }

    #[inline(always)]
    fn payload(&mut self, payload: Payload) -> Result<Span> {
        match payload {
            Payload::Counted { unit, long } => self.input.counted(unit, long, "a value"),
            Payload::Fixed(size) => self.input.take(size.into(), "a value"),
            Payload::Timed(rest) => {
                let size = value::time_size(self.input.next_byte("a precision")?)?;
                self.input.take(1 + size as u64 + u64::from(rest), "a time")
            }
            Payload::QName => unreachable!("a QName is a rare token"),
        }
    }

    /// Checks that the value may stand here.
    #[inline(always)]
    fn admit(&mut self, token: u8, span: Span) -> Result<()> {
        if self.grammar.takes_plain_value(token) { Ok(()) } else { self.admit_unusual(token, span) }
    }

    #[inline(never)]
    fn admit_unusual(&mut self, token: u8, span: Span) -> Result<()> {
        self.grammar.value(&value::decode(
            token,
            self.input.padded(span),
            span.length,
            self.strict,
        )?)
    }

    #[inline(always)]
    pub(super) fn qname(&mut self) -> Result<QName> {
        let index = self.input.number(false, "a name's index")?;
        let name = self.tables.qnames.get((index as usize).wrapping_sub(1));
        name.copied()
            .ok_or_else(|| error!(Malformed, "expected a defined QName, found number {index}"))
    }

    #[inline(never)]
    fn before_declaration(&mut self, name: QName) -> Result<()> {
        if self.strict
            && self.grammar.scope.declared_prefix(name).is_some_and(|(_, specified)| !specified)
        {
            bail!(
                Malformed,
                "expected a namespace declaration to have all of its name in the prefix"
            );
        }
        self.collect_names();
        Ok(())
    }

    /// Closes a start tag that has no attributes, if `token` starts its content.
    #[inline(never)]
    fn closes_tag(&mut self, token: u8) -> Result<bool> {
        use token::{ATTRIBUTE, DEFINE_NAME, DEFINE_QNAME, EXTENSION, FLUSH};
        let closes = !matches!(token, ATTRIBUTE | DEFINE_NAME | DEFINE_QNAME | EXTENSION | FLUSH);
        if closes {
            self.close_tag(false)?;
        }
        Ok(closes)
    }

    /// Queues the missing declarations. Like .NET, it gives them in reverse order of first use.
    #[inline(never)]
    fn close_tag(&mut self, has_attributes: bool) -> Result<()> {
        let scope = &mut self.grammar.scope;
        scope.close_tag()?;
        if has_attributes || !scope.missing.is_empty() {
            self.queue.push(Queued::EndAttributes);
        }
        for &prefix in &scope.missing {
            self.queue.extend([Queued::Namespace(prefix), Queued::Declaration(prefix)]);
        }
        Ok(())
    }

    #[inline(never)]
    fn dequeue(&mut self) -> Result<Option<Step>> {
        Ok(match self.queue.pop_if(|queued| !matches!(queued, Queued::Stop)) {
            Some(Queued::Header) => self.first_header().map(|()| None)?,
            Some(Queued::Declaration(prefix)) => Some(Step::Attribute(QName::xmlns(prefix))),
            Some(Queued::Namespace(prefix)) => {
                self.rare = Rare::Namespace(self.names()[prefix].binding.unwrap_or(Symbol::EMPTY));
                Some(Step::Rare)
            }
            Some(Queued::EndAttributes) => Some(Step::EndAttributes),
            Some(Queued::Stop) | None => Some(Step::Finished),
        })
    }

    #[cold]
    fn finish(&mut self) -> Result<Step> {
        self.queue.push(Queued::Stop);
        self.grammar.finish().map(|()| Step::Finished)
    }
}
