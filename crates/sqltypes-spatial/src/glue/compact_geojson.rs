//! A GeoJSON object in serde's binary formats.
//!
//! Some of them, such as postcard and bincode, store no types, so a reader must know what comes next.
//! The object is therefore written with `type` first, which tells how deep the coordinates nest, and
//! with every number as a float. In MessagePack or CBOR that is still the same GeoJSON.

use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use crate::sort;

/// This is deeper than any shape may be, and keeps damaged input from overflowing the stack.
const MAX_DEPTH: usize = 128;

pub(super) struct Written<'a>(pub(super) &'a Value);

impl Serialize for Written<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Object(members) => {
                let mut members: Vec<_> = members.iter().collect();
                sort::stably_by(&mut members, |a, b| (a.0 != "type").cmp(&(b.0 != "type")));
                let mut map = serializer.serialize_map(Some(members.len()))?;
                for (key, value) in members {
                    map.serialize_entry(key, &Written(value))?;
                }
                map.end()
            }
            Value::Array(items) => serializer.collect_seq(items.iter().map(Written)),
            Value::Number(number) => serializer.serialize_f64(number.as_f64().unwrap_or(f64::NAN)),
            other => other.serialize(serializer),
        }
    }
}

pub(super) struct Read(pub(super) Value);

impl<'de> Deserialize<'de> for Read {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        CompactObject { depth: 0 }.deserialize(deserializer).map(Self)
    }
}

#[derive(Clone, Copy)]
struct CompactObject {
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for CompactObject {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        if self.depth > MAX_DEPTH {
            return Err(de::Error::custom("the GeoJSON nests too deeply"));
        }
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for CompactObject {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a GeoJSON object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Value, A::Error> {
        let inner = Self { depth: self.depth + 1 };
        let mut object = Map::new();
        let mut stores_types = false;
        while let Some(key) = map.next_key::<String>()? {
            // A format that stores types can give any value, in any order. One that does not
            // refuses before it has read a byte, and is then told what to read.
            let value = match map.next_value::<Value>() {
                Ok(value) => {
                    stores_types = true;
                    value
                }
                Err(error) if stores_types => return Err(error),
                Err(error) => match key.as_str() {
                    "type" | "name" => map.next_value::<String>()?.into(),
                    "crs" | "properties" => map.next_value_seed(inner)?,
                    "geometries" => map.next_value_seed(Objects(inner))?,
                    "coordinates" => coordinates(&mut map, object.get("type"))?,
                    _ => return Err(error),
                },
            };
            object.insert(key, value);
        }
        Ok(object.into())
    }
}

fn coordinates<'de, A: MapAccess<'de>>(
    map: &mut A,
    shape_type: Option<&Value>,
) -> Result<Value, A::Error> {
    type Position = Vec<f64>;
    Ok(match shape_type.and_then(Value::as_str) {
        Some("Point") => map.next_value::<Position>()?.into(),
        Some("LineString" | "MultiPoint") => map.next_value::<Vec<Position>>()?.into(),
        Some("Polygon" | "MultiLineString") => map.next_value::<Vec<Vec<Position>>>()?.into(),
        Some("MultiPolygon") => map.next_value::<Vec<Vec<Vec<Position>>>>()?.into(),
        _ => return Err(de::Error::custom("expected a geometry's type before its coordinates")),
    })
}

/// The members of a GeometryCollection.
struct Objects(CompactObject);

impl<'de> DeserializeSeed<'de> for Objects {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Objects {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of GeoJSON objects")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let mut objects = Vec::new();
        while let Some(object) = items.next_element_seed(self.0)? {
            objects.push(object);
        }
        Ok(objects.into())
    }
}
