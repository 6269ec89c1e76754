//! JSON with one object a row. Values that are not converted keep their exact spelling.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;
use sqltypes_core::internal::excerpt;

use super::{Found, Row};
use crate::convert::cell::Cell;

#[derive(Clone, Copy)]
pub(super) enum Layout {
    Lines,
    Array,
    /// Objects one after another, each on any number of lines.
    Stream,
}

pub(super) fn is_between_items(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\r' | '\n' | ',')
}

impl Layout {
    /// The layout, and where the first item starts, if `text` is JSON.
    pub(super) fn of(text: &str) -> Option<(Self, usize)> {
        let mut marks = text.char_indices().filter(|(_, character)| !character.is_whitespace());
        match (marks.next()?, marks.next()?.1) {
            ((start, '['), '{' | ']') => Some((Self::Array, start + 1)),
            ((start, '{'), '"' | '}') => {
                let line = text[start..].lines().next()?.trim_end();
                Some((
                    if line.ends_with('}') && item_length(line) == Some(line.len()) {
                        Self::Lines
                    } else {
                        Self::Stream
                    },
                    0,
                ))
            }
            _ => None,
        }
    }

    /// The next item, which is empty for mere punctuation, and how much text it takes.
    pub(super) fn next_item(self, text: &str, at_end: bool) -> Option<(&str, usize)> {
        let rest_if_last = || (at_end && !text.is_empty()).then_some(text.len());
        if let Self::Lines = self {
            let length = text.find('\n').map(|end| end + 1).or_else(rest_if_last)?;
            return Some((text[..length].trim(), length));
        }
        let item = text.trim_start_matches(is_between_items);
        let start = text.len() - item.len();
        if item.starts_with(']') && matches!(self, Self::Array) {
            return Some(("", start + 1));
        }
        let length = item_length(item).map(|length| start + length).or_else(rest_if_last)?;
        Some((&text[start..length], length))
    }
}

/// Finds the end of a JSON value without checking it.
fn item_length(text: &str) -> Option<usize> {
    let (bytes, mut index, mut depth) = (text.as_bytes(), 0, 0_usize);
    loop {
        match bytes.get(index)? {
            b'"' => loop {
                index += 1 + memchr::memchr2(b'"', b'\\', bytes.get(index + 1..)?)?;
                if bytes[index] == b'"' {
                    break;
                }
                index += 1;
            },
            b'{' | b'[' => depth += 1,
            b'}' | b']' | b',' if depth == 0 => return Some(index.max(1)),
            b'}' | b']' if depth == 1 => return Some(index + 1),
            b'}' | b']' => depth -= 1,
            _ => {}
        }
        index += 1;
    }
}

/// An object's members in order.
pub(super) fn members(item: &str) -> Result<Vec<(String, &str)>, String> {
    struct Members;

    impl<'de> Visitor<'de> for Members {
        type Value = Vec<(String, &'de str)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            let mut members = Vec::new();
            while let Some((key, value)) = map.next_entry::<String, &RawValue>()? {
                members.push((key, value.get()));
            }
            Ok(members)
        }
    }

    if !item.starts_with('{') {
        return Err(format!("expected a JSON object, found {}", excerpt(item)));
    }
    let mut parser = serde_json::Deserializer::from_str(item);
    let members =
        parser.deserialize_map(Members).and_then(|members| parser.end().map(|()| members));
    members.map_err(|error| format!("expected a JSON object: {error} of the row"))
}

pub(super) fn read_object<'a>(
    item: &'a str,
    columns: &HashMap<String, usize>,
    row: &mut Row<'a>,
) -> Found {
    row.extras.clear();
    if item.is_empty() {
        return Found::Nothing;
    }
    row.cells.resize(columns.len(), Cell::Absent);
    let fill = |members: Vec<(String, &'a str)>| {
        for (key, value) in members {
            match columns.get(&key).map(|&column| &mut row.cells[column]) {
                Some(slot @ Cell::Absent) => {
                    *slot = cell(value).map_err(|error| format!("in {}: {error}", excerpt(&key)))?
                }
                Some(_) => return Err(format!("the key {} appears twice", excerpt(&key))),
                None => row.extras.push((key, value)),
            }
        }
        Ok(())
    };
    members(item).and_then(fill).map_or_else(Found::Fault, |()| Found::Row)
}

fn cell(value: &str) -> serde_json::Result<Cell<'_>> {
    Ok(match value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(plain) if !plain.contains('\\') => Cell::Text(plain.into()),
        Some(_) => Cell::Text(Cow::Owned(serde_json::from_str(value)?)),
        None if value == "null" => Cell::Null,
        None => Cell::Json(value.into()),
    })
}
