//! The README's commands that install from a git URL. They see only what has been committed.

use super::release::{Release, VALUE, expect_answer};
use crate::python;
use crate::shell::{Result, Run, cargo, command, root};

pub(super) fn installs(release: &Release) -> Result {
    let url = format!("file://{}", root().display());
    let prefix = release.scratch.join("from-git");
    let mut install = release.outside(cargo("install --quiet --debug --locked sqltypes-cli --git"));
    install.arg(&url).arg("--root").arg(&prefix).run()?;
    expect_answer(command(prefix.join("bin/sqltypes"), "decode geography").arg(VALUE))?;

    let environment = release.scratch.join("environment-from-git");
    python::create_environment(&environment)?;
    let interpreter = python::interpreter_in(environment);
    let mut pip = release.outside(command(&interpreter, "-m pip install --quiet"));
    pip.arg(format!("git+{url}#subdirectory=crates/sqltypes-python"));
    pip.env("MATURIN_PEP517_ARGS", "--profile dev").run()?;
    expect_answer(
        release.outside(command(&interpreter, "-m sqltypes_mssql decode geography")).arg(VALUE),
    )
}
