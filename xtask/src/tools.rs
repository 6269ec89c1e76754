//! The tasks whose work is done by a program under tests/.

use std::fs;
use std::process::Command;

use crate::builds;
use crate::packages::install;
use crate::python::{self, python};
use crate::shell::{Result, Run, cargo, command, root, target};

/// Runs a tool in the caller's folder, so that its paths are the caller's.
fn tool(name: &str, args: &[String]) -> Result {
    builds::programs()?;
    Command::new(target().join("debug").join(name)).args(args).run()
}

pub(crate) fn golden(args: &[String]) -> Result {
    tool("golden", args)
}

pub(crate) fn api(args: &[String]) -> Result {
    builds::documentation()?;
    python::set_up()?;
    python("tests/python/list_api.py").arg(target().join("doc")).args(args).run()
}

pub(crate) fn conformance(args: &[String]) -> Result {
    tool("conformance", args)
}

pub(crate) fn interop(_: &[String]) -> Result {
    install("postgresql postgresql-postgis postgresql-postgis-scripts gdal-bin python3-gdal")?;
    python::set_up()?;
    tool("interop", &[])?;
    python("tests/python/check_geoparquet.py").arg(target().join("debug/sqltypes")).run()?;
    python("tests/python/check_tables.py").arg(target().join("debug/sqltypes")).run()?;
    println!("pyarrow, DuckDB, geopandas, openpyxl and sqlglot agree with our tables");
    Ok(())
}

/// The programs that were written against a release, where they are at hand.
pub(crate) fn released(_: &[String]) -> Result {
    let folder = root().join("../shared/released");
    if !folder.is_dir() {
        eprintln!("there is no ../shared/released, so no released program is run");
        return Ok(());
    }
    command("bash", "").arg(folder.join("run-rust")).run()?;
    python::install_wheel("dev")?;
    crate::web::build()?;
    let mut programs: Vec<_> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
    programs.sort();
    for program in programs {
        match program.extension().and_then(|extension| extension.to_str()) {
            Some("py") => python("").arg(program).run()?,
            Some("mjs") => command("node", "").arg(program).arg(target().join("web")).run()?,
            _ => {}
        }
    }
    Ok(())
}

pub(crate) fn bench(args: &[String]) -> Result {
    let jobs: Vec<_> = args.iter().filter(|arg| !arg.starts_with('-')).collect();
    if jobs.is_empty() || jobs.iter().any(|job| job.starts_with("python")) {
        python::install_wheel("release")?;
    } else if jobs.iter().any(|job| *job == "convert-parquet" || *job == "make-valid") {
        python::set_up()?;
    }
    if jobs.is_empty() || jobs.iter().any(|job| *job == "convert-gpkg") {
        install("gdal-bin")?;
    }
    if jobs == ["scaling"] {
        install("time")?;
    }
    // Apart, so that the command is the one that users build.
    cargo("build --quiet --locked --release -p sqltypes-cli").run_aside()?;
    cargo("build --quiet --locked --release -p sqltypes-tests --features peers --bin bench")
        .run_aside()?;
    command(target().join("release/bench"), "")
        .env("PYTHON", python::interpreter())
        .args(args)
        .run()
}

/// libFuzzer runs on stable Rust, given the coverage flags that cargo-fuzz would pass.
pub(crate) fn fuzz(args: &[String]) -> Result {
    let (seconds, wanted) = match args.first().and_then(|first| first.parse::<u32>().ok()) {
        Some(seconds) => (seconds, &args[1..]),
        None => (300, args),
    };
    if !command("c++", "--version").succeeds() {
        install("g++")?;
    }
    let flags = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
        -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
        -Cllvm-args=-sanitizer-coverage-trace-compares";
    let host = command("rustc", "--print host-tuple").read()?;
    let folder = target().join("fuzz");
    let mut build = cargo(&format!(
        "build --quiet --release --manifest-path tests/fuzz/Cargo.toml --target {host}"
    ));
    build.arg("--target-dir").arg(&folder).env("RUSTFLAGS", flags).run()?;
    builds::programs()?;
    let programs = folder.join(host.trim()).join("release");
    let all = command(target().join("debug/seed"), "").arg(folder.join("corpus")).read()?;
    if let Some(unknown) = wanted.iter().find(|name| !all.lines().any(|known| known == *name)) {
        return Err(format!("there is no target {unknown}; there are:\n{all}").into());
    }
    for name in all.lines().filter(|name| wanted.is_empty() || wanted.iter().any(|it| it == name)) {
        // What it finds is at once a case of the test suite.
        let findings = root().join("tests/fuzz/findings").join(name);
        fs::create_dir_all(&findings)?;
        command(
            programs.join("fuzz"),
            "-max_len=4096 -timeout=10 -verbosity=0 -print_final_stats=1 -close_fd_mask=2",
        )
        .args([
            format!("-max_total_time={seconds}"),
            format!("-artifact_prefix={}/", findings.display()),
        ])
        .arg(folder.join("corpus").join(name))
        .env("FUZZ_TARGET", name)
        .run()?;
    }
    Ok(())
}
