//! Where results go. A file appears whole or not at all.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use same_file::Handle;
use sqltypes::{Error, Result};
use sqltypes_core::bail;
use tempfile::TempPath;

use crate::input::Input;

/// The files that an interrupt must remove.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of all outputs, and calls `exit` before any can be made or renamed.
pub fn remove_unfinished_files(exit: impl FnOnce()) {
    let unfinished = unfinished();
    unfinished.iter().for_each(|path| drop(fs::remove_file(path)));
    exit();
}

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
}

impl<P: AsRef<Path>> From<P> for Output<'_> {
    fn from(path: P) -> Self {
        Self(if is_dash(path.as_ref()) {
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

/// An output that is being written.
pub struct OutputFile<'a> {
    writer: BufWriter<Box<dyn Write + Send + 'a>>,
    name: String,
    staged: Option<Staged>,
}

/// A file under a temporary name, which is removed unless it is renamed.
struct Staged {
    file: File,
    temporary: TempPath,
    target: PathBuf,
}

/// `-` stands for a standard stream.
pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

impl<'a> OutputFile<'a> {
    /// Fails if it would change `input`.
    pub fn create(output: Output<'a>, input: Option<&Input>) -> Result<Self> {
        if input.is_some_and(|input| is_same_file(input, &output.0)) {
            bail!(InvalidArgument, "the output would overwrite the input; give it another name");
        }
        let (sink, name, staged): (Box<dyn Write + Send>, _, _) = match output.0 {
            Target::Standard => (Box::new(io::stdout()), "standard output".into(), None),
            Target::Stream(sink) => (sink, "the output".into(), None),
            Target::Path(path) => {
                let name = path.display().to_string();
                let opened = match fs::metadata(&path).is_ok_and(|existing| !existing.is_file()) {
                    // A device or a pipe cannot be replaced.
                    true => File::create(&path).map(|file| (file, None)),
                    false => {
                        Staged::beside(&path).and_then(|it| Ok((it.file.try_clone()?, Some(it))))
                    }
                };
                let (file, staged) = opened.map_err(|error| Error::io(named(&name, &error)))?;
                (Box::new(file), name, staged)
            }
        };
        Ok(Self { writer: BufWriter::with_capacity(64 * 1024, sink), name, staged })
    }

    /// Whether the two would end up in the same place.
    pub(crate) fn collides_with(&self, other: &OutputFile<'_>) -> bool {
        match (&self.staged, &other.staged) {
            (Some(one), Some(other)) => one.target == other.target,
            _ => self.name == "standard output" && self.name == other.name,
        }
    }

    /// Gets all bytes onto the disk, so that only the renaming is left to fail.
    pub(crate) fn sync(&mut self) -> Result<()> {
        self.flush().map_err(Error::io)?;
        let synced = self.staged.as_ref().map_or(Ok(()), |staged| staged.file.sync_all());
        synced.map_err(|error| Error::io(named(&self.name, &error)))
    }

    /// Gives the file its name.
    pub fn finish(mut self) -> Result<()> {
        self.sync()?;
        let Some(Staged { temporary, target, .. }) = self.staged.take() else { return Ok(()) };
        let mut unfinished = unfinished();
        unfinished.retain(|path| **path != *temporary);
        temporary.persist(target).map_err(|failed| Error::io(named(&self.name, &failed.error)))
    }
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
        let mut unfinished = unfinished();
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".sqltypes-")
            .suffix(".part")
            .make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?
            .into_parts();
        unfinished.push(temporary.to_path_buf());
        if let Ok(existing) = fs::metadata(&target) {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self { file, temporary, target })
    }
}

/// Windows will not replace a file that is open in Excel. Better to hear that before the work.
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

fn is_same_file(input: &Input, output: &Target<'_>) -> bool {
    // Opening a named pipe to look at it would wait for its other end.
    let regular = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let input =
        if input.is_standard_input { Handle::stdin().ok() } else { input.path().and_then(regular) };
    let input = input.filter(|handle| handle.as_file().metadata().is_ok_and(|it| it.is_file()));
    input.is_some()
        && match output {
            Target::Path(path) => input == regular(path),
            Target::Standard => input == Handle::stdout().ok(),
            Target::Stream(_) => false,
        }
}
