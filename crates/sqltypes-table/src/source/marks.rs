//! Finding a few bytes in text where they are too close together for `memchr` to pay.

use wide::u8x16;

const BLOCK: usize = 64;

/// The offsets of the wanted bytes.
pub(super) struct Marks<'a, const N: usize> {
    text: &'a [u8],
    wanted: [u8; N],
    /// Where the next block starts, and a bit for each mark that is left in the one before.
    next_block: usize,
    bits: u64,
}

impl<'a, const N: usize> Marks<'a, N> {
    #[inline]
    pub(super) fn new(text: &'a str, from: usize, wanted: [u8; N]) -> Self {
        Self { text: text.as_bytes(), wanted, next_block: from, bits: 0 }
    }

    #[inline]
    fn bits_of(&self, block: &[u8; BLOCK]) -> u64 {
        let of_part = |part: &[u8; 16]| {
            let is = |byte| u8x16::new(*part).cmp_eq(u8x16::splat(byte));
            self.wanted.into_iter().fold(u8x16::ZERO, |any, byte| any | is(byte)).move_mask() as u16
        };
        block.as_chunks().0.iter().rev().fold(0, |bits, part| bits << 16 | u64::from(of_part(part)))
    }
}

impl<const N: usize> Iterator for Marks<'_, N> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.bits == 0 {
            let rest = self.text.get(self.next_block..)?;
            self.bits = match rest.first_chunk() {
                Some(block) => self.bits_of(block),
                None => rest
                    .iter()
                    .rev()
                    .fold(0, |bits, it| bits << 1 | u64::from(self.wanted.contains(it))),
            };
            self.next_block += BLOCK;
        }
        let offset = self.next_block - BLOCK + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(offset)
    }
}
