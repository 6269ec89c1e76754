//! The path in formats for people, the bytes in the others.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use sqltypes_core::glue::deserialize;

use crate::HierarchyId;

impl Serialize for HierarchyId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.serialize_str(&self.to_path())
        } else {
            serializer.serialize_bytes(self.as_bytes())
        }
    }
}

impl<'de> Deserialize<'de> for HierarchyId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserialize(deserializer, "a hierarchyid", str::parse, Self::from_bytes)
    }
}
