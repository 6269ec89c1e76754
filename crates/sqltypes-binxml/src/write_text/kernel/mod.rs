//! UTF-16 to UTF-8, a block at a time, for runs that need no escaping.
//!
//! Each function takes what it can and leaves the rest to `Escape::character`, the safe twin that
//! it is tested against. Processors other than x86-64 use the `portable` loop.
#![allow(unsafe_code, reason = "vector instructions; docs/performance.md has the gain")]

#[cfg_attr(target_arch = "x86_64", path = "x86_64/mod.rs")]
mod arch;
#[cfg(target_arch = "x86_64")]
mod blocks;
mod portable;

use std::mem::MaybeUninit;
use std::sync::LazyLock;

pub(super) use self::arch::narrow_ascii;

/// The characters that differ between content and attributes.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "not every processor has a kernel to read it")]
struct Escaping {
    /// This character is escaped, besides `&`, `<` and `>`.
    special: u8,
    /// These characters are not escaped, although they are below the space.
    plain: [u8; 2],
}

impl Escaping {
    #[inline]
    fn new(in_attribute: bool) -> Self {
        if in_attribute {
            Self { special: b'"', plain: *b"  " }
        } else {
            Self { special: b'&', plain: *b"\n\t" }
        }
    }
}

/// The widest vectors that this processor has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Kernel(Option<Convert>);

/// A byte that a kernel may write, and never reads.
type Room = MaybeUninit<u8>;
/// Gives the bytes read and written. What it has written is whole characters of UTF-8.
type Convert = unsafe fn(&[u8], usize, &mut [Room], Escaping) -> (usize, usize);

impl Kernel {
    /// The loop that uses no vectors.
    pub(super) const PORTABLE: Self = Self(None);

    /// Lists the kernels that can run here, the best first and the portable one last.
    pub(super) fn available() -> impl Iterator<Item = Self> {
        arch::kernels().map(Some).chain([None]).map(Self)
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
        if self.0.is_none() {
            return portable::convert(&padded[..length], room, in_attribute);
        }
        // SAFETY: the layouts are the same, and a kernel stores only bytes that have a value.
        let room = unsafe { &mut *(std::ptr::from_mut(room) as *mut [Room]) };
        self.run(padded, length, room, in_attribute)
    }

    /// Whether `append` does anything. The portable loop is safe code, and so cannot fill a string's spare
    /// room.
    pub(super) fn can_append(self) -> bool {
        self.0.is_some()
    }

    /// Converts like `convert`, but straight into a string, which spares long text a copy. It gives
    /// the bytes read.
    pub(super) fn append(
        self,
        padded: &[u8],
        length: usize,
        out: &mut String,
        in_attribute: bool,
    ) -> usize {
        out.reserve(2 * length.min(1 << 16));
        // SAFETY: the string grows by just what the kernel has written, which is UTF-8.
        unsafe {
            let start = out.len();
            let bytes = out.as_mut_vec();
            let (read, written) =
                self.run(padded, length, bytes.spare_capacity_mut(), in_attribute);
            bytes.set_len(start + written);
            debug_assert!(std::str::from_utf8(&bytes[start..]).is_ok());
            read
        }
    }

    #[inline]
    fn run(
        self,
        padded: &[u8],
        length: usize,
        room: &mut [Room],
        in_attribute: bool,
    ) -> (usize, usize) {
        // SAFETY: `available` makes a kernel only once its features have been detected.
        self.0.map_or((0, 0), |convert| unsafe {
            convert(padded, length, room, Escaping::new(in_attribute))
        })
    }
}
