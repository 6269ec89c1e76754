//! The server's text form, `/1/2.5/`.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use sqltypes_core::internal::{excerpt, found};
use sqltypes_core::{Error, Result, error};

use crate::HierarchyId;
use crate::code::Label;
use crate::labels::{Packer, first_word, for_each_digit};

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
        str::from_utf8(&self.text).expect("digits and slashes")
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
        one_digit_levels(text).map_or_else(|| parse(text).map_err(|error| suggest(error, text)), Ok)
    }
}

/// A path like `/1/4/2/` that fits a word, as most do.
#[inline]
fn one_digit_levels(text: &str) -> Option<HierarchyId> {
    let (levels, []) = text.as_bytes().strip_prefix(b"/")?.as_chunks() else { return None };
    let (mut word, mut used) = (0, 0);
    for level in levels {
        let &[digit @ b'0'..=b'9', b'/'] = level else { return None };
        let (bits, length) = Label { number: (digit - b'0').into(), ends_level: true }.encode()?;
        used += length;
        word |= bits << 64_u32.checked_sub(used)?;
    }
    Some(HierarchyId::from_word(word, used.div_ceil(8) as usize))
}

fn parse(text: &str) -> Result<HierarchyId> {
    let bytes = text.as_bytes();
    if bytes.first() != Some(&b'/') {
        return Err(expected("`/` to start the path", text, 0));
    }
    let mut packer = Packer::default();
    let (mut position, mut ends_level) = (1, true);
    while position < bytes.len() || !ends_level {
        let start = position;
        let number = number(text, &mut position, b'-')?;
        ends_level = match bytes.get(position) {
            Some(b'/') => true,
            Some(b'.') => false,
            _ => return Err(expected("`/` or `.` after a label", text, position)),
        };
        position += 1;
        packer.push(Label { number, ends_level }).map_err(|error| error.at(start))?;
    }
    packer.finish().map_err(|error| error.at(text.len()))
}

/// Reads a whole number in its one spelling. One that overflows comes out too large for a label.
#[inline]
pub(crate) fn number(text: &str, position: &mut usize, minus: u8) -> Result<i64> {
    let bytes = text.as_bytes();
    let start = *position;
    let negative = bytes.get(start) == Some(&minus);
    let first = start + usize::from(negative);
    let Some(&lead @ b'0'..=b'9') = bytes.get(first) else {
        return Err(expected("a digit", text, first));
    };
    let mut magnitude = i64::from(lead - b'0');
    *position = first + 1;
    while let Some(&digit @ b'0'..=b'9') = bytes.get(*position) {
        magnitude = magnitude.saturating_mul(10).saturating_add(i64::from(digit - b'0'));
        *position += 1;
    }
    if lead == b'0' && *position > start + 1 {
        return Err(expected("a number with no leading zero and no sign on zero", text, start));
    }
    Ok(if negative { -magnitude } else { magnitude })
}

#[cold]
pub(crate) fn expected(what: &str, text: &str, offset: usize) -> Error {
    error!(Syntax at offset, "expected {what}, found {}", found(&text[offset..]))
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
