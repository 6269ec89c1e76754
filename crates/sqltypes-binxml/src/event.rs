//! The stream that the reader yields and the writer takes.

use std::fmt;

use crate::names::{XML_NAMESPACE, XMLNS_NAMESPACE};
use crate::origin::Origin;
use crate::{Text, Value, Version};

/// One step through a document.
///
/// `<a b="1">x</a>` is `Start`, `Attribute`, `Value`, `EndAttributes`, `Value`, `End`. An element
/// without attributes has no `EndAttributes`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The XML declaration.
    Declaration(Declaration<'a>),
    /// The DOCTYPE.
    DocType(DocType<'a>),
    /// The start of an element.
    Start(Name<'a>),
    /// The start of an attribute, whose value is the `Value` events that follow. Namespace
    /// declarations are attributes too, and the reader adds those that are missing.
    Attribute(Name<'a>),
    /// The end of the last attribute.
    EndAttributes,
    /// An attribute's value, or content. Values in a row are a list: their text has a space between.
    Value(Value<'a>),
    /// The end of an element.
    End(Name<'a>),
    /// A CDATA section.
    CData(Text<'a>),
    /// A comment.
    Comment(Text<'a>),
    /// A processing instruction.
    ProcessingInstruction {
        /// The name after `<?`.
        target: &'a str,
        /// The rest.
        data: Text<'a>,
    },
    /// An application's own bytes, which have no text.
    Extension(&'a [u8]),
    /// The start of a nested document, or of the text XML in a token ED.
    StartNested(Version),
    /// The end of a nested document.
    EndNested,
}

/// The parts of `<?xml ... ?>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Declaration<'a> {
    /// Such as `1.0`.
    pub version: Text<'a>,
    /// A label only; Binary XML is always UTF-16.
    pub encoding: Option<Text<'a>>,
    /// `yes` or `no`, if given.
    pub standalone: Option<bool>,
}

/// The parts of `<!DOCTYPE ... >`. Nothing that it refers to is ever fetched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DocType<'a> {
    /// The root element's name.
    pub name: Text<'a>,
    /// The system identifier.
    pub system: Option<Text<'a>>,
    /// The public identifier.
    pub public: Option<Text<'a>>,
    /// The internal subset, without its brackets.
    pub subset: Option<Text<'a>>,
}

/// The name of an element or attribute. It prints as `prefix:local`; a missing part is empty.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name<'a> {
    pub(crate) namespace: &'a str,
    pub(crate) prefix: &'a str,
    pub(crate) local: &'a str,
    pub(crate) origin: Origin,
}

impl<'a> Name<'a> {
    /// A name in no namespace. If it has a prefix, as `xml:lang` and `xmlns:p` do, the writer gives
    /// it the namespace that the prefix has at that place.
    pub fn new(local: &'a str) -> Self {
        Self::qualified("", "", local)
    }

    /// A name in a namespace. An empty prefix means the default namespace, for elements only.
    pub fn qualified(namespace: &'a str, prefix: &'a str, local: &'a str) -> Self {
        Self { namespace, prefix, local, origin: Origin::CALLER }
    }

    /// The attribute that declares `prefix`, or the default namespace if that is empty.
    pub fn xmlns(prefix: &'a str) -> Self {
        match prefix {
            "" => Self::qualified(XMLNS_NAMESPACE, "", "xmlns"),
            _ => Self::qualified(XMLNS_NAMESPACE, "xmlns", prefix),
        }
    }

    /// The namespace's URI.
    pub fn namespace(self) -> &'a str {
        self.namespace
    }

    /// The part before the colon.
    pub fn prefix(self) -> &'a str {
        self.prefix
    }

    /// The part after the colon.
    pub fn local(self) -> &'a str {
        self.local
    }

    pub(crate) fn is_xml_space(self) -> bool {
        self.local == "space" && self.namespace == XML_NAMESPACE
    }
}

impl<'a> From<&'a str> for Name<'a> {
    fn from(local: &'a str) -> Self {
        Self::new(local)
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.prefix.is_empty() { "" } else { ":" };
        write!(f, "{}{colon}{}", self.prefix, self.local)
    }
}

impl fmt::Debug for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.namespace {
            "" => write!(f, "{self}"),
            namespace => write!(f, "{{{namespace}}}{self}"),
        }
    }
}
