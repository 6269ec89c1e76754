//! aarch64: NEON, which is in the baseline, so nothing is detected.

use std::arch::aarch64::*;

use super::blocks::{CLOSE_GAPS, Marks, convert_blocks};
use super::{Context, Convert, Room};
use crate::write_text::text_buffer::{LINE_ROOM, WINDOW};

pub(super) fn kernels() -> impl Iterator<Item = Convert> {
    [convert as Convert].into_iter()
}

/// Narrows sixteen units to bytes, and gives how many at the start are ASCII that stands as it is.
#[inline]
pub(crate) fn narrow_ascii(block: &[u8; 32], out: &mut [u8; WINDOW]) -> usize {
    // SAFETY: NEON is on; the load is all of `block`, and the store is within `out`.
    unsafe {
        let uint8x16x2_t(bytes, high) = vld2q_u8(block.as_ptr());
        vst1q_u8(out.as_mut_ptr(), bytes);
        // `<` and `>` differ in one bit, and so do `"` and `&`.
        let angle = vceqq_u8(vorrq_u8(bytes, vdupq_n_u8(2)), vdupq_n_u8(b'>'));
        let quote = vceqq_u8(vorrq_u8(bytes, vdupq_n_u8(4)), vdupq_n_u8(b'&'));
        let not_printable = vcltq_s8(vreinterpretq_s8_u8(bytes), vdupq_n_s8(b' ' as i8));
        let stop = vorrq_u8(vorrq_u8(not_printable, vtstq_u8(high, high)), vorrq_u8(angle, quote));
        // NEON has no mask of one bit a byte, but narrowing leaves four.
        let nibbles = vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(stop)));
        vget_lane_u64::<0>(nibbles).trailing_zeros() as usize / 4
    }
}

fn convert(padded: &[u8], length: usize, room: &mut [Room], context: Context) -> (usize, usize) {
    convert_blocks(padded, length, room, |block, out| convert_block(block, out, context))
}

/// Eight units at a time.
#[inline]
fn convert_block(block: &[u8; 16], out: &mut [Room; LINE_ROOM], context: Context) -> Marks {
    const LOW_BITS: [u16; 8] = [1, 1 << 2, 1 << 4, 1 << 6, 1 << 8, 1 << 10, 1 << 12, 1 << 14];
    // SAFETY: NEON is on; `block`, `LOW_BITS`, a row of the table and `target` have 16 bytes each.
    unsafe {
        let units = vreinterpretq_u16_u8(vld1q_u8(block.as_ptr()));
        let splat = |value: u16| vdupq_n_u16(value);
        let (and, or) = (|a, b| vandq_u16(a, b), |a, b| vorrq_u16(a, b));
        let equals = |vector, value: u16| vceqq_u16(vector, splat(value));
        let from = |first: u16| vcgeq_u16(units, splat(first));
        let low_bits = |mask| vaddvq_u16(and(mask, vld1q_u16(LOW_BITS.as_ptr())));

        let spaces =
            or(equals(units, context.plain[0].into()), equals(units, context.plain[1].into()));
        let markup = or(equals(or(units, splat(2)), b'>'.into()), equals(units, b'&'.into()));
        let odd = or(equals(and(units, splat(0xF800)), 0xD800), from(0xFFFE));
        let special = or(
            or(vmvnq_u16(or(from(0x20), spaces)), markup),
            or(odd, equals(units, context.special.into())),
        );

        // A unit's UTF-8 is spread over four bytes, of which the table picks the last one to three.
        let (two_or_more, three) = (from(0x80), from(0x800));
        let last = vbslq_u16(two_or_more, or(and(units, splat(0x3F)), splat(0x80)), units);
        let middle =
            or(and(vshlq_n_u16::<2>(units), splat(0x3F00)), vbicq_u16(splat(0x4000), three));
        let first_two = or(or(vshrq_n_u16::<12>(units), middle), splat(0x80E0));
        let longer = low_bits(two_or_more) | low_bits(three) << 1;

        let halves = [vzip1q_u16(first_two, last), vzip2q_u16(first_two, last)];
        let mut written = 0;
        for (spread, index) in halves.into_iter().zip(longer.to_le_bytes()) {
            let shuffle = vld1q_u8(CLOSE_GAPS[usize::from(index)].as_ptr());
            let target = &mut out[written..][..16];
            vst1q_u8(target.as_mut_ptr().cast(), vqtbl1q_u8(vreinterpretq_u8_u16(spread), shuffle));
            written += 4 + index.count_ones() as usize;
        }
        Marks { longer: longer.into(), special: low_bits(special).into() }
    }
}
