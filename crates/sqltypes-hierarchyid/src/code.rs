//! The bits of one label: a prefix that picks a range, a body, and an end bit.
//!
//! A label before a dot is stored plus one with end bit 0, so that `/1.x/` sorts between `/1/`
//! and `/2/`.

use sqltypes_core::{Result, bail};

/// The size of the largest value.
pub(crate) const MAX_BYTES: usize = 892;
/// The most bits that a label takes.
pub(crate) const MAX_BITS: u32 = 60;
pub(crate) const MIN_LABEL: i64 = RANGES[0].first;
pub(crate) const MAX_LABEL: i64 = RANGES[RANGES.len() - 1].first + (1 << 48) - 1;

/// A number in a path, and whether a slash rather than a dot follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    pub(crate) number: i64,
    pub(crate) ends_level: bool,
}

/// A run of numbers that share a pattern. The masks cover the whole label, aligned to the right.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    first: i64,
    number_mask: u64,
    constant_bits: u64,
    pub(crate) bits: u32,
    prefix_bits: u32,
}

const RANGES: [Range; 13] = [
    Range::new(-281_479_271_682_120, "000100", BODY_48),
    Range::new(-4_294_971_464, "000101", BODY_32),
    Range::new(-4_168, "000110", BODY_12),
    Range::new(-72, "0010", BODY_6),
    Range::new(-8, "00111", "xxx"),
    Range::new(0, "01", "xx"),
    Range::new(4, "100", "xx"),
    Range::new(8, "101", "xxx"),
    Range::new(16, "110", BODY_6),
    Range::new(80, "1110", "xxx0xxx0x1xxx"),
    Range::new(1_104, "11110", BODY_12),
    Range::new(5_200, "111110", BODY_32),
    Range::new(4_294_972_496, "111111", BODY_48),
];
const BODY_6: &str = "xx0x1xxx";
const BODY_12: &str = "xxxxx0xxx0x1xxx";
const BODY_32: &str = "xxxxxxxxxxxxxxxxxxx0xxxxxx0xxx0x1xxx";
const BODY_48: &str = "xxxxxxxxxxxxxx0xxxxxxxxxxxxxxxxxxxxx0xxxxxx0xxx0x1xxx";

/// Every body is a tail of `BODY_48`, so the runs of a number's bits are the same in all ranges.
/// Run `i` sits `i` constant bits, and the end bit, further left than it does in the number.
const RUNS: [u64; 6] = [0x7, 0x8, 0x70, 0x1F80, 0x3_FFFF_E000, 0xFFFC_0000_0000];

/// The range for each value of a label's first six bits.
static BY_PREFIX: [Range; 64] = {
    let mut table = [Range::UNASSIGNED; 64];
    let mut index = 0;
    while index < RANGES.len() {
        let range = RANGES[index];
        let free_bits = 6 - range.prefix_bits;
        let prefix = range.constant_bits >> (range.bits - range.prefix_bits);
        let mut rest = 0;
        while rest < 1 << free_bits {
            table[(prefix << free_bits | rest) as usize] = range;
            rest += 1;
        }
        index += 1;
    }
    table
};

/// The bits and length of the most common stored numbers, 0 to 15, without the end bit set.
static SMALL: [(u16, u8); 16] = {
    let mut table = [(0, 0); 16];
    let mut stored = 0;
    while stored < table.len() {
        let (bits, length) = encode_stored(stored as i64);
        table[stored] = (bits as u16, length as u8);
        stored += 1;
    }
    table
};

/// For each value of a label's first seven bits: if it is one digit and ends its level, that digit
/// and its length; else a length of 0.
static ONE_DIGIT: [(u8, u8); 128] = {
    let mut table = [(0, 0); 128];
    let mut digit = 0;
    while digit < 10 {
        let (bits, length) = SMALL[digit];
        let mut rest = 0;
        while rest < 1 << (7 - length) {
            table[((bits | 1) << (7 - length) | rest) as usize] = (digit as u8, length);
            rest += 1;
        }
        digit += 1;
    }
    table
};

/// The digit and the length of the label at the top of `window`, if it is of the commonest kind.
#[inline]
pub(crate) fn one_digit(window: u64) -> Option<(u8, u32)> {
    let (digit, length) = ONE_DIGIT[(window >> 57) as usize];
    (length != 0).then_some((digit, length.into()))
}

/// The digits and the length of two such labels in a row, by their first twelve bits. Each digit
/// has half a byte.
static TWO_DIGITS: [(u8, u8); 4096] = {
    let mut table = [(0, 0); 4096];
    let mut bits = 0;
    while bits < table.len() {
        let (first, used) = ONE_DIGIT[bits >> 5];
        let (second, more) = ONE_DIGIT[(bits << used & 0xFFF) >> 5];
        if used != 0 && more != 0 {
            table[bits] = (first << 4 | second, used + more);
        }
        bits += 1;
    }
    table
};

/// Reads two labels with one lookup. That pays because each lookup must wait for the one before.
#[inline]
pub(crate) fn two_digits(window: u64) -> Option<(u8, u32)> {
    let (digits, length) = TWO_DIGITS[(window >> 52) as usize];
    (length != 0).then_some((digits, length.into()))
}

impl Range {
    /// A range that matches no label, since its mask has one bit and asks for the value 2.
    const UNASSIGNED: Self =
        Self { first: 0, number_mask: 0, constant_bits: 2, bits: 1, prefix_bits: 0 };

    const fn new(first: i64, prefix: &str, body: &str) -> Self {
        let prefix = prefix.as_bytes();
        let body = body.as_bytes();
        let mut number_mask = 0;
        let mut constant_bits = 0;
        let mut index = 0;
        while index < prefix.len() + body.len() {
            let bit = if index < prefix.len() { prefix[index] } else { body[index - prefix.len()] };
            number_mask = (number_mask | (bit == b'x') as u64) << 1;
            constant_bits = (constant_bits | (bit == b'1') as u64) << 1;
            index += 1;
        }
        let bits = index as u32 + 1;
        let prefix_bits = prefix.len() as u32;
        Self { first, number_mask, constant_bits, bits, prefix_bits }
    }

    /// The range of the label at the top of `window`.
    #[inline]
    pub(crate) fn of(window: u64) -> &'static Self {
        &BY_PREFIX[(window >> 58) as usize]
    }

    pub(crate) fn is_assigned(&self) -> bool {
        self.prefix_bits != 0
    }

    /// Whether the constant bits of the label at the top of `window` are right.
    #[inline]
    pub(crate) fn matches(&self, window: u64) -> bool {
        window >> (64 - self.bits) & !(self.number_mask | 1) == self.constant_bits
    }

    #[inline]
    pub(crate) fn decode(&self, window: u64) -> Label {
        let bits = window >> (64 - self.bits);
        let spread = (bits & self.number_mask) >> 1;
        let offset = if spread <= RUNS[0] {
            spread
        } else {
            (0..RUNS.len()).fold(0, |offset, run| offset | spread >> run & RUNS[run])
        };
        let ends_level = bits & 1 == 1;
        Label { number: self.first + offset as i64 - i64::from(!ends_level), ends_level }
    }
}

impl Label {
    /// The label's bits, aligned to the right, and how many they are; `None` if out of range.
    #[inline]
    pub(crate) fn encode(self) -> Option<(u64, u32)> {
        let stored = self.number.saturating_add(i64::from(!self.ends_level));
        let (bits, length) = match stored {
            0..16 => (SMALL[stored as usize].0.into(), SMALL[stored as usize].1.into()),
            MIN_LABEL..=MAX_LABEL => encode_stored(stored),
            _ => return None,
        };
        Some((bits | u64::from(self.ends_level), length))
    }
}

const fn encode_stored(stored: i64) -> (u64, u32) {
    let mut index = RANGES.len() - 1;
    while RANGES[index].first > stored {
        index -= 1;
    }
    let range = &RANGES[index];
    let offset = (stored - range.first) as u64;
    let mut bits = range.constant_bits;
    let mut run = 0;
    while run < RUNS.len() {
        bits |= (offset & RUNS[run]) << (run + 1);
        run += 1;
    }
    (bits, range.bits)
}

#[inline]
pub(crate) fn check_length(bytes: usize) -> Result<()> {
    if bytes > MAX_BYTES {
        bail!(OutOfRange, "a hierarchyid takes at most {MAX_BYTES} bytes, and this one is longer");
    }
    Ok(())
}
