//! Small inputs with what they must give: rows, an answer from PostgreSQL, words, or Arrow types.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde::Deserialize;
use sqltypes_table::{Options, Reader};
use sqltypes_tests::command::{self, Ran};

use crate::cases::{Row, has_rows};
use crate::cluster::Cluster;

/// The groups of cases whose faults have been mended.
const GROUPS: &[&str] = &["forms", "postgres", "scripts"];

#[derive(Deserialize)]
struct Case {
    group: String,
    file: String,
    args: Vec<String>,
    rows: Option<Vec<Row>>,
    /// A query on the loaded script, and psql's answer.
    query: Option<String>,
    answer: Option<String>,
    output_has: Option<Vec<String>>,
    /// How the names of the Arrow types start, after `via`.
    types: Option<Vec<String>>,
    /// Words that a message must have, unless the case is met in one of the other ways.
    tells: Option<Vec<String>>,
    /// A form to write first, from which `table` is read back.
    via: Option<String>,
    table: Option<String>,
}

pub(crate) fn check(shared: &Path) {
    let folder = shared.join("exports/databases");
    let listed = fs::read_to_string(folder.join("cases.jsonl")).expect("a list of cases");
    let cluster = Cluster::start();
    let mut count = 0;
    let mut failures = Vec::new();
    for line in listed.lines() {
        let case: Case = serde_json::from_str(line).expect("a case");
        if GROUPS.contains(&case.group.as_str()) {
            count += 1;
            failures
                .extend(case.run(&folder, &cluster).err().map(|found| format!("{line}\n{found}")));
        }
    }
    assert!(
        count > 0 && failures.is_empty(),
        "{} cases fail:\n{}",
        failures.len(),
        failures.join("\n")
    );
    println!("{count} cases in {} give what they must", folder.display());
}

impl Case {
    /// The error has what was found.
    fn run(&self, folder: &Path, cluster: &Cluster) -> Result<(), String> {
        let scratch = tempfile::tempdir().expect("a scratch folder");
        let between =
            scratch.path().join(format!("between.{}", self.via.as_deref().unwrap_or_default()));
        let mut command = Command::new(command::path());
        command.current_dir(folder).arg("convert").arg(&self.file).args(&self.args);
        if self.via.is_some() {
            command.arg("-o").arg(&between);
        } else if !self.args.iter().any(|arg| arg == "--to") {
            command.args(["--to", if self.query.is_some() { "postgres" } else { "jsonl" }]);
        }
        let ran = command::run(&mut command, b"");
        let messages = ran.err.replace(&self.file, "").to_lowercase();
        let is_told =
            |words: &Vec<String>| words.iter().all(|word| messages.contains(&word.to_lowercase()));
        match self.tells.as_ref().is_some_and(is_told) {
            true => Ok(()),
            false if ran.code != Some(0) => Err(ran.err),
            false => self.check_output(ran, &between, cluster),
        }
    }

    fn check_output(&self, ran: Ran, between: &Path, cluster: &Cluster) -> Result<(), String> {
        let mut found = ran.out;
        let is_met = if let Some(query) = &self.query {
            found = answer(cluster, &found, query);
            self.answer.as_deref() == Some(found.trim_end())
        } else if let Some(words) = &self.output_has {
            words.iter().all(|word| found.contains(word))
        } else if let Some(types) = &self.types {
            let schema = Reader::open(between, &Options::new()).expect("it was written").schema();
            let names: Vec<_> =
                schema.fields().iter().map(|it| it.data_type().to_string()).collect();
            found = names.join(", ");
            names.len() == types.len()
                && names.iter().zip(types).all(|(name, start)| name.starts_with(start))
        } else {
            if self.via.is_some() {
                let mut read_back = Command::new(command::path());
                read_back.args(["convert", "--to=jsonl"]).arg(between);
                found = command::run(
                    read_back.args(self.table.iter().flat_map(|it| ["--table", it])),
                    b"",
                )
                .out;
            }
            self.rows.as_ref().is_some_and(|rows| has_rows(&found, rows))
        };
        if is_met { Ok(()) } else { Err(found + &ran.err) }
    }
}

/// What psql says to a query, in a new database that the script has filled.
fn answer(cluster: &Cluster, script: &str, query: &str) -> String {
    cluster.sql("DROP DATABASE IF EXISTS one_case", "");
    cluster.sql("CREATE DATABASE one_case", "");
    let loaded = cluster.psql(&["-d", "one_case"], script);
    if loaded.code != Some(0) {
        return loaded.err;
    }
    let asked = cluster.psql(&["-d", "one_case"], query);
    asked.out + &asked.err
}
