//! Building for another target: with rustup's standard library where it can be had, and else with
//! Debian's compiler, which builds that library from its source.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::packages::{has_apt, install};
use crate::shell::{Result, Run, cargo, command, target};

pub(crate) const WASM: &str = "wasm32-unknown-unknown";
pub(crate) const WINDOWS: &str = "x86_64-pc-windows-gnu";
pub(crate) const AARCH64: &str = "aarch64-unknown-linux-gnu";

/// Runs rustup, unless `XTASK_NO_RUSTUP` asks for the other way.
pub(crate) fn rustup_succeeds(args: &str) -> bool {
    env::var_os("XTASK_NO_RUSTUP").is_none() && command("rustup", args).succeeds()
}

/// Cargo with `args` for `triple`, and with a folder of its own, `target/<folder>`.
pub(crate) fn cargo_for(triple: &str, folder: &str, args: &str) -> Result<Command> {
    let mut cargo = match rustup_succeeds(&format!("target add {triple}")) {
        true => cargo(args),
        false => building_std(triple, args)?,
    };
    cargo.args(["--target", triple, "--target-dir"]).arg(target().join(folder));
    Ok(cargo)
}

/// The name of Cargo's variable for a setting of a target.
pub(crate) fn setting(triple: &str, name: &str) -> String {
    format!("CARGO_TARGET_{}_{name}", triple.to_uppercase().replace('-', "_"))
}

fn building_std(triple: &str, args: &str) -> Result<Command> {
    if !has_apt() {
        return Err(format!("`rustup target add {triple}` failed").into());
    }
    install("rustc-web cargo-web rust-web-src")?;
    let mut cargo = command("/usr/bin/cargo", args);
    cargo
        .env("RUSTC_BOOTSTRAP", "1")
        .env("RUSTC", "/usr/bin/rustc")
        .env("RUSTDOC", "/usr/bin/rustdoc");
    cargo.arg(if triple == WASM { "-Zbuild-std=std,panic_abort" } else { "-Zbuild-std" });
    if triple == WASM {
        let libraries = command("rustc", "--print target-libdir").read()?;
        cargo.env(
            setting(WASM, "LINKER"),
            Path::new(libraries.trim()).with_file_name("bin/rust-lld"),
        );
    } else if triple == WINDOWS {
        cargo.env(setting(WINDOWS, "RUSTFLAGS"), format!("-L{}", start_up_objects()?));
    }
    Ok(cargo)
}

/// MinGW programs begin and end with two objects that `-Zbuild-std` does not make.
fn start_up_objects() -> Result<String> {
    let folder = target().join("cross/start-up");
    fs::create_dir_all(&folder)?;
    for name in ["rsbegin", "rsend"] {
        command("/usr/bin/rustc", &format!("--emit obj --target {WINDOWS} -o"))
            .arg(folder.join(format!("{name}.o")))
            .arg(format!("/usr/lib/rustlib/src/rust/library/rtstartup/{name}.rs"))
            .env("RUSTC_BOOTSTRAP", "1")
            .run()?;
    }
    Ok(folder.display().to_string())
}
