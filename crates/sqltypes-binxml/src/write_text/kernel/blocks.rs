//! What the kernels share: the loop over blocks, and two tables.

use super::Room;
use crate::write_text::text_buffer::LINE_ROOM;

/// For four units whose UTF-8 is spread over four bytes each, the shuffle that closes the gaps.
/// The index has two bits a unit: past 7F, and past 7FF.
pub(super) static CLOSE_GAPS: [[u8; 16]; 256] = {
    let mut table = [[0x80; 16]; 256];
    let mut index = 0;
    while index < 256 {
        let mut unit = 0;
        let mut length = 0;
        while unit < 4 {
            let mut byte = 2 - ((index >> (2 * unit)) as u8 & 3).count_ones() as usize;
            while byte < 3 {
                table[index][length] = (4 * unit + byte) as u8;
                byte += 1;
                length += 1;
            }
            unit += 1;
        }
        index += 1;
    }
    table
};

/// The entity and its length, for the ASCII characters that have one where they are special.
static ENTITIES: [([u8; 7], u8); 64] = {
    let mut table = [([0; 7], 0); 64];
    table[b'&' as usize] = (*b"&amp;  ", 5);
    table[b'<' as usize] = (*b"&lt;   ", 4);
    table[b'>' as usize] = (*b"&gt;   ", 4);
    table[b'"' as usize] = (*b"&quot; ", 6);
    table
};

/// What a block was like, with two bits for each unit.
pub(super) struct Marks {
    /// A bit for each byte of UTF-8 past a unit's first.
    pub(super) longer: u64,
    /// The low bit is set for each unit that the block cannot write. The output is valid only up to
    /// the first of them.
    pub(super) special: u64,
}

#[inline(always)]
pub(super) fn convert_blocks<const BLOCK: usize>(
    padded: &[u8],
    length: usize,
    room: &mut [Room],
    convert_block: impl Fn(&[u8; BLOCK], &mut [Room; LINE_ROOM]) -> Marks,
) -> (usize, usize) {
    let mut read = 0;
    let mut written = 0;
    // After a special character the rest of its block is converted again, but keeps the old marks,
    // so that nothing has to wait for the new ones.
    let mut longer = 0;
    let mut special = 0;
    let mut marked_to = 0;
    while read < length {
        let Some(block) = padded[read..].first_chunk() else { break };
        let Some(out) = room[written..].first_chunk_mut() else { break };
        let marks = convert_block(block, out);
        if special == 0 || read >= marked_to {
            longer = marks.longer;
            special = marks.special;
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
        read += used;
        written += made;
        [longer, special] = [longer >> taken >> used, special >> taken >> used];
    }
    (read, written)
}

/// Writes a character of the kinds that running text has, and gives the bytes read and written.
#[inline]
fn one_special(text: &[u8], out: &mut [Room]) -> Option<(usize, usize)> {
    let unit_at = |index: usize| Some(u16::from_le_bytes(*text.get(index..)?.first_chunk()?));
    let unit = unit_at(0)?;
    if let Some((entity, size @ 1..)) = ENTITIES.get(usize::from(unit)) {
        *out.first_chunk_mut()? = entity.map(Room::new);
        return Some((2, usize::from(*size)));
    }
    let (0xD800..0xDC00, next @ 0xDC00..0xE000) = (unit, unit_at(2)?) else { return None };
    let code = 0x1_0000 + (u32::from(unit & 0x3FF) << 10 | u32::from(next & 0x3FF));
    let bytes =
        [0xF0 | code >> 18, 0x80 | code >> 12 & 0x3F, 0x80 | code >> 6 & 0x3F, 0x80 | code & 0x3F];
    *out.first_chunk_mut()? = bytes.map(|byte| Room::new(byte as u8));
    Some((4, 4))
}
