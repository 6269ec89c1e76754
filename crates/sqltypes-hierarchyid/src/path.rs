//! The server's text form, `/1/2.5/`.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use sqltypes_core::message::excerpt;
use sqltypes_core::{Error, Result};

use crate::fast_path::{self, write_levels};
use crate::{HierarchyId, grammar};

impl HierarchyId {
    /// Gives the path, as `to_string` does, but faster.
    #[doc(alias = "ToString")]
    #[inline]
    pub fn to_path(&self) -> String {
        // No label takes more characters than four for each byte.
        let mut path = String::with_capacity(4 * self.bytes.len() + 2);
        self.write_path(&mut path);
        path
    }

    /// Appends the path to `out`.
    #[inline]
    pub fn write_path(&self, out: &mut String) {
        let start = out.len();
        out.push('/');
        if !write_levels(&self.bytes, out) {
            out.truncate(start + 1);
            self.write_labels(out);
        }
    }

    #[inline(never)]
    fn write_labels(&self, out: &mut String) {
        for label in self.labels() {
            match label.number {
                digit @ 0..10 => out.push(char::from(b'0' + digit as u8)),
                number => out.push_str(itoa::Buffer::new().format(number)),
            }
            out.push(if label.ends_level { '/' } else { '.' });
        }
    }
}

impl fmt::Display for HierarchyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_path())
    }
}

impl fmt::Debug for HierarchyId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HierarchyId({})", self.to_path())
    }
}

/// Parsing is as strict as T-SQL's `Parse`: no spaces, plus signs or leading zeros, and a slash at
/// each end.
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
            error.explained(format_args!("did you mean {}?", excerpt(&meant.to_path())))
        }
        _ => error,
    }
}
