//! The stream that the reader yields and the writer takes.

use crate::{Name, Text, Value, Version};

/// A step through a document.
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
