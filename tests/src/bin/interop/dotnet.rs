//! Microsoft's Binary XML reader.

use std::path::Path;
use std::process::Command;

use serde_json::Value;
use sqltypes::binxml::{WriteOptions, Writer, from_text};
use sqltypes_tests::command::run;
use sqltypes_tests::samples::every_type;
use sqltypes_tests::vectors::{outside, to_hex};

/// Our bytes, and the text that .NET must give for them.
fn typed_cases() -> sqltypes::Result<Vec<(Vec<u8>, String)>> {
    let case = |(value, token, text): (_, u8, &str)| {
        let mut writer = Writer::new(Vec::new(), WriteOptions::new());
        writer.start_element("a")?;
        writer.attribute("b", value)?;
        writer.value(value)?;
        writer.end_element()?;
        // .NET prints these two with slashes, and a fraction with four digits.
        let text = match token {
            0x12 => text.replace('-', "/") + "0",
            0x13 => text.replace('-', "/"),
            _ => text.into(),
        };
        Ok((writer.finish()?, format!("<a b=\"{text}\">{text}</a>")))
    };
    every_type().into_iter().map(case).collect()
}

pub(crate) fn check(shared: &Path) {
    let mut cases = typed_cases().expect("the samples can be written");
    let typed = cases.len();
    for row in outside(&shared.join("vectors"), "binxml.jsonl").expect("the vectors") {
        // .NET refuses a DOCTYPE, and no parser keeps a bare CR.
        if let Some(xml) =
            row.get("xml").filter(|xml| !xml.contains("<!DOCTYPE") && !xml.contains('\r'))
        {
            cases.push((from_text(xml).expect("a vector's text is XML"), xml.into()));
        }
    }
    let input: String = cases.iter().map(|(bytes, _)| to_hex(bytes) + "\n").collect();
    let answers =
        run(Command::new("bash").arg(shared.join("peers/dotnet/run")), input.as_bytes()).ok();
    assert_eq!(answers.lines().count(), cases.len());
    for (answer, (_, expected)) in answers.lines().zip(&cases) {
        assert_eq!(answer.parse::<Value>().expect("JSON")["xml"], *expected, "{answer:.300}");
    }
    println!(
        ".NET reads what we write from {} texts and {typed} typed values",
        cases.len() - typed
    );
}
