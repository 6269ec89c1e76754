//! The two containers of a compressed backup, with the plainest compressor that the format allows.

use super::backup::filemark;
use super::{u16_bytes, with_fields};

/// Every symbol has a code of this many bits, which is its own number.
const CODE_BITS: u32 = 9;

/// Bits in words of 16. A reader is always two words ahead, so their places are kept before they are known.
struct Bits {
    out: Vec<u8>,
    places: [usize; 2],
    pending: u32,
    count: u32,
}

impl Bits {
    fn push(&mut self, bits: u32, count: u32) {
        self.pending = self.pending << count | bits;
        self.count += count;
        if self.count > 16 {
            self.count -= 16;
            let word = (self.pending >> self.count) as u16;
            self.out[self.places[0]..][..2].copy_from_slice(&word.to_le_bytes());
            self.places = [self.places[1], self.out.len()];
            self.out.extend([0, 0]);
        }
    }

    fn push_match(&mut self, distance: usize, length: usize) {
        let distance_bits = distance.ilog2();
        self.push(256 + 16 * distance_bits + (length - 3).min(15) as u32, CODE_BITS);
        match length - 3 {
            ..15 => {}
            extra @ ..270 => self.out.push((extra - 15) as u8),
            long => self.out.extend([&[255], &u16_bytes(long)[..]].concat()),
        }
        self.push(distance as u32 - (1 << distance_bits), distance_bits);
    }
}

/// A block's payload. It looks for matches at a few distances only.
fn compress(plain: &[u8]) -> Vec<u8> {
    let mut bits = Bits {
        out: [vec![0x99; 256], vec![0; 4]].concat(),
        places: [256, 258],
        pending: 0,
        count: 0,
    };
    let mut done = 0;
    while done < plain.len() {
        let length_at = |distance: usize| {
            plain[done..].iter().zip(&plain[done - distance..]).take_while(|(a, b)| a == b).count()
        };
        let distances = [1, 2, 21, 8192].into_iter().filter(|distance| *distance <= done);
        match distances.map(|distance| (length_at(distance), distance)).max() {
            Some((length @ 3.., distance)) => {
                bits.push_match(distance, length);
                done += length;
            }
            _ => {
                bits.push(plain[done].into(), CODE_BITS);
                done += 1;
            }
        }
    }
    bits.push(0, 16);
    bits.out
}

/// A compressed backup of version 1 or 2, as it is written.
pub struct Container {
    /// The file so far.
    pub bytes: Vec<u8>,
    version: u8,
}

impl Container {
    /// Starts with the file's header.
    pub fn new(version: u8) -> Self {
        let (size, flags) = if version == 1 { (0x10, 1) } else { (0x1E0, 3) };
        Self {
            bytes: with_fields(size, &[(0, b"MSSQLBAK"), (8, &[version]), (12, &[flags])]),
            version,
        }
    }

    fn add_header(&mut self, kind: u8, output_size: usize, length: usize) {
        let (size, high_bits) = if self.version == 1 { (4, 0x80) } else { (24, 0x20) };
        let fields = [high_bits | kind, (output_size / 512) as u8];
        self.bytes.extend(with_fields(size, &[(0, &fields), (2, &u16_bytes(length % 65_536))]));
    }

    /// Adds a block of kind 1, which is compressed, or 3, which is stored.
    pub fn add_block(&mut self, kind: u8, output_size: usize, payload: &[u8]) {
        self.add_header(kind, output_size, payload.len());
        let words = payload
            .chunks(4)
            .map(|word| word.iter().rev().fold(0, |all, byte| all << 8 | u32::from(*byte)));
        self.bytes.extend(words.fold(0, |sum: u32, word| sum.rotate_left(1) ^ word).to_le_bytes());
        self.bytes.extend(payload);
    }

    /// Adds padding or a seek index, and then a filemark on a sector's boundary.
    fn add_filemark(&mut self, kind: u8) {
        let body = self.bytes.len() + if self.version == 1 { 4 } else { 24 };
        let end = body.next_multiple_of(512);
        self.add_header(kind, 0, if kind == 4 { end - body } else { 0 });
        self.bytes.resize(end, 0xEE);
        self.bytes.extend(filemark());
    }
}

/// A plain backup in a container. A block that would not shrink is stored.
pub fn compressed(plain: &[u8], version: u8) -> Vec<u8> {
    let mut container = Container::new(version);
    let sectors: Vec<&[u8]> = plain.chunks(512).collect();
    let filemark = filemark();
    for (stretch, number) in sectors.split_inclusive(|sector| *sector == filemark).zip(0..) {
        for block in stretch[..stretch.len() - 1].concat().chunks(65_536) {
            match compress(block) {
                payload if payload.len() < block.len() => {
                    container.add_block(1, block.len(), &payload)
                }
                _ => container.add_block(3, block.len(), block),
            }
        }
        container.add_filemark(if number % 2 == 1 { 0xC } else { 4 });
    }
    container.bytes
}

/// Payloads from which a fuzzer can start, each of which expands to 512 bytes.
pub fn sample_payloads() -> Vec<Vec<u8>> {
    let plain = |period: usize| {
        (0..512).map(|place| (place / 64 * (place % period)) as u8).collect::<Vec<_>>()
    };
    [1, 2, 21].map(|period| compress(&plain(period))).into()
}
