//! Opening what the arguments name.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use sqltypes_table::{Input, Output, OutputFile};

use crate::failure::{Failure, Result};

/// Whether the path stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn input(path: Option<&Path>) -> Input {
    path.filter(|path| !is_dash(path)).map_or_else(Input::standard, Input::from)
}

/// Opens a file or standard input, and gives its name for messages.
pub(crate) fn open(path: &Path) -> Result<(Box<dyn Read + Send>, String)> {
    if is_dash(path) {
        return Ok((Box::new(io::stdin()), "standard input".into()));
    }
    let name = path.display().to_string();
    let file =
        File::open(path).map_err(|error| Failure::from(error).at(format!("cannot read {name}")))?;
    Ok((Box::new(file), name))
}

/// Opens the file at `path`. If there is none, it copies all of `stream` to a temporary file.
pub(crate) fn seekable(path: &Path, mut stream: impl Read) -> Result<File> {
    if !is_dash(path) && path.is_file() {
        return Ok(File::open(path)?);
    }
    let mut copy = || -> io::Result<File> {
        let mut file = tempfile::tempfile()?;
        io::copy(&mut stream, &mut file)?;
        file.rewind()?;
        Ok(file)
    };
    copy().map_err(|error| Failure::from(error).at("cannot copy it to a temporary file"))
}

/// Opens a file or standard output for writing. It refuses to overwrite the input, which is `read`.
pub(crate) fn create(path: Option<&Path>, read: Option<&Input>) -> Result<OutputFile<'static>> {
    OutputFile::create(path.map_or_else(Output::standard, Output::from), read)
        .map_err(Failure::of_call)
}
