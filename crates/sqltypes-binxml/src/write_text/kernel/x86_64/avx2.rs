//! Sixteen units at a time.

use std::arch::x86_64::*;

use crate::write_text::kernel::blocks::{CLOSE_GAPS, Marks, convert_blocks};
use crate::write_text::kernel::{Escaping, Room};
use crate::write_text::text_buffer::LINE_ROOM;

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,popcnt")]
pub(super) unsafe fn convert(
    padded: &[u8],
    length: usize,
    room: &mut [Room],
    context: Escaping,
) -> (usize, usize) {
    // SAFETY: the features are those of this function.
    convert_blocks(padded, length, room, |block, out| unsafe { convert_block(block, out, context) })
}

#[target_feature(enable = "avx2,popcnt")]
#[inline]
unsafe fn convert_block(block: &[u8; 32], out: &mut [Room; LINE_ROOM], context: Escaping) -> Marks {
    // SAFETY: the caller has the features. `block`, a row of the table and `target` are each as
    // long as what is loaded from or stored to them.
    unsafe {
        let units = _mm256_loadu_si256(block.as_ptr().cast());
        let splat = |value: u16| _mm256_set1_epi16(value as i16);
        let and = |a, b| _mm256_and_si256(a, b);
        let or = |a, b| _mm256_or_si256(a, b);
        let equals = |vector, value: u16| _mm256_cmpeq_epi16(vector, splat(value));
        let below = |power_of_two: u16| equals(and(units, splat(power_of_two.wrapping_neg())), 0);

        let plain =
            or(equals(units, context.plain[0].into()), equals(units, context.plain[1].into()));
        let markup = or(equals(or(units, splat(2)), b'>'.into()), equals(units, b'&'.into()));
        let odd =
            or(equals(and(units, splat(0xF800)), 0xD800), equals(or(units, splat(1)), 0xFFFF));
        let special = or(
            or(_mm256_andnot_si256(plain, below(0x20)), markup),
            or(odd, equals(units, context.special.into())),
        );

        let one_byte = below(0x80);
        let up_to_two = below(0x800);
        let last = _mm256_blendv_epi8(or(and(units, splat(0x3F)), splat(0x80)), units, one_byte);
        let middle =
            or(and(_mm256_slli_epi16::<2>(units), splat(0x3F00)), and(up_to_two, splat(0x4000)));
        let first_two = or(or(_mm256_srli_epi16::<12>(units), middle), splat(0x80E0));
        let longer =
            !_mm256_movemask_epi8(_mm256_blendv_epi8(one_byte, up_to_two, splat(0xFF00))) as u32;

        let low = _mm256_unpacklo_epi16(first_two, last);
        let high = _mm256_unpackhi_epi16(first_two, last);
        let quarters = [
            _mm256_castsi256_si128(low),
            _mm256_castsi256_si128(high),
            _mm256_extracti128_si256::<1>(low),
            _mm256_extracti128_si256::<1>(high),
        ];
        let indexes = longer.to_le_bytes();
        let shuffle = |index: u8| _mm_loadu_si128(CLOSE_GAPS[usize::from(index)].as_ptr().cast());
        let shuffles =
            [shuffle(indexes[0]), shuffle(indexes[1]), shuffle(indexes[2]), shuffle(indexes[3])];
        let mut written = 0;
        for quarter in 0..4 {
            let target = &mut out[written..][..16];
            let closed = _mm_shuffle_epi8(quarters[quarter], shuffles[quarter]);
            _mm_storeu_si128(target.as_mut_ptr().cast(), closed);
            written += 4 + indexes[quarter].count_ones() as usize;
        }
        Marks { longer: longer.into(), special: (_mm256_movemask_epi8(special) as u32).into() }
    }
}
