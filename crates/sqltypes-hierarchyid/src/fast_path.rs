//! Quick ways through the commonest good input. They give up on anything else, and leave it and all
//! errors to the grammar.

use alloc::string::String;
use core::ops::Range;

use crate::code::{Label, MAX_BYTES, one_digit, two_digits};
use crate::labels::{Labels, bit_length, first_word};
use crate::packer::{Bytes, bytes_of_word};

/// The text of each byte's two halves as two levels: `0/0/`, `0/1/` and so on. Both are appended at
/// once.
const TWO_LEVELS: &str = {
    const TEXT: [u8; 4 * 256] = {
        let mut text = [b'/'; 4 * 256];
        let mut byte = 0;
        while byte < 256 {
            text[4 * byte] = b'0' + byte as u8 / 16;
            text[4 * byte + 2] = b'0' + byte as u8 % 16;
            byte += 1;
        }
        text
    };
    let Ok(text) = core::str::from_utf8(&TEXT) else { panic!("it is ASCII") };
    text
};

/// Passes the place in `TWO_LEVELS` of each piece of a value like `/1/4/2/` that fits a word, and
/// says whether it was one.
#[inline]
fn for_each_piece(mut word: u64, mut visit: impl FnMut(Range<usize>)) -> bool {
    while word != 0 {
        if let Some((digits, length)) = two_digits(word) {
            visit(4 * usize::from(digits)..4 * usize::from(digits) + 4);
            word <<= length;
        } else if let Some((digit, length)) = one_digit(word) {
            visit(4 * usize::from(digit) + 2..4 * usize::from(digit) + 4);
            word <<= length;
        } else {
            return false;
        }
    }
    true
}

/// Appends the levels of a value of one-digit labels. For any other value it gives false, and may
/// have appended some.
#[inline]
pub(crate) fn write_levels(bytes: &[u8], out: &mut String) -> bool {
    bytes.len() <= 8 && for_each_piece(first_word(bytes), |piece| out.push_str(&TWO_LEVELS[piece]))
}

/// Gives the bytes at the top of a word, if they are a short value of one-digit labels.
#[inline]
pub(crate) fn short_bytes(input: &[u8]) -> Option<u64> {
    let word = first_word(input);
    (input.len() <= 8 && input.last() != Some(&0) && for_each_piece(word, drop)).then_some(word)
}

/// Whether the bytes are a value.
pub(crate) fn is_value(input: &[u8]) -> bool {
    if input.len() > MAX_BYTES || input.last() == Some(&0) {
        return false;
    }
    let mut labels = Labels::new(input);
    while labels.has_good_label() {
        labels.next();
    }
    labels.position() == bit_length(input)
}

/// Packs a path such as `/1/4/2/`, if its bits fit one word.
#[inline]
pub(crate) fn path(text: &str) -> Option<Bytes> {
    let mut rest = text.as_bytes().strip_prefix(b"/")?;
    let mut word = 0;
    let mut used = 0;
    while let [digit @ b'0'..=b'9', b'/', ref after @ ..] = *rest {
        let (bits, length) = Label { number: (digit - b'0').into(), ends_level: true }.encode()?;
        rest = after;
        used += length;
        word |= bits << 64_u32.checked_sub(used)?;
    }
    rest.is_empty().then(|| bytes_of_word(word, used.div_ceil(8) as usize))
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;
    use crate::grammar;

    #[test]
    fn they_agree_with_the_grammar() {
        let pieces =
            ["1/", "7/", "0/", "9/", "4/", "8/", "3/", "2.", "-70/", "5200/", "9000000000/", "/"];
        let mut random = fastrand::Rng::with_seed(13);
        let mut taken = 0;
        for _ in 0..50_000 {
            let variety = random.usize(1..=pieces.len());
            let levels = (0..random.usize(..16)).map(|_| pieces[random.usize(..variety)]);
            let text: String = ["/"].into_iter().chain(levels).collect();
            if let Some(quick) = path(&text) {
                assert_eq!(Some(quick), grammar::path(&text).ok(), "{text}");
                taken += 1;
            }
            let mut value = grammar::path(&text).unwrap_or_default();
            let mut printed = String::from("/");
            assert!(value.is_empty() || !write_levels(&value, &mut printed) || printed == text);
            if !value.is_empty() && random.bool() {
                let place = random.usize(..value.len());
                value[place] ^= 1 << random.u8(..8);
            }
            let mut labels = Vec::new();
            let verdict = grammar::bytes(&value, |label, _| labels.push(label));
            assert_eq!(is_value(&value), verdict.is_ok(), "{value:02X?}");
            assert!(short_bytes(&value).is_none_or(|word| verdict.is_ok() && bytes_of_word(word, value.len()) == value));
            assert!(verdict.is_err() || Labels::new(&value).eq(labels));
        }
        assert!(taken > 10_000);
    }
}
