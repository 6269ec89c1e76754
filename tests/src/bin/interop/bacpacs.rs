//! Real BACPACs and native files, which come with their first rows.

use std::path::Path;

use serde_json::Value;
use sqltypes_tests::command::{Ran, sqltypes};
use sqltypes_tests::vectors::read;

fn convert(file: &Path, options: &[String]) -> Ran {
    sqltypes(
        &[&["convert".into(), file.display().to_string(), "--to=jsonl".into()], options].concat(),
        "",
    )
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], |all| all)
}

fn text(value: &Value) -> &str {
    value.as_str().expect("text")
}

fn rows(ran: Ran) -> Vec<Value> {
    ran.ok().lines().map(|row| row.parse().expect("JSON")).collect()
}

pub(crate) fn check(shared: &Path) {
    let (folder, scratch) =
        (shared.join("exports/public/bacpac"), tempfile::tempdir().expect("a scratch folder"));
    let tables = read(&folder.join("expected.jsonl"));
    for table in tables.iter().map(|row| &row.0) {
        let file = folder.join(text(&table["file"]));
        let choice = match table["format"].as_str() {
            Some(format) => format!("--format-file={}", folder.join(format).display()),
            None => format!("--table={}", text(&table["table"])),
        };
        let parquet = scratch.path().join("out.parquet").display().to_string();
        let ran = sqltypes(&["convert", &file.display().to_string(), &choice, "-o", &parquet], "");
        assert!(
            ran.err
                .lines()
                .last()
                .is_some_and(|it| it.starts_with(&format!("{} row", table["rows"]))),
            "{choice}: {}",
            ran.err
        );

        let names: Vec<_> = list(&table["columns"]).iter().map(|it| text(&it["name"])).collect();
        let kept = (1..=names.len()).map(|number| format!("--column={number}=keep"));
        let found = rows(convert(&file, &kept.chain([choice.clone()]).collect::<Vec<_>>()));
        assert_eq!(Some(found.len() as u64), table["rows"].as_u64(), "{choice}");
        for (row, expected) in found.iter().zip(list(&table["first"])) {
            assert!(row.as_object().expect("a row").keys().eq(&names), "{choice}");
            for (name, expected) in names.iter().zip(list(expected)) {
                let is_same_number = expected.is_f64() && row[name].as_f64() == expected.as_f64();
                assert!(
                    row[name] == *expected || is_same_number,
                    "{choice}, {name}: {} is not {expected}",
                    row[name]
                );
            }
        }
    }
    println!("{} tables of real BACPACs and native files give their rows", tables.len());
}
