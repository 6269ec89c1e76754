//! A column's texts in UTF-16, which are gathered first and then decoded together. Most texts are short
//! and ASCII, and a loop over each would spend its time in starting and stopping.

use sqltypes::Error;
use sqltypes_core::text::TextRoom;

use super::cells::Cells;

/// This character stands for any that is not ASCII. A real one only takes the slower way.
const STAND_IN: u8 = 0x7F;

#[derive(Default)]
pub struct Utf16Texts {
    bytes: Vec<u8>,
    /// Each text's row, and how many units there are up to its end.
    ends: Vec<(usize, usize)>,
}

impl Utf16Texts {
    #[inline]
    pub fn add(&mut self, row: usize, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
        if bytes.len() % 2 == 1 {
            // Half a unit becomes half a pair, which fails in the same way.
            self.bytes.push(0xD8);
        }
        self.ends.push((row, self.bytes.len() / 2));
    }

    /// Gives each of those rows its text in the cells, or passes its error on. It is then empty again.
    pub fn decode_into(&mut self, cells: &mut Cells, mut on_error: impl FnMut(usize, Error)) {
        let units = self.bytes.as_chunks::<2>().0;
        let narrowed =
            units.iter().map(|unit| u16::from_le_bytes(*unit).min(STAND_IN.into()) as u8);
        let narrowed = String::from_utf8(narrowed.collect()).expect("every byte is ASCII");
        let mut room = TextRoom::default();
        let (mut start, mut ends) = (0, &self.ends[..]);
        loop {
            let ascii_length = memchr::memchr(STAND_IN, &narrowed.as_bytes()[start..]);
            let ascii_end = ascii_length.map_or(narrowed.len(), |length| start + length);
            let (ascii, rest) =
                ends.split_at(ends.iter().take_while(|(_, end)| *end <= ascii_end).count());
            if let Some(&(_, end)) = ascii.last() {
                cells.set_texts(
                    &narrowed[start..end],
                    ascii.iter().map(|(row, end)| (*row, end - start)),
                );
                start = end;
            }
            let Some((&(row, end), rest)) = rest.split_first() else { break };
            match room.utf16(units[start..end].as_flattened()) {
                Ok(text) => cells.set_texts(text, [(row, text.len())]),
                Err(error) => on_error(row, error),
            }
            (start, ends) = (end, rest);
        }
        self.bytes.clear();
        self.ends.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_text_is_what_the_standard_library_decodes() {
        let mut random = fastrand::Rng::with_seed(1);
        let units = [0x61, 0x62, 0x20, 0, 0x7F, 0xE9, 0x161, 0x8061, 0xD83D, 0xDE00];
        for _ in 0..500 {
            let kinds = random.usize(1..=units.len());
            let mut text =
                || (0..random.usize(..4)).map(|_| units[random.usize(..kinds)]).collect();
            let texts: Vec<Vec<u16>> = (0..8).map(|_| text()).collect();
            let (mut gathered, mut cells) = (Utf16Texts::default(), Cells::default());
            for (row, text) in texts.iter().enumerate() {
                cells.push_null();
                gathered
                    .add(row, &text.iter().flat_map(|unit| unit.to_le_bytes()).collect::<Vec<_>>());
            }
            cells.push_null();
            gathered.add(8, b"a");
            let mut bad_rows = Vec::new();
            gathered.decode_into(&mut cells, |row, _| bad_rows.push(row));
            for (row, text) in texts.iter().enumerate() {
                let found = (!bad_rows.contains(&row)).then(|| cells.text(row));
                assert_eq!(found, String::from_utf16(text).ok().as_deref());
                assert_eq!(cells.is_null(row), found.is_none());
            }
            assert_eq!(bad_rows.last(), Some(&8));
        }
    }
}
