//! Data files and backups made by hand, for what the public samples lack. They share no code with the readers.
//!
//! A `table` has `records` on `pages`, the `catalog` describes them all, and a `backup` copies the extents.

pub mod backup;
mod catalog;
pub mod compression;
mod large;
pub mod pages;
mod records;
pub mod samples;
pub mod table;

pub use self::catalog::build;

/// Writes some bytes at an offset, and makes room for them if there is none.
fn put(bytes: &mut Vec<u8>, offset: usize, field: &[u8]) {
    bytes.resize(bytes.len().max(offset + field.len()), 0);
    bytes[offset..][..field.len()].copy_from_slice(field);
}

/// So many bytes, which are zeros but for these fields at their offsets.
fn with_fields(size: usize, fields: &[(usize, &[u8])]) -> Vec<u8> {
    let mut bytes = vec![0; size];
    for (offset, field) in fields {
        put(&mut bytes, *offset, field);
    }
    bytes
}

fn u16_bytes(number: usize) -> [u8; 2] {
    u16::try_from(number).expect("a number that fits two bytes").to_le_bytes()
}
