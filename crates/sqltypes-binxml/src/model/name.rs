//! Names, as events have them.

use std::fmt;

use super::origin::Origin;

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
pub(crate) const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

/// The name of an element or attribute. It prints as `prefix:local`; a missing part is empty.
///
/// ```
/// let name = sqltypes_binxml::Name::qualified("urn:shop", "s", "order");
/// assert_eq!((name.to_string().as_str(), name.namespace()), ("s:order", "urn:shop"));
/// # Ok::<(), sqltypes_binxml::Error>(())
/// ```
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
