//! The files of a Parquet table, which Spark and Hive spread over a folder.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use sqltypes::{Error, Result};
use sqltypes_core::bail;
use sqltypes_table_batch::files::input::Input;

/// Folders are searched only this deep, since a link may lead back to its own folder.
const MAX_DEPTH: usize = 16;

pub(super) struct Part {
    place: PartLocation,
    /// The columns that only its folders' names have, as in `year=2024`.
    pub(super) keys: Vec<(String, Option<String>)>,
}

enum PartLocation {
    /// The input itself, which may be a temporary file.
    Whole(Arc<File>),
    InFolder(PathBuf),
}

impl Part {
    pub(super) fn open(&self) -> Result<File> {
        match &self.place {
            PartLocation::Whole(file) => file.try_clone(),
            PartLocation::InFolder(path) => File::open(path),
        }
        .map_err(Error::io)
    }

    pub(super) fn placed(&self, error: Error) -> Error {
        match &self.place {
            PartLocation::Whole(_) => error,
            PartLocation::InFolder(path) => error.within(path.display()),
        }
    }
}

/// Lists the input's parts, in the order of their names.
pub(super) fn of(input: &mut Input) -> Result<Vec<Part>> {
    let Some(folder) = input.path().filter(|path| path.is_dir()) else {
        return Ok(vec![Part {
            place: PartLocation::Whole(input.file()?.into()),
            keys: Vec::new(),
        }]);
    };
    if folder.join("_delta_log").exists() {
        bail!(
            Unrepresentable,
            "this is a Delta table, whose parts include deleted rows; export it as plain Parquet"
        );
    }
    let mut parts = Vec::new();
    gather(folder, &[], 0, &mut parts)?;
    if parts.is_empty() {
        bail!(Malformed, "the folder has no Parquet file");
    }
    Ok(parts)
}

fn gather(
    folder: &Path,
    keys: &[(String, Option<String>)],
    depth: usize,
    parts: &mut Vec<Part>,
) -> Result<()> {
    if depth > MAX_DEPTH {
        bail!(Limit, "the folders nest past the limit of {MAX_DEPTH}");
    }
    let mut paths: Vec<_> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|it| Ok(it?.path())).collect())
        .map_err(Error::io)?;
    paths.sort();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let key = name.split_once('=').map(|(key, value)| {
            (decoded(key), (value != "__HIVE_DEFAULT_PARTITION__").then(|| decoded(value)))
        });
        // Spark leaves files such as `_SUCCESS` beside the parts.
        let is_hidden = name.starts_with('.') || name.starts_with('_') && key.is_none();
        if is_hidden {
            continue;
        }
        if path.is_dir() {
            gather(&path, &[keys, key.as_slice()].concat(), depth + 1, parts)?;
        } else if path.metadata().map_err(Error::io)?.len() > 0 {
            check_is_parquet(&path)?;
            parts.push(Part { place: PartLocation::InFolder(path), keys: keys.into() });
        }
    }
    Ok(())
}

fn check_is_parquet(path: &Path) -> Result<()> {
    if Input::from(path).peek(4)? != b"PAR1" {
        bail!(
            Malformed,
            "a folder is read as the parts of one Parquet table, and {} is not Parquet; \
             convert each file by itself, or join scripts into one",
            path.display()
        );
    }
    Ok(())
}
