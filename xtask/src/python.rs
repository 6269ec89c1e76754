//! The virtual environment, the wheel, and Spark.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::builds::TESTED;
use crate::packages::install;
use crate::shell::{Result, Run, cargo, command, root, target};

const PROGRAMS: &str = if cfg!(windows) { "Scripts" } else { "bin" };

pub(crate) fn interpreter_in(environment: PathBuf) -> PathBuf {
    environment.join(PROGRAMS).join("python").with_extension(std::env::consts::EXE_EXTENSION)
}

pub(crate) fn interpreter() -> PathBuf {
    interpreter_in(target().join("venv"))
}

/// Python in the project's own environment.
pub(crate) fn python(args: &str) -> Command {
    command(interpreter(), args)
}

/// A Python that can make environments. On Windows `python3` may only open the Store.
fn system_python() -> Option<&'static str> {
    let works = |name: &&str| command(name, "-c").arg("import ensurepip, venv").succeeds();
    ["python3", "python", "py"].into_iter().find(works)
}

pub(crate) fn create_environment(path: &PathBuf) -> Result {
    if system_python().is_none() {
        install("python3 python3-venv")?;
    }
    let python = system_python().ok_or("found no Python 3 as python3, python or py")?;
    command(python, "-m venv").arg(path).run_aside()
}

/// Makes the environment and installs the tools, unless that has been done.
pub(crate) fn set_up() -> Result {
    let environment = target().join("venv");
    let wanted = fs::read(root().join("tests/python/requirements.txt"))?;
    let stamp = environment.join("installed");
    if fs::read(&stamp).is_ok_and(|installed| installed == wanted)
        && python("-m pip --version").succeeds()
    {
        return Ok(());
    }
    create_environment(&environment)?;
    python("-m pip install --quiet -r tests/python/requirements.txt").run_aside()?;
    Ok(fs::write(stamp, wanted)?)
}

/// The command that builds the wheel in a Cargo profile.
pub(crate) fn maturin(profile: &str) -> Command {
    python(&format!(
        "-m maturin build --quiet --locked -m crates/sqltypes-python/Cargo.toml --profile {profile}"
    ))
}

/// Runs that command, and gives the wheel's path.
pub(crate) fn build_wheel(mut maturin: Command, profile: &str) -> Result<PathBuf> {
    set_up()?;
    let folder = target().join("wheels").join(profile);
    let _ = fs::remove_dir_all(&folder);
    maturin.arg("--out").arg(&folder).run_aside()?;
    Ok(fs::read_dir(folder)?.next().ok_or("maturin made no wheel")??.path())
}

pub(crate) fn install_wheel(profile: &str) -> Result {
    python("-m pip install --quiet --force-reinstall --no-deps")
        .arg(build_wheel(maturin(profile), profile)?)
        .run_aside()
}

/// Real drivers against a stand-in server, and the data frames' tests with the newest pandas.
pub(crate) fn drivers(_: &[String]) -> Result {
    install("unixodbc tdsodbc libltdl7 libkrb5-3 libgssapi-krb5-2")?;
    install_wheel("dev")?;
    python("-m pip install --quiet -r tests/drivers/requirements.txt").run_aside()?;
    cargo(&format!("build --quiet {TESTED} --examples --tests")).run_aside()?;
    python("-m pytest --quiet tests/drivers")
        .env("EXAMPLES", target().join("debug/examples"))
        .run()?;
    // Spark needs pandas 2, so this one stands apart.
    let newest = target().join("pandas3");
    if !newest.join("pandas").is_dir() {
        python("-m pip install --quiet --no-deps pandas>=3 --target").arg(&newest).run_aside()?;
    }
    python("-m pytest --quiet tests/python/test_frames.py").env("PYTHONPATH", newest).run()
}

pub(crate) fn spark(args: &[String]) -> Result {
    let (profile, folder) = match args {
        [] => ("dev", "debug"),
        [flag] if flag == "--release" => ("release", "release"),
        _ => return Err("usage: cargo xtask spark [--release]".into()),
    };
    if !command("java", "-version").succeeds() {
        install("default-jre-headless")?;
    }
    install_wheel(profile)?;
    python("-m pip install --quiet pyspark>=4.1").run_aside()?;
    if profile == "dev" {
        crate::builds::programs()?
    } else {
        cargo("build --release -p sqltypes-cli").run()?
    }
    python("tests/python/check_spark.py").arg(target().join(folder).join("sqltypes")).run()
}
