//! The server's text form, `/1/2.5/`.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use sqltypes_core::internal::excerpt;
use sqltypes_core::{Error, Result};

use crate::fast_path::{self, for_each_digit};
use crate::labels::first_word;
use crate::{HierarchyId, grammar};

impl HierarchyId {
    /// The path. The same as `to_string`, and faster.
    #[doc(alias = "ToString")]
    #[inline]
    pub fn to_path(&self) -> String {
        if let Some(short) = ShortPath::of(self) {
            // Copying all of the buffer is quicker than copying a part of unknown length.
            let mut path = String::from(short.padded());
            path.truncate(short.length);
            return path;
        }
        // No label takes more characters than four for each byte.
        let mut path = String::with_capacity(4 * self.bytes.len() + 2);
        self.write_path(&mut path);
        path
    }

    /// Appends the path to `out`.
    #[inline]
    pub fn write_path(&self, out: &mut String) {
        out.push('/');
        for label in self.labels() {
            match label.number {
                digit @ 0..10 => out.push(char::from(b'0' + digit as u8)),
                number => out.push_str(itoa::Buffer::new().format(number)),
            }
            out.push(if label.ends_level { '/' } else { '.' });
        }
    }
}

/// A path like `/1/4/2/` whose value fits a word. At five bits or more each, that is 12 levels.
struct ShortPath {
    text: [u8; 32],
    length: usize,
}

impl ShortPath {
    #[inline]
    fn of(id: &HierarchyId) -> Option<Self> {
        let mut path = Self { text: [b'/'; 32], length: 1 };
        let add_level = |digit| {
            path.text[path.length % 32] = b'0' + digit;
            path.length += 2;
        };
        (id.bytes.len() <= 8 && for_each_digit(first_word(&id.bytes), add_level)).then_some(path)
    }

    #[inline]
    fn padded(&self) -> &str {
        core::str::from_utf8(&self.text).expect("digits and slashes")
    }
}

impl fmt::Display for HierarchyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match ShortPath::of(self) {
            Some(short) => f.pad(&short.padded()[..short.length]),
            None => f.pad(&self.to_path()),
        }
    }
}

impl fmt::Debug for HierarchyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HierarchyId({})", self.to_path())
    }
}

/// As strict as T-SQL's `Parse`: no spaces, plus signs or leading zeros, and a slash at each end.
impl FromStr for HierarchyId {
    type Err = Error;

    #[doc(alias = "Parse")]
    #[inline]
    fn from_str(text: &str) -> Result<Self> {
        let by_grammar = || grammar::path(text).map_err(|error| suggest(error, text));
        fast_path::path(text).map_or_else(by_grammar, Ok).map(|bytes| Self { bytes })
    }
}

/// Adds the path that was probably meant, if tidying the text gives one.
#[cold]
fn suggest(error: Error, text: &str) -> Error {
    const LONGEST_NEAR_MISS: usize = 200;
    if text.len() > LONGEST_NEAR_MISS {
        return error;
    }
    let levels = text.split(['/', '\\']).map(str::trim).filter(|level| !level.is_empty());
    let numbers = |level: &str| -> Option<Vec<i64>> {
        level.split('.').map(|label| label.trim().parse().ok()).collect()
    };
    let levels: Option<Vec<_>> = levels.map(numbers).collect();
    match levels.map(HierarchyId::from_levels) {
        Some(Ok(meant)) => {
            error.with_hint(format_args!("did you mean {}?", excerpt(&meant.to_path())))
        }
        _ => error,
    }
}
