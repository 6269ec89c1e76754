//! Looking at an input before converting all of it.

use std::io::{self, Read};

use serde_json::{Value, json};
use sqltypes_table::{Form, Input, Options, Output};
use sqltypes_tests::command::sqltypes;

use crate::convert_reading::convert;

const POINT: &str = "0xE6100000010C000000000000F03F0000000000000040";

const SCRIPT: &str = "
    CREATE TABLE dbo.Owners (Id int IDENTITY PRIMARY KEY, Name nvarchar(9) NULL)
    CREATE TABLE dbo.Sites (Owner int NOT NULL CONSTRAINT FK REFERENCES dbo.Owners (Id) ON DELETE CASCADE)
    INSERT dbo.Owners (Name) VALUES ('a'), ('b')
    INSERT dbo.Sites VALUES (1)";

#[test]
fn select_keeps_columns_in_its_own_order() {
    let table = format!("id,\"a,b\",Place\n1,x,{POINT}\n");
    assert_eq!(
        convert("--select place,1 -c Place=geography", &table).ok(),
        "Place,id\nPOINT (2 1),1\n"
    );
    assert_eq!(convert("--select a,,b --select id", &table).ok(), "\"a,b\",id\nx,1\n");
    convert("--select id,ID", &table).fails(2, &["selected twice"]);
    convert("--select nothing", &table).fails(2, &["no column `nothing`"]);
    convert("--select id -c Place=geography", &table).fails(2, &["not selected", "--select"]);
    convert("--select Id --to postgres", SCRIPT).fails(2, &["2 tables", "--table"]);
}

#[test]
fn a_column_that_is_not_selected_cannot_stop_the_run() {
    let script = "CREATE TABLE t (a int, g geometry, d date) INSERT t VALUES (1, 0x00, GETDATE())";
    let ran = convert("--select a", script);
    assert!(ran.err.starts_with("1 row, 0 NULLs, 0 warnings"), "{}", ran.err);
    assert_eq!(ran.ok(), "a\n1\n");
    assert_eq!(
        convert("--select id --point P=x,y", "id,x,y\n7,1,2\n").ok(),
        "id,P\n7,POINT (1 2)\n"
    );
}

#[test]
fn limit_passes_over_what_is_wrong_after_its_rows() {
    let table = format!("id,Place\n1,{POINT}\n2,0xE6\n3,too,many\n");
    assert_eq!(
        convert("--header --limit 1 -c 2=geography", &table).ok(),
        "id,Place\n1,POINT (2 1)\n"
    );
    assert_eq!(convert("--header --limit 0 -c 2=geography", &table).ok(), "id,Place\n");
    convert("--header --limit 2 -c 2=geography", &table).fails(1, &["line 3"]);
}

#[test]
fn limit_stops_reading_an_endless_stream() {
    struct Endless;
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let lines = buffer.as_chunks_mut::<4>().0;
            lines.fill(*b"1,2\n");
            Ok(4 * lines.len())
        }
    }
    for form in [Form::Csv, Form::Postgres] {
        let input = Input::stream(io::BufReader::new(Endless), "endless");
        let options = Options::new().limit(500_000);
        let summary = sqltypes_table::convert(input, Output::stream(io::sink()), form, &options);
        assert_eq!(summary.unwrap().rows, 500_000);
    }
}

#[test]
fn names_make_the_first_line_a_row() {
    assert_eq!(convert("--names A,B", "id,name\n1,x\n").ok(), "A,B\nid,name\n1,x\n");
    assert_eq!(convert("--names A,B --header", "id,name\n1,x\n").ok(), "A,B\n1,x\n");
    let named = convert("--names Id,Place -c Place=geography --to jsonl", format!("1,{POINT}\n"));
    assert_eq!(named.ok(), "{\"Id\":\"1\",\"Place\":\"POINT (2 1)\"}\n");
    assert_eq!(convert("--names A,B", "INSERT t VALUES (1, 2)").ok(), "A,B\n1,2\n");
    convert("--names A", "1,2\n3,4\n").fails(2, &["2 columns for 1 name", "--names"]);
    assert!(convert("--names A", "{\"a\": 1}").err.contains("--names has no effect"));
}

#[test]
fn shapes_is_the_format_of_every_spatial_column_that_has_none() {
    let table = format!("a,b\n{POINT},{POINT}\n");
    let converted = convert("--shapes ewkt -c a=geography -c b=geography:x", table);
    assert_eq!(converted.ok(), "a,b\nSRID=4326;POINT (2 1),2\n");
}

#[test]
fn tables_counts_rows_and_lists_keys() {
    let listing = sqltypes(&["tables", "--count"], SCRIPT).ok();
    assert!(
        listing.starts_with("dbo.Owners: 2 rows\n") && listing.contains("\ndbo.Sites: 1 row\n"),
        "{listing}"
    );
    let all: Value = sqltypes(&["tables", "--json"], SCRIPT).ok().parse().unwrap();
    assert_eq!(all[0]["rows"], Value::Null);
    assert_eq!(
        all[0]["columns"][0],
        json!({"name": "Id", "type": "int", "likely": null, "nullable": false, "identity": true})
    );
    assert_eq!(all[0]["columns"][1]["nullable"], true);
    assert_eq!(all[0]["keys"], json!([{"kind": "primary", "name": null, "columns": ["Id"]}]));
    let references = json!({"table": "dbo.Owners", "columns": ["Id"], "on_delete": "cascade", "on_update": "no action"});
    assert_eq!(
        all[1]["keys"],
        json!([{"kind": "foreign", "name": "FK", "columns": ["Owner"], "references": references}])
    );
    sqltypes(&["tables", "--count", "--header"], "a,b\n1,2\n1,2,3\n1,2\n").fails(1, &["line 3"]);
}

#[test]
fn quiet_says_nothing_but_warnings() {
    assert_eq!(convert("-q --to postgres", format!("{SCRIPT} CREATE VIEW v AS SELECT 1")).err, "");
    let warned = convert("--quiet", "INSERT t (a) VALUES (GETDATE())").err;
    assert!(warned.starts_with("warning: ") && warned.contains("1 warning"), "{warned}");
}
