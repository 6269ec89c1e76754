//! Each crate with no feature, with each one alone, and without std.

use std::fs;

use crate::shell::{Result, Run, cargo, root};

pub(crate) fn run(_: &[String]) -> Result {
    let mut builds = Vec::new();
    for folder in fs::read_dir(root().join("crates"))? {
        let folder = folder?;
        let manifest = fs::read_to_string(folder.path().join("Cargo.toml"))?;
        let features = features_in(&manifest);
        let none = features.first().map(|_| "");
        builds
            .extend(none.into_iter().chain(features).map(|it| (folder.file_name(), it.to_owned())));
    }
    if builds.is_empty() {
        return Err("found no feature in any manifest under crates".into());
    }
    for (name, feature) in builds {
        let mut check = cargo("clippy --quiet --locked --no-default-features -p");
        check.arg(name).args(["--features", &feature, "--", "-D", "warnings"]).run()?;
    }
    cargo("rustc --quiet --locked -p sqltypes-no-std --profile check -- --cfg bare").run()?;
    let tree =
        cargo("tree --locked --edges normal -p sqltypes-hierarchyid --prefix none --format {lib}")
            .read()?;
    match tree
        .lines()
        .find(|name| ["geo", "xml", "decimal", "time", "chrono"].iter().any(|it| name.contains(it)))
    {
        Some(name) => Err(format!("sqltypes-hierarchyid must not depend on {name}").into()),
        None => Ok(()),
    }
}

pub(crate) fn features_in(manifest: &str) -> Vec<&str> {
    let table = manifest.lines().skip_while(|line| *line != "[features]").skip(1);
    let entries = table.take_while(|line| !line.starts_with('[')).filter(|it| !it.starts_with('#'));
    entries.filter_map(|line| Some(line.split_once(" = ")?.0)).collect()
}

#[test]
fn features_are_found_whatever_the_line_ends() {
    let manifest =
        "[package]\nname = 'a'\n[features]\n# b = c\nd = []\ne = ['d']\n\n[lints]\nf = 1\n";
    for end in ["\n", "\r\n"] {
        assert_eq!(features_in(&manifest.replace('\n', end)), ["d", "e"]);
    }
}
