//! Who made a name or a text.

use std::fmt;
use std::hash::{Hash, Hasher};

/// The writer refuses what a caller makes if it could not be printed, but copies what a document
/// already has. This plays no part in equality.
#[derive(Clone, Copy, Eq)]
pub(crate) struct Origin {
    pub(crate) is_stored: bool,
}

impl Origin {
    pub(crate) const CALLER: Self = Self { is_stored: false };
    pub(crate) const DOCUMENT: Self = Self { is_stored: true };
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for Origin {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
