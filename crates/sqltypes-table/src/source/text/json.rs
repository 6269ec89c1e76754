//! JSON with one object a row. Values that are not converted keep their exact spelling.

use sqltypes_core::internal::excerpt;

use super::cell::Cell;
use super::layout::{Found, Objects, Row};
use crate::batch::cells::Kind;
use crate::batch::json::{Member, cell, members};

#[derive(Clone, Copy)]
pub(super) enum Layout {
    Lines,
    Array,
    /// An array that more JSON follows. Its rows end before its `]`.
    Wrapped,
    /// Objects one after another, each on any number of lines.
    Stream,
}

pub(super) fn is_between_items(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\r' | '\n' | ',')
}

impl Layout {
    /// The layout, and where the first item starts, if `text` is JSON.
    pub(super) fn of(text: &str) -> Option<(Self, usize)> {
        // A change feed may begin with tombstones.
        let first = || text.lines().find(|line| !matches!(line.trim(), "" | "null"));
        if text.trim_start().starts_with("null")
            && first().is_some_and(|line| line.starts_with("{\""))
        {
            return Some((Self::Lines, 0));
        }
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
        match self {
            Self::Array if item.starts_with(']') => return Some(("", start + 1)),
            Self::Wrapped if item.starts_with(']') => return None,
            _ => {}
        }
        let length = item_length(item).map(|length| start + length).or_else(rest_if_last)?;
        Some((&text[start..length], length))
    }
}

/// Finds the end of a JSON value without checking it.
pub(super) fn item_length(text: &str) -> Option<usize> {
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

pub(super) fn is_feature(item: &str) -> bool {
    let has = |all: Vec<Member<'_>>| {
        all.iter().any(|(key, value)| key == "type" && *value == "\"Feature\"")
            && all.iter().any(|(key, _)| key == "geometry")
    };
    members(item).is_ok_and(has)
}

/// The names and values of a row. A Feature has its properties, then any `id`, then its `geometry`.
pub(super) fn named_values(item: &str, is_feature: bool) -> Result<Vec<Member<'_>>, String> {
    let mut own = members(item)?;
    if !is_feature {
        return Ok(own);
    }
    let mut take = |name: &str| Some(own.remove(own.iter().position(|(key, _)| key == name)?).1);
    if take("type") != Some("\"Feature\"") {
        return Err("expected a GeoJSON Feature".into());
    }
    let (properties, geometry, _) =
        (take("properties").filter(|it| *it != "null"), take("geometry"), take("bbox"));
    let mut all = properties.map_or(Ok(Vec::new()), members)?;
    all.iter_mut()
        .filter(|(key, _)| key == "geometry")
        .for_each(|(key, _)| *key = "properties.geometry".into());
    for (key, value) in own {
        match all.iter().find(|(name, _)| *name == key) {
            Some((_, same)) if *same == value => {}
            Some(_) => all.push((format!("feature.{key}").into(), value)),
            None => all.push((key, value)),
        }
    }
    all.push(("geometry".into(), geometry.unwrap_or("null")));
    Ok(all)
}

pub(super) fn read_object<'a>(item: &'a str, objects: &Objects, row: &mut Row<'a>) -> Found {
    row.extras.clear();
    if matches!(item.trim_end(), "" | "null") {
        return Found::Nothing;
    }
    row.cells.resize(objects.columns.len(), Cell::ABSENT);
    let fill = |members: Vec<Member<'a>>| {
        for (key, value) in members {
            match objects.columns.get(&*key).map(|&column| &mut row.cells[column]) {
                Some(slot @ Cell::Other(Kind::Absent, _)) => {
                    let (kind, text) =
                        cell(value).map_err(|error| format!("in {}: {error}", excerpt(&key)))?;
                    *slot = Cell::Other(kind, text);
                }
                Some(_) => return Err(format!("the key {} appears twice", excerpt(&key))),
                None => row.extras.push((key.into(), value)),
            }
        }
        Ok(())
    };
    named_values(item, objects.are_features)
        .and_then(fill)
        .map_or_else(Found::Fault, |()| Found::Row)
}
