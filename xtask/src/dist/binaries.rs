//! The command and the wheel, for the system that builds them.

use std::env::consts::EXE_SUFFIX;
use std::fs;

use super::release::{
    LICENCES, Release, VALUE, VERSION, expect_answer, expect_licences, write_third_party_licences,
};
use crate::python;
use crate::shell::{Result, Run, cargo, command, root, target};

const PROFILE: &str = "shipped";

/// Each shell, and the name under which it looks for completions.
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "sqltypes.bash"),
    ("fish", "sqltypes.fish"),
    ("powershell", "_sqltypes.ps1"),
    ("zsh", "_sqltypes"),
];

pub(super) fn command_archive(release: &Release) -> Result {
    cargo(&format!("build --quiet --locked -p sqltypes-cli --profile {PROFILE}")).run()?;
    let host = command("rustc", "--print host-tuple").read()?;
    let name = format!("sqltypes-{VERSION}-{}", host.trim());
    let folder = release.scratch.join(&name);
    fs::create_dir_all(folder.join("completions"))?;
    let program_name = format!("sqltypes{EXE_SUFFIX}");
    let program = folder.join(&program_name);
    fs::copy(target().join(PROFILE).join(program_name), &program)?;
    for file in LICENCES.into_iter().chain(["README.md"]) {
        fs::copy(root().join(file), folder.join(file))?;
    }
    write_third_party_licences("sqltypes-cli", &folder)?;
    for (shell, file) in COMPLETIONS {
        let script = command(&program, "completions").arg(shell).read()?;
        fs::write(folder.join("completions").join(file), script)?;
    }
    release.archive(&name)?;
    expect_licences(&folder)?;
    expect_answer(release.outside(command(&program, "decode geography")).arg(VALUE))
}

pub(super) fn wheel(release: &Release) -> Result {
    let built = python::build_wheel(PROFILE)?;
    let wheel = release.folder.join(built.file_name().ok_or("the wheel has no name")?);
    fs::copy(built, &wheel)?;
    let environment = release.scratch.join("environment");
    python::create_environment(&environment)?;
    let interpreter = python::interpreter_in(environment);
    release.outside(command(&interpreter, "-m pip install --quiet --no-index")).arg(wheel).run()?;
    let program = format!("import sqltypes_mssql as st; print(st.decode('geography', '{VALUE}'))");
    expect_answer(release.outside(command(&interpreter, "-c")).arg(program))
}
