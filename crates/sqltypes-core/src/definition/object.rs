//! The objects of a database that are not tables.

use alloc::string::String;

/// An object that is neither a table nor a key.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OtherObject {
    /// What the object is.
    pub kind: ObjectKind,
    /// The object's name, with dots between the parts, such as `dbo.Totals`.
    pub name: String,
    /// How a sequence counts, if the input says.
    #[doc(hidden)]
    pub counting: Option<crate::declared::Counting>,
}

impl OtherObject {
    /// An object of this kind and name.
    pub fn new(kind: ObjectKind, name: impl Into<String>) -> Self {
        Self { kind, name: name.into(), counting: None }
    }
}

/// The kinds of [`OtherObject`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ObjectKind {
    /// A check, which its table's [`Definition`](crate::Definition) has in full.
    Check,
    /// A default, which its [`Column`](crate::Column) has in full.
    Default,
    /// An index, which its table's [`Definition`](crate::Definition) has in full.
    Index,
    /// A sequence.
    Sequence,
    /// A view.
    View,
    /// A stored procedure.
    Procedure,
    /// A function of any kind.
    Function,
    /// A trigger of any kind.
    Trigger,
    /// A synonym.
    Synonym,
    /// A description or another extended property.
    ExtendedProperty,
    /// A `GRANT` or a `DENY`.
    Permission,
    /// Any other kind, in lower-case words such as `table type`. A later release may give such a
    /// kind a variant of its own.
    Other(String),
}

impl ObjectKind {
    /// The kind in lower-case words for people, such as `view`.
    pub fn as_str(&self) -> &str {
        match self {
            Self::Check => "check",
            Self::Default => "default",
            Self::Index => "index",
            Self::Sequence => "sequence",
            Self::View => "view",
            Self::Procedure => "procedure",
            Self::Function => "function",
            Self::Trigger => "trigger",
            Self::Synonym => "synonym",
            Self::ExtendedProperty => "extended property",
            Self::Permission => "permission statement",
            Self::Other(words) => words,
        }
    }
}
