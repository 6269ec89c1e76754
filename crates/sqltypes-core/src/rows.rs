//! What the readers of rows share.

pub use crate::value::without_borrow;
use crate::{Error, Result, Value};

/// How many bytes one row may have, unless the caller allows more. The hex of a 64 MiB value fits.
pub const MAX_ROW_BYTES: usize = 128 << 20;

/// What a reader of binary rows passes on for a cell.
pub enum Lent<'a> {
    /// A value is lent by reference, because moving it just after it was made stalls the processor.
    Value(&'a Value<'a>),
    /// Text that has yet to be decoded, so that a whole column of it can be at once.
    Utf16(&'a [u8]),
    /// Why the cell has no value, although its row is whole.
    Bad(Error),
}

impl<'a> Lent<'a> {
    /// Lends a value, or takes its error.
    #[inline(always)]
    pub fn of(value: &'a Result<Value<'a>>) -> Self {
        match value {
            Ok(value) => Self::Value(value),
            Err(error) => Self::Bad(error.clone()),
        }
    }

    /// The cell's value, with any text decoded.
    ///
    /// # Errors
    ///
    /// The cell's own, or that of its text.
    #[cfg(feature = "code-pages")]
    pub fn decoded(self, room: &'a mut crate::text::TextRoom) -> Result<Value<'a>> {
        match self {
            Self::Value(value) => Ok(*value),
            Self::Utf16(bytes) => room.utf16(bytes).map(Value::Text),
            Self::Bad(error) => Err(error),
        }
    }
}

/// Some rows that are decoded a column at a time, so that each loop has one type to deal with.
pub trait ColumnReader {
    /// The number of the column whose cells come next, or `None` after the last.
    ///
    /// # Errors
    ///
    /// The reader's own, for a row that is not whole.
    fn next_column(&mut self) -> Result<Option<usize>>;

    /// Passes that column's cell of each row, in order.
    ///
    /// # Errors
    ///
    /// The same.
    fn visit(&mut self, visit: impl FnMut(Lent<'_>)) -> Result<()>;
}
