//! The crates, as `cargo publish` would pack them.

use std::fs;
use std::path::{Path, PathBuf};

use super::release::{Release, VALUE, VERSION, expect_answer, expect_licences};
use crate::shell::{Result, Run, cargo, command, target};

const COMMAND: &str = "sqltypes-cli";
const FORMATS: [&str; 3] = ["sqltypes-hierarchyid", "sqltypes-spatial", "sqltypes-binxml"];
const OTHER_LIBRARIES: [&str; 14] = [
    "sqltypes",
    "sqltypes-arrow",
    "sqltypes-bak",
    "sqltypes-bcp",
    "sqltypes-core",
    "sqltypes-mdf",
    "sqltypes-script",
    "sqltypes-table",
    "sqltypes-table-batch",
    "sqltypes-table-geopackage",
    "sqltypes-table-parquet",
    "sqltypes-table-plan",
    "sqltypes-table-sql",
    "sqltypes-table-text",
];

pub(super) fn packages(release: &Release) -> Result {
    // Installing the command builds every package, so Cargo need not build each one as well.
    cargo("package --quiet --locked --no-verify --workspace").run()?;
    let mut patches = Vec::new();
    for name in FORMATS.into_iter().chain(OTHER_LIBRARIES) {
        let folder = unpack(release, name)?;
        patches.push(format!("--config=patch.crates-io.{name}.path={folder:?}"));
    }
    let prefix = release.scratch.join("installed");
    let mut install = release.outside(cargo("install --quiet --debug --path"));
    install.arg(unpack(release, COMMAND)?).arg("--root").arg(&prefix).args(&patches).run()?;
    expect_answer(command(prefix.join("bin/sqltypes"), "decode geography").arg(VALUE))?;
    FORMATS.into_iter().try_for_each(|name| run_example(release, name, &patches))
}

fn unpacked_folder(release: &Release, name: &str) -> PathBuf {
    release.scratch.join(format!("{name}-{VERSION}"))
}

fn unpack(release: &Release, name: &str) -> Result<PathBuf> {
    let package = target().join(format!("package/{name}-{VERSION}.crate"));
    release.outside(command("tar", "xzf")).arg(package).run()?;
    let folder = unpacked_folder(release, name);
    expect_licences(&folder)?;
    Ok(folder)
}

/// A new project with this one dependency runs the example of its README.
fn run_example(release: &Release, name: &str, patches: &[String]) -> Result {
    let project = release.scratch.join(format!("uses-{name}"));
    fs::create_dir_all(project.join("src"))?;
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2024'\n[dependencies]\n{name} = '{VERSION}'\n"
    );
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::write(project.join("src/main.rs"), example(&unpacked_folder(release, name))?)?;
    release.outside(cargo("run --quiet")).args(patches).current_dir(&project).run()
}

/// The first Rust block of a crate's README, as a program.
fn example(folder: &Path) -> Result<String> {
    let readme = fs::read_to_string(folder.join("README.md"))?.replace("\r\n", "\n");
    let block = readme
        .split("```rust\n")
        .nth(1)
        .and_then(|rest| rest.split("```").next())
        .ok_or("no example")?;
    Ok(format!(
        "fn main() -> Result<(), impl std::error::Error> {{\n{}}}\n",
        block.replace("\n# ", "\n")
    ))
}
