//! Temporary files that have names, and so must be removed if a signal ends the process.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of all conversions under way, and calls `exit` before another can be
/// made or renamed. It is for a signal's handler.
pub fn remove_temporary_files(exit: impl FnOnce()) {
    let paths = paths();
    for path in paths.iter() {
        let _ = fs::remove_file(path);
    }
    exit();
}

/// A file that is removed when this is dropped, unless it has been renamed.
pub struct Temporary(Option<TempPath>);

impl Temporary {
    pub fn create_in(folder: &Path) -> io::Result<(File, Self)> {
        let mut paths = paths();
        let mut builder = tempfile::Builder::new();
        builder.prefix(".sqltypes-").suffix(".part");
        let (file, path) = builder.make_in(folder, |path| File::create_new(path))?.into_parts();
        paths.push(path.to_path_buf());
        Ok((file, Self(Some(path))))
    }

    pub fn path(&self) -> &Path {
        self.0.as_ref().expect("only renaming and dropping take the path")
    }

    pub fn rename(mut self, target: &Path) -> io::Result<()> {
        let Some(path) = self.0.take() else { return Ok(()) };
        let mut paths = paths();
        paths.retain(|listed| **listed != *path);
        path.persist(target).map_err(|failed| failed.error)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if let Some(path) = self.0.take() {
            paths().retain(|listed| **listed != *path);
        }
    }
}
