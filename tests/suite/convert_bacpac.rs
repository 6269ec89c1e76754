//! BACPACs and native bcp files.

use std::fs;
use std::io::Cursor;

use serde_json::Value;
use sqltypes_table::arrow_array::cast::AsArray;
use sqltypes_table::arrow_array::types::{Decimal128Type, TimestampMicrosecondType};
use sqltypes_table::{Input, Options, Reader};
use sqltypes_tests::bacpac::{EVERY_TYPE, bytes, every_type, field, table, utf16};
use sqltypes_tests::command::{Ran, sqltypes};
use sqltypes_tests::vectors::from_hex;

use crate::convert_guesses::says;
use crate::convert_reading::convert;

fn with_every_type() -> Vec<u8> {
    let (model, row) = every_type();
    bytes(&model, &[("dbo.All", &row)])
}

#[test]
fn every_type_is_spelled_whole() {
    let row: Value = convert("--to jsonl", with_every_type()).ok().parse().unwrap();
    for ((name, ..), _, expected) in EVERY_TYPE {
        assert_eq!(row[name.trim_end_matches('!')], expected.parse::<Value>().unwrap(), "{name}");
    }
    assert!(convert("-c root=keep --to jsonl", with_every_type()).ok().contains(r#""root":"0x""#));
    convert("-c plot=geography", with_every_type()).fails(2, &["plot", "it is geometry"]);
}

#[test]
fn arrow_gets_real_types_and_is_told_what_they_lose() {
    let read = |options: Options| {
        let mut reader =
            Reader::open(Input::stream(Cursor::new(with_every_type()), "all"), &options).unwrap();
        (reader.next().unwrap().unwrap(), reader.summary().warnings)
    };
    let (batch, warnings) = read(Options::new());
    assert_eq!(batch["huge"].as_primitive::<Decimal128Type>().value(0), 10_i128.pow(38) - 1);
    assert_eq!(
        batch["end"].as_primitive::<TimestampMicrosecondType>().value(0),
        253_402_300_799_999_999
    );
    assert_eq!(
        batch["zoned"].as_primitive::<TimestampMicrosecondType>().value(0),
        946_684_800_000_000
    );
    assert_eq!(warnings, 2);
    let (batch, warnings) = read(Options::new().times_as_text(true));
    assert_eq!(
        (batch["end"].as_string::<i32>().value(0), warnings),
        ("9999-12-31T23:59:59.9999999", 0)
    );
}

#[test]
fn a_damaged_table_leaves_the_others_and_names_its_place() {
    let columns = [("Id!", "[int]", ""), ("Name", "[nvarchar]", "Length=9")];
    let secret = r#"<Element Type="SqlLogin" Name="[me]"><Property Name="Password" Value="hunter2"/></Element>"#;
    let model = [
        table("[dbo].[Cut]", &columns),
        table("[dbo].[../Good]", &columns),
        table("[dbo].[Empty]", &columns),
        secret.into(),
    ]
    .concat();
    let row = [vec![7, 0, 0, 0], field(2, &utf16("Ada"))].concat();
    let cut = [&row[..], &row[..7]].concat();
    let file = bytes(&model, &[("dbo.Cut", &cut), ("dbo.Cut", &row[7..]), ("dbo...%2FGood", &row)]);
    convert("", &file).fails(2, &["dbo.Cut", "dbo.Empty", "--table"]);
    let folder = tempfile::tempdir().unwrap();
    let ran = sqltypes(&["convert", "--to", "csv", "-o", folder.path().to_str().unwrap()], &file);
    assert!(!ran.err.contains("hunter2"));
    ran.fails(1, &["dbo.Cut", "row 2, column 2 (Name)"]);
    let mut written: Vec<_> = fs::read_dir(&folder)
        .unwrap()
        .map(|it| fs::read_to_string(it.unwrap().path()).unwrap())
        .collect();
    written.sort();
    assert_eq!(written, ["Id,Name\n", "Id,Name\n7,Ada\n"]);
    assert_eq!(
        sqltypes(&["tables", "--table", "EMPTY"], &file).ok(),
        "dbo.Empty\n   1  Id    int\n   2  Name  nvarchar(9)\n"
    );
    convert("--table empty", &file[..file.len() - 30]).fails(1, &["cut short"]);
}

#[test]
fn a_native_file_is_framed_by_either_format_file() {
    let plain = "13.0\r\n2\r\n1 SQLCHAR 2 10 \"\" 1 Town \"\"\r\n2 SQLUDT 8 0 \"\" 2 Node \"\"\r\n";
    let xml = r#"<BCPFORMAT xmlns="http://schemas.microsoft.com/sqlserver/2004/bulkload/format" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
        <RECORD><FIELD ID="1" xsi:type="CharPrefix" PREFIX_LENGTH="2"/><FIELD ID="2" xsi:type="NativePrefix" PREFIX_LENGTH="8"/></RECORD>
        <ROW><COLUMN SOURCE="1" NAME="Town" xsi:type="SQLVARYCHAR"/><COLUMN SOURCE="2" NAME="Node" xsi:type="SQLUDT"/></ROW></BCPFORMAT>"#;
    let folder = tempfile::tempdir().unwrap();
    let rows = from_hex("02004D8202000000000000005B40");
    for format in [plain, xml] {
        let path = folder.path().join("t.fmt");
        fs::write(&path, format).unwrap();
        let run = |more: &[&str]| {
            sqltypes(
                &[
                    &["convert", "-c", "Node=hierarchyid", "--format-file", path.to_str().unwrap()],
                    more,
                ]
                .concat(),
                &rows,
            )
        };
        assert_eq!(run(&["--encoding", "850"]).ok(), "Town,Node\nMé,/1/2/\n");
        run(&[]).fails(1, &["row 1, column 1 (Town)", "--encoding"]);
    }
}

/// Converts a native file by a format file that has these lines.
fn native(lines: &[&str], options: &str, data: &[u8]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.fmt");
    fs::write(&path, format!("13.0\n{}\n{}\n", lines.len(), lines.join("\n"))).unwrap();
    convert(&format!("--format-file {} {options}", path.display()), data)
}

#[test]
fn a_long_value_comes_in_chunks() {
    let chunks = [field(4, b"A\0s"), field(4, b"\0h\0"), field(4, b"")].concat();
    let data = [&from_hex("FEFFFFFFFFFFFFFF")[..], &chunks, &field(8, &utf16("Elm"))].concat();
    let format = [r#"1 SQLNCHAR 8 0 "" 1 Doc """#];
    assert_eq!(native(&format, "", &data).ok(), "Doc\nAsh\nElm\n");
    native(&format, "", &data[..20]).fails(1, &["row 1", "cut short"]);
    for data in [&data[..], &field(2, b"Ash"), &field(2, &utf16("Birch"))] {
        convert("", data).fails(1, &["--format-file"]);
    }
}

#[test]
fn text_fields_have_their_marks_collations_and_terminators() {
    let wide = [r#"1 SQLNCHAR 0 0 "§\0" 1 a """#, r#"2 SQLNCHAR 0 0 "€" 2 b """#];
    assert_eq!(native(&wide, "", &utf16("\u{FEFF}x§y€")).ok(), "a,b\nx,y\n");
    let narrow = [
        r#"1 SQLCHAR 0 0 "§" 1 a SQL_Latin1_General_CP1_CI_AS"#,
        r#"2 SQLCHAR 0 0 "\n" 2 b Greek_CI_AS"#,
    ];
    assert_eq!(native(&narrow, "", b"\xE9\xA7\xE9\n").ok(), "a,b\né,ι\n");
    assert_eq!(native(&narrow, "--encoding 850", b"\x82\xF5\x82\n").ok(), "a,b\né,é\n");
    assert_eq!(native(&narrow, "", "\u{FEFF}é§é\n".as_bytes()).ok(), "a,b\né,é\n");
}

#[test]
fn what_a_package_lacks_is_told() {
    let computed = r#"<Entry><Element Type="SqlComputedColumn" Name="[dbo].[T].[Twice]"/></Entry></Relationship></Element>"#;
    let plain = table("[dbo].[T]", &[("Id!", "[int]", "")]);
    let model = plain.strip_suffix("</Relationship></Element>").unwrap().to_owned() + computed;
    let row = ("dbo.T", &[1, 0, 0, 0][..]);
    assert_eq!(says("", bytes(&model, &[row]), &["computed", "`Twice`", "0 warnings"]), "Id\n1\n");
    says("", bytes(&plain, &[]), &["DACPAC", "no rows", "1 warning"]);
    for stray in ["dbo.Other", ""] {
        convert("", bytes(&plain, &[row, (stray, row.1)])).fails(1, &["Data/", "no one table"]);
    }
}
