//! Deserializing a value that is text in formats for people and bytes in the others.

use alloc::vec::Vec;
use core::fmt;

use serde::de::{self, Deserializer, SeqAccess, Visitor};

use crate::Result;

/// Reads a value with whichever of the two functions fits the format.
pub fn deserialize<'de, D: Deserializer<'de>, T>(
    deserializer: D,
    expecting: &'static str,
    from_text: fn(&str) -> Result<T>,
    from_bytes: fn(&[u8]) -> Result<T>,
) -> Result<T, D::Error> {
    let visitor = TextOrBytes { expecting, from_text, from_bytes };
    if deserializer.is_human_readable() {
        deserializer.deserialize_str(visitor)
    } else {
        deserializer.deserialize_byte_buf(visitor)
    }
}

struct TextOrBytes<T> {
    expecting: &'static str,
    from_text: fn(&str) -> Result<T>,
    from_bytes: fn(&[u8]) -> Result<T>,
}

impl<'de, T> Visitor<'de> for TextOrBytes<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.expecting)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        (self.from_text)(text).map_err(E::custom)
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        (self.from_bytes)(bytes).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<T, A::Error> {
        let mut bytes = Vec::new();
        while let Some(byte) = sequence.next_element()? {
            bytes.push(byte);
        }
        self.visit_bytes(&bytes)
    }
}
