//! The objects of a BACPAC's model.xml, read one at a time, since a model can pass 100 MB.

use std::io::Read;

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag};
use nom::character::complete::char;
use nom::combinator::value;
use nom::multi::{fold_many0, separated_list1};
use nom::sequence::delimited;
use nom::{IResult, Parser};
use sqltypes_core::Result;

use crate::xml::{self, Element, Step};

/// An `Element` of the model: a table, a column, a key and so on.
#[derive(Default)]
pub(crate) struct Object {
    /// Such as `SqlTable`.
    pub(crate) kind: String,
    /// Such as `[dbo].[Sites]`.
    pub(crate) name: String,
    /// A property at its default is left out of the model.
    properties: Vec<(String, String)>,
    /// The names of other objects, each with the relationship that lists it.
    references: Vec<(String, String)>,
    /// The objects inside it, each with the relationship that lists it.
    children: Vec<(String, Object)>,
    open_relationship: String,
}

impl Object {
    pub(crate) fn property(&self, name: &str) -> Option<&str> {
        self.properties.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub(crate) fn is(&self, property: &str) -> bool {
        self.property(property) == Some("True")
    }

    pub(crate) fn references(&self, relationship: &str) -> impl Iterator<Item = &str> {
        let listed = self.references.iter().filter(move |(key, _)| key == relationship);
        listed.map(|(_, name)| name.as_str())
    }

    pub(crate) fn children(&self, relationship: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |(key, _)| key == relationship).map(|(_, child)| child)
    }

    fn note(&mut self, element: &Element<'_>) {
        let name = element.get("Name").unwrap_or_default();
        if element.is("Relationship") {
            self.open_relationship = name;
        } else if element.is("References") {
            self.references.push((self.open_relationship.clone(), name));
        } else if element.is("Property") {
            self.properties.push((name, element.get("Value").unwrap_or_default()));
        }
    }
}

/// What an open XML element is to the walk.
#[derive(Clone, Copy, PartialEq)]
enum Tag {
    Object,
    /// An annotation, whose properties are not those of its object.
    Ignored,
    /// The element that holds a property's value, where that is a piece of T-SQL.
    Value,
    Other,
}

/// Calls `visit` with each outermost object.
pub(crate) fn for_each(source: impl Read, mut visit: impl FnMut(Object)) -> Result<()> {
    let mut tags = Vec::new();
    let mut open: Vec<Object> = Vec::new();
    xml::walk(source, "model.xml", |step| match step {
        // Only an annotation says how far a sequence has counted.
        Step::Open(element)
            if tags.last() == Some(&Tag::Ignored)
                && element.get("Name").as_deref() == Some("CurrentValue") =>
        {
            open.last_mut().into_iter().for_each(|object| object.note(&element));
            tags.push(Tag::Ignored);
        }
        Step::Open(element) if element.is("Annotation") || tags.last() == Some(&Tag::Ignored) => {
            tags.push(Tag::Ignored);
        }
        Step::Open(element) if element.is("Element") => {
            let [kind, name] = ["Type", "Name"].map(|key| element.get(key).unwrap_or_default());
            open.push(Object { kind, name, ..Object::default() });
            tags.push(Tag::Object);
        }
        Step::Open(element) if element.is("Value") => tags.push(Tag::Value),
        Step::Text(text) if tags.last() == Some(&Tag::Value) => {
            if let Some((_, value)) = open.last_mut().and_then(|it| it.properties.last_mut()) {
                value.push_str(text);
            }
        }
        Step::Open(element) => {
            if let Some(object) = open.last_mut() {
                object.note(&element);
            }
            tags.push(Tag::Other);
        }
        Step::Close if tags.pop() == Some(Tag::Object) => {
            let object = open.pop().unwrap_or_default();
            match open.last_mut() {
                Some(outer) => outer.children.push((outer.open_relationship.clone(), object)),
                None => visit(object),
            }
        }
        Step::Close | Step::Text(_) => {}
    })
}

/// The parts of `[a].[b].[c]`.
pub(crate) fn name_parts(name: &str) -> Vec<String> {
    let inside =
        fold_many0(alt((is_not("]"), value("]", tag("]]")))), String::new, |all, more| all + more);
    let parsed: IResult<_, _, ()> =
        separated_list1(char('.'), delimited(char('['), inside, char(']'))).parse(name);
    parsed.map_or_else(|_| vec![name.to_owned()], |(_, parts)| parts)
}

pub(crate) fn last_part(name: &str) -> String {
    name_parts(name).pop().unwrap_or_default()
}

/// The schema, which may be missing, and the name.
pub(crate) fn schema_and_name(name: &str) -> (String, String) {
    let mut parts = name_parts(name);
    let last = parts.pop().unwrap_or_default();
    (parts.pop().unwrap_or_default(), last)
}
