//! Finding a few bytes in text where they are too close together for `memchr` to pay.

use wide::u8x16;

/// How many bytes are looked at together: one for each bit of a word.
const BLOCK: usize = 64;

/// The offsets of the wanted bytes.
pub struct Marks<'a, const N: usize> {
    text: &'a [u8],
    wanted: [u8; N],
    next_block: usize,
    /// A bit for each mark that is left in the block before that.
    bits: u64,
}

impl<'a, const N: usize> Marks<'a, N> {
    /// Starts at the offset `from`.
    #[inline]
    pub fn new(text: &'a str, from: usize, wanted: [u8; N]) -> Self {
        Self { text: text.as_bytes(), wanted, next_block: from, bits: 0 }
    }

    #[inline]
    fn bits_of_block(&self, block: &[u8; BLOCK]) -> u64 {
        let mut bits = 0;
        for (index, part) in block.chunks_exact(16).enumerate() {
            let part = u8x16::new(part.try_into().expect("it has 16 bytes"));
            let mut is_wanted = u8x16::ZERO;
            for byte in self.wanted {
                is_wanted |= part.cmp_eq(u8x16::splat(byte));
            }
            bits |= u64::from(is_wanted.move_mask() as u16) << (16 * index);
        }
        bits
    }

    fn bits_of_tail(&self, tail: &[u8]) -> u64 {
        let bit = |(index, byte)| u64::from(self.wanted.contains(byte)) << index;
        tail.iter().enumerate().map(bit).sum()
    }
}

impl<const N: usize> Iterator for Marks<'_, N> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.bits == 0 {
            let rest = self.text.get(self.next_block..)?;
            self.bits = match rest.first_chunk() {
                Some(block) => self.bits_of_block(block),
                None => self.bits_of_tail(rest),
            };
            self.next_block += BLOCK;
        }
        let offset = self.next_block - BLOCK + self.bits.trailing_zeros() as usize;
        // This clears the lowest bit.
        self.bits &= self.bits - 1;
        Some(offset)
    }
}
