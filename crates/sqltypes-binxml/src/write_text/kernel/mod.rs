//! UTF-16 to UTF-8, a block at a time, for runs that need no escaping.
//!
//! Each function takes what it can and leaves the rest to `Escape::character`, the safe twin that
//! it is tested against. Other processors than x86-64 use the twin alone.
#![allow(unsafe_code, reason = "vector instructions; docs/performance.md has the gain")]

mod avx2;
mod avx512;

use std::arch::x86_64::*;
use std::sync::LazyLock;

use crate::write_text::text_buffer::{LINE_ROOM, WINDOW};

/// The characters that differ between content and attributes.
#[derive(Clone, Copy)]
struct Context {
    /// Escaped besides `&`, `<` and `>`.
    special: u8,
    /// Not escaped, although below the space.
    plain: [u8; 2],
}

impl Context {
    #[inline]
    fn new(in_attribute: bool) -> Self {
        if in_attribute {
            Self { special: b'"', plain: *b"  " }
        } else {
            Self { special: b'&', plain: *b"\n\t" }
        }
    }
}

/// Narrows sixteen units to bytes, and gives how many at the start are ASCII that stands as it is.
/// SSE2 is part of every x86-64, so this needs no check and can be inlined.
#[inline]
pub(super) fn narrow_ascii(block: &[u8; 32], out: &mut [u8; WINDOW]) -> usize {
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

/// The entity and its length, for the ASCII characters that have one where they are special.
static ENTITIES: [([u8; 7], u8); 64] = {
    let mut table = [([0; 7], 0); 64];
    table[b'&' as usize] = (*b"&amp;  ", 5);
    table[b'<' as usize] = (*b"&lt;   ", 4);
    table[b'>' as usize] = (*b"&gt;   ", 4);
    table[b'"' as usize] = (*b"&quot; ", 6);
    table
};

/// The widest vectors that this processor has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kernel(Option<Convert>);

type Convert = unsafe fn(&[u8], usize, &mut [u8], Context) -> (usize, usize);

impl Kernel {
    /// Those that can run here, the best first. The last does nothing.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        let all = [
            (avx512::is_available(), avx512::convert as Convert),
            (avx2::is_available(), avx2::convert),
        ];
        all.into_iter()
            .filter_map(|(runs, convert)| runs.then_some(Self(Some(convert))))
            .chain([Self(None)])
    }

    #[inline]
    pub(super) fn best() -> Self {
        static BEST: LazyLock<Kernel> =
            LazyLock::new(|| Kernel::available().next().unwrap_or(Kernel(None)));
        *BEST
    }

    /// Converts the start of `padded[..length]`, and gives how many bytes it read and wrote. It
    /// stops at a character that may be an error or needs a numeric reference, and where input or
    /// room runs short of a block.
    #[inline]
    pub(super) fn convert(
        self,
        padded: &[u8],
        length: usize,
        room: &mut [u8],
        in_attribute: bool,
    ) -> (usize, usize) {
        // SAFETY: `available` makes a kernel only once its features have been detected.
        self.0.map_or((0, 0), |convert| unsafe {
            convert(padded, length, room, Context::new(in_attribute))
        })
    }
}

/// What a block was like, with two bits for each unit.
struct Marks {
    /// A bit for each byte of UTF-8 past a unit's first.
    longer: u64,
    /// The low bit of each unit that the block cannot write. Past the first, the output is void.
    special: u64,
}

#[inline(always)]
fn convert_blocks<const BLOCK: usize>(
    padded: &[u8],
    length: usize,
    room: &mut [u8],
    convert_block: impl Fn(&[u8; BLOCK], &mut [u8; LINE_ROOM]) -> Marks,
) -> (usize, usize) {
    let (mut read, mut written) = (0, 0);
    // After a special character the rest of its block is converted again, but keeps the old marks,
    // so that nothing has to wait for the new ones.
    let (mut longer, mut special, mut marked_to) = (0, 0, 0);
    while read < length
        && let Some(block) = padded[read..].first_chunk()
        && let Some(out) = room[written..].first_chunk_mut()
    {
        let marks = convert_block(block, out);
        if special == 0 || read >= marked_to {
            (longer, special) = (marks.longer, marks.special);
            marked_to = length.min(read + BLOCK);
            if special == 0 && marked_to == read + BLOCK {
                read += BLOCK;
                written += BLOCK / 2 + longer.count_ones() as usize;
                continue;
            }
        }
        let taken = (special.trailing_zeros() as usize).min(marked_to - read);
        written += taken / 2 + (longer & ((1 << taken) - 1)).count_ones() as usize;
        read += taken;
        let Some((used, made)) = one_special(&padded[read..length], &mut room[written..]) else {
            break;
        };
        (read, written) = (read + used, written + made);
        [longer, special] = [longer >> taken >> used, special >> taken >> used];
    }
    (read, written)
}

/// Writes a character of the kinds that running text has, and gives the bytes read and written.
#[inline]
fn one_special(text: &[u8], out: &mut [u8]) -> Option<(usize, usize)> {
    let unit_at = |index: usize| Some(u16::from_le_bytes(*text.get(index..)?.first_chunk()?));
    let unit = unit_at(0)?;
    if let Some((entity, size @ 1..)) = ENTITIES.get(usize::from(unit)) {
        *out.first_chunk_mut()? = *entity;
        return Some((2, usize::from(*size)));
    }
    let (0xD800..0xDC00, next @ 0xDC00..0xE000) = (unit, unit_at(2)?) else { return None };
    let code = 0x1_0000 + (u32::from(unit & 0x3FF) << 10 | u32::from(next & 0x3FF));
    let bytes =
        [0xF0 | code >> 18, 0x80 | code >> 12 & 0x3F, 0x80 | code >> 6 & 0x3F, 0x80 | code & 0x3F];
    *out.first_chunk_mut()? = bytes.map(|byte| byte as u8);
    Some((4, 4))
}
