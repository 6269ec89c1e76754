//! x86-64: SSE2 for short values, and the widest vectors that the processor has for long ones.

mod avx2;
#[cfg(has_avx512)]
#[clippy::msrv = "1.89"]
mod avx512;

use std::arch::x86_64::*;

use super::Convert;
use crate::write_text::text_buffer::WINDOW;

pub(super) fn kernels() -> impl Iterator<Item = Convert> {
    let all = [
        #[cfg(has_avx512)]
        avx512::is_available().then_some(avx512::convert as Convert),
        avx2::is_available().then_some(avx2::convert as Convert),
    ];
    all.into_iter().flatten()
}

/// Narrows sixteen units to bytes, and gives how many at the start are ASCII that stands as it is.
/// SSE2 is part of every x86-64, so this needs no check and can be inlined.
#[inline]
pub(crate) fn narrow_ascii(block: &[u8; 32], out: &mut [u8; WINDOW]) -> usize {
    // SAFETY: SSE2 is in the baseline; the two loads cover `block`, and the store is within `out`.
    unsafe {
        let [low, high] = [0, 16].map(|offset| _mm_loadu_si128(block[offset..].as_ptr().cast()));
        // Units past 255 become 255 or 0, neither of which is plain.
        let bytes = _mm_packus_epi16(low, high);
        _mm_storeu_si128(out.as_mut_ptr().cast(), bytes);
        let splat = |byte: u8| _mm_set1_epi8(byte as i8);
        // `<` and `>` differ in one bit, and so do `"` and `&`.
        let angle = _mm_cmpeq_epi8(_mm_or_si128(bytes, splat(2)), splat(b'>'));
        let quote = _mm_cmpeq_epi8(_mm_or_si128(bytes, splat(4)), splat(b'&'));
        let stop = _mm_or_si128(_mm_cmplt_epi8(bytes, splat(b' ')), _mm_or_si128(angle, quote));
        (_mm_movemask_epi8(stop) | 1 << 16).trailing_zeros() as usize
    }
}
