//! Small files that come with their arguments and their answers.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use sqltypes_tests::command::{self, Ran};

pub(crate) type Row = HashMap<String, Box<RawValue>>;

#[derive(Deserialize)]
struct Case {
    file: String,
    args: Vec<String>,
    /// The fields that each row must have.
    rows: Option<Vec<Row>>,
    /// Words that its error must have.
    error_mentions: Option<Vec<String>>,
    /// Words that a run which succeeds must print.
    #[serde(default)]
    warns: Vec<String>,
    /// Whether a warning or a note excuses other rows.
    #[serde(default)]
    or_warns: bool,
    /// A form to write first, and to read the rows back from.
    via: Option<String>,
}

/// Runs every case that `cases.jsonl` in this folder lists.
pub(crate) fn check(folder: &Path) {
    let listed = fs::read_to_string(folder.join("cases.jsonl")).expect("a list of cases");
    let mut failures = Vec::new();
    for line in listed.lines() {
        let case: Case = serde_json::from_str(line).expect("a case");
        let ran = case.run(folder);
        if !case.is_met_by(&ran) {
            failures.push(format!("{line}\n{}{}", ran.out, ran.err));
        }
    }
    assert!(failures.is_empty(), "{} cases fail:\n{}", failures.len(), failures.join("\n"));
    println!(
        "{} cases in {} give their rows or their errors",
        listed.lines().count(),
        folder.display()
    );
}

impl Case {
    fn run(&self, folder: &Path) -> Ran {
        let convert = |input: &Path, args: &[String], output: &[&str]| {
            let mut command = Command::new(command::path());
            command::run(
                command.current_dir(folder).arg("convert").arg(input).args(args).args(output),
                b"",
            )
        };
        let Some(form) = &self.via else {
            return convert(self.file.as_ref(), &self.args, &["--to=jsonl"]);
        };
        let scratch = tempfile::tempdir().expect("a scratch folder");
        let between = scratch.path().join(format!("between.{form}"));
        let first = convert(self.file.as_ref(), &self.args, &["-o", &between.to_string_lossy()]);
        Ran { err: first.err, ..convert(&between, &[], &["--to=jsonl"]) }
    }

    fn is_met_by(&self, ran: &Ran) -> bool {
        let mentions = |words: &[String]| words.iter().all(|word| ran.err.contains(word));
        if let Some(words) = &self.error_mentions {
            return ran.code != Some(0) && mentions(words);
        }
        let has_rows = self.rows.as_ref().is_none_or(|expected| has_rows(&ran.out, expected));
        let is_excused = self.or_warns && ran.err.contains("warning:");
        ran.code == Some(0) && mentions(&self.warns) && (has_rows || is_excused)
    }
}

pub(crate) fn has_rows(output: &str, expected: &[Row]) -> bool {
    let found: Vec<Row> =
        output.lines().map(|line| serde_json::from_str(line).expect("JSON")).collect();
    let has_fields = |(found, expected): (&Row, &Row)| {
        expected.iter().all(|(key, value)| {
            found.get(key).is_some_and(|it| comparable(it) == comparable(value))
        })
    };
    found.len() == expected.len() && found.iter().zip(expected).all(has_fields)
}

/// A number is compared as its text, so that no digit can be lost unseen.
fn comparable(json: &RawValue) -> Value {
    match json.get().parse().expect("JSON") {
        Value::Number(_) => json.get().into(),
        other => other,
    }
}
