//! Where text goes.

use alloc::string::String;

/// Like `fmt::Write`, for targets that cannot fail.
pub trait Append {
    /// Adds `text` at the end.
    fn append(&mut self, text: &str);
}

impl Append for String {
    #[inline]
    fn append(&mut self, text: &str) {
        self.push_str(text);
    }
}
