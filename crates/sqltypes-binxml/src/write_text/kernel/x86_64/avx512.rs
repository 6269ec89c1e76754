//! Thirty-two units at a time, with an instruction that closes the gaps.

use std::arch::x86_64::*;

use crate::write_text::kernel::blocks::{Marks, convert_blocks};
use crate::write_text::kernel::{Escaping, Room};
use crate::write_text::text_buffer::LINE_ROOM;

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx512bw,avx512vbmi2,bmi2,popcnt")]
pub(super) fn convert(
    padded: &[u8],
    length: usize,
    room: &mut [Room],
    context: Escaping,
) -> (usize, usize) {
    convert_blocks(padded, length, room, |block, out| convert_block(block, out, context))
}

#[target_feature(enable = "avx512bw,avx512vbmi2,bmi2,popcnt")]
#[inline]
fn convert_block(block: &[u8; 64], out: &mut [Room; LINE_ROOM], context: Escaping) -> Marks {
    // SAFETY: the load is within `block`.
    let units = unsafe { _mm512_loadu_si512(block.as_ptr().cast()) };
    let splat = |value: u16| _mm512_set1_epi16(value as i16);
    let and = |a, b| _mm512_and_si512(a, b);
    let or = |a, b| _mm512_or_si512(a, b);
    let equals = |vector, value: u16| _mm512_cmpeq_epi16_mask(vector, splat(value));
    let from = |first: u16| _mm512_cmpge_epu16_mask(units, splat(first));

    let plain = from(0x20)
        | equals(units, context.plain[0].into())
        | equals(units, context.plain[1].into());
    let markup = equals(or(units, splat(2)), b'>'.into())
        | equals(units, b'&'.into())
        | equals(units, context.special.into());
    let special = !plain | markup | equals(and(units, splat(0xF800)), 0xD800) | from(0xFFFE);

    // A unit's UTF-8 is spread over four bytes, of which those that it does not need are zero.
    let two_or_more = from(0x80);
    let three = from(0x800);
    let last = _mm512_mask_mov_epi16(units, two_or_more, or(and(units, splat(0x3F)), splat(0x80)));
    let middle = and(_mm512_slli_epi16::<2>(units), splat(0x3F00));
    let of_two = _mm512_maskz_mov_epi16(two_or_more, or(middle, splat(0xC000)));
    let first_two = _mm512_mask_mov_epi16(
        of_two,
        three,
        or(or(_mm512_srli_epi16::<12>(units), middle), splat(0x80E0)),
    );

    // Unpacking works within 128 bits, so the halves are dealt out first.
    let deal = |vector| _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), vector);
    let first_two = deal(first_two);
    let last = deal(last);
    let low_length = 16 + (two_or_more as u16).count_ones() + (three as u16).count_ones();
    for (spread, at) in [
        (_mm512_unpacklo_epi16(first_two, last), 0),
        (_mm512_unpackhi_epi16(first_two, last), low_length),
    ] {
        let closed = _mm512_maskz_compress_epi8(_mm512_test_epi8_mask(spread, spread), spread);
        let target = &mut out[at as usize..][..64];
        // SAFETY: `target` has 64 bytes.
        unsafe { _mm512_storeu_si512(target.as_mut_ptr().cast(), closed) };
    }
    let even_bits = |mask: u32| _pdep_u64(mask.into(), u64::MAX / 3);
    Marks { longer: even_bits(two_or_more) | even_bits(three) << 1, special: even_bits(special) }
}
