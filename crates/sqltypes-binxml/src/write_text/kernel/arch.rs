//! For processors that have no kernel: all text is left to the portable loop.

use super::Convert;
use crate::write_text::text_buffer::WINDOW;

pub(super) fn kernels() -> impl Iterator<Item = Convert> {
    std::iter::empty()
}

#[inline]
pub(crate) fn narrow_ascii(_: &[u8; 32], _: &mut [u8; WINDOW]) -> usize {
    0
}
