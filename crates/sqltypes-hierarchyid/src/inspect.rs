//! Each label's bits and meaning.

use alloc::format;
use alloc::string::String;
use core::ops::Range;

use bitvec::{order::Msb0, view::BitView};
use sqltypes_core::Field;
use sqltypes_core::Result;

use crate::grammar;

/// Reports the labels up to the first fault, which it returns.
///
/// # Errors
///
/// Those of [`HierarchyId::from_bytes`](crate::HierarchyId::from_bytes).
pub fn inspect(bytes: &[u8], mut report: impl FnMut(Field)) -> Result<()> {
    let report: &mut dyn FnMut(Field) = &mut report;
    if bytes.is_empty() {
        report(Field { bytes: 0..0, meaning: "the root, which has no bytes".into() });
    }
    let mut level = 1;
    grammar::bytes(bytes, |label, Range { start, end }| {
        let bits = bytes.view_bits::<Msb0>()[start..end].iter().by_vals();
        let bits: String = bits.map(|bit| if bit { '1' } else { '0' }).collect();
        let then = if label.ends_level { "/" } else { "." };
        let meaning =
            format!("level {level}: {}{then} (bits {start} to {}: {bits})", label.number, end - 1);
        report(Field { bytes: start / 8..end.div_ceil(8), meaning });
        level += usize::from(label.ends_level);
    })
}
