//! Where a table comes from.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use sqltypes::{Error, Result};
use tempfile::TempPath;

pub(crate) type Stream = Box<dyn Read + Send>;

/// A file, a folder of Parquet parts, or a stream. Its form is told from its content.
pub struct Input {
    /// For messages.
    pub(crate) name: String,
    place: Place,
    pub(crate) is_standard_input: bool,
}

enum Place {
    Path(PathBuf),
    /// A stream that had to be read more than once.
    Copy(TempPath),
    Stream(Stream),
}

impl Input {
    /// A stream, and its name for messages. A form that must be read twice, or from its end, is
    /// first copied to a temporary file.
    pub fn stream(source: impl Read + Send + 'static, name: &str) -> Self {
        Self { name: name.into(), place: Place::Stream(Box::new(source)), is_standard_input: false }
    }

    /// Standard input.
    pub fn standard() -> Self {
        Self { is_standard_input: true, ..Self::stream(io::stdin(), "standard input") }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.place {
            Place::Path(path) => Some(path),
            Place::Copy(path) => Some(path),
            Place::Stream(_) => None,
        }
    }

    /// Its bytes from the start. A stream has them only once.
    pub(crate) fn read(&mut self) -> Result<Stream> {
        match &mut self.place {
            Place::Stream(stream) => Ok(std::mem::replace(stream, Box::new(io::empty()))),
            _ => Ok(Box::new(self.file()?)),
        }
    }

    /// Up to `count` first bytes, which stay unread.
    pub(crate) fn peek(&mut self, count: usize) -> Result<Vec<u8>> {
        let (mut stream, mut start) = (self.read()?, Vec::new());
        stream.by_ref().take(count as u64).read_to_end(&mut start).map_err(failed_read)?;
        // A named pipe, too, can be read only once.
        if !self.path().is_some_and(Path::is_file) {
            self.place = Place::Stream(Box::new(io::Cursor::new(start.clone()).chain(stream)));
        }
        Ok(start)
    }

    /// It as a file, which a stream becomes.
    pub(crate) fn file(&mut self) -> Result<File> {
        let Place::Stream(stream) = &mut self.place else {
            return File::open(self.path().unwrap_or(Path::new(""))).map_err(Error::io);
        };
        let (mut file, path) = tempfile::NamedTempFile::new().map_err(Error::io)?.into_parts();
        io::copy(stream, &mut file).and_then(|_| file.rewind()).map_err(failed_read)?;
        self.place = Place::Copy(path);
        Ok(file)
    }

    pub(crate) fn size(&self) -> Option<u64> {
        Some(self.path()?.metadata().ok()?.len())
    }
}

/// A reader of ours may have put an error of ours inside.
pub(crate) fn failed_read(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::io)
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        let path = path.as_ref();
        Self {
            name: path.display().to_string(),
            place: Place::Path(path.into()),
            is_standard_input: false,
        }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}
