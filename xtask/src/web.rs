//! The WebAssembly module and its page.

use std::process::Command;

use crate::packages::install;
use crate::shell::{Result, Run, cargo, command, root, target};
use crate::targets::{WASM, cargo_for};

const FOLDER: &str = "crates/sqltypes-web";

pub(crate) fn run(args: &[String]) -> Result {
    let serves = match args {
        [] => false,
        [flag] if flag == "--serve" => true,
        _ => return Err("usage: cargo xtask web [--serve]".into()),
    };
    build()?;
    if serves {
        return npm("run serve").run();
    }
    install_browser()?;
    npm("run lint").run()?;
    npm("test").run()?;
    println!("the page is in {}", target().join("web").display());
    Ok(())
}

pub(crate) fn install_browser() -> Result {
    let has_browser =
        command("chromium", "--version").succeeds() || std::env::var_os("CHROMIUM").is_some();
    if has_browser { Ok(()) } else { install("chromium") }
}

pub(crate) fn npm(args: &str) -> Command {
    let mut npm = command(if cfg!(windows) { "npm.cmd" } else { "npm" }, args);
    npm.current_dir(root().join(FOLDER)).env("SITE", target().join("web"));
    npm
}

pub(crate) fn build() -> Result {
    if !npm("--version").succeeds() {
        install("nodejs npm")?;
    }
    npm("ci --no-audit --no-fund").run_aside()?;
    cargo_for(WASM, "wasm", "build --quiet --locked --profile wasm -p sqltypes-web")?.run()?;
    cargo("run --quiet --locked -p xtask-bindgen")
        .arg(target().join(format!("wasm/{WASM}/wasm/sqltypes_web.wasm")))
        .arg(root().join(FOLDER).join("generated"))
        .run()?;
    npm("run build").run_aside()
}
