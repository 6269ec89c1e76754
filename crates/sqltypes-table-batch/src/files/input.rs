//! Where a table comes from.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use sqltypes::{Error, Result};
use sqltypes_core::text::failed_read;

pub type Stream = Box<dyn Read + Send>;

/// A file, a folder of Parquet parts, or a stream. Its form is told from its content.
pub struct Input {
    /// The name that messages give it.
    pub(crate) name: String,
    place: Place,
    pub(crate) is_standard_input: bool,
}

enum Place {
    Path(PathBuf),
    /// A temporary file, such as a stream's copy for a second reading. It has no name, so nothing can leave it behind.
    Copy(File),
    Stream(Stream),
}

impl Input {
    /// A stream, and its name for messages. A form that must be read twice, or from its end, is
    /// first copied to a temporary file.
    pub fn stream(source: impl Read + Send + 'static, name: &str) -> Self {
        Self { name: name.into(), place: Place::Stream(Box::new(source)), is_standard_input: false }
    }

    /// A temporary file that has no name. Unlike a stream, it is never copied.
    #[doc(hidden)]
    pub fn temporary_file(file: File, name: &str) -> Self {
        Self { name: name.into(), place: Place::Copy(file), is_standard_input: false }
    }

    /// Standard input.
    pub fn standard() -> Self {
        Self { is_standard_input: true, ..Self::stream(io::stdin(), "standard input") }
    }

    #[doc(hidden)]
    pub fn path(&self) -> Option<&Path> {
        match &self.place {
            Place::Path(path) => Some(path),
            Place::Copy(_) | Place::Stream(_) => None,
        }
    }

    /// The input's name in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A second handle on the input for comparing with an output, unless it is a stream that no output
    /// can be.
    #[doc(hidden)]
    pub fn duplicate(&self) -> Option<Self> {
        self.path().map(Self::from).or_else(|| self.is_standard_input.then(Self::standard))
    }

    /// Opens the input at its start. A stream can be opened only once.
    #[doc(hidden)]
    pub fn read(&mut self) -> Result<Stream> {
        match &mut self.place {
            Place::Stream(stream) => Ok(std::mem::replace(stream, Box::new(io::empty()))),
            _ => Ok(Box::new(self.file()?)),
        }
    }

    /// Gives up to `count` of the first bytes, and leaves them to be read again.
    #[doc(hidden)]
    pub fn peek(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut stream = self.read()?;
        let mut start = Vec::new();
        stream.by_ref().take(count as u64).read_to_end(&mut start).map_err(failed_read)?;
        // A named pipe, too, can be read only once.
        if !matches!(self.place, Place::Copy(_)) && !self.path().is_some_and(Path::is_file) {
            self.place = Place::Stream(Box::new(io::Cursor::new(start.clone()).chain(stream)));
        }
        Ok(start)
    }

    /// Opens the input as a file, at its start. A stream is first copied to a temporary one, whose
    /// readers share their position, so only the last that was opened may be used.
    #[doc(hidden)]
    pub fn file(&mut self) -> Result<File> {
        let mut file = match &mut self.place {
            Place::Path(path) => return File::open(path).map_err(Error::io),
            Place::Copy(file) => file.try_clone().map_err(Error::io)?,
            Place::Stream(stream) => {
                let mut file = tempfile::tempfile().map_err(Error::io)?;
                io::copy(stream, &mut file).map_err(failed_read)?;
                self.place = Place::Copy(file.try_clone().map_err(Error::io)?);
                file
            }
        };
        file.rewind().map_err(Error::io)?;
        Ok(file)
    }

    /// Makes sure that it can be read more than once.
    #[doc(hidden)]
    pub fn keep(&mut self) -> Result<()> {
        if let Place::Stream(_) = self.place {
            self.file().map_err(|error| error.within(&self.name))?;
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn size(&self) -> Option<u64> {
        let metadata = match &self.place {
            Place::Path(path) => path.metadata(),
            Place::Copy(file) => file.metadata(),
            Place::Stream(_) => return None,
        };
        Some(metadata.ok()?.len())
    }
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
