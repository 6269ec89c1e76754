//! A flag beats a guess, and every line that is no row is accounted for.

use std::io::Cursor;
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};
use sqltypes::ErrorKind;
use sqltypes_table::arrow_array::RecordBatchReader;
use sqltypes_table::arrow_schema::ArrowError;
use sqltypes_table::{Input, NoticeKind, OnError, Options, Reader};
use sqltypes_tests::command::sqltypes;
use sqltypes_tests::workbook;

use crate::convert_reading::{POINT, convert};
use crate::convert_scripts::rows;

/// The output, once the messages are seen to have all of `words`.
#[track_caller]
pub(crate) fn says(options: &str, input: impl AsRef<[u8]>, words: &[&str]) -> String {
    let ran = convert(options, input);
    for word in words {
        assert!(ran.err.contains(word), "no {word:?} in {}", ran.err);
    }
    ran.ok()
}

#[test]
fn a_flag_settles_the_first_line() {
    assert_eq!(
        convert("--header", "a,,\nb,c,d\ne,f,g\n").ok(),
        "a,column2,column3\nb,c,d\ne,f,g\n"
    );
    assert_eq!(convert("--no-header", "a,,\nb,c,5\n").ok(), "a,,\nb,c,5\n");
    assert_eq!(rows("--no-header", "Name\n----\n").as_array().unwrap().len(), 2);
    assert_eq!(rows("--header", "Note\na;b\nc;d\n"), json!([{"Note": "a;b"}, {"Note": "c;d"}]));
    assert_eq!(
        rows("--header", "a\nAsh\n---\nElm\n"),
        json!([{"a": "Ash"}, {"a": "---"}, {"a": "Elm"}])
    );
    says("", "a,b\nc,d\n", &["taken for a header", "--no-header"]);
}

#[test]
fn a_cut_inside_quotes_is_an_error() {
    for separator in [",", ";", "\t", "|"] {
        let cut = format!("1{separator}x\n2{separator}\"Birch");
        convert("", &cut).fails(1, &["line 2", "quote", "--no-quotes"]);
        assert_eq!(rows("--no-quotes", &cut)[1]["column2"], "\"Birch");
    }
    assert_eq!(
        says("", "1\t\"Ash\"\n2\tx\n", &["column2", "--quotes"]),
        "1,\"\"\"Ash\"\"\"\n2,x\n"
    );
}

#[test]
fn lines_that_are_no_rows_are_counted() {
    let report = "Changed context.\n\nId Name\n-- -----\n 1 Ash  \n\n(1 rows affected)\n";
    let counts = ["1 line above", "passed over 1 rule, 2 empty lines, 1 footer"];
    assert_eq!(says("", report, &counts), "Id,Name\n1,Ash\n");
    says(
        "",
        "sep=;\na;b\n1;2\n;\n\n3;4\n",
        &["1 sep= or #TYPE line, 1 empty line, 1 empty row", "--null \"\""],
    );
    says("", "{\"a\":1}\nnull\n\n", &["1 empty line, 1 null row"]);
    let fenced = "```csv\nId,Name\n1,Ash\n2,Elm\n```\n";
    assert_eq!(says("", fenced, &["1 line above", "1 footer"]), "Id,Name\n1,Ash\n2,Elm\n");
    says("", "+-+\n|a|\n+-+\n|1|\n+-+\n", &["3 rules"]);
}

#[test]
fn footers_and_rules_are_only_where_a_report_has_them() {
    convert("", "a,b\n1,2\n(1 rows affected)\n3,4\n").fails(1, &["line 3", "expected 2 fields"]);
    assert_eq!(rows("", "a\n1\n(1 rows affected)\n").as_array().unwrap().len(), 2);
    assert_eq!(rows("", "a\n1\n\n(1 rows affected)\n"), json!([{"a": "1"}]));
    assert_eq!(rows("", "Id,No\n--,--\n1,x \n"), json!([{"Id": "1", "No": "x "}]));
    let two_results =
        "Id Name\n-- -----\n 1 Ash  \n\n(1 rows affected)\nId Name\n-- -----\n 2 Elm  \n";
    convert("", two_results).fails(1, &["line 7", "second rule"]);
    let long = format!("a,b\n{}\n(200000 rows affected)\n", "1,2\n".repeat(200_000));
    says("", long, &["1 footer", "200000 rows"]);
}

#[test]
fn texts_that_mean_null() {
    let ran = sqltypes(
        &["convert", "--null", "", "--null", "n/a", "--to", "jsonl"],
        "a,b\n1,n/a\n,\n\"\",\"n/a\"\n",
    );
    assert_eq!(
        ran.ok(),
        "{\"a\":\"1\",\"b\":null}\n{\"a\":null,\"b\":null}\n{\"a\":\"\",\"b\":\"n/a\"}\n"
    );
    assert_eq!(says("", "{\"a\":null}\n", &["NULL is written as \"\""]), "a\n\"\"\n");
}

#[test]
fn an_option_that_does_not_apply_is_told() {
    for (flag, input) in [
        ("--header", "{\"a\":1}"),
        ("--pretty", "a\n1"),
        ("--times-as-text", "a\n1"),
        ("--2d", "a\n1"),
    ] {
        says(flag, input, &[&format!("{flag} has no effect"), "1 warning"]);
    }
    assert!(sqltypes(&["tables", "--quotes"], "{\"a\":1}").err.contains("--quotes has no effect"));
    let script = "CREATE TABLE T (x xml)\nINSERT T VALUES (N'<a><b/></a>')";
    assert_eq!(rows("--pretty", script), json!([{"x": "<a>\n  <b/>\n</a>"}]));
}

#[test]
fn advice_is_data_and_a_name_stays_a_name() {
    sqltypes(&["convert", "the option x.csv"], "").fails(1, &["cannot read the option x.csv"]);
    let input = || Input::stream(Cursor::new("Id,Node\n1,0x58\n2,0x59\n3\n"), "nodes");
    let options = Options::new().set("column", "Node=hierarchyid").unwrap();
    let reader = Reader::open(input(), &options).unwrap().into_arrow();
    assert_eq!(reader.schema().fields().len(), 2);
    let Some(ArrowError::ExternalError(error)) = reader.filter_map(Result::err).next() else {
        panic!("no error")
    };
    let error = error.downcast_ref::<sqltypes::Error>().unwrap();
    assert_eq!(
        (error.kind(), error.row(), error.column()),
        (ErrorKind::Truncated, Some(1), Some("Node"))
    );

    let heard = Arc::new(Mutex::new(Vec::new()));
    let listener = heard.clone();
    let options = options
        .on_error(OnError::Skip)
        .on_notice(move |it| listener.lock().unwrap().push(it.clone()));
    assert_eq!(
        Reader::open(input(), &options).unwrap().map(|it| it.unwrap().num_rows()).sum::<usize>(),
        1
    );
    let last = heard.lock().unwrap().pop().unwrap();
    assert_eq!(
        (last.kind(), last.row(), last.hints()[0].option()),
        (NoticeKind::BadValue, Some(2), "row_terminator")
    );
    let cancelled = Reader::open(input(), &Options::new().cancel_if(|| true)).unwrap().next();
    assert_eq!(cancelled.unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_hint_that_names_a_column_works_when_followed() {
    for header in ["2,1", "Id,my place", "Id,Id"] {
        let input = format!("{header}\n7,{}\n", POINT.replace("905EC0", "9040C0"));
        let ran = convert("--header", &input);
        let request = ran.err.split("--column ").nth(1).unwrap().split(['=', ' ']).next().unwrap();
        let output = convert(&format!("--header -c {request}=geography"), &input).ok();
        assert!(output.ends_with("7,POINT (-33.125 47.5)\n"), "{output}");
    }
}

#[test]
fn geojson_keeps_its_ids_and_tells_of_its_crs() {
    let feature = json!({"type": "Feature", "id": 7, "geometry": {"type": "Point", "coordinates": [1, 2]}, "properties": {"id": "x"}});
    let crs = json!({"type": "name", "properties": {"name": "EPSG:25832"}});
    let collection = json!({"type": "FeatureCollection", "crs": crs, "features": [feature]});
    let output: Value =
        says("--to geojson", collection.to_string(), &["crs EPSG:25832 is dropped"])
            .parse()
            .unwrap();
    assert_eq!(output["features"][0], feature);
    let sequence = format!("\x1E{feature:#}\n\x1E{feature}\n");
    let output: Value = convert("--to geojson", sequence).ok().parse().unwrap();
    assert_eq!(output["features"], json!([feature, feature]));
}

#[test]
fn a_workbook_tells_what_its_cells_do_not_hold() {
    let text = |text: &str| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let header = ["Took", "Sum", "Found", "Note"].map(text).concat();
    let cells =
        r#"<c s="1"><v>1.5138888888888888</v></c><c><f>1+1</f></c><c t="e"><v>#N/A</v></c>"#;
    let sheet = format!("<row>{header}</row><row>{cells}{}</row>", text("NULL"));
    let book = workbook::bytes(&[
        ("Old", "hidden", "<row><c><v>1</v></c></row>"),
        ("New", "visible", &sheet),
    ]);
    let output = says("--null NULL", &book, &["formula", "B2", "#N/A", "C2", "2 warnings"]);
    assert_eq!(output, "Took,Sum,Found,Note\n36:20:00,,#N/A,\n");
    assert_eq!(convert("--table Old", &book).ok(), "1\n");
}

#[test]
fn a_file_that_is_not_read_is_named() {
    for (start, name) in [
        (&b"TAPE"[..], "backup"),
        (b"MSSQLBAK", "backup"),
        (&[1, 15], "data file"),
        (&[0, 0, 0x27, 0x0A], "ogr2ogr"),
    ] {
        convert("", [start, &[0; 100]].concat()).fails(1, &[name]);
    }
    assert_eq!(convert("", "TAPE\n1\n").ok(), "TAPE\n1\n");
}

#[test]
fn a_table_that_is_far_too_wide_is_refused() {
    let keys: String = (0..30_000).map(|key| format!("{{\"k{key}\":1}}\n")).collect();
    convert("", keys).fails(1, &["30000 different keys"]);
    convert("", format!("a,b\n1,2\n{}\n", ",".repeat(100_000)))
        .fails(1, &["line 3", "30000 fields"]);
}
