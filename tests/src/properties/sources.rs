//! The parsers of scripts, containers, native rows and format files.

use std::collections::HashSet;
use std::io::Cursor;

use sqltypes_bcp::{Bacpac, Table};
use sqltypes_table::{Form, OnError, Options};

use super::accepted;
use super::table::converted;
use crate::bacpac::{self, every_type};

fn all(texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|text| text.as_bytes().into()).collect()
}

pub(super) fn text_seeds() -> Vec<Vec<u8>> {
    all(&[
        "INSERT [dbo].[T] ([a], b) VALUES (N'it''s', -1.50), (NULL, 0x58)",
        "CREATE TABLE T (a int IDENTITY, b hierarchyid)\nGO\nINSERT T VALUES ('/1/')",
        "MERGE T t USING (VALUES (1, @x)) AS s (a, b) ON 1=0 /* x */",
        "INSERT T (a) VALUES (geometry::Point(1, 2, 0)), (CAST(0x07240B AS date))",
        "INSERT T (a) VALUES (CONVERT(bit, 1)), ('a' + NCHAR(10)) -- x",
        "| a | b |\n|---|---|\n| x\\| | 1 |\n",
        " a | b\n---+---\n x | \\x58\n(1 row)\n",
        r#"{"value": [{"a": 1}, null, {"a": {"b": 2}}]}"#,
        r#"{"type":"FeatureCollection","features":[{"type":"Feature","id":1,"properties":{"a":2},"geometry":null}]}"#,
        r#"{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[1,2]}}"#,
    ])
}

/// The rows are JSON, and a script written from them reads back with as many.
pub(super) fn text(input: &[u8]) {
    let options = Options::new().on_error(OnError::Null);
    let count =
        |text: &[u8]| Some(count_json_lines(&converted(text, Form::JsonLines, &options).ok()?));
    let (Some(_), Ok(script)) =
        (count(input), converted(input, Form::Sql, &options.clone().table("T")))
    else {
        return;
    };
    // Like a server's default collation, the reader refuses names that differ only in case.
    let lowered = String::from_utf8_lossy(&script).to_lowercase();
    let names = lowered.split_once("([").and_then(|(_, rest)| rest.split_once("]) values"));
    let mut seen = HashSet::new();
    if names.is_some_and(|(names, _)| !names.split("], [").all(|name| seen.insert(name))) {
        return;
    }
    let statements = script
        .split(|byte| *byte == b'\n')
        .filter(|line| line.ends_with(b");") && !line.ends_with(b" VALUES ();"))
        .count();
    if statements > 0 {
        assert_eq!(count(&script), Some(statements), "{}", String::from_utf8_lossy(&script));
    }
}

fn count_json_lines(bytes: &[u8]) -> usize {
    let lines: Vec<_> = str::from_utf8(bytes).expect("UTF-8").split_terminator('\n').collect();
    for line in &lines {
        assert!(serde_json::from_str::<&serde_json::value::RawValue>(line).is_ok(), "{line}");
    }
    lines.len()
}

pub(super) fn row_seeds() -> Vec<Vec<u8>> {
    let row = every_type().1;
    (0..10).map(|start| [&row[..], &row[..start * 3]].concat()).collect()
}

/// Rows that are accepted are printable, and end on the last byte, so that one less is refused.
pub(super) fn rows(input: &[u8]) {
    let is_read = |data: &[u8]| {
        let file = bacpac::bytes(&every_type().0, &[("dbo.All", data)]);
        let bacpac = Bacpac::read(Cursor::new(&file)).expect("the model is good");
        let mut rows = bacpac.tables()[0].rows(Cursor::new(&file));
        loop {
            match accepted(rows.next_row()) {
                Some(Some(row)) => row.iter().for_each(|value| drop(value.to_string())),
                other => return other.is_some(),
            }
        }
    };
    if let Some((_, all_but_last)) = input.split_last().filter(|_| is_read(input)) {
        assert!(!is_read(all_but_last));
    }
}

pub(super) fn format_seeds() -> Vec<Vec<u8>> {
    let types = ["SQLINT", "SQLNCHAR", "SQLCHAR", "SQLDECIMAL", "SQLVARIANT"];
    let plain =
        types.map(|name| format!("13.0\n1\n1 {name} 1 4 \"\\t\" 1 Id \"\"\n\0\x04\x38\0\x05\0\t"));
    let xml = types.map(|name| {
        format!("<BCPFORMAT xmlns:xsi='x'><RECORD><FIELD ID='1' xsi:type='CharTerm' TERMINATOR=','/></RECORD><ROW><COLUMN SOURCE='1' NAME='a' xsi:type='{name}'/></ROW></BCPFORMAT>\x0012,")
    });
    plain.into_iter().chain(xml).map(String::into_bytes).collect()
}

/// A format file, a NUL, and rows. Each row has a value for each column, and takes some bytes.
pub(super) fn format_file(input: &[u8]) {
    let (format, data) =
        input.split_at(input.iter().position(|byte| *byte == 0).map_or(input.len(), |at| at + 1));
    let Some(table) =
        accepted(Table::from_format_file(String::from_utf8_lossy(format).trim_end_matches('\0')))
    else {
        return;
    };
    let mut rows = table.rows(Cursor::new(data));
    let mut count = 0;
    while let Some(row) = accepted(rows.next_row()).flatten() {
        count += 1;
        assert!(row.len() == table.columns().len() && count <= data.len());
    }
}
