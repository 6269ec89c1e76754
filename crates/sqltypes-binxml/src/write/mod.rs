//! The writer.

mod admit;
mod distance;
mod tokens;

use std::fmt;
use std::io::Write;

use sqltypes_core::{Error, Result, bail};

use self::distance::Distance;
use self::tokens::Tokens;
use crate::grammar::{Grammar, Place};
use crate::names::{Names, QName, Symbol};
use crate::{Event, Name, Value, WriteOptions, token};

const BUFFER: usize = 64 * 1024;

/// Writes events as Binary XML, and refuses those that break the grammar or the namespace rules,
/// and names and markup that text could not hold.
///
/// It defines names on first use, and merges adjacent text into one token, which .NET needs. It
/// buffers, so call [`finish`](Self::finish). After an error, every call fails.
///
/// ```
/// use sqltypes_binxml::{WriteOptions, Writer, to_text};
///
/// let mut writer = Writer::new(Vec::new(), WriteOptions::new());
/// writer.start_element("line")?;
/// writer.attribute("quantity", 3)?;
/// writer.value(2.5)?;
/// writer.end_element()?;
/// assert_eq!(to_text(&writer.finish()?)?, "<line quantity=\"3\">2.5</line>");
/// # Ok::<(), sqltypes_binxml::Error>(())
/// ```
pub struct Writer<W> {
    sink: W,
    core: Core,
    failed: bool,
}

impl<W: Write> Writer<W> {
    /// Starts a document.
    pub fn new(sink: W, options: WriteOptions) -> Self {
        Self { sink, core: Core::new(options), failed: false }
    }

    /// Writes one event, as a [`Reader`](crate::Reader) gives it.
    ///
    /// The distance in a nine-byte extension of typed xml is measured anew, and such an extension
    /// is an error if the value that it points to does not follow.
    pub fn write(&mut self, event: Event<'_>) -> Result<()> {
        self.run(|core| core.event(event))
    }

    /// Starts an element.
    pub fn start_element<'a>(&mut self, name: impl Into<Name<'a>>) -> Result<()> {
        self.write(Event::Start(name.into()))
    }

    /// Writes a whole attribute. After the last one, `EndAttributes` is implied.
    pub fn attribute<'a>(
        &mut self,
        name: impl Into<Name<'a>>,
        value: impl Into<Value<'a>>,
    ) -> Result<()> {
        self.write(Event::Attribute(name.into()))?;
        self.value(value)?;
        self.core.attribute_is_whole = true;
        Ok(())
    }

    /// Writes a value. Values in a row are a list, so text after text gets a space before it.
    pub fn value<'a>(&mut self, value: impl Into<Value<'a>>) -> Result<()> {
        self.write(Event::Value(value.into()))
    }

    /// Writes text that continues any text just before it, with nothing between.
    pub fn text(&mut self, text: &str) -> Result<()> {
        self.run(|core| core.value(&text.into(), ""))
    }

    /// Ends the innermost element.
    pub fn end_element(&mut self) -> Result<()> {
        self.run(|core| core.end().map(drop))
    }

    /// Checks that the document is complete, flushes it, and gives the sink back.
    pub fn finish(mut self) -> Result<W> {
        self.run(Core::finish)?;
        self.sink
            .write_all(&self.core.tokens.bytes)
            .and_then(|()| self.sink.flush())
            .map_err(Error::io)?;
        Ok(self.sink)
    }

    pub(crate) fn run(&mut self, action: impl FnOnce(&mut Core) -> Result<()>) -> Result<()> {
        if self.failed {
            bail!(InvalidArgument, "the writer has failed before");
        }
        self.failed = true;
        action(&mut self.core)?;
        let bytes = &mut self.core.tokens.bytes;
        if bytes.len() >= BUFFER && !self.core.distance.is_open() {
            self.sink.write_all(bytes).map_err(Error::io)?;
            bytes.clear();
        }
        self.failed = false;
        Ok(())
    }
}

impl<W> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer")
            .field("depth", &self.core.grammar.scope.depth())
            .finish_non_exhaustive()
    }
}

/// All of the writer that does not depend on its sink.
pub(crate) struct Core {
    grammar: Grammar,
    tokens: Tokens,
    distance: Distance,
    max_names: usize,
    /// Whether anything but another attribute now ends the attributes.
    attribute_is_whole: bool,
}

impl Core {
    fn new(options: WriteOptions) -> Self {
        let mut tokens = Tokens::default();
        tokens.header(options.version);
        let grammar = Grammar::new(options.version, options.rules);
        Self {
            grammar,
            tokens,
            distance: Distance::default(),
            max_names: options.max_names,
            attribute_is_whole: false,
        }
    }

    pub(crate) fn names(&mut self) -> &mut Names {
        &mut self.grammar.scope.names
    }

    /// Frees unused names. No symbol that the caller holds is safe across this.
    pub(crate) fn collect_names(&mut self) {
        self.grammar.scope.collect_if_due(self.tokens.defined_names());
    }

    pub(crate) fn event(&mut self, event: Event<'_>) -> Result<()> {
        self.collect_names();
        match event {
            Event::Start(name) => {
                self.close_tag()?;
                let name = admit::name(&mut self.grammar.scope, name, false)?;
                self.start(name)
            }
            Event::Attribute(name) => {
                let name = admit::name(&mut self.grammar.scope, name, true)?;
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
            _ => self.close_tag().and_then(|()| self.markup(event)),
        }
    }

    fn markup(&mut self, event: Event<'_>) -> Result<()> {
        admit::markup(event)?;
        let Self { grammar, tokens, .. } = self;
        match event {
            Event::Declaration(declaration) => {
                grammar.declaration()?;
                tokens.text_token(token::DECLARATION, Some(declaration.version))?;
                tokens.text_token(token::ENCODING, declaration.encoding)?;
                tokens.open(declaration.standalone.map_or(0, |yes| if yes { 1 } else { 2 }))
            }
            Event::DocType(doctype) => {
                grammar.doctype()?;
                tokens.text_token(token::DOCTYPE, Some(doctype.name))?;
                tokens.text_token(token::SYSTEM, doctype.system)?;
                tokens.text_token(token::PUBLIC, doctype.public)?;
                tokens.text_token(token::SUBSET, doctype.subset)
            }
            Event::CData(text) => {
                grammar.text()?;
                tokens.text_token(token::CDATA, Some(text))?;
                tokens.open(token::END_CDATA)
            }
            Event::Comment(text) => {
                grammar.misc().and_then(|()| tokens.text_token(token::COMMENT, Some(text)))
            }
            Event::ProcessingInstruction { target, data } => {
                grammar.misc()?;
                tokens.flush_names_past(self.max_names)?;
                let target =
                    tokens.name(grammar.scope.names.intern(target), &grammar.scope.names)?;
                tokens.open(token::PI)?;
                tokens.number(target, false)?;
                tokens.text_data(data)
            }
            Event::StartNested(version) => {
                grammar.start_nested(version).and_then(|()| tokens.start_nested(version))
            }
            Event::EndNested => grammar.end_nested().and_then(|()| tokens.end_nested()),
            _ => unreachable!("`event` handles the others"),
        }
    }

    /// Ends a start tag, since content follows.
    pub(crate) fn close_tag(&mut self) -> Result<()> {
        if self.attribute_is_whole {
            self.end_attributes()?;
        }
        if self.grammar.has_involved_tag() { self.grammar.scope.close_tag() } else { Ok(()) }
    }

    fn named(&mut self, token: u8, name: QName) -> Result<()> {
        self.tokens.flush_names_past(self.max_names)?;
        self.tokens.named(token, name, &self.grammar.scope.names)
    }

    pub(crate) fn start(&mut self, name: QName) -> Result<()> {
        self.close_tag()?;
        self.grammar.start(name)?;
        self.distance.start_element()?;
        self.named(token::ELEMENT, name)
    }

    pub(crate) fn attribute(&mut self, name: QName) -> Result<()> {
        self.attribute_is_whole = false;
        self.grammar.attribute(name)?;
        // A declaration is stored with all of its name in the prefix.
        let whole = match self.grammar.place {
            Place::Declaration(Symbol::EMPTY) => Symbol::XMLNS,
            Place::Declaration(prefix) => {
                let names = self.names();
                let whole = names.intern(&format!("xmlns:{}", names[prefix].text));
                if names[whole].declares.is_none() {
                    bail!(InvalidArgument, "a prefix cannot have a colon");
                }
                whole
            }
            _ => return self.named(token::ATTRIBUTE, name),
        };
        self.named(
            token::ATTRIBUTE,
            QName { namespace: Symbol::EMPTY, prefix: whole, local: Symbol::EMPTY },
        )
    }

    pub(crate) fn end_attributes(&mut self) -> Result<()> {
        self.attribute_is_whole = false;
        self.grammar.end_attributes()?;
        if self.grammar.scope.is_involved() {
            self.grammar.scope.close_tag()?;
        }
        self.tokens.open(token::END_ATTRIBUTES)
    }

    pub(crate) fn value(&mut self, value: &Value<'_>, separator: &str) -> Result<()> {
        self.close_tag()?;
        if !self.grammar.in_attribute() && !self.tokens.holds_text() {
            self.distance.content(&mut self.tokens.bytes)?;
        }
        if !self.grammar.takes_plain_value(value.token()) {
            self.grammar.value(value)?;
        }
        match *value {
            Value::QName(name) => {
                let name = self.names().intern_name(name);
                self.named(token::QNAME, name)
            }
            _ => self.tokens.value(value, separator),
        }
    }

    pub(crate) fn end(&mut self) -> Result<QName> {
        self.close_tag()?;
        self.distance.content(&mut self.tokens.bytes)?;
        self.tokens.open(token::END_ELEMENT)?;
        self.grammar.end()
    }

    fn extension(&mut self, data: &[u8]) -> Result<()> {
        if self.attribute_is_whole {
            self.end_attributes()?;
        }
        self.grammar.metadata();
        self.tokens.open(token::EXTENSION)?;
        let start = self.tokens.bytes.len() - 1;
        self.tokens.number(data.len(), false)?;
        self.tokens.bytes.extend(data);
        self.distance.extension(data, start..self.tokens.bytes.len())
    }

    fn finish(&mut self) -> Result<()> {
        self.grammar.finish()?;
        self.distance.require_closed()?;
        self.tokens.release_text()
    }
}
