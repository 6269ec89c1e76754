//! Where results go. A file appears whole or not at all.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use sqltypes::{Error, Result};
use sqltypes_core::bail;

use crate::files::input::Input;
use crate::files::temporary::Temporary;

/// A stream, or the path of a file that appears whole or not at all and is never the input.
pub struct Output<'a>(Target<'a>);

enum Target<'a> {
    Path(PathBuf),
    Stream(Box<dyn Write + Send + 'a>),
    Standard,
}

impl<'a> Output<'a> {
    /// A stream, which needs no buffering of its own.
    pub fn stream(sink: impl Write + Send + 'a) -> Self {
        Self(Target::Stream(Box::new(sink)))
    }

    /// Standard output, which the path `-` means too.
    pub fn standard() -> Self {
        Self(Target::Standard)
    }

    /// Fails if writing it would change something that is read. `role` names that for the message.
    #[doc(hidden)]
    pub fn check_apart_from(&self, read: &Input, role: &str) -> Result<()> {
        if is_same_file(read, &self.0) {
            bail!(InvalidArgument, "the output would overwrite {role}; give it another name");
        }
        match (&self.0, read.path()) {
            (Target::Path(path), Some(folder)) => check_outside(path, folder),
            _ => Ok(()),
        }
    }
}

impl<P: AsRef<Path>> From<P> for Output<'_> {
    fn from(path: P) -> Self {
        Self(if path.as_ref() == Path::new("-") {
            Target::Standard
        } else {
            Target::Path(path.as_ref().into())
        })
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").finish_non_exhaustive()
    }
}

/// An output that is being written. A file gets its name only from [`finish`](Self::finish).
pub struct OutputFile<'a> {
    writer: BufWriter<Box<dyn Write + Send + 'a>>,
    name: String,
    is_standard: bool,
    staged: Option<Staged>,
}

/// A file under a temporary name, which is removed unless it is renamed.
struct Staged {
    file: File,
    temporary: Temporary,
    target: PathBuf,
}

impl<'a> OutputFile<'a> {
    /// Opens an output for a front end's own results.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` if it would change `input`, and `Io` if it cannot be written.
    pub fn create(output: Output<'a>, input: Option<&Input>) -> Result<Self> {
        if let Some(input) = input {
            output.check_apart_from(input, "the input")?;
        }
        let name = match &output.0 {
            Target::Standard => "standard output".into(),
            Target::Stream(_) => "the output".into(),
            Target::Path(path) => path.display().to_string(),
        };
        let is_standard = match &output.0 {
            Target::Path(path) => {
                regular_file(path).is_some_and(|file| Handle::stdout().ok() == Some(file))
            }
            other => matches!(other, Target::Standard),
        };
        let mut staged = None;
        let sink: Box<dyn Write + Send> = match output.0 {
            Target::Stream(sink) => sink,
            Target::Path(path) if !is_standard => {
                let file = open(&path, &mut staged);
                Box::new(file.map_err(|error| Error::io(named(&name, &error)))?)
            }
            _ => Box::new(io::stdout()),
        };
        Ok(Self { writer: BufWriter::with_capacity(64 * 1024, sink), name, is_standard, staged })
    }

    #[doc(hidden)]
    pub fn put(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write_all(bytes.as_ref()).map_err(Error::io)
    }

    /// The file that becomes the output, for a library that must open it by name. A stream has none.
    #[doc(hidden)]
    pub fn staged_path(&self) -> Option<&Path> {
        self.staged.as_ref().map(|staged| staged.temporary.path())
    }

    /// The name that the file gets in the end, with every link followed. A stream has none.
    #[doc(hidden)]
    pub fn final_path(&self) -> Option<&Path> {
        self.staged.as_ref().map(|staged| staged.target.as_path())
    }

    /// Whether the two would end up in the same place.
    #[doc(hidden)]
    pub fn collides_with(&self, other: &OutputFile<'_>) -> bool {
        match (&self.staged, &other.staged) {
            (Some(one), Some(other)) => one.target == other.target,
            _ => self.is_standard && other.is_standard,
        }
    }

    /// Gets all bytes onto the disk, so that only the renaming is left to fail.
    #[doc(hidden)]
    pub fn sync(&mut self) -> Result<()> {
        self.flush().map_err(Error::io)?;
        let synced = self.staged.as_ref().map_or(Ok(()), |staged| staged.file.sync_all());
        synced.map_err(|error| Error::io(named(&self.name, &error)))
    }

    /// Gives the file its name.
    ///
    /// # Errors
    ///
    /// `Io` if it cannot be written or renamed.
    pub fn finish(mut self) -> Result<()> {
        self.sync()?;
        let Some(Staged { temporary, target, .. }) = self.staged.take() else { return Ok(()) };
        temporary.rename(&target).map_err(|error| Error::io(named(&self.name, &error)))
    }
}

impl fmt::Debug for OutputFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OutputFile").field(&self.name).finish()
    }
}

/// A regular file is written under another name first, which is left in `staged`.
fn open(path: &Path, staged: &mut Option<Staged>) -> io::Result<File> {
    let is_device_or_pipe = fs::metadata(path).is_ok_and(|existing| !existing.is_file());
    // Such a path names a file that the shell has opened, perhaps in order to append to it.
    let is_descriptor =
        ["/dev/fd", "/dev/stdout", "/dev/stderr", "/proc"].iter().any(|it| path.starts_with(it));
    if is_device_or_pipe || is_descriptor {
        return File::options().append(true).open(path);
    }
    staged.insert(Staged::beside(path)?).file.try_clone()
}

/// A file that is written into a folder of parts would be one of them the next time.
pub fn check_outside(path: &Path, folder: &Path) -> Result<()> {
    let Some(folder) = fs::canonicalize(folder).ok().filter(|it| it.is_dir()) else {
        return Ok(());
    };
    let path = std::path::absolute(path).map_err(Error::io)?;
    let nearest_that_exists = path.ancestors().find_map(|ancestor| fs::canonicalize(ancestor).ok());
    if nearest_that_exists.is_some_and(|existing| existing.starts_with(folder)) {
        bail!(
            InvalidArgument,
            "the output is inside the input folder, and would be read with it the next time"
        );
    }
    Ok(())
}

fn named(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}

impl Write for OutputFile<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| named(&self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| named(&self.name, &error))
    }
}

impl Staged {
    fn beside(path: &Path) -> io::Result<Self> {
        // Through a link, it is the linked file that gets replaced.
        let target = fs::canonicalize(path).or_else(|_| {
            let path = std::path::absolute(path)?;
            fs::canonicalize(path.parent().unwrap_or(&path))
                .map(|folder| folder.join(path.file_name().unwrap_or_default()))
        })?;
        #[cfg(windows)]
        check_replaceable(&target)?;
        let permissions = fs::metadata(&target).ok().map(|existing| existing.permissions());
        // Renaming over a file needs only the folder's permission, so the system would not refuse.
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        let (file, temporary) = Temporary::create_in(target.parent().unwrap_or(&target))?;
        if let Some(permissions) = permissions {
            file.set_permissions(permissions)?;
        }
        Ok(Self { file, temporary, target })
    }
}

/// Windows will not replace a file that is open in Excel. This reports that before the work, and
/// not after it.
#[cfg(windows)]
fn check_replaceable(path: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE_AND_APPEND: u32 = 0x1_0004;
    const SHARING_VIOLATION: i32 = 32;
    match File::options().access_mode(DELETE_AND_APPEND).open(path) {
        Err(error) if error.raw_os_error() == Some(SHARING_VIOLATION) => Err(io::Error::new(
            io::ErrorKind::ResourceBusy,
            "it is open in another program, such as Excel; close it there, or choose another name",
        )),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

/// Only a regular file is opened, since opening a named pipe would wait for its other end.
fn regular_file(path: &Path) -> Option<Handle> {
    if path.is_file() { Handle::from_path(path).ok() } else { None }
}

fn is_same_file(input: &Input, output: &Target<'_>) -> bool {
    let read = if input.is_standard_input {
        Handle::stdin().ok()
    } else {
        input.path().and_then(regular_file)
    };
    let is_regular = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
    let Some(read) = read.filter(is_regular) else { return false };
    let written = match output {
        Target::Path(path) => regular_file(path),
        Target::Standard => Handle::stdout().ok(),
        Target::Stream(_) => None,
    };
    written == Some(read)
}
