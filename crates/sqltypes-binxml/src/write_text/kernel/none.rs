//! For processors that have no kernel: nothing is taken, and all is left to the safe twin.

use crate::write_text::text_buffer::WINDOW;

#[inline]
pub(super) fn narrow_ascii(_: &[u8; 32], _: &mut [u8; WINDOW]) -> usize {
    0
}

#[derive(Clone, Copy)]
pub(super) struct Kernel;

impl Kernel {
    #[cfg(test)]
    pub(super) fn available() -> impl Iterator<Item = Self> {
        [Self].into_iter()
    }

    pub(super) fn best() -> Self {
        Self
    }

    #[inline]
    pub(super) fn convert(self, _: &[u8], _: usize, _: &mut [u8], _: bool) -> (usize, usize) {
        (0, 0)
    }
}
