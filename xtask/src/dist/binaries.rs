//! The command and the wheel, for the system that builds them.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use super::release::{
    LICENCES, Release, THIRD_PARTY_LICENCES, VALUE, VERSION, expect_answer, expect_licences,
    write_third_party_licences,
};
use crate::python::{self, python};
use crate::shell::{Result, Run, cargo, command, root, target};

const PROFILE: &str = "shipped";

/// Each shell, and the name under which it looks for completions.
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "sqltypes.bash"),
    ("fish", "sqltypes.fish"),
    ("powershell", "_sqltypes.ps1"),
    ("zsh", "_sqltypes"),
];

/// A program for Linux needs a C library that is as new as the one that it was linked with. zig links with
/// this old one, whatever system it runs on.
const GLIBC: &str = "2.28";
const IS_FOR_GLIBC: bool = cfg!(all(target_os = "linux", target_env = "gnu"));

/// Gives a command that runs in the project's Python environment, which then has zig.
fn with_zig(mut command: Command) -> Result<Command> {
    python("-m pip install --quiet cargo-zigbuild ziglang").run_aside()?;
    command.env("CARGO_ZIGBUILD_PYTHON_PATH", python::interpreter());
    Ok(command)
}

/// Builds the command, and gives the folder that it is in.
fn build_command(host: &str) -> Result<PathBuf> {
    let options = format!("--quiet --locked -p sqltypes-cli --profile {PROFILE}");
    if !IS_FOR_GLIBC {
        cargo(&format!("build {options}")).run()?;
        return Ok(target().join(PROFILE));
    }
    let zigbuild = python::interpreter().with_file_name("cargo-zigbuild");
    with_zig(command(zigbuild, &format!("zigbuild {options} --target {host}.{GLIBC}")))?.run()?;
    Ok(target().join(host).join(PROFILE))
}

pub(super) fn command_archive(release: &Release) -> Result {
    let host = command("rustc", "--print host-tuple").read()?;
    let built = build_command(host.trim())?;
    let name = format!("sqltypes-{VERSION}-{}", host.trim());
    let folder = release.scratch.join(&name);
    fs::create_dir_all(folder.join("completions"))?;
    let program_name = format!("sqltypes{EXE_SUFFIX}");
    let program = folder.join(&program_name);
    fs::copy(built.join(program_name), &program)?;
    for file in LICENCES.into_iter().chain(["README.md"]) {
        fs::copy(root().join(file), folder.join(file))?;
    }
    write_third_party_licences("sqltypes-cli", &folder.join(THIRD_PARTY_LICENCES))?;
    for (shell, file) in COMPLETIONS {
        let script = command(&program, "completions").arg(shell).read()?;
        fs::write(folder.join("completions").join(file), script)?;
    }
    release.archive(&name)?;
    expect_licences(&folder)?;
    expect_answer(release.outside(command(&program, "decode geography")).arg(VALUE))
}

/// pyproject.toml puts every file of its folder whose name starts with `LICENSE-` into the wheel.
fn build_wheel() -> Result<PathBuf> {
    let mut maturin = python::maturin(PROFILE);
    if IS_FOR_GLIBC {
        maturin = with_zig(maturin)?;
        maturin.args([
            "--zig",
            "--compatibility",
            &format!("manylinux_{}", GLIBC.replace('.', "_")),
        ]);
    }
    let licences = root().join("crates/sqltypes-python/LICENSE-THIRD-PARTY");
    write_third_party_licences("sqltypes-python", &licences)?;
    let built = python::build_wheel(maturin, PROFILE);
    fs::remove_file(licences)?;
    built
}

pub(super) fn wheel(release: &Release) -> Result {
    let built = build_wheel()?;
    let wheel = release.folder.join(built.file_name().ok_or("the wheel has no name")?);
    fs::copy(built, &wheel)?;
    let environment = release.scratch.join("environment");
    python::create_environment(&environment)?;
    let interpreter = python::interpreter_in(environment);
    release.outside(command(&interpreter, "-m pip install --quiet --no-index")).arg(wheel).run()?;
    let has_licences = "from importlib.metadata import files; \
        assert any(it.name == 'LICENSE-THIRD-PARTY' and 'arrow' in it.read_text() for it in files('sqltypes-mssql'))";
    release.outside(command(&interpreter, "-c")).arg(has_licences).run()?;
    let program = format!("import sqltypes_mssql as st; print(st.decode('geography', '{VALUE}'))");
    expect_answer(release.outside(command(&interpreter, "-c")).arg(program))
}
