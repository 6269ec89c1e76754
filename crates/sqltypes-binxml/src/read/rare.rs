//! Headers, definitions and the tokens that are few in any document.

use std::io::Read;
use std::mem;

use sqltypes_core::{Result, bail, error};

use super::Reader;
use super::input::Span;
use crate::names::{QName, Symbol};
use crate::{Declaration, DocType, Event, Text, TextOptions, Value, Version, parse, token};

/// An event that is kept in the reader, so that a `Step` stays small.
#[derive(Clone, Copy)]
pub(super) enum Rare {
    Declaration {
        version: Span,
        encoding: Option<Span>,
        standalone: Option<bool>,
    },
    DocType {
        name: Span,
        system: Option<Span>,
        public: Option<Span>,
        subset: Option<Span>,
    },
    QName(QName),
    /// The value of a declaration that was missing.
    Namespace(Symbol),
    CData,
    Comment(Span),
    Instruction(Symbol, Span),
    Extension(Span),
    StartNested(Version),
    EndNested,
}

impl<R: Read> Reader<'_, R> {
    #[inline(never)]
    pub(crate) fn rare_event(&self) -> Event<'_> {
        let text = |span| self.input.text(span);
        match self.rare {
            Rare::Declaration { version, encoding, standalone } => {
                Event::Declaration(Declaration {
                    version: text(version),
                    encoding: encoding.map(text),
                    standalone,
                })
            }
            Rare::DocType { name, system, public, subset } => {
                let [system, public, subset] = [system, public, subset].map(|span| span.map(text));
                Event::DocType(DocType { name: text(name), system, public, subset })
            }
            Rare::QName(name) => Event::Value(Value::QName(self.names().name(name))),
            Rare::Namespace(namespace) => Event::Value(Value::from(&*self.names()[namespace].text)),
            Rare::CData => Event::CData(Text::utf16(&self.cdata, self.cdata.len())),
            Rare::Comment(span) => Event::Comment(text(span)),
            Rare::Instruction(target, data) => Event::ProcessingInstruction {
                target: &self.names()[target].text,
                data: text(data),
            },
            Rare::Extension(span) => Event::Extension(self.input.bytes(span)),
            Rare::StartNested(version) => Event::StartNested(version),
            Rare::EndNested => Event::EndNested,
        }
    }

    /// Reads the rest of a token, and says whether it made an event.
    #[inline(never)]
    pub(super) fn rare_token(&mut self, token: u8) -> Result<bool> {
        self.rare = match token {
            token::DEFINE_NAME | token::DEFINE_QNAME | token::FLUSH => {
                return self.define(token).map(|()| false);
            }
            token::EMBEDDED_TEXT if !self.strict => return self.embedded_text().map(|()| false),
            token::EXTENSION => {
                self.grammar.metadata();
                Rare::Extension(self.input.counted(1, false, "an extension")?)
            }
            token::QNAME => {
                let name = self.qname()?;
                if !self.grammar.takes_plain_value(token) {
                    self.grammar.value(&Value::QName("".into()))?;
                }
                Rare::QName(name)
            }
            token::COMMENT => {
                self.grammar.misc()?;
                Rare::Comment(self.input.text_data("a comment")?)
            }
            token::PI => {
                self.grammar.misc()?;
                Rare::Instruction(self.symbol()?, self.input.text_data("a processing instruction")?)
            }
            token::CDATA => self.cdata()?,
            token::DECLARATION => self.declaration()?,
            token::DOCTYPE => {
                self.grammar.doctype()?;
                Rare::DocType {
                    name: self.input.text_data("a DOCTYPE")?,
                    system: self.optional(token::SYSTEM)?,
                    public: self.optional(token::PUBLIC)?,
                    subset: self.optional(token::SUBSET)?,
                }
            }
            token::NEST => {
                let version = self.header()?;
                self.grammar.start_nested(version)?;
                self.outer_tables.push(mem::take(&mut self.tables));
                Rare::StartNested(version)
            }
            token::END_NEST => {
                self.grammar.end_nested()?;
                self.tables = self.outer_tables.pop().unwrap_or_default();
                Rare::EndNested
            }
            _ => bail!(Malformed, "expected a token that may stand here, found {token:02X}"),
        };
        Ok(true)
    }

    pub(super) fn first_header(&mut self) -> Result<()> {
        if self.input.peek(2)? != token::SIGNATURE && parse::looks_like_text(self.input.peek(64)?) {
            bail!(
                TextXml,
                "these bytes are text XML, not Binary XML; a cast to varbinary, a driver or a BACPAC gives the text"
            );
        }
        if self.input.peek(1)? == [token::FOR_XML_STREAM] {
            bail!(
                Malformed,
                "expected Binary XML's signature DF FF, found 44, which starts the older stream of \
                 FOR XML without TYPE, as a linked server sends it; add TYPE to that query, or cast \
                 its result to nvarchar(max)"
            );
        }
        self.version = self.header()?;
        self.grammar.set_version(self.version);
        Ok(())
    }

    fn header(&mut self) -> Result<Version> {
        if let [first, second] = *self.input.peek(2)?
            && [first, second] != token::SIGNATURE
        {
            bail!(
                Malformed,
                "expected Binary XML's signature DF FF, found {first:02X} {second:02X}"
            );
        }
        let span = self.input.take(5, "a header")?;
        let header = self.input.bytes(span);
        if header[3..] != token::UTF_16 {
            bail!(
                Malformed,
                "expected code page 1200 in the header, found {}",
                u16::from_le_bytes([header[3], header[4]])
            );
        }
        match header[2] {
            0 if !self.strict => Ok(Version::V1),
            1 => Ok(Version::V1),
            2 => Ok(Version::V2),
            other => bail!(Malformed, "expected version 1 or 2 in the header, found {other}"),
        }
    }

    fn define(&mut self, token: u8) -> Result<()> {
        self.grammar.metadata();
        if token == token::DEFINE_NAME {
            self.collect_names();
            let span = self.input.text_data("a name")?;
            self.tables
                .names
                .push(self.grammar.scope.names.intern(&self.input.text(span).to_str()?));
        } else if token == token::DEFINE_QNAME {
            let name =
                QName { namespace: self.symbol()?, prefix: self.symbol()?, local: self.symbol()? };
            self.tables.qnames.push(name);
        } else {
            self.tables.names.clear();
            self.tables.qnames.clear();
        }
        Ok(())
    }

    pub(super) fn collect_names(&mut self) {
        let tables = self.outer_tables.iter().chain([&self.tables]);
        self.grammar.scope.collect_if_due(tables.flat_map(|tables| tables.names.iter().copied()));
    }

    fn symbol(&mut self) -> Result<Symbol> {
        match self.input.number(false, "a name's index")? as usize {
            0 => Ok(Symbol::EMPTY),
            index => (self.tables.names.get(index - 1).copied())
                .ok_or_else(|| error!(Malformed, "expected a defined name, found number {index}")),
        }
    }

    fn optional(&mut self, token: u8) -> Result<Option<Span>> {
        self.input.eat(token)?.then(|| self.input.text_data("text")).transpose()
    }

    fn declaration(&mut self) -> Result<Rare> {
        self.grammar.declaration()?;
        let (version, encoding) =
            (self.input.text_data("an XML version")?, self.optional(token::ENCODING)?);
        let standalone = match self.input.byte("the standalone flag")? {
            0 => None,
            code @ (1 | 2) => Some(code == 1),
            other => bail!(Malformed, "expected 0, 1 or 2 for standalone, found {other}"),
        };
        Ok(Rare::Declaration { version, encoding, standalone })
    }

    fn cdata(&mut self) -> Result<Rare> {
        self.grammar.text()?;
        self.cdata.clear();
        loop {
            let span = self.input.text_data("CDATA")?;
            self.cdata.extend_from_slice(self.input.bytes(span));
            match self.input.byte("the end of CDATA")? {
                token::END_CDATA => return Ok(Rare::CData),
                token::CDATA => {}
                other => {
                    bail!(Malformed, "expected more CDATA or its end, found token {other:02X}")
                }
            }
        }
    }

    /// Turns the text into a nested document, which is then read like any other.
    fn embedded_text(&mut self) -> Result<()> {
        debug_assert!(!self.input.is_expanding(), "the writer makes no token ED");
        let span = self.input.text_data("embedded XML")?;
        let tokens = parse::embedded(&self.input.text(span).to_str()?, self.names())?;
        // Each expansion spells out the outer namespaces that it uses, however long they are.
        self.expanded += tokens.len() as u64;
        if self.expanded > TextOptions::new().max_length(self.input.offsets().end) {
            bail!(Limit, "embedded XML passes the limit of 100 times the input plus 1 MiB");
        }
        self.input.expand(tokens);
        Ok(())
    }
}
