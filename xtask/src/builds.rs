//! The builds that several tasks share.

use crate::shell::{Result, Run, cargo};

/// What is built and tested together. With one set of features, each dependency is built once.
pub(crate) const TESTED: &str =
    "--locked --workspace --all-features --exclude sqltypes-python --exclude xtask-bindgen";

/// Builds the command and the tools just as the tests do.
pub(crate) fn programs() -> Result {
    cargo(&format!("build --quiet {TESTED} --bins --tests")).run_aside()
}

pub(crate) fn documentation() -> Result {
    cargo("doc --quiet --locked --workspace --all-features --no-deps --lib")
        .env("RUSTDOCFLAGS", "-D warnings")
        .run()
}
