#![doc = include_str!("../README.md")]
#![no_std]
// On docs.rs, this labels each item with the feature that it needs.
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;

mod code;
mod drivers;
mod fast_path;
mod grammar;
mod id;
mod inspect;
mod labels;
mod ltree;
mod packer;
mod path;
#[cfg(feature = "serde")]
mod serde_impls;
mod subtree;
mod tree;

pub use id::HierarchyId;
pub use inspect::inspect;
pub use labels::Level;
#[cfg(feature = "mssql-types")]
pub use mssql_types;
pub use sqltypes_core::{Error, ErrorKind, Field, Hint, Result};
pub use subtree::Subtree;
#[cfg(feature = "tiberius")]
pub use tiberius;
