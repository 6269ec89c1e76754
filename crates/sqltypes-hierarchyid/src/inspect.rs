//! Each label's bits and meaning.

use alloc::format;
use alloc::string::String;

use bitvec::{order::Msb0, view::BitView};
use sqltypes_core::Result;
use sqltypes_core::internal::Field;

use crate::id::check_ends;
use crate::labels::Labels;

/// Reports the labels up to the first fault, which it returns.
pub fn inspect(bytes: &[u8], report: &mut dyn FnMut(Field)) -> Result<()> {
    let shown = &bytes[..bytes.len().min(crate::HierarchyId::MAX_BYTES)];
    let mut labels = Labels::new(shown);
    let (mut start, mut level) = (0, 1);
    // A fault at the ends comes first when reading, so it is the one to return.
    while let Some(label) = labels.try_next().or_else(|error| check_ends(bytes).and(Err(error)))? {
        let end = labels.position();
        let bits = shown.view_bits::<Msb0>()[start..end].iter().by_vals();
        let bits: String = bits.map(|bit| if bit { '1' } else { '0' }).collect();
        let then = if label.ends_level { "/" } else { "." };
        let meaning =
            format!("level {level}: {}{then} (bits {start} to {}: {bits})", label.number, end - 1);
        report(Field { bytes: start / 8..end.div_ceil(8), meaning });
        level += usize::from(label.ends_level);
        start = end;
    }
    if bytes.is_empty() {
        report(Field { bytes: 0..0, meaning: "the root, which has no bytes".into() });
    }
    check_ends(bytes)
}
