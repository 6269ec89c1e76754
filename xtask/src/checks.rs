//! Tests and lints.

use crate::builds::{self, TESTED};
use crate::python::{self, python};
use crate::shell::{Result, Run, cargo, has_shared};
use crate::{features, oldest, readme, tools, web};

pub(crate) fn test(_: &[String]) -> Result {
    cargo(&format!("test --quiet {TESTED}")).run()?;
    readme::check()?;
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
    python("-m mypy --strict --ignore-missing-imports --no-site-packages crates/sqltypes-python/python xtask").run()
}

pub(crate) fn ci(_: &[String]) -> Result {
    let check = ["--check".to_owned()];
    test(&[])?;
    lint(&[])?;
    features::run(&[])?;
    oldest::check_older_crates()?;
    tools::golden(&check)?;
    tools::api(&check)?;
    if has_shared() {
        tools::conformance(&[])?;
    }
    web::run(&[])?;
    tools::released(&[])?;
    tools::interop(&[])?;
    python::drivers(&[])?;
    python::spark(&[])
}
