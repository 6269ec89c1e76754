//! `0x` and hex in formats for people, the bytes in the others. Text would lose V and H.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use sqltypes_core::glue::deserialize;
use sqltypes_core::text::{decode_hex, to_hex};

use crate::{Kind, Spatial};

impl<K: Kind, B: AsRef<[u8]>> Serialize for Spatial<K, B> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.serialize_str(&format!("0x{}", to_hex(self.as_bytes())))
        } else {
            serializer.serialize_bytes(self.as_bytes())
        }
    }
}

impl<'de, K: Kind> Deserialize<'de> for Spatial<K> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let from_hex = |text: &str| {
            let mut bytes = Vec::new();
            decode_hex(text, &mut bytes)?;
            Self::try_from(bytes)
        };
        deserialize(deserializer, "a SQL Server spatial value", from_hex, |bytes| {
            Self::from_bytes(bytes)
        })
    }
}
