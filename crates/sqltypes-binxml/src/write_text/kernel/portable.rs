//! UTF-16 to UTF-8 in plain code, for processors that have no kernel.
//!
//! Text in several scripts would keep a branch on each character's length guessing wrong. So the length and
//! all bytes but the last come from a table, and the only branch is for what needs escaping.

/// What UTF-8 makes of a block of 64 units, which differ only in the low bits of their last byte.
#[derive(Clone, Copy)]
struct Block {
    /// The bytes of the block's first unit.
    bytes: [u8; 3],
    /// How many of those there are. It is 0 for a block that is left to the caller.
    length: u8,
}

static BLOCKS: [Block; 1024] = {
    let mut blocks = [Block { bytes: [0; 3], length: 0 }; 1024];
    let mut number = 0;
    // The last block has two units that XML forbids, and surrogates are no characters.
    while number < blocks.len() - 1 {
        if let Some(first) = char::from_u32(number as u32 * 64) {
            let mut bytes = [0; 3];
            let length = first.encode_utf8(&mut bytes).len() as u8;
            blocks[number] = Block { bytes, length };
        }
        number += 1;
    }
    blocks
};

/// For each unit of the first block, whether it must be escaped or refused. One more entry stands for all
/// later units.
const fn stops(plain_controls: &[u8], escaped: &[u8]) -> [bool; 65] {
    let mut stops = [false; 65];
    let mut index = 0;
    while index < b' ' as usize {
        stops[index] = true;
        index += 1;
    }
    index = 0;
    while index < plain_controls.len() {
        stops[plain_controls[index] as usize] = false;
        index += 1;
    }
    index = 0;
    while index < escaped.len() {
        stops[escaped[index] as usize] = true;
        index += 1;
    }
    stops
}

static STOPS_IN_CONTENT: [bool; 65] = stops(b"\n\t", b"&<>");
static STOPS_IN_ATTRIBUTE: [bool; 65] = stops(b"", b"&<>\"");

/// Converts up to the first unit that needs care, or as far as there is room. Gives the bytes read and
/// written.
pub(super) fn convert(text: &[u8], room: &mut [u8], in_attribute: bool) -> (usize, usize) {
    let stops = if in_attribute { &STOPS_IN_ATTRIBUTE } else { &STOPS_IN_CONTENT };
    let mut read = 0;
    let mut written = 0;
    for pair in text.chunks_exact(2) {
        let unit = u16::from_le_bytes([pair[0], pair[1]]);
        let Block { bytes: [first, second, third], length } = BLOCKS[usize::from(unit / 64)];
        let Some(window) = room.get_mut(written..written + 4) else { break };
        if length == 0 || stops[usize::from(unit.min(64))] {
            break;
        }
        let low_bits = u32::from(unit % 64) << (8 * (length - 1));
        let encoded = u32::from_le_bytes([first, second, third, 0]) | low_bits;
        window.copy_from_slice(&encoded.to_le_bytes());
        read += 2;
        written += usize::from(length);
    }
    (read, written)
}
