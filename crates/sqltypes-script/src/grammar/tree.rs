//! An expression or a condition as a tree.

// Only our own crates see these, and the names of their parts say what they are.
#![allow(missing_docs)]

use std::borrow::Cow;
use std::cmp::Ordering;

use super::tokens::Name;
use super::types::TypeName;

/// A list of operands is one node, so that a long one does not make the tree deep.
#[derive(Clone)]
pub enum Expression<'a> {
    Null,
    Text {
        text: Cow<'a, str>,
        is_unicode: bool,
    },
    /// The digits of a number.
    Number(&'a str),
    /// The digits after a currency's symbol, with any sign.
    Money(&'a str),
    /// The digits after `0x`.
    Bytes(&'a str),
    Variable(&'a str),
    /// A column, or a function that has no parentheses, such as `CURRENT_TIMESTAMP`.
    Name(Vec<Name<'a>>),
    Call {
        name: Vec<Name<'a>>,
        arguments: Vec<Self>,
    },
    /// `geography::Point(...)`.
    StaticCall {
        of: TypeName,
        method: Name<'a>,
        arguments: Vec<Self>,
    },
    /// A method or a property of a value.
    Member {
        of: Box<Self>,
        name: Name<'a>,
        arguments: Vec<Self>,
    },
    /// CAST or CONVERT.
    Cast {
        value: Box<Self>,
        to: TypeName,
        style: Option<Box<Self>>,
    },
    /// ODBC's `{ts '...'}` and its kin.
    Escape {
        kind: &'static str,
        text: Cow<'a, str>,
    },
    /// `NEXT VALUE FOR` a sequence.
    NextValue(Vec<String>),
    Negative(Box<Self>),
    /// Operands with operators of one rank between them.
    Chain(Box<Self>, Vec<(char, Self)>),
    Comparison(Box<Self>, Comparator, Box<Self>),
    IsNull(Box<Self>),
    /// `EXISTS`, and the text of its query.
    Exists(&'a str),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
    /// A subquery in parentheses, by its text.
    Subquery(&'a str),
    Between {
        value: Box<Self>,
        least: Box<Self>,
        most: Box<Self>,
    },
    /// A value, and the list that it is looked for in.
    In(Box<Self>, Vec<Self>),
    Like {
        value: Box<Self>,
        pattern: Box<Self>,
        escape: Option<Box<Self>>,
    },
    Case(Box<Case<'a>>),
    /// A text, and the name of the collation that it is given.
    Collate(Box<Self>, Name<'a>),
    /// Something that is recognised, and whose parts are not kept.
    Other,
}

#[derive(Clone)]
pub struct Case<'a> {
    /// The value that each WHEN is compared with. Without one, each WHEN has a condition.
    pub subject: Option<Expression<'a>>,
    /// What follows each WHEN, and what follows its THEN.
    pub branches: Vec<(Expression<'a>, Expression<'a>)>,
    pub otherwise: Expression<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comparator {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparator {
    /// Whether the comparison holds for two values in this order.
    pub(crate) fn holds_for(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}
