#![cfg_attr(feature = "convert", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "convert"), doc = "SQL Server's binary values without a server.")]
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

#[cfg(feature = "convert")]
mod convert;

#[cfg(feature = "convert")]
pub use convert::*;
#[cfg(feature = "binxml")]
pub use sqltypes_binxml as binxml;
pub use sqltypes_core::{Error, ErrorKind, Field, Hint, Result};
#[cfg(feature = "hierarchyid")]
pub use sqltypes_hierarchyid::{self as hierarchyid, HierarchyId};
#[cfg(feature = "spatial-minimal")]
pub use sqltypes_spatial::{self as spatial, Geography, Geometry};
