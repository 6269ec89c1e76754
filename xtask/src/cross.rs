//! The Rust tests for Windows under Wine, and for aarch64 under qemu.

use std::fs;
use std::process::Command;

use crate::oldest;
use crate::packages::install;
use crate::shell::{Result, Run, command, target};
use crate::targets::{AARCH64, WINDOWS, cargo_for, setting};

type Part = (&'static str, fn() -> Result);

const PARTS: [Part; 3] = [("oldest", oldest::run), ("windows", windows), ("aarch64", aarch64)];
const QEMU: &str = "qemu-aarch64 -L /usr/aarch64-linux-gnu";

/// Rust's standard library takes its random numbers from this, which Wine 8 lacks.
const PROCESS_PRNG: &str = "#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID, ULONG);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return SystemFunction036(bytes, count);
}
";

pub(crate) fn run(wanted: &[String]) -> Result {
    if let Some(unknown) = wanted.iter().find(|name| !PARTS.iter().any(|part| part.0 == *name)) {
        return Err(
            format!("there is no part {unknown}; there are oldest, windows and aarch64").into()
        );
    }
    fs::create_dir_all(target().join("cross"))?;
    for (name, part) in PARTS {
        if wanted.is_empty() || wanted.iter().any(|it| it == name) {
            part()?;
            println!("cross: {name} passed");
        }
    }
    Ok(())
}

fn tests(triple: &str, linker: &str, runner: &str) -> Result<Command> {
    let mut tests = cargo_for(
        triple,
        "cross",
        "test --quiet --locked --no-fail-fast --all-features --tests --workspace \
         --exclude sqltypes-python --exclude sqltypes-web --exclude xtask-bindgen",
    )?;
    tests.env(setting(triple, "LINKER"), linker).env(setting(triple, "RUNNER"), runner);
    tests.env("CARGO_INCREMENTAL", "0");
    Ok(tests)
}

fn windows() -> Result {
    install("gcc-mingw-w64-x86-64-win32 wine wine64")?;
    let linker = "x86_64-w64-mingw32-gcc";
    let folder = target().join("cross");
    fs::write(folder.join("prng.c"), PROCESS_PRNG)?;
    command(linker, "-shared -o bcryptprimitives.dll prng.c -ladvapi32")
        .current_dir(&folder)
        .run()?;
    tests(WINDOWS, linker, "wine")?
        .env("WINEPREFIX", folder.join("wine"))
        .env("WINEPATH", &folder)
        .env("WINEDEBUG", "-all")
        .env("LC_ALL", "C.UTF-8")
        .run()
}

fn aarch64() -> Result {
    install("gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user")?;
    // The tests start the command, which needs the emulator too.
    let script = target().join("cross/sqltypes-aarch64");
    fs::write(
        &script,
        format!("#!/bin/sh\nexec {QEMU} \"${{0%/*}}/{AARCH64}/debug/sqltypes\" \"$@\"\n"),
    )?;
    command("chmod", "+x").arg(&script).run()?;
    tests(AARCH64, "aarch64-linux-gnu-gcc", QEMU)?
        .env("SQLTYPES_COMMAND", script)
        // With GLib's own allocator, qemu can hang when a program that has threads starts another.
        .env("G_SLICE", "always-malloc")
        .run()
}
