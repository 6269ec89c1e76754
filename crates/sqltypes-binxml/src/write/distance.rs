//! The byte distances in typed xml's extensions.
//!
//! Before an element with simple content the server puts `01`, a type, and the distance from there
//! to the five-byte extension before the value. Names are defined in between, so the distance of
//! one writer is wrong for another. It is measured again once that value arrives.

use std::ops::Range;

use sqltypes_core::{Result, bail};

#[derive(Default)]
pub(super) struct Distance {
    /// Where the extension that awaits its distance ends.
    from: Option<usize>,
    in_element: bool,
    /// The last five-byte extension that has come after that one.
    target: Option<Range<usize>>,
}

impl Distance {
    /// Whether bytes must stay in the buffer to be patched.
    pub(super) fn is_open(&self) -> bool {
        self.from.is_some()
    }

    /// Notes an extension that was written at `token`.
    pub(super) fn extension(&mut self, data: &[u8], token: Range<usize>) -> Result<()> {
        match (data.first(), data.len()) {
            (Some(1), 9) => {
                self.require_closed()?;
                *self = Self { from: Some(token.end), in_element: false, target: None };
            }
            (Some(0), 5) if self.in_element => self.target = Some(token),
            _ => {}
        }
        Ok(())
    }

    pub(super) fn start_element(&mut self) -> Result<()> {
        if self.in_element {
            self.require_closed()?;
        }
        self.in_element = self.is_open();
        Ok(())
    }

    /// Notes that the element's content starts at the end of `bytes`.
    pub(super) fn content(&mut self, bytes: &mut [u8]) -> Result<()> {
        let target = self.target.as_ref().filter(|target| target.end == bytes.len());
        let measured =
            self.from.zip(target).map(|(from, target)| (from, u32::try_from(target.start - from)));
        if let Some((from, Ok(distance))) = measured {
            bytes[from - 4..from].copy_from_slice(&distance.to_le_bytes());
            *self = Self::default();
        }
        self.require_closed()
    }

    pub(super) fn require_closed(&self) -> Result<()> {
        if self.is_open() {
            bail!(
                InvalidArgument,
                "a typed xml extension holds the distance to its element's value, but no value \
                 with a type extension follows; leave the extension out"
            );
        }
        Ok(())
    }
}
