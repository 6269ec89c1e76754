//! Uses the project as someone without the checkout would.
//!
//! Git URLs give the last commit, so commit first.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::python;
use crate::shell::{Result, Run, cargo, command, root, target};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LIBRARIES: [&str; 8] = [
    "sqltypes-core",
    "sqltypes-hierarchyid",
    "sqltypes-spatial",
    "sqltypes-binxml",
    "sqltypes",
    "sqltypes-arrow",
    "sqltypes-bcp",
    "sqltypes-table",
];
/// The README's example of the command.
const VALUE: &str = "0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0";
const ANSWER: &str = "POINT (-122.164644615406 47.7869921906598)";

pub(crate) fn run(_: &[String]) -> Result {
    let readme = fs::read_to_string(root().join("README.md"))?;
    if !readme.contains(VALUE) || !readme.contains(ANSWER) {
        return Err("the README's example has changed; change it in xtask/src/dist.rs too".into());
    }
    let scratch = std::env::temp_dir().join(format!("sqltypes-dist-{}", std::process::id()));
    fs::create_dir(&scratch)?;
    let outside = Outside { url: format!("file://{}", root().display()), scratch };
    let result = outside
        .command_from_git()
        .and_then(|()| outside.command_from_packages())
        .and_then(|()| outside.examples())
        .and_then(|()| outside.python());
    fs::remove_dir_all(&outside.scratch)?;
    result.inspect(|()| {
        println!("dist: the command, the crates and the Python package work outside the checkout")
    })
}

struct Outside {
    scratch: PathBuf,
    url: String,
}

fn expect_answer(command: &mut Command) -> Result {
    match command.read()? {
        found if found.trim() == ANSWER => Ok(()),
        found => Err(format!("expected {ANSWER}, found {found}").into()),
    }
}

impl Outside {
    /// The builds share one folder of their own, so that each dependency is compiled once.
    fn outside(&self, mut command: Command) -> Command {
        command.current_dir(&self.scratch).env("CARGO_TARGET_DIR", target().join("dist"));
        command
    }

    fn install(&self, name: &str, mut install: Command) -> Result {
        let prefix = self.scratch.join(name);
        install.arg("--root").arg(&prefix).run()?;
        expect_answer(command(prefix.join("bin/sqltypes"), "decode geography").arg(VALUE))
    }

    fn command_from_git(&self) -> Result {
        let mut install =
            self.outside(cargo("install --quiet --debug --locked sqltypes-cli --git"));
        install.arg(&self.url);
        self.install("from-git", install)
    }

    fn command_from_packages(&self) -> Result {
        cargo("package --quiet --locked --workspace").run()?;
        let unpack = |name: &str| -> Result<PathBuf> {
            let package = target().join(format!("package/{name}-{VERSION}.crate"));
            self.outside(command("tar", "xzf")).arg(package).run()?;
            Ok(self.scratch.join(format!("{name}-{VERSION}")))
        };
        let mut install = self.outside(cargo("install --quiet --debug --path"));
        install.arg(unpack("sqltypes-cli")?);
        for name in LIBRARIES {
            install.args(["--config", &format!("patch.crates-io.{name}.path={:?}", unpack(name)?)]);
        }
        self.install("from-packages", install)
    }

    /// For each format crate, a new project with that one dependency runs its README's example.
    fn examples(&self) -> Result {
        for name in &LIBRARIES[1..4] {
            let project = self.scratch.join(format!("uses-{name}"));
            self.outside(cargo("new --quiet --vcs none")).arg(&project).run()?;
            fs::write(project.join("src/main.rs"), example(&root().join("crates").join(name))?)?;
            self.outside(cargo("add --quiet --git"))
                .args([&self.url, *name])
                .current_dir(&project)
                .run()?;
            self.outside(cargo("run --quiet")).current_dir(&project).run()?;
        }
        Ok(())
    }

    fn python(&self) -> Result {
        let from_git = format!("git+{}#subdirectory=crates/sqltypes-python", self.url);
        for (name, source) in
            [("wheel", python::build_wheel("release")?.into_os_string()), ("git", from_git.into())]
        {
            let environment = self.scratch.join(name);
            python::create_environment(&environment)?;
            let python =
                |args| self.outside(command(python::interpreter_in(environment.clone()), args));
            python("-m pip install --quiet").arg(source).run()?;
            expect_answer(python("-c").arg(format!(
                "import sqltypes_mssql as st; print(st.decode('geography', '{VALUE}'))"
            )))?;
        }
        Ok(())
    }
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
