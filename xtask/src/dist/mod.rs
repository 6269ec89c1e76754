//! Builds what a release holds in target/dist, and uses each part as someone without the checkout would.

mod binaries;
mod crates;
mod git;
mod release;
mod web;

use std::fs;

use self::release::Release;
use crate::shell::Result;

type Part = (&'static str, fn(&Release) -> Result);

const PARTS: [Part; 5] = [
    ("command", binaries::command_archive),
    ("wheel", binaries::wheel),
    ("web", web::package_and_page),
    ("crates", crates::packages),
    ("git", git::installs),
];

pub(crate) fn run(wanted: &[String]) -> Result {
    if let Some(unknown) = wanted.iter().find(|name| !PARTS.iter().any(|part| part.0 == *name)) {
        return Err(format!(
            "there is no part {unknown}; there are command, wheel, web, crates and git"
        )
        .into());
    }
    let release = Release::start()?;
    for (name, part) in PARTS {
        if wanted.is_empty() || wanted.iter().any(|it| it == name) {
            part(&release)?;
            println!("dist: {name} works outside the checkout");
        }
    }
    release.write_checksums()?;
    for entry in fs::read_dir(&release.folder)? {
        println!("{}", entry?.path().display());
    }
    Ok(())
}
