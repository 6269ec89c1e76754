use std::fs;

use serde_json::{Map, Value};
use sqltypes_cli::convert_in_memory;

use crate::vectors::golden_folder;

pub(super) fn seeds() -> Vec<Vec<u8>> {
    let files = fs::read_dir(golden_folder().join("exports")).expect("the golden exports");
    let mut seeds: Vec<_> = files
        .flatten()
        .filter_map(|file| fs::read(file.path()).ok())
        .filter(|it| it.len() < 1000)
        .collect();
    seeds.push(b"Id Name  Place Node  \r\n-- ----- ----- ------\r\n 1 Ada   NULL  0x58  \r\n\r\n(1 row affected)\r\n".into());
    seeds.sort();
    seeds
}

/// The CSV and the JSON Lines of one input are each well formed, and have the same rows.
pub(super) fn check(input: &[u8]) {
    let columns = ["--column=3=geography", "--column=4=hierarchyid", "--on-error=null"];
    let options = [
        &columns[..],
        &[],
        &["--header", "--on-error=skip", "--delimiter=+|", "--row-terminator=;;"],
    ];
    let options = options[[0, 0, 1, 2][input.len() % 4]];
    let convert = |to| {
        convert_in_memory(&[options, &[to]].concat(), input)
            .inspect_err(|it| assert!(it.len() < 8000, "{it}"))
    };
    let (Ok(lines), Ok(csv)) = (convert("--to=jsonl"), convert("--to=csv")) else { return };
    let lines = String::from_utf8(lines).expect("UTF-8");
    // Numbers pass through as they are spelled, and may be out of range for an f64.
    let is_object = |line| {
        serde_json::from_str::<&serde_json::value::RawValue>(line)
            .is_ok_and(|it| it.get().starts_with('{'))
    };
    assert!(lines.split_terminator('\n').all(is_object), "{lines}");

    let records: Vec<_> = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(&csv[..])
        .into_records()
        .collect::<Result<_, _>>()
        .expect("CSV");
    let is_from_json = input.contains(&b'{');
    if let (Some(line), Some(record), false) =
        (lines.split_terminator('\n').next_back(), records.last(), is_from_json)
    {
        let row: Map<String, Value> = serde_json::from_str(line).expect("an object");
        // The csv crate drops a byte-order mark, and a row that is an empty line.
        let cells = row.values().map(|value| value.as_str().unwrap_or(""));
        assert!(
            cells.eq(record) || row.len() == 1 || lines.contains('\u{FEFF}'),
            "{line} {record:?}"
        );
    }
}
