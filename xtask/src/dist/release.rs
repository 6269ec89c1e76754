//! The folder of a release, and the scratch folder in which its parts are tried.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::python::{self, python};
use crate::shell::{Result, Run, command, root, target};

pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");
pub(super) const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];
pub(super) const THIRD_PARTY_LICENCES: &str = "THIRD-PARTY-LICENCES.txt";

/// The README's example of the command, which every part must answer.
pub(super) const VALUE: &str = "0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0";
const ANSWER: &str = "POINT (-122.164644615406 47.7869921906598)";

pub(super) struct Release {
    pub(super) folder: PathBuf,
    /// The scratch folder lies outside the checkout, and is removed at the end.
    pub(super) scratch: PathBuf,
}

impl Release {
    pub(super) fn start() -> Result<Self> {
        let readme = fs::read_to_string(root().join("README.md"))?;
        if !readme.contains(VALUE) || !readme.contains(ANSWER) {
            return Err("the README's example has changed; change it in xtask/src/dist too".into());
        }
        python::set_up()?;
        let folder = target().join("dist");
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(&folder)?;
        let scratch = std::env::temp_dir().join(format!("sqltypes-dist-{}", std::process::id()));
        fs::create_dir(&scratch)?;
        Ok(Self { folder, scratch })
    }

    /// Moves a command to the scratch folder. Its builds share one folder, so that each dependency is
    /// compiled once.
    pub(super) fn outside(&self, mut command: Command) -> Command {
        command.current_dir(&self.scratch).env("CARGO_TARGET_DIR", target().join("outside"));
        command
    }

    /// Packs a folder of the scratch folder into the release, and replaces it by what unpacking gives.
    pub(super) fn archive(&self, name: &str) -> Result {
        let extension = if cfg!(windows) { "zip" } else { "tar.gz" };
        let archive = self.folder.join(format!("{name}.{extension}"));
        self.outside(command("tar", "-a -cf")).arg(&archive).arg(name).run()?;
        fs::remove_dir_all(self.scratch.join(name))?;
        self.outside(command("tar", "-xf")).arg(&archive).run()
    }

    pub(super) fn write_checksums(&self) -> Result {
        let sums = python("xtask/release_files.py checksums").arg(&self.folder).read()?;
        Ok(fs::write(self.folder.join("SHA256SUMS"), sums.replace("\r\n", "\n"))?)
    }
}

impl Drop for Release {
    fn drop(&mut self) {
        // A leftover in the system's temporary folder is no reason to fail.
        let _ = fs::remove_dir_all(&self.scratch);
    }
}

/// Writes the licences of the crates that are compiled into a package.
pub(super) fn write_third_party_licences(package: &str, file: &Path) -> Result {
    python("xtask/release_files.py licences").arg(package).arg(file).run()
}

pub(super) fn expect_answer(command: &mut Command) -> Result {
    match command.read()? {
        found if found.trim() == ANSWER => Ok(()),
        found => Err(format!("expected {ANSWER}, found {found}").into()),
    }
}

pub(super) fn expect_licences(folder: &Path) -> Result {
    for name in LICENCES {
        if fs::read(folder.join(name)).ok() != Some(fs::read(root().join(name))?) {
            return Err(format!("{} lacks the text of {name}", folder.display()).into());
        }
    }
    Ok(())
}
