//! Cells to and from JSON. Values that are not converted keep their exact spelling.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer;
use serde::de::{DeserializeSeed, MapAccess, Visitor};
use serde_json::value::RawValue;
use sqltypes_core::message::excerpt;
use sqltypes_core::text::to_hex;

use super::cells::{Cells, Kind};

/// A key, and the JSON of its value.
pub type Member<'a> = (Cow<'a, str>, &'a str);

/// An object's members in order.
pub fn members(item: &str) -> Result<Vec<Member<'_>>, String> {
    Ok(read_object(item, None)?.members)
}

/// An object's members, with those of one object inside it apart.
#[derive(Default)]
pub struct Object<'a> {
    pub members: Vec<Member<'a>>,
    pub inner_members: Option<Vec<Member<'a>>>,
}

/// Reads an object, and in the same pass the object or `null` under `inner_key`.
pub fn read_object<'a>(item: &'a str, inner_key: Option<&str>) -> Result<Object<'a>, String> {
    if !item.starts_with('{') {
        return Err(format!("expected a JSON object, found {}", excerpt(item)));
    }
    let mut parser = serde_json::Deserializer::from_str(item);
    let object = ObjectReader { inner_key }.deserialize(&mut parser);
    let object = object.and_then(|object| parser.end().map(|()| object));
    object.map_err(|error| format!("expected a JSON object: {error} of the row"))
}

struct ObjectReader<'k> {
    inner_key: Option<&'k str>,
}

impl<'de> DeserializeSeed<'de> for ObjectReader<'_> {
    type Value = Object<'de>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for ObjectReader<'_> {
    type Value = Object<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut object = Object { members: Vec::with_capacity(16), inner_members: None };
        while let Some(key) = map.next_key_seed(Key)? {
            if self.inner_key == Some(&key) && object.inner_members.is_none() {
                let inner = map.next_value_seed(ObjectReader { inner_key: None })?;
                object.inner_members = Some(inner.members);
            } else {
                object.members.push((key, map.next_value::<&RawValue>()?.get()));
            }
        }
        Ok(object)
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Object::default())
    }

    /// serde's own message would quote a string of any length.
    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<Self::Value, E> {
        Err(E::custom(format_args!("found the string {}", excerpt(text))))
    }
}

/// Reads a key, and copies it only if it has escapes. serde's own `Cow` always copies.
struct Key;

impl<'de> DeserializeSeed<'de> for Key {
    type Value = Cow<'de, str>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Self::Value, D::Error> {
        parser.deserialize_str(self)
    }
}

impl<'de> Visitor<'de> for Key {
    type Value = Cow<'de, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_borrowed_str<E>(self, key: &'de str) -> Result<Self::Value, E> {
        Ok(key.into())
    }

    fn visit_str<E>(self, key: &str) -> Result<Self::Value, E> {
        Ok(key.to_owned().into())
    }
}

/// The kind and text of a value that `members` has given.
pub fn cell(value: &str) -> serde_json::Result<(Kind, Cow<'_, str>)> {
    Ok(match value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(plain) if !plain.contains('\\') => (Kind::Text, plain.into()),
        Some(_) => (Kind::Text, Cow::Owned(serde_json::from_str(value)?)),
        None if value == "null" => (Kind::Null, "".into()),
        None => (Kind::Json, value.into()),
    })
}

/// Appends a cell. Bytes are hex, after `prefix`.
#[inline]
pub fn push_value(out: &mut String, cells: &Cells, row: usize, prefix: &str) {
    match cells.kind(row) {
        Kind::Null | Kind::Absent => out.push_str("null"),
        Kind::Json => push_on_one_line(out, cells.text(row)),
        Kind::Binary => out.extend(["\"", prefix, &to_hex(cells.bytes(row)), "\""]),
        _ => push_string(out, cells.text(row)),
    }
}

/// Appends JSON without its line breaks. That is safe, since a raw line break in JSON is only ever
/// white space.
pub fn push_on_one_line(out: &mut String, json: &str) {
    match memchr::memchr2(b'\r', b'\n', json.as_bytes()) {
        Some(_) => out.extend(json.split(['\r', '\n']).map(str::trim_ascii)),
        None => out.push_str(json),
    }
}

#[inline]
pub fn push_string(out: &mut String, text: &str) {
    if text.bytes().fold(false, |any, byte| any | (byte < b' ') | (byte == b'"') | (byte == b'\\'))
    {
        out.push_str(&serde_json::Value::from(text).to_string());
    } else {
        out.extend(["\"", text, "\""]);
    }
}
