//! Tests and lints.

use std::fs;

use crate::builds::{self, TESTED};
use crate::python::{self, python};
use crate::shell::{Result, Run, cargo, has_shared, root};
use crate::tools;

pub(crate) fn test(_: &[String]) -> Result {
    cargo(&format!("test --quiet {TESTED}")).run()?;
    python::install_wheel("dev")?;
    python("-m pytest --quiet tests/python").run()
}

pub(crate) fn lint(_: &[String]) -> Result {
    cargo("fmt --all --check").run()?;
    cargo("fmt --check --manifest-path tests/fuzz/Cargo.toml").run()?;
    cargo("clippy --quiet --locked --workspace --all-features --all-targets -- -D warnings")
        .run()?;
    builds::documentation()?;
    python::set_up()?;
    python("-m ruff check").run()?;
    python("-m ruff format --check").run()?;
    python("-m mypy --strict --ignore-missing-imports --no-site-packages crates/sqltypes-python/python").run()
}

pub(crate) fn features(_: &[String]) -> Result {
    for folder in fs::read_dir(root().join("crates"))? {
        let folder = folder?;
        let (name, manifest) =
            (folder.file_name(), fs::read_to_string(folder.path().join("Cargo.toml"))?);
        let Some((_, table)) = manifest.split_once("[features]\n") else { continue };
        let lines = table.lines().take_while(|line| !line.starts_with('['));
        let features = lines.filter_map(|line| Some(line.split_once(" = ")?.0));
        for feature in [""].into_iter().chain(features) {
            let mut check = cargo("clippy --quiet --locked --no-default-features -p");
            check.arg(&name).args(["--features", feature, "--", "-D", "warnings"]).run()?;
        }
    }
    cargo("rustc --quiet --locked -p sqltypes-no-std --profile check -- --cfg bare").run()?;
    let tree =
        cargo("tree --locked -p sqltypes-hierarchyid --prefix none --format {lib}").read()?;
    match tree
        .lines()
        .find(|name| ["geo", "xml", "decimal", "time", "chrono"].iter().any(|it| name.contains(it)))
    {
        Some(name) => Err(format!("sqltypes-hierarchyid must not depend on {name}").into()),
        None => Ok(()),
    }
}

pub(crate) fn ci(_: &[String]) -> Result {
    let check = ["--check".to_owned()];
    test(&[])?;
    lint(&[])?;
    features(&[])?;
    tools::golden(&check)?;
    tools::api(&check)?;
    if has_shared() {
        tools::conformance(&[])?;
    }
    tools::released(&[])?;
    tools::interop(&[])?;
    python::drivers(&[])?;
    python::spark(&[])
}
