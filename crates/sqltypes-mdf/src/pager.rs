//! Where pages come from.

use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

use sqltypes_core::{Error, Result, bail, error};

use crate::page::{PAGE_SIZE, Page, PageId};

/// A file that can be read at any place.
pub trait ReadSeek: Read + Seek + Send {}

impl<T: Read + Seek + Send> ReadSeek for T {}

/// Fills a buffer from a place in a file.
///
/// # Errors
///
/// `Truncated` if the file ends first, and `Io`.
pub fn read_at(file: &mut dyn ReadSeek, offset: u64, buffer: &mut [u8]) -> Result<()> {
    file.seek(SeekFrom::Start(offset)).map_err(Error::io)?;
    file.read_exact(buffer).map_err(|cause| match cause.kind() {
        io::ErrorKind::UnexpectedEof => error!(Truncated, "the file is cut short"),
        _ => Error::io(cause),
    })
}

/// Anything that has a database's pages.
pub trait PageSource: Send {
    /// Fills the buffer with a page's bytes, as they are stored.
    ///
    /// # Errors
    ///
    /// Why the page cannot be had.
    fn read(&mut self, id: PageId, buffer: &mut [u8; PAGE_SIZE]) -> Result<()>;
}

/// A source that all the tables of a database share. It gives only checked pages.
#[derive(Clone)]
pub(crate) struct Pager {
    source: Arc<Mutex<Box<dyn PageSource>>>,
}

pub(crate) type PageBuffer = Box<[u8; PAGE_SIZE]>;

pub(crate) fn new_buffer() -> PageBuffer {
    Box::new([0; PAGE_SIZE])
}

impl Pager {
    pub(crate) fn new(source: Box<dyn PageSource>) -> Self {
        Self { source: Arc::new(Mutex::new(source)) }
    }

    pub(crate) fn read_unchecked(&self, id: PageId, buffer: &mut [u8; PAGE_SIZE]) -> Result<()> {
        let Ok(mut source) = self.source.lock() else { bail!(Io, "an earlier read has failed") };
        source.read(id, buffer)
    }

    pub(crate) fn read<'b>(&self, id: PageId, buffer: &'b mut [u8; PAGE_SIZE]) -> Result<Page<'b>> {
        self.read_unchecked(id, buffer)?;
        Page::checked(buffer, id)
    }
}
