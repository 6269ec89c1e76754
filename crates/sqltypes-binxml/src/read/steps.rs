//! From tokens to events: names are looked up, the structure is checked, and what makes no event
//! is passed over.

use std::io::Read;
use std::mem;
use std::ops::Range;

use sqltypes_core::{Error, ErrorKind, Result, bail};

use super::buffer::Buffer;
use super::grammar::{self, Context, Item, Span};
use super::values::Unchecked;
use crate::model::names::{Names, QName, Symbol};
use crate::model::structure::Structure;
use crate::model::token::{FOR_XML_STREAM, SIGNATURE, Token};
use crate::read_text::{embedded, looks_like_text};
use crate::{Declaration, DocType, Event, ReadOptions, Text, TextOptions, Value, Version};

/// An event that borrows nothing yet, so that reading can loop and refill until it has one.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    Start(QName),
    Attribute(QName),
    EndAttributes,
    End(QName),
    /// An atomic value, not yet checked.
    Value(Token, Span),
    /// A token that is an event as it stands. It waits in `Steps`, so that a step stays small.
    Markup,
    /// The value of a declaration that was missing.
    Namespace(Symbol),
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

/// A document's definitions since its last flush.
#[derive(Default)]
pub(super) struct NameTables {
    names: Vec<Symbol>,
    pub(super) qnames: Vec<QName>,
}

pub(crate) struct Steps<'a, R> {
    pub(super) buffer: Buffer<'a, R>,
    pub(crate) structure: Structure,
    pub(crate) strict: bool,
    version: Version,
    pub(super) tables: NameTables,
    outer_tables: Vec<NameTables>,
    /// What must be done before the next token. The last entry comes first.
    pub(super) queue: Vec<Queued>,
    markup: Item,
    /// The chunks of the present CDATA section.
    cdata: Vec<u8>,
    /// How many bytes the ED tokens so far have become.
    expanded: u64,
    /// The offset after the last outermost element that has ended.
    pub(super) root_end: Option<u64>,
}

impl<'a, R: Read> Steps<'a, R> {
    pub(super) fn new(buffer: Buffer<'a, R>, options: ReadOptions) -> Self {
        Self {
            buffer,
            structure: Structure::new(Version::V1, options.rules),
            strict: options.strict,
            version: Version::V1,
            tables: NameTables::default(),
            outer_tables: Vec::new(),
            queue: vec![Queued::Header],
            markup: Item::Flush,
            cdata: Vec::new(),
            expanded: 0,
            root_end: None,
        }
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Result<Step> {
        loop {
            let step = match self.queue.last() {
                Some(_) => self.dequeue()?,
                None => self.next_token()?,
            };
            if let Some(step) = step {
                return Ok(step);
            }
        }
    }

    #[inline]
    fn next_token(&mut self) -> Result<Option<Step>> {
        let Some(token) = self.buffer.begin()?.map(Token) else {
            self.queue.push(Queued::Stop);
            return self.structure.finish().map(|()| Some(Step::Finished));
        };
        if self.structure.has_unresolved_tag() && token != Token::ATTRIBUTE && !token.is_metadata()
        {
            return self.queue_missing_declarations(false).map(|()| None);
        }
        self.check_place(token)?;
        let item = self.item()?;
        self.take(item)
    }

    #[inline]
    fn item(&mut self) -> Result<Item> {
        let context = self.context();
        self.buffer.parse(|input, more_may_come| {
            grammar::token(input, Context { more_may_come, ..context })
        })
    }

    fn context(&self) -> Context {
        let NameTables { names, qnames } = &self.tables;
        Context {
            names: names.len(),
            qnames: qnames.len(),
            strict: self.strict,
            more_may_come: false,
        }
    }

    /// Fails for a token that is out of place whatever it holds, before it is read.
    #[inline]
    fn check_place(&mut self, token: Token) -> Result<()> {
        match token {
            Token::DECLARATION => self.structure.declaration(),
            Token::DOCTYPE => self.structure.doctype(),
            Token::COMMENT | Token::PI => self.structure.misc(),
            Token::CDATA => self.structure.text(),
            _ if token.is_metadata() => {
                self.structure.metadata();
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Acts on a token, and gives its step if it has one.
    #[inline]
    fn take(&mut self, item: Item) -> Result<Option<Step>> {
        match item {
            Item::Element(index) => {
                let name = self.qname(index);
                return self.structure.start(name).map(|()| Some(Step::Start(name)));
            }
            Item::Attribute(index) => return self.attribute(self.qname(index)).map(Some),
            Item::EndAttributes => return self.end_attributes(),
            Item::EndElement => return self.end_element().map(Some),
            Item::Value(token, span) => return self.value(token, span).map(Some),
            Item::NameDef(_) | Item::QNameDef(_) | Item::Flush => {
                return self.define(item).map(|()| None);
            }
            Item::EmbeddedText(span) => return self.expand(span).map(|()| None),
            Item::QNameValue(_) => self.structure.value(&Value::QName("".into()))?,
            Item::CData { .. } => self.collect_cdata(item)?,
            Item::Nest(version) => {
                self.structure.start_nested(version)?;
                self.outer_tables.push(mem::take(&mut self.tables));
            }
            Item::EndNest => {
                self.structure.end_nested()?;
                self.tables = self.outer_tables.pop().unwrap_or_default();
            }
            _ => {}
        }
        self.markup = item;
        Ok(Some(Step::Markup))
    }

    #[inline]
    fn end_element(&mut self) -> Result<Step> {
        let name = self.structure.end()?;
        if self.structure.scope.depth() == 0 {
            self.root_end = Some(self.offsets().end);
        }
        Ok(Step::End(name))
    }

    fn attribute(&mut self, name: QName) -> Result<Step> {
        if let Some((_, is_as_specified)) = self.structure.scope.declared_prefix(name) {
            if self.strict && !is_as_specified {
                bail!(
                    Malformed,
                    "expected a namespace declaration to have all of its name in the prefix"
                );
            }
            self.collect_names();
        }
        self.structure.attribute(name).map(Step::Attribute)
    }

    fn end_attributes(&mut self) -> Result<Option<Step>> {
        self.structure.end_attributes()?;
        if self.structure.scope.has_unresolved_prefixes() {
            self.queue_missing_declarations(true).map(|()| None)
        } else {
            Ok(Some(Step::EndAttributes))
        }
    }

    /// Queues a declaration for each undeclared prefix. Like .NET, it gives them in reverse order
    /// of first use.
    fn queue_missing_declarations(&mut self, has_attributes: bool) -> Result<()> {
        let scope = &mut self.structure.scope;
        scope.resolve_prefixes()?;
        if has_attributes || !scope.missing.is_empty() {
            self.queue.push(Queued::EndAttributes);
        }
        for &prefix in &scope.missing {
            self.queue.extend([Queued::Namespace(prefix), Queued::Declaration(prefix)]);
        }
        Ok(())
    }

    fn dequeue(&mut self) -> Result<Option<Step>> {
        let has_stopped = matches!(self.queue.last(), Some(Queued::Stop));
        Ok(match if has_stopped { None } else { self.queue.pop() } {
            Some(Queued::Header) => self.first_header().map(|()| None)?,
            Some(Queued::Declaration(prefix)) => Some(Step::Attribute(QName::xmlns(prefix))),
            Some(Queued::Namespace(prefix)) => {
                Some(Step::Namespace(self.names()[prefix].binding.unwrap_or(Symbol::EMPTY)))
            }
            Some(Queued::EndAttributes) => Some(Step::EndAttributes),
            Some(Queued::Stop) | None => Some(Step::Finished),
        })
    }

    #[inline]
    fn value(&mut self, token: Token, span: Span) -> Result<Step> {
        if self.structure.allows_any_value(token) {
            self.structure.pass_value();
        } else {
            let value = Unchecked { token, padded: self.buffer.padded(span), length: span.length };
            self.structure.value(&value.decode(self.strict)?)?;
        }
        Ok(Step::Value(token, span))
    }

    fn collect_cdata(&mut self, mut chunk: Item) -> Result<()> {
        self.cdata.clear();
        while let Item::CData { text, is_last } = chunk {
            self.cdata.extend_from_slice(self.buffer.bytes(text));
            if is_last {
                break;
            }
            chunk = self.item()?;
        }
        Ok(())
    }

    fn define(&mut self, item: Item) -> Result<()> {
        match item {
            Item::NameDef(span) => {
                self.collect_names();
                let symbol = self.structure.scope.names.intern(&self.buffer.text(span).to_str()?);
                self.tables.names.push(symbol);
            }
            Item::QNameDef(parts) => {
                let [namespace, prefix, local] = parts.map(|index| self.symbol(index));
                self.tables.qnames.push(QName { namespace, prefix, local });
            }
            _ => self.tables = NameTables::default(),
        }
        Ok(())
    }

    fn collect_names(&mut self) {
        let tables = self.outer_tables.iter().chain([&self.tables]);
        self.structure.scope.collect_if_due(tables.flat_map(|tables| tables.names.iter().copied()));
    }

    fn symbol(&self, index: usize) -> Symbol {
        index.checked_sub(1).map_or(Symbol::EMPTY, |index| self.tables.names[index])
    }

    fn qname(&self, index: usize) -> QName {
        self.tables.qnames[index - 1]
    }

    /// Turns the text of a token ED into a nested document, which is then read like any other.
    fn expand(&mut self, span: Span) -> Result<()> {
        debug_assert!(!self.buffer.is_expanding(), "the writer makes no token ED");
        let tokens = embedded(&self.buffer.text(span).to_str()?, self.names())?;
        // Each expansion spells out the outer namespaces that it uses, however long they are.
        self.expanded += tokens.len() as u64;
        if self.expanded > TextOptions::new().max_length(self.offsets().end) {
            bail!(Limit, "embedded XML passes the limit of 100 times the input plus 1 MiB");
        }
        self.buffer.expand(tokens);
        Ok(())
    }

    fn first_header(&mut self) -> Result<()> {
        if self.buffer.peek(2)? != SIGNATURE {
            name_lookalike(self.buffer.peek(64)?)?;
        }
        let context = self.context();
        self.version = self.buffer.parse(|input, more_may_come| {
            grammar::header(input, Context { more_may_come, ..context })
        })?;
        self.structure.set_version(self.version);
        Ok(())
    }

    pub(crate) fn version(&mut self) -> Result<Version> {
        if matches!(self.queue.last(), Some(Queued::Header)) {
            self.queue.pop();
            self.first_header().map_err(|error| self.fail(error))?;
        }
        Ok(self.version)
    }

    /// Makes the event of the last step.
    #[inline]
    pub(crate) fn event(&self, step: Step) -> Result<Option<Event<'_>>> {
        Ok(Some(match step {
            Step::Start(name) => Event::Start(self.names().name(name)),
            Step::Attribute(name) => Event::Attribute(self.names().name(name)),
            Step::EndAttributes => Event::EndAttributes,
            Step::End(name) => Event::End(self.names().name(name)),
            Step::Value(token, span) => {
                Event::Value(self.unchecked(token, span).decode(self.strict)?)
            }
            Step::Markup => self.markup_event(),
            Step::Namespace(namespace) => Event::Value(Value::from(&*self.names()[namespace].text)),
            Step::Finished => return Ok(None),
        }))
    }

    fn markup_event(&self) -> Event<'_> {
        let text = |span| self.buffer.text(span);
        match self.markup {
            Item::XmlDecl { version, encoding, standalone } => Event::Declaration(Declaration {
                version: text(version),
                encoding: encoding.map(text),
                standalone,
            }),
            Item::DocTypeDecl { name, system, public, subset } => {
                let [system, public, subset] = [system, public, subset].map(|span| span.map(text));
                Event::DocType(DocType { name: text(name), system, public, subset })
            }
            Item::Comment(span) => Event::Comment(text(span)),
            Item::Pi { target, data } => Event::ProcessingInstruction {
                target: &self.names()[self.symbol(target)].text,
                data: text(data),
            },
            Item::CData { .. } => Event::CData(Text::utf16(&self.cdata, self.cdata.len())),
            Item::Nest(version) => Event::StartNested(version),
            Item::EndNest => Event::EndNested,
            Item::Extension(span) => Event::Extension(self.buffer.bytes(span)),
            Item::QNameValue(index) => {
                Event::Value(Value::QName(self.names().name(self.qname(index))))
            }
            _ => unreachable!("`take` gives the other tokens steps of their own"),
        }
    }

    pub(crate) fn unchecked(&self, token: Token, span: Span) -> Unchecked<'_> {
        Unchecked { token, padded: self.buffer.padded(span), length: span.length }
    }

    #[inline]
    pub(crate) fn names(&self) -> &Names {
        &self.structure.scope.names
    }

    /// Where the last token is in the input.
    pub(crate) fn offsets(&self) -> Range<u64> {
        self.buffer.offsets()
    }

    /// Whether anything past the header has been read.
    pub(crate) fn has_begun(&self) -> bool {
        self.offsets().start > 0 || !self.queue.is_empty()
    }

    /// Stops reading, and gives the error the present token's offset.
    #[cold]
    pub(crate) fn fail(&mut self, error: Error) -> Error {
        self.queue.push(Queued::Stop);
        self.placed(error)
    }

    /// The format has no end mark, so whatever follows a document is read as more of it.
    #[cold]
    pub(crate) fn placed(&self, error: Error) -> Error {
        let error = error.at(self.offsets().start);
        let is_after_root = self.structure.scope.depth() == 0 && !self.structure.is_nested();
        match self.root_end {
            Some(end) if is_after_root && error.kind() != ErrorKind::Io => error.explained(format_args!(
                "the first {end} bytes are a whole document, and other bytes follow it, as in a log record"
            )),
            _ => error,
        }
    }
}

/// Fails if these first bytes are those of something that is often taken for Binary XML.
fn name_lookalike(start: &[u8]) -> Result<()> {
    if looks_like_text(start) {
        bail!(
            TextXml,
            "these bytes are text XML, not Binary XML; a cast to varbinary, a driver or a BACPAC gives the text"
        );
    }
    if start.first() == Some(&FOR_XML_STREAM) {
        bail!(
            Malformed,
            "expected Binary XML's signature DF FF, found 44, which starts the older stream of FOR XML \
             without TYPE, as a linked server sends it; add TYPE to that query, or cast its result \
             to nvarchar(max)"
        );
    }
    Ok(())
}
