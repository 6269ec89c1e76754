//! Proves the `rust-version` that each crate states, with a compiler of that version.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use crate::packages::{apt, install};
use crate::shell::{Result, Run, cargo, command, root, target};
use crate::targets::rustup_succeeds;

/// Left out of the older builds: each driver states a newer Rust of its own.
const DRIVERS: [&str; 2] = ["mssql-types", "tiberius"];

/// The version that the workspace states, which holds for each crate that states none of its own.
const WORKSPACE_VERSION: &str = env!("CARGO_PKG_RUST_VERSION");

/// Checks every crate.
pub(crate) fn run() -> Result {
    check_older_crates()?;
    let names = &crates_by_version()?[WORKSPACE_VERSION];
    let mut check = cargo_of(WORKSPACE_VERSION, "check --quiet --locked --all-features")?;
    check.args(names.iter().flat_map(|name| ["-p", name])).run()?;
    println!("Rust {WORKSPACE_VERSION} builds {}", names.join(", "));
    Ok(())
}

/// Checks the crates that promise an older Rust than the one that we work with.
pub(crate) fn check_older_crates() -> Result {
    let mut crates = crates_by_version()?;
    crates.remove(WORKSPACE_VERSION);
    if crates.is_empty() {
        return Err("found no crate that states a rust-version of its own".into());
    }
    for (version, names) in &crates {
        as_a_user(version, names)?;
        println!("Rust {version} builds {}", names.join(", "));
    }
    Ok(())
}

fn crates_by_version() -> Result<BTreeMap<String, Vec<String>>> {
    let mut crates = BTreeMap::<String, Vec<String>>::new();
    for folder in fs::read_dir(root().join("crates"))? {
        let name = folder?.file_name().to_string_lossy().into_owned();
        let manifest = manifest(&name)?;
        let own = manifest.lines().find_map(|line| line.strip_prefix("rust-version = "));
        let version = own.map_or(WORKSPACE_VERSION, |it| it.trim_matches('"'));
        crates.entry(version.into()).or_default().push(name);
    }
    Ok(crates)
}

fn manifest(name: &str) -> Result<String> {
    Ok(fs::read_to_string(root().join("crates").join(name).join("Cargo.toml"))?)
}

/// Our lock file has the newest dependencies. A user's Cargo picks those that suit its compiler, so
/// this is a new project, which runs the README's example.
fn as_a_user(version: &str, names: &[String]) -> Result {
    let project = target().join(format!("cross/user-{version}"));
    let mut text = format!(
        "[package]\nname = 'user'\nedition = '2024'\nrust-version = '{version}'\n[workspace]\n[dependencies]\n"
    );
    for name in names {
        let manifest = manifest(name)?;
        let mut features = crate::features::features_in(&manifest);
        features.retain(|feature| !DRIVERS.contains(feature));
        let path = root().join("crates").join(name);
        text += &format!("{name} = {{ path = {path:?}, features = {features:?} }}\n");
    }
    fs::create_dir_all(project.join("src"))?;
    fs::write(project.join("Cargo.toml"), text)?;
    fs::copy(root().join("crates/sqltypes/examples/first.rs"), project.join("src/main.rs"))?;
    let _ = fs::remove_file(project.join("Cargo.lock"));
    cargo_of(version, "run --quiet")?.current_dir(project).run()
}

fn cargo_of(version: &str, args: &str) -> Result<Command> {
    if command("rustc", "--version").read()?.starts_with(&format!("rustc {version}.")) {
        return Ok(cargo(args));
    }
    if rustup_succeeds(&format!("toolchain install {version}.0 --profile minimal --no-self-update"))
    {
        let mut cargo = command("rustup", &format!("run {version}.0 cargo {args}"));
        cargo.env("CARGO_TARGET_DIR", target().join(format!("cross/rust-{version}")));
        return Ok(cargo);
    }
    from_debian(version, args)
}

/// Unpacked and not installed, since a newer version of the same packages may be in use.
fn from_debian(version: &str, args: &str) -> Result<Command> {
    let folder = target().join(format!("cross/debian-{version}"));
    if !folder.join("usr/bin/rustc").exists() {
        fs::create_dir_all(&folder)?;
        install("libllvm19")?;
        apt(&["update"])?;
        for name in [&format!("libstd-rust-web-{version}"), "libstd-rust-web-dev", "rustc-web"] {
            command("apt-get", &format!("-qq download {name}={version}.*"))
                .current_dir(&folder)
                .run()?;
            command("sh", "-c")
                .arg(format!("dpkg -x {name}_*.deb ."))
                .current_dir(&folder)
                .run()?;
        }
    }
    let mut cargo = cargo(args);
    cargo.env("RUSTC", folder.join("usr/bin/rustc")).env("CARGO_TARGET_DIR", folder.join("target"));
    cargo.env(
        "LD_LIBRARY_PATH",
        folder.join(format!("usr/lib/{}-linux-gnu", std::env::consts::ARCH)),
    );
    Ok(cargo)
}
