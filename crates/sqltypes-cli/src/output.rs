//! Where results go. A file appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError, mpsc};

use same_file::Handle;
use tempfile::TempPath;

use crate::failure::{Failure, Result};

const STANDARD_OUTPUT: &str = "standard output";

/// The files that an interrupt must remove.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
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
pub(crate) fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

impl Output {
    /// Standard output, or the file at `path`, which must not be `input`.
    pub(crate) fn create(path: Option<&Path>, input: Option<&Path>) -> Result<Self> {
        let path = path.filter(|path| !is_dash(path));
        if input.is_some_and(|input| is_same_file(input, path)) {
            return Err(Failure::usage(
                "the output would overwrite the input; give it another name",
            ));
        }
        let Some(path) = path else {
            return Ok(Self::to(io::stdout(), STANDARD_OUTPUT.into(), None));
        };
        let name = path.display().to_string();
        let opened = if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
            // A device or a pipe cannot be replaced.
            File::create(path).map(|file| (file, None))
        } else {
            Staged::beside(path).and_then(|staged| Ok((staged.file.try_clone()?, Some(staged))))
        };
        let (file, staged) =
            opened.map_err(|error| Failure::from(error).at(format!("cannot write {name}")))?;
        Ok(Self::to(file, name, staged))
    }

    fn to(sink: impl Write + Send + 'static, name: String, staged: Option<Staged>) -> Self {
        Self { writer: BufWriter::with_capacity(64 * 1024, Box::new(sink)), name, staged }
    }

    /// An output whose bytes arrive at the receiver.
    pub(crate) fn in_memory() -> (Self, mpsc::Receiver<Vec<u8>>) {
        struct Channel(mpsc::Sender<Vec<u8>>);

        impl Write for Channel {
            fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
                self.0.send(bytes.into()).map(|()| bytes.len()).map_err(io::Error::other)
            }

            fn flush(&mut self) -> io::Result<()> {
                Ok(())
            }
        }

        let (sender, receiver) = mpsc::channel();
        (Self::to(Channel(sender), "memory".into(), None), receiver)
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.name == STANDARD_OUTPUT && io::stdout().is_terminal()
    }

    /// Whether the two would end up in the same place.
    pub(crate) fn collides_with(&self, other: &Self) -> bool {
        match (&self.staged, &other.staged) {
            (Some(one), Some(other)) => one.target == other.target,
            _ => self.name == STANDARD_OUTPUT && other.name == STANDARD_OUTPUT,
        }
    }

    /// Gets all bytes onto the disk, so that only the renaming is left to fail.
    pub(crate) fn sync(&mut self) -> Result<()> {
        self.flush()?;
        let synced = self.staged.as_ref().map_or(Ok(()), |staged| staged.file.sync_all());
        Ok(synced.map_err(|error| self.named(&error))?)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.sync()?;
        let Some(Staged { temporary, target, .. }) = self.staged.take() else { return Ok(()) };
        let _no_interrupt_meanwhile = unfinished();
        Ok(temporary.persist(target).map_err(|failed| self.named(&failed.error))?)
    }

    fn named(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.named(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.named(&error))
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
        remove_unfinished_on_interrupt();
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

fn remove_unfinished_on_interrupt() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // Without the handler, an interrupt only leaves the temporary file behind, as a kill does.
        let _ = ctrlc::try_set_handler(|| {
            let unfinished = unfinished();
            unfinished.iter().for_each(|path| drop(fs::remove_file(path)));
            std::process::exit(130);
        });
    });
}

/// Whether writing to `output`, or else to standard output, would change `input`.
fn is_same_file(input: &Path, output: Option<&Path>) -> bool {
    // Opening a named pipe to look at it would wait for its other end.
    let regular = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let input = if is_dash(input) { Handle::stdin().ok() } else { regular(input) };
    let input = input.filter(|handle| handle.as_file().metadata().is_ok_and(|it| it.is_file()));
    input.is_some() && input == output.map_or_else(|| Handle::stdout().ok(), regular)
}
