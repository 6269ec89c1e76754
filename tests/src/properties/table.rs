//! Any bytes as a table.

use std::fs;
use std::io::Cursor;
use std::num::NonZeroUsize;

use serde_json::{Map, Value};
use sqltypes_table::{ErrorKind, Form, Input, OnError, Options, Output, Result};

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

/// An error is allowed, but its message must be short.
pub(super) fn converted(input: &[u8], form: Form, options: &Options) -> Result<Vec<u8>> {
    let input = Input::stream(Cursor::new(input.to_vec()), "input");
    let mut out = Vec::new();
    let result = sqltypes_table::convert(
        input,
        Output::stream(&mut out),
        form,
        &options.clone().threads(NonZeroUsize::MIN),
    );
    result.inspect_err(|error| assert!(error.to_string().len() < 16_000, "{error}")).map(|_| out)
}

/// The CSV and the JSON Lines of one input are each well formed, and have the same rows.
pub(super) fn check(input: &[u8]) {
    let column = |text: &str| text.parse().expect("a request");
    let options = match input.len() % 4 {
        0 | 1 => Options::new()
            .column(column("3=geography"))
            .column(column("4=hierarchyid"))
            .on_error(OnError::Null),
        2 => Options::new(),
        _ => {
            Options::new().header(true).on_error(OnError::Skip).delimiter("+|").row_terminator(";;")
        }
    };
    let convert = |form| converted(input, form, &options);
    let is_from_json = input.contains(&b'{');
    let (lines, csv) = match (convert(Form::JsonLines), convert(Form::Csv)) {
        (Ok(lines), Ok(csv)) => (lines, csv),
        (Err(_), Err(_)) => return,
        // JSON Lines can take a key that none of the first rows has, and CSV has no column for it.
        (Ok(_), Err(error)) if is_from_json && error.kind() == ErrorKind::Unrepresentable => return,
        (Ok(_), Err(error)) | (Err(error), Ok(_)) => {
            panic!("only one of the two forms fails: {error}")
        }
    };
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
        .collect::<csv::Result<_>>()
        .expect("CSV");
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
