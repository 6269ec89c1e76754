//! How `convert` reads what people give it.

use serde_json::Value;
use sqltypes_tests::command::{Ran, sqltypes};
use sqltypes_tests::vectors::{golden, golden_folder};

pub(crate) const POINT: &str = "0xE6100000010C0000000000C047400000000000905EC0";

/// The options are one string, parted by spaces.
pub(crate) fn convert(options: &str, input: impl AsRef<[u8]>) -> Ran {
    sqltypes(&["convert"].into_iter().chain(options.split_whitespace()).collect::<Vec<_>>(), input)
}

#[test]
fn every_form_gives_what_is_expected() {
    let forms = golden("exports/expected.jsonl");
    assert_eq!(forms.len(), 12);
    for form in forms {
        let strings = |field: &str| -> Vec<&str> {
            form.0[field].as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect()
        };
        let path = golden_folder().join("exports").join(form.text("file"));
        let ran = sqltypes(
            &[vec!["convert", path.to_str().unwrap(), "--to", "jsonl"], strings("args")].concat(),
            "",
        );
        if form.has("error_mentions") {
            ran.fails(if strings("args").is_empty() { 2 } else { 1 }, &strings("error_mentions"));
            continue;
        }
        let rows: Vec<Value> = ran.ok().lines().map(|line| line.parse().unwrap()).collect();
        for (index, name) in [(1, "Name"), (2, "Place"), (3, "Node")] {
            let column: Value = rows
                .iter()
                .map(|row| row.as_object().unwrap().values().nth(index).cloned())
                .collect();
            assert_eq!(column, form.0[name], "{path:?}");
        }
    }
}

#[test]
fn the_same_table_is_found_in_each_layout() {
    for text in [
        "sep=;\r\nName;Node\r\nAda;0x58\r\n",
        "Staff, as of 2026-01-01\n\nName|Node\nAda|0x58\n|\n",
        "Staff\n-----\nName,Node\nAda,0x58",
        "\"Name\",\"Node\",\rAda,\" 0X58 \",,\r",
        "Name  ,Node  \n------,------\nAda   ,0x58  \n\n(1 Zeile betroffen)\n",
        "Name Node\n---- ----\nAda 0x58\n\n(1 row affected)\n",
        "Changed database context to 'x'.\nName   Node\n------ ------\nAda    0x58\n\n(1 行処理されました)\n\nCompletion time: 2026-01-01T10:00:00.1+01:00\n",
        "{\"Name\": \"Ada\", \"Node\": \"WA==\"}\n\n",
        "{\n \"Name\": \"Ada\",\n \"Node\": \"58\"\n}",
    ] {
        assert_eq!(
            convert("--column node=hierarchyid", text).ok(),
            "Name,Node\nAda,/1/\n",
            "{text}"
        );
    }
}

#[test]
fn a_first_row_of_data_is_never_taken_for_a_header() {
    for (text, expected) in [
        ("AE\n58\n", "/11/\n/1/\n"),
        ("Node\n58\n", "Node\n/1/\n"),
        ("NULL\nWA==\n", "\"\"\n/1/\n"),
    ] {
        assert_eq!(convert("--column 1=hierarchyid", text).ok(), expected);
    }
    convert("--column 2=hierarchyid", "1,broken!\n2,0x58\n").fails(1, &["line 1", "--header"]);
    assert_eq!(
        convert("--column 2=hierarchyid --header", "2020,Node\n2,0x58\n").ok(),
        "2020,Node\n2,/1/\n"
    );
}

#[test]
fn bcp_has_long_terminators_no_quotes_and_its_own_root() {
    let expected = "\"\"\"a\"\"\",/\n\"b\nc\",\n";
    assert_eq!(convert("--column 2=hierarchyid -t ~~ -r @@", "\"a\"~~\0@@b\nc~~@@").ok(), expected);
    assert_eq!(convert("--column 2=hierarchyid", "\"a\"+|\0&|\r\nb\nc+|&|\r\n").ok(), expected);
    assert_eq!(
        convert("--column 3=hierarchyid", "1\t\"open\t58\n2\t\"x\"\t68\n").ok(),
        "1,\"\"\"open\",/1/\n2,\"\"\"x\"\"\",/2/\n"
    );
    assert_eq!(
        convert("--column 2=hierarchyid --empty-is-root", "1\t\n2\tNULL\n").ok(),
        "1,/\n2,\n"
    );
}

#[test]
fn other_columns_pass_through_as_text() {
    let text = "zip,note,n,Node\n00501,\"a,\"\"b\"\"\r\nc\",NULL,0x58\n1e5,\"\", x ,0x\n";
    assert_eq!(
        convert("--column Node=hierarchyid", text).ok(),
        text.replace("0x58", "/1/").replace("0x", "/")
    );
    assert!(
        convert("--column Node=hierarchyid --to jsonl", text)
            .ok()
            .starts_with(r#"{"zip":"00501","note":"a,\"b\"\r\nc","n":"NULL""#)
    );
    let json = "[{\"n\": 1.10, \"deep\": {\"a\":\n [1]}, \"Node\": \"\"}, {\"Node\": null}]";
    assert_eq!(
        convert("--column Node=hierarchyid --to jsonl", json).ok(),
        "{\"n\":1.10,\"deep\":{\"a\":[1]},\"Node\":\"/\"}\n{\"Node\":null}\n"
    );
}

#[test]
fn hex_or_base64_is_settled_by_the_first_values_however_late() {
    let text = format!("id,Node\n{}2,WA==\n3,5AC0\n", "1,NULL\n".repeat(200_000));
    convert("--column Node=hierarchyid", &text).fails(1, &["line 200003"]);
    assert_eq!(convert("--column 2=hierarchyid", "1,5AC0\n").ok(), "1,/1/1/\n");
}

#[test]
fn windows_1252_is_found_however_late_and_mixed_text_is_refused() {
    let start = format!("Name,Node\n{}", "a,0x58\n".repeat(200_000));
    let ran = convert("--column Node=hierarchyid", [start.as_bytes(), b"K\xF6ln,0x\n"].concat());
    assert!(ran.err.contains("Windows-1252") && ran.ok().ends_with("Köln,/\n"));
    convert("--column Node=hierarchyid", b"Name,Node\n\xC3\xB6,0x\n\xF6,0x\n")
        .fails(1, &["line 3", "--encoding"]);
    assert_eq!(convert("--column 2=hierarchyid --encoding 1251", b"\xC6,0x\n").ok(), "Ж,/\n");
}

#[test]
fn undeclared_columns_are_converted_only_beyond_doubt() {
    let text = "x,g,h\n0xDFFF01B0040601,0x00000000010C000000000000F03F0000000000000040,0x58\n";
    assert_eq!(convert("", text).ok(), "x,g,h\n1,POINT (1 2),0x58\n");
    let doubtful = "Place\n0xE6100000010C00000000004049400000000000001940\n";
    convert("", doubtful).fails(
        2,
        &[
            "POINT (6.25 50.5)",
            "POINT (50.5 6.25)",
            "--column Place=geography",
            "--column Place=geometry",
        ],
    );
    assert_eq!(convert("--column Place=keep", doubtful).ok(), doubtful);
}

#[test]
fn damage_is_named_for_what_it_is() {
    let wkb = "01010000000000000000905EC00000000000C04740";
    let cut = |characters: usize| format!("0xE61000000104FFFF0000{}", "0".repeat(characters - 22));
    for (cell, cause) in [
        ("System.Byte[]".into(), "PowerShell"),
        (wkb.into(), "are WKB"),
        (format!("E6100000{wkb}"), "MySQL"),
        (cut(256), "sqlcmd -y 0"),
        (cut(2050), "MaxBinaryLength"),
        (cut(32_759), "Excel"),
        (cut(43_679), "SSMS"),
        (cut(131_072), "Azure Data Studio"),
    ] as [(String, &str); _]
    {
        convert("--column Place=geography", format!("Id,Place\n1,{cell}\n"))
            .fails(1, &["standard input, line 2, column 2 (Place)", cause]);
    }
    for (text, cause) in [
        ("a,b\n1,0x\n2\n", "expected 2 fields"),
        ("a,b\n\"1\",0x\n\"2,0x\n", "quote"),
        ("[{\"b\": null}", "cut short"),
        ("PK\x03\x04", "Excel"),
        ("", "empty"),
    ] {
        convert("--column b=hierarchyid --quotes", text).fails(1, &[cause]);
    }
    convert("--column c=hierarchyid", "a,b\n1,0x\n").fails(2, &["no column `c`", "`a`, `b`"]);
}

#[test]
fn a_json_key_is_the_same_with_escapes_and_without() {
    let rows = "{\"né\":1,\"Node\":\"0x58\"}\n{\"n\\u00e9\":2,\"\\u004Eode\":\"0x68\"}\n";
    let converted = convert("- -c Node=hierarchyid --to csv", rows).ok();
    assert_eq!(converted.lines().collect::<Vec<_>>(), ["né,Node", "1,/1/", "2,/2/"]);
    convert("- -c Node=hierarchyid --to csv", "{\"Node\":\"0x58\",\"\\u004Eode\":\"0x68\"}\n")
        .fails(1, &["line 1", "appears twice"]);
}
