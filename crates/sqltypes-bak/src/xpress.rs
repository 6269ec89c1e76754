//! A block of MS-XCA's "LZ77+Huffman", as a compressed backup has it.
//!
//! ```text
//! block  := 4-bit code length of each of 512 symbols, bits in little-endian words of 16
//! symbol := 0..255 a byte | 256 + 16 * (bits of distance) + (length - 3), with 15 for a longer one
//! ```
//!
//! The bytes of a longer length lie between the words, where a reader that holds 16 to 31 bits has got to.
//! A stream of bits is no work for combinators, so this is the one grammar that is written as a loop.

use sqltypes_core::{Result, bail, error};

const SYMBOLS: usize = 512;
const LONGEST_CODE: u32 = 15;
/// Codes of up to this many bits are found with one lookup.
const TABLE_BITS: u32 = 12;
/// A short match is copied in one step of this size, which may write past its end.
const STEP: usize = 16;

/// Fills `out` with what the block expands to.
pub(crate) fn expand(block: &[u8], out: &mut [u8]) -> Result<()> {
    let Some((lengths, words)) = block.split_first_chunk() else {
        bail!(Malformed, "expected the code lengths of a compressed block");
    };
    let code = Code::new(lengths)?;
    let mut bits = Bits { input: words, next: 0, held: 0, count: 0 };
    let mut filled = 0;
    bits.refill();
    while filled < out.len() {
        // The bits of this code are there already, so the lookup need not wait for the refill.
        let entry = code.next_entry(&bits)?;
        bits.refill();
        bits.take((entry % 16).into());
        let symbol = usize::from(entry / 16);
        if symbol < 256 {
            out[filled] = symbol as u8;
            filled += 1;
            continue;
        }
        let length = match symbol % 16 {
            15 => bits.take_long_length()?,
            short => short + 3,
        };
        let distance_bits = (symbol / 16 % 16) as u32;
        let distance = (1 << distance_bits) + bits.take(distance_bits);
        if distance > filled || length > out.len() - filled {
            bail!(Malformed, "a match reaches outside its compressed block");
        }
        copy_match(out, filled, distance, length);
        filled += length;
    }
    if bits.bits_taken() > 8 * words.len() {
        bail!(Malformed, "a compressed block ends before its output is full");
    }
    Ok(())
}

#[inline(always)]
fn copy_match(out: &mut [u8], start: usize, distance: usize, length: usize) {
    let source = start - distance;
    if length <= STEP && length <= distance && start + STEP <= out.len() {
        let step: [u8; STEP] = *out[source..].first_chunk().expect("it ends before the copy does");
        out[start..start + STEP].copy_from_slice(&step);
    } else if distance == 1 {
        let byte = out[source];
        out[start..start + length].fill(byte);
    } else {
        // A match may overlap its own output. Each round can copy all that repeats so far.
        let mut done = 0;
        while done < length {
            let size = (distance + done).min(length - done);
            out.copy_within(source..source + size, start + done);
            done += size;
        }
    }
}

/// A canonical Huffman code.
struct Code {
    /// For the next few bits, their symbol times 16 plus its length. It is 0 for a longer code.
    table: [u16; 1 << TABLE_BITS],
    /// The symbols in the order of their codes.
    sorted: [u16; SYMBOLS],
    /// How many codes have each length.
    counts: [u32; 16],
}

impl Code {
    fn new(packed: &[u8; SYMBOLS / 2]) -> Result<Self> {
        let length_of = |symbol: usize| usize::from(packed[symbol / 2] >> (4 * (symbol % 2)) & 15);
        let mut counts = [0; 16];
        (0..SYMBOLS).for_each(|symbol| counts[length_of(symbol)] += 1);
        counts[0] = 0;
        let room_taken: u32 =
            (1..=LONGEST_CODE).map(|bits| counts[bits as usize] << (LONGEST_CODE - bits)).sum();
        if room_taken > 1 << LONGEST_CODE {
            bail!(Malformed, "the code lengths of a compressed block make no code");
        }
        let mut next_place = [0; 17];
        for length in 1..16 {
            next_place[length + 1] = next_place[length] + counts[length] as usize;
        }
        let mut sorted = [0; SYMBOLS];
        for symbol in (0..SYMBOLS).filter(|symbol| length_of(*symbol) > 0) {
            let place = &mut next_place[length_of(symbol)];
            sorted[*place] = symbol as u16;
            *place += 1;
        }
        let mut table = [0; 1 << TABLE_BITS];
        let mut filled = 0;
        for &symbol in &sorted[..next_place[TABLE_BITS as usize]] {
            let length = length_of(symbol.into());
            let entries = 1 << (TABLE_BITS as usize - length);
            table[filled..filled + entries].fill(symbol << 4 | length as u16);
            filled += entries;
        }
        Ok(Self { table, sorted, counts })
    }

    #[inline(always)]
    fn next_entry(&self, bits: &Bits<'_>) -> Result<u16> {
        match self.table[bits.peek(TABLE_BITS)] {
            0 => self.long_entry(bits.peek(LONGEST_CODE) as u32),
            entry => Ok(entry),
        }
    }

    /// What the table would have for a code that is too long for it.
    #[cold]
    fn long_entry(&self, next_bits: u32) -> Result<u16> {
        let (mut first_code, mut first_place) = (0, 0);
        for length in 1..=LONGEST_CODE {
            let count = self.counts[length as usize];
            let rank = (next_bits >> (LONGEST_CODE - length)).wrapping_sub(first_code);
            if rank < count {
                return Ok(self.sorted[(first_place + rank) as usize] << 4 | length as u16);
            }
            first_code = (first_code + count) * 2;
            first_place += count;
        }
        bail!(Malformed, "a compressed block has bits that are no code")
    }
}

struct Bits<'a> {
    input: &'a [u8],
    /// The offset of the first byte that has not been taken in.
    next: usize,
    /// The bits that have been taken in and not used, from the top down.
    held: u64,
    count: u32,
}

impl Bits<'_> {
    /// Takes in as many words as fit, which is enough for two symbols and a distance. Past the end they are
    /// zeros. It has no branch on the count, which the processor could not foresee.
    #[inline(always)]
    fn refill(&mut self) {
        let rest = self.input.get(self.next..).unwrap_or_default();
        let bytes = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
        const LOW_BYTES: u64 = 0x00FF_00FF_00FF_00FF;
        let swapped = u64::from_be_bytes(bytes);
        let four_words = (swapped & LOW_BYTES) << 8 | swapped >> 8 & LOW_BYTES;
        // A part of a word may come in too. It is the same when it comes again.
        self.held |= four_words >> self.count;
        let words = (63 - self.count) / 16;
        self.count += 16 * words;
        self.next += 2 * words as usize;
    }

    #[inline(always)]
    fn peek(&self, count: u32) -> usize {
        // Shifting twice lets the count be 0.
        (self.held >> 1 >> (63 - count)) as usize
    }

    #[inline(always)]
    fn take(&mut self, count: u32) -> usize {
        let taken = self.peek(count);
        self.held <<= count;
        self.count -= count;
        taken
    }

    fn bits_taken(&self) -> usize {
        8 * self.next - self.count as usize
    }

    #[inline(always)]
    fn take_long_length(&mut self) -> Result<usize> {
        // We read further ahead than the format's own reader, so we first give back those words.
        let kept = 16 + self.count % 16;
        self.next -= (self.count - kept) as usize / 8;
        self.count = kept;
        self.held &= !(u64::MAX >> kept);
        let (size, length) = match *self.input.get(self.next..).unwrap_or_default() {
            [255, 0, 0, a, b, c, d, ..] => (7, u32::from_le_bytes([a, b, c, d]) as usize),
            [255, a, b, ..] => (3, u16::from_le_bytes([a, b]).into()),
            [extra @ ..=254, ..] => (1, usize::from(extra) + 15),
            _ => {
                return Err(error!(
                    Malformed,
                    "a compressed block ends within the length of a match"
                ));
            }
        };
        self.next += size;
        self.refill();
        Ok(length.saturating_add(3))
    }
}

#[cold]
fn padded(rest: &[u8]) -> [u8; 8] {
    std::array::from_fn(|place| rest.get(place).copied().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use sqltypes_core::ErrorKind;

    use super::*;

    fn block(lengths: &[(usize, u8)], words: &[u8]) -> Vec<u8> {
        let mut block = vec![0; 256];
        for (symbol, length) in lengths {
            block[symbol / 2] |= length << (4 * (symbol % 2));
        }
        [&block, words].concat()
    }

    fn expanded(block: &[u8], size: usize) -> Result<Vec<u8>> {
        let mut out = vec![0; size];
        expand(block, &mut out).map(|()| out)
    }

    /// The codes are 0 for `a`, 10 for `b`, and 11 for a long match with one bit of distance.
    const LENGTHS: [(usize, u8); 3] = [(97, 1), (98, 2), (256 + 16 + 15, 2)];

    #[test]
    fn a_long_match_overlaps_its_output() {
        // The bits are 0 10 11 0: `a`, `b`, and a match at a distance of 2.
        let one_byte = block(&LENGTHS, &[0, 0b0101_1000, 0, 0, 2]);
        assert_eq!(expanded(&one_byte, 22).unwrap(), b"ab".repeat(11));
        let three_bytes = block(&LENGTHS, &[0, 0b0101_1000, 0, 0, 255, 0xE5, 3]);
        assert_eq!(expanded(&three_bytes, 1002).unwrap(), b"ab".repeat(501));
    }

    #[test]
    fn codes_may_have_fifteen_bits() {
        let lengths: Vec<_> =
            (1..=15).map(|length| (length, length as u8)).chain([(200, 15)]).collect();
        // Fifteen ones, then fourteen ones and a zero, then a zero.
        assert_eq!(expanded(&block(&lengths, &[0xFF, 0xFF, 0xF8, 0xFF]), 3).unwrap(), [200, 15, 1]);
    }

    #[test]
    fn faults_are_errors() {
        let too_many_codes = block(&[(1, 1), (2, 1), (3, 1)], &[0; 4]);
        let match_before_the_start = block(&LENGTHS, &[0, 0b1100_0000, 0, 0, 0]);
        let too_few_bits = block(&LENGTHS, &[0; 4]);
        for bad in [too_many_codes, match_before_the_start, too_few_bits, vec![0; 300], vec![]] {
            assert_eq!(expanded(&bad, 100).unwrap_err().kind(), ErrorKind::Malformed);
        }
    }

    #[test]
    fn noise_fills_the_output_or_is_malformed() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let noise: Vec<u8> = (0..random.usize(..400)).map(|_| random.u8(..)).collect();
            let block: Vec<u8> = [0x99; 256].into_iter().chain(noise).collect();
            let outcome = expanded(&block, random.usize(..600));
            assert!(outcome.err().is_none_or(|error| error.kind() == ErrorKind::Malformed));
        }
    }
}
