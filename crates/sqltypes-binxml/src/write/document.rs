//! A document that is being written: each event is checked, and becomes tokens.

use sqltypes_core::{Result, bail};

use super::admit;
use super::distance::Distance;
use super::tokens::Tokens;
use crate::model::names::{Names, QName, Symbol};
use crate::model::structure::{Place, Structure};
use crate::model::token::Token;
use crate::{Event, Value, WriteOptions};

/// All of the writer that does not depend on its sink.
pub(crate) struct Document {
    pub(super) structure: Structure,
    pub(super) tokens: Tokens,
    pub(super) distance: Distance,
    max_names: usize,
    /// Whether anything but another attribute now ends the attributes.
    pub(super) attribute_is_whole: bool,
}

impl Document {
    pub(super) fn new(options: WriteOptions) -> Self {
        let mut tokens = Tokens::default();
        tokens.header(options.version);
        let structure = Structure::new(options.version, options.rules);
        Self {
            structure,
            tokens,
            distance: Distance::default(),
            max_names: options.max_names,
            attribute_is_whole: false,
        }
    }

    pub(crate) fn names(&mut self) -> &mut Names {
        &mut self.structure.scope.names
    }

    /// Frees unused names. Any symbol that the caller still holds may be invalid afterwards.
    pub(crate) fn collect_names(&mut self) {
        self.structure.scope.collect_if_due(self.tokens.defined_names());
    }

    pub(crate) fn event(&mut self, event: Event<'_>) -> Result<()> {
        self.collect_names();
        match event {
            Event::Start(name) => {
                self.end_start_tag()?;
                let name = admit::name(&mut self.structure.scope, name, false)?;
                self.start(name)
            }
            Event::Attribute(name) => {
                let name = admit::name(&mut self.structure.scope, name, true)?;
                self.attribute(name)
            }
            Event::EndAttributes => self.end_attributes(),
            Event::Value(value) => admit::value(&value).and_then(|()| self.value(&value, " ")),
            Event::End(name) => {
                let open = self.end()?;
                let found = self.names().name(open);
                // A name with no namespace may have been given as `p:a`.
                let is_same_text = || {
                    name.namespace.is_empty()
                        && !found.prefix.is_empty()
                        && found.to_string() == name.to_string()
                };
                if found != name && !is_same_text() {
                    bail!(
                        InvalidArgument,
                        "expected the end of the element {}",
                        self.names().quoted(open)
                    );
                }
                Ok(())
            }
            Event::Extension(data) => self.extension(data),
            _ => self.end_start_tag().and_then(|()| self.markup(event)),
        }
    }

    fn markup(&mut self, event: Event<'_>) -> Result<()> {
        admit::markup(event)?;
        let Self { structure, tokens, .. } = self;
        match event {
            Event::Declaration(declaration) => {
                structure.declaration()?;
                tokens.text_token(Token::DECLARATION, Some(declaration.version))?;
                tokens.text_token(Token::ENCODING, declaration.encoding)?;
                tokens.bytes.push(declaration.standalone.map_or(0, |yes| if yes { 1 } else { 2 }));
                Ok(())
            }
            Event::DocType(doctype) => {
                structure.doctype()?;
                tokens.text_token(Token::DOCTYPE, Some(doctype.name))?;
                tokens.text_token(Token::SYSTEM, doctype.system)?;
                tokens.text_token(Token::PUBLIC, doctype.public)?;
                tokens.text_token(Token::SUBSET, doctype.subset)
            }
            Event::CData(text) => {
                structure.text()?;
                tokens.text_token(Token::CDATA, Some(text))?;
                tokens.open(Token::END_CDATA)
            }
            Event::Comment(text) => {
                structure.misc().and_then(|()| tokens.text_token(Token::COMMENT, Some(text)))
            }
            Event::ProcessingInstruction { target, data } => {
                structure.misc()?;
                tokens.flush_names_past(self.max_names)?;
                let target =
                    tokens.name(structure.scope.names.intern(target), &structure.scope.names)?;
                tokens.open(Token::PI)?;
                tokens.number(target, false)?;
                tokens.text_data(data)
            }
            Event::StartNested(version) => {
                structure.start_nested(version).and_then(|()| tokens.start_nested(version))
            }
            Event::EndNested => structure.end_nested().and_then(|()| tokens.end_nested()),
            _ => unreachable!("`event` handles the others"),
        }
    }

    /// Ends a start tag, since content follows.
    pub(crate) fn end_start_tag(&mut self) -> Result<()> {
        if self.attribute_is_whole {
            self.end_attributes()?;
        }
        if self.structure.has_unresolved_tag() {
            self.structure.scope.resolve_prefixes()
        } else {
            Ok(())
        }
    }

    fn named(&mut self, token: Token, name: QName) -> Result<()> {
        self.tokens.flush_names_past(self.max_names)?;
        self.tokens.named(token, name, &self.structure.scope.names)
    }

    pub(crate) fn start(&mut self, name: QName) -> Result<()> {
        self.end_start_tag()?;
        self.structure.start(name)?;
        self.distance.start_element()?;
        self.named(Token::ELEMENT, name)
    }

    pub(crate) fn attribute(&mut self, name: QName) -> Result<()> {
        self.attribute_is_whole = false;
        self.structure.attribute(name)?;
        // A declaration is stored with all of its name in the prefix.
        let whole = match self.structure.place {
            Place::Declaration(Symbol::EMPTY) => Symbol::XMLNS,
            Place::Declaration(prefix) => {
                let names = self.names();
                let whole = names.intern(&format!("xmlns:{}", names[prefix].text));
                if names[whole].declares.is_none() {
                    bail!(InvalidArgument, "a prefix cannot have a colon");
                }
                whole
            }
            _ => return self.named(Token::ATTRIBUTE, name),
        };
        self.named(
            Token::ATTRIBUTE,
            QName { namespace: Symbol::EMPTY, prefix: whole, local: Symbol::EMPTY },
        )
    }

    pub(crate) fn end_attributes(&mut self) -> Result<()> {
        self.attribute_is_whole = false;
        self.structure.end_attributes()?;
        if self.structure.scope.has_unresolved_prefixes() {
            self.structure.scope.resolve_prefixes()?;
        }
        self.tokens.open(Token::END_ATTRIBUTES)
    }

    pub(crate) fn value(&mut self, value: &Value<'_>, separator: &str) -> Result<()> {
        self.before_value(value)?;
        match *value {
            Value::QName(name) => {
                let name = self.names().intern_name(name);
                self.named(Token::QNAME, name)
            }
            _ => self.tokens.value(value, separator),
        }
    }

    /// `value`, for what the parser of text finds.
    pub(crate) fn text(&mut self, text: &str) -> Result<()> {
        let value = text.into();
        self.before_value(&value)?;
        self.tokens.text(text)
    }

    #[inline(always)]
    fn before_value(&mut self, value: &Value<'_>) -> Result<()> {
        self.end_start_tag()?;
        if !self.structure.in_attribute() && !self.tokens.holds_text() {
            self.distance.content(&mut self.tokens.bytes)?;
        }
        self.structure.value(value)
    }

    pub(crate) fn end(&mut self) -> Result<QName> {
        self.end_start_tag()?;
        self.distance.content(&mut self.tokens.bytes)?;
        self.tokens.open(Token::END_ELEMENT)?;
        self.structure.end()
    }

    fn extension(&mut self, data: &[u8]) -> Result<()> {
        if self.attribute_is_whole {
            self.end_attributes()?;
        }
        self.structure.metadata();
        self.tokens.open(Token::EXTENSION)?;
        let start = self.tokens.bytes.len() - 1;
        self.tokens.number(data.len(), false)?;
        self.tokens.bytes.extend(data);
        self.distance.extension(data, start..self.tokens.bytes.len())
    }

    pub(super) fn finish(&mut self) -> Result<()> {
        self.structure.finish()?;
        self.distance.require_closed()?;
        self.tokens.release_text()
    }
}
