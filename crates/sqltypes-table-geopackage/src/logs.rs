//! The files that SQLite keeps beside a database. It applies them to whatever file has that name.

use std::io;
use std::path::{Path, PathBuf};

use sqltypes::{Error, Result};

/// The log beside a database, if there is one. Links in `database` must have been followed.
pub(crate) fn log_beside(database: &Path) -> Option<PathBuf> {
    let with_suffix = |suffix: &str| {
        let mut path = database.as_os_str().to_owned();
        path.push(suffix);
        PathBuf::from(path)
    };
    // An empty journal has nothing to undo. An empty write-ahead log is one that is still in use.
    let journal =
        Some(with_suffix("-journal")).filter(|it| it.metadata().is_ok_and(|it| it.len() > 0));
    Some(with_suffix("-wal")).filter(|log| log.exists()).or(journal)
}

/// Fails if a new file of this name would be mixed with the log of an old one.
pub(crate) fn check_replaceable(database: &Path) -> Result<()> {
    let Some(log) = log_beside(database) else { return Ok(()) };
    let text = format!(
        "cannot write {}: {} shows that it is open in a program such as QGIS, or was not closed, and \
         would damage a new file. Close it there, remove both files, or choose another name",
        database.display(),
        log.display()
    );
    Err(Error::io(io::Error::new(io::ErrorKind::ResourceBusy, text)))
}
