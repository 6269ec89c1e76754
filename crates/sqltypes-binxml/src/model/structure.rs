//! What may follow what. The reader and the writer keep to this one set of rules.

use sqltypes_core::{Error, Result, bail, error};

use crate::model::names::{QName, Symbol};
use crate::model::options::Rules;
use crate::model::scope::Scope;
use crate::model::token::Token;
use crate::{Value, Version};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// Straight after a header.
    Start,
    /// Where a DOCTYPE may still come.
    Prolog,
    Content,
    /// After an element's name, before it is known whether attributes follow.
    StartTag,
    Attribute,
    /// In a namespace declaration that has no value yet.
    Declaration(Symbol),
    /// In a namespace declaration that has its value.
    Declared,
}

#[derive(Clone, Copy)]
struct DocumentState {
    version: Version,
    /// How many elements were open when it began.
    depth: usize,
}

pub(crate) struct Structure {
    pub(crate) scope: Scope,
    pub(crate) place: Place,
    rules: Rules,
    document: DocumentState,
    outer: Vec<DocumentState>,
    has_root: bool,
}

impl Structure {
    pub(crate) fn new(version: Version, rules: Rules) -> Self {
        let document = DocumentState { version, depth: 0 };
        Self {
            scope: Scope::new(),
            place: Place::Start,
            rules,
            document,
            outer: Vec::new(),
            has_root: false,
        }
    }

    pub(crate) fn set_version(&mut self, version: Version) {
        self.document.version = version;
    }

    pub(crate) fn is_nested(&self) -> bool {
        !self.outer.is_empty()
    }

    #[inline]
    pub(crate) fn in_attribute(&self) -> bool {
        matches!(self.place, Place::Attribute | Place::Declaration(_) | Place::Declared)
    }

    pub(crate) fn declaration(&mut self) -> Result<()> {
        if self.place != Place::Start {
            bail!(Malformed, "an XML declaration must come first in its document");
        }
        self.metadata();
        Ok(())
    }

    pub(crate) fn doctype(&mut self) -> Result<()> {
        if !matches!(self.place, Place::Start | Place::Prolog) {
            bail!(Malformed, "there may be one DOCTYPE, before all content");
        }
        self.place = Place::Content;
        Ok(())
    }

    /// Takes a name definition, a flush or an extension, which may stand anywhere.
    pub(crate) fn metadata(&mut self) {
        if self.place == Place::Start {
            self.place = Place::Prolog;
        }
    }

    /// Takes a comment or a processing instruction.
    pub(crate) fn misc(&mut self) -> Result<()> {
        self.metadata();
        if self.place == Place::Prolog { Ok(()) } else { self.content() }
    }

    /// Whether content here would close a start tag that `Scope::resolve_prefixes` must see first.
    #[inline]
    pub(crate) fn has_unresolved_tag(&self) -> bool {
        self.scope.has_unresolved_prefixes() && self.place == Place::StartTag
    }

    #[inline]
    fn content(&mut self) -> Result<()> {
        if self.in_attribute() {
            return Err(unended_attributes());
        }
        self.place = Place::Content;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn start(&mut self, name: QName) -> Result<()> {
        self.content()?;
        let depth = self.scope.depth();
        if depth >= self.rules.max_depth {
            bail!(Limit, "elements nest deeper than the limit of {}", self.rules.max_depth);
        }
        if depth == 0 && std::mem::replace(&mut self.has_root, true) && self.rules.document {
            bail!(Malformed, "expected a document, found a second root element");
        }
        self.scope.start(name);
        self.place = Place::StartTag;
        Ok(())
    }

    /// The default namespace, if an element in it may start here with no more checks.
    #[inline]
    pub(crate) fn leaf_namespace(&self) -> Option<Symbol> {
        let is_inside = matches!(self.place, Place::Content | Place::StartTag)
            && (1..self.rules.max_depth).contains(&self.scope.depth());
        self.scope.names[Symbol::EMPTY].binding.filter(|_| is_inside)
    }

    #[inline]
    pub(crate) fn has_type(&self, token: Token) -> bool {
        self.document.version != Version::V1 || !token.needs_version_2()
    }

    /// Takes an attribute that is known to declare no namespace.
    #[inline(always)]
    pub(crate) fn plain_attribute(&mut self, name: QName) -> Result<()> {
        if self.place != Place::StartTag {
            self.end_attribute("an attribute")?;
        }
        self.place = Place::Attribute;
        self.scope.attribute(name)
    }

    /// Gives the name that events use, which differs for a namespace declaration.
    pub(crate) fn attribute(&mut self, name: QName) -> Result<QName> {
        let Some((prefix, _)) = self.scope.declared_prefix(name) else {
            return self.plain_attribute(name).map(|()| name);
        };
        self.plain_attribute(QName::xmlns(prefix))?;
        if self.scope.is_plain_xmlns(name) {
            return Ok(name);
        }
        self.place = Place::Declaration(prefix);
        Ok(QName::xmlns(prefix))
    }

    #[inline]
    fn end_attribute(&mut self, found: &str) -> Result<()> {
        match self.place {
            Place::Attribute | Place::Declared => Ok(()),
            Place::Declaration(prefix) => self.scope.declare(prefix, Symbol::EMPTY),
            _ => bail!(Malformed, "expected content, found {found} outside a list of attributes"),
        }
    }

    /// After this, a tag with unresolved prefixes needs `Scope::resolve_prefixes`.
    #[inline]
    pub(crate) fn end_attributes(&mut self) -> Result<()> {
        self.end_attribute("the end of attributes")?;
        self.place = Place::Content;
        Ok(())
    }

    /// Whether a value of this type may stand here, whatever it holds.
    #[inline]
    pub(crate) fn allows_any_value(&self, token: Token) -> bool {
        self.has_type(token)
            && match self.place {
                Place::StartTag | Place::Attribute => true,
                Place::Content => self.scope.depth() > 0,
                _ => false,
            }
    }

    /// Moves past a value that `allows_any_value` has allowed.
    #[inline]
    pub(crate) fn pass_value(&mut self) {
        if self.place == Place::StartTag {
            self.place = Place::Content;
        }
    }

    #[inline]
    pub(crate) fn value(&mut self, value: &Value<'_>) -> Result<()> {
        if !self.allows_any_value(value.token()) {
            return self.value_whose_content_matters(value);
        }
        self.pass_value();
        Ok(())
    }

    #[inline(never)]
    fn value_whose_content_matters(&mut self, value: &Value<'_>) -> Result<()> {
        if !self.has_type(value.token()) {
            bail!(
                Malformed,
                "the type of token {} needs version 2, in a version 1 document",
                value.token()
            );
        }
        let is_declaration = matches!(self.place, Place::Declaration(_));
        match (self.place, is_declaration.then(|| value.decoded()).flatten()) {
            (Place::Declaration(prefix), Some(text)) => {
                let namespace = self.scope.names.intern(&text?);
                self.place = Place::Declared;
                self.scope.declare(prefix, namespace)
            }
            (Place::Declaration(_) | Place::Declared, _) => {
                bail!(Malformed, "expected one text value in a namespace declaration")
            }
            _ if self.scope.depth() == 0 && value.is_white_space() => self.content(),
            _ => self.text(),
        }
    }

    /// Takes text, which a document may have only inside its root.
    pub(crate) fn text(&mut self) -> Result<()> {
        if self.rules.document && self.scope.depth() == 0 {
            bail!(Malformed, "expected a document, found text outside the root element");
        }
        self.content()
    }

    #[inline]
    pub(crate) fn end(&mut self) -> Result<QName> {
        self.content()?;
        let name = if self.scope.depth() > self.document.depth { self.scope.end() } else { None };
        name.ok_or_else(|| error!(Malformed, "found the end of an element where none is open"))
    }

    pub(crate) fn start_nested(&mut self, version: Version) -> Result<()> {
        self.content()?;
        if self.outer.len() >= self.rules.max_nested_documents {
            bail!(
                Limit,
                "documents nest deeper than the limit of {}",
                self.rules.max_nested_documents
            );
        }
        self.outer.push(self.document);
        self.document = DocumentState { version, depth: self.scope.depth() };
        self.place = Place::Start;
        Ok(())
    }

    pub(crate) fn end_nested(&mut self) -> Result<()> {
        if let Some(name) = self.unended_element() {
            bail!(
                Malformed,
                "expected the end of the element {name}, found that of a nested document"
            );
        }
        self.place = Place::Content;
        self.document = self.outer.pop().ok_or_else(|| {
            error!(Malformed, "found the end of a nested document where none is open")
        })?;
        Ok(())
    }

    pub(crate) fn finish(&self) -> Result<()> {
        if let Some(name) = self.unended_element() {
            bail!(Truncated, "the document is cut short: expected the end of the element {name}");
        }
        if self.is_nested() {
            bail!(Truncated, "the document is cut short: expected the end of a nested document");
        }
        if self.rules.document && !self.has_root {
            bail!(Malformed, "expected a document, found no root element");
        }
        Ok(())
    }

    fn unended_element(&self) -> Option<String> {
        let name = self.scope.innermost().filter(|_| self.scope.depth() > self.document.depth);
        name.map(|name| self.scope.names.quoted(name))
    }
}

#[cold]
fn unended_attributes() -> Error {
    error!(Malformed, "expected a value, an attribute or the end of attributes, found content")
}
