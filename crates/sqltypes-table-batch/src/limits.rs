//! How much a reader may look at, hold and expand.

use sqltypes::Result;
use sqltypes_core::error;
use sqltypes_core::message::hint;

pub const MIB: usize = 1 << 20;

#[derive(Clone, Copy)]
pub struct Limits {
    /// How much of an input the guesses look at.
    pub sample_bytes: usize,
    pub max_row_bytes: usize,
    /// An input may become this many times its size, plus 64 MiB.
    pub max_expansion: u32,
}

impl Limits {
    /// Fails if an input has expanded by more than is allowed.
    pub fn check_expansion(self, size: u64, expanded: u64) -> Result<()> {
        let ratio = self.max_expansion;
        if expanded <= size.saturating_mul(ratio.into()).saturating_add(64 << 20) {
            return Ok(());
        }
        Err(error!(Limit, "the input expands past the limit of {ratio} times its size plus 64 MiB")
            .with_hint(hint("if that is right, raise {}", "max_expansion")))
    }
}
