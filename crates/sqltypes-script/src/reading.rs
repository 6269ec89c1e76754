//! The settings with which a script is read.

use sqltypes_core::rows::MAX_ROW_BYTES;
use sqltypes_core::temporal::DateOrder;
use sqltypes_core::text::CodePage;

/// How a script is read.
#[derive(Clone, Copy)]
pub struct Reading {
    /// The code page of a script with no byte order mark. Without it, that is guessed.
    pub code_page: Option<CodePage>,
    /// How many bytes one row or other part of a statement may have.
    pub max_row_size: usize,
    /// The order of day and month until the script sets one.
    pub date_order: Option<DateOrder>,
}

impl Default for Reading {
    fn default() -> Self {
        Self { code_page: None, max_row_size: MAX_ROW_BYTES, date_order: None }
    }
}
