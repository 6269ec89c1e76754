//! T-SQL scripts, read and written.

use serde_json::{Value, json};
use sqltypes_table::arrow_schema::DataType;
use sqltypes_table::{Input, Options, Reader};
use sqltypes_tests::command::sqltypes;

use crate::convert_guesses::says;
use crate::convert_reading::{POINT, convert};

const START: &str = "\u{FEFF}SET DATEFORMAT ymd;\nSET QUOTED_IDENTIFIER ON;\nGO\n";

pub(crate) fn rows(options: &str, input: impl AsRef<[u8]>) -> Value {
    convert(&format!("{options} --to jsonl"), input)
        .ok()
        .lines()
        .map(|line| line.parse::<Value>().unwrap())
        .collect()
}

#[test]
fn other_statements_are_passed_over() {
    let script = "/* INSERT T VALUES (0) /* nested */ INSERT T VALUES (0) */ PRINT 'INSERT T VALUES (0)'\n\
        CREATE TABLE [dbo].[T] (Id int IDENTITY, [a]]b] decimal(5, 2), Twice AS Id * 2, Node hierarchyid, PRIMARY KEY (Id))\nGO\n\
        CREATE OR ALTER PROC p AS INSERT T VALUES (0, 0)\nGO\nGRANT SELECT, INSERT ON T TO x -- INSERT T VALUES (0)\n\
        insert into Shop..\"t\" values (1.50, '/1/'), /* ( */ (-.5, hierarchyid::GetRoot())\n\
        INSERT dbo.T WITH (TABLOCK) (Node, Id) VALUES (0x5B40, 7)";
    assert_eq!(
        rows("", script),
        json!([{"Id": 1, "a]b": "1.50", "Node": "/1/"}, {"Id": 2, "a]b": "-0.5", "Node": "/"}, {"Id": 7, "a]b": null, "Node": "/1/2/"}])
    );
}

#[test]
fn literals_and_their_casts_become_values() {
    for (expression, value) in [
        ("N'it''s'", json!("it's")),
        ("'a\\\r\nb' + CHAR(10)", json!("ab\n")),
        ("CAST(0.000 AS Decimal(18, 3))", json!("0.000")),
        ("1e3", json!(1e3)),
        ("CAST(1 AS bit)", json!(true)),
        ("CAST(0x00008EAC0000012D AS DateTime)", json!("2000-01-01T00:00:01.003")),
        ("CAST(0x07240B00 AS Date)", json!("2000-01-01")),
        ("CONVERT(date, '01/02/1441', 131)", json!("CONVERT(date, '01/02/1441', 131)")),
        ("1.5 + 2", json!("1.5 + 2")),
        ("DEFAULT", json!("DEFAULT")),
    ] {
        assert_eq!(rows("", format!("INSERT T (v) VALUES ({expression})")), json!([{"v": value}]));
    }
    for place in [
        POINT,
        &format!("'{POINT}'"),
        &format!("CAST({POINT} AS geography)"),
        "geography::Point(47.5, -122.25, 4326)",
        "[geography]::Parse(N'POINT(-122.25 47.5)')",
    ] {
        let script = format!(
            "MERGE T AS t USING (VALUES ({place})) AS s (v) ON 1 = 0 WHEN NOT MATCHED THEN INSERT (v) VALUES (s.v);"
        );
        assert_eq!(rows("-c v=geography", script), json!([{"v": "POINT (-122.25 47.5)"}]));
    }
}

#[test]
fn nothing_unreadable_is_passed_over() {
    let start = "INSERT T (a, b) VALUES (1, 0x58)\n";
    for (rest, words) in [
        ("INSERT T (a, b) SELECT * FROM U", "VALUES"),
        ("INSERT T (a, b) VALUES (1)", "expected 2 values, found 1"),
        ("INSERT T (a, b) VALUES (1, @Node)", "column 2 (b): only a server"),
        ("INSERT T (a, b) VALUES (1, 0x58) (2, 0x58)", "comma"),
        ("INSERT T (a, b) VALUES (1, 'cut", "not closed"),
        ("INSERT T (a, b) VALUES (1, 0x58", "not closed"),
        ("INSERT INTO `T` VALUES (1, 0x58)", "MySQL"),
    ] {
        convert("-c b=hierarchyid", format!("{start}{rest}")).fails(1, &["line 2", words]);
    }
    let ran = convert("", "INSERT T (a) VALUES (@x), (@y)");
    assert_eq!(ran.err.matches("kept as their text").count(), 1, "{}", ran.err);
    convert("", "INSERT A (a) VALUES (1) INSERT x.B (b) VALUES (2)")
        .fails(2, &["`A`", "`x.B`", "--table"]);
    assert_eq!(convert("--table b", "INSERT A SELECT 1 INSERT x.B (b) VALUES (2)").ok(), "b\n2\n");
}

#[test]
fn a_long_script_keeps_every_row() {
    let row = |id: usize| {
        format!("({id}, N'{}')", "é;\n".repeat(if id == 9000 { 400_000 } else { id % 9 }))
    };
    let script = format!(
        "INSERT T (Id, Name) VALUES {}",
        (0..60_000).map(row).collect::<Vec<_>>().join(",\n")
    );
    let all = rows("", script);
    assert!(all.as_array().unwrap().iter().map(|it| it["Id"].as_u64().unwrap()).eq(0..60_000));
    assert_eq!(all[9000]["Name"].as_str().unwrap().len(), 1_600_000);
}

#[test]
fn text_stays_text_in_a_script_and_reads_back() {
    let texts = [
        "'); DROP TABLE t; --",
        "a\nGO\nb",
        "$(name)",
        "a\\\nb",
        "",
        "\0😀",
        &"x\n".repeat(3000),
        &("y".repeat(5000) + "\n"),
    ];
    let table: Vec<_> = texts
        .iter()
        .map(|it| json!({"a]": it, "n": 1, "on": true, "Place": "POINT (-122.25 47.5)"}))
        .collect();
    let script =
        convert("-c Place=geography --table dbo.T --to sql", json!(table).to_string()).ok();
    assert!(
        script.lines().count() == START.lines().count() + texts.len() && !script.contains("$(")
    );
    let first = format!(
        "INSERT INTO [dbo].[T] ([a]]], [n], [on], [Place]) VALUES (N'''); DROP TABLE t; --', 1, CAST(1 AS bit), CAST({POINT} AS geography));"
    );
    assert_eq!(script.lines().nth(3), Some(&*first));
    assert_eq!(rows("-c Place=geography", script), json!(table));
    let many = convert("-c 1=hierarchyid --table T --to sql", "0x58\n".repeat(2500)).ok();
    assert_eq!(
        many.split("\nGO\n").map(|batch| batch.lines().count()).collect::<Vec<_>>(),
        [2, 1000, 1000, 500]
    );
    convert("--to sql", "a\n1\n").fails(2, &["--table"]);
    convert("--to sql --table T", r#"{"$(a)":1}"#).fails(1, &["$("]);
}

#[test]
fn a_script_is_told_from_a_table_that_begins_like_one() {
    assert_eq!(convert("", "Insert date,Id\nx,1\n").ok(), "Insert date,Id\nx,1\n");
    assert_eq!(
        convert("", "WITH x AS (SELECT 1 a) INSERT t (a, b) VALUES (- 1, $2.50)").ok(),
        "a,b\n-1,2.50\n"
    );
    convert("", "INSERT t (a) SELECT b FROM u").fails(1, &["line 1", "query", "--on-error skip"]);
}

#[test]
fn declared_numbers_keep_their_types_in_arrow() {
    let script = b"CREATE TABLE t (f float, d decimal(9, 3), m money, c char(1)) INSERT t VALUES (1.5, 2, NULL, '1')";
    let schema =
        Reader::open(Input::stream(&script[..], "t.sql"), &Options::new()).unwrap().schema();
    let types: Vec<_> = schema.fields().iter().map(|it| it.data_type().clone()).collect();
    assert_eq!(
        types,
        [
            DataType::Float64,
            DataType::Decimal128(9, 3),
            DataType::Decimal128(19, 4),
            DataType::Utf8
        ]
    );
}

#[test]
fn names_that_differ_only_in_case_are_kept_and_noted() {
    let ran = convert("--table T --to sql", r#"{"a":1,"A":2}"#);
    assert!(ran.err.contains("only in letter case"), "{}", ran.err);
    assert_eq!(ran.ok(), format!("{START}INSERT INTO [T] ([a], [A]) VALUES (1, 2);\n"));
}

#[test]
fn options_and_warnings_reach_a_script() {
    let to_sql = |options: &str, text: &str| {
        convert(&format!("--table T --to sql {options}"), format!("p\n\"{text}\"\n"))
    };
    let clockwise = "POLYGON ((0 0, 0 1, 1 1, 0 0))";
    assert!(to_sql("-c p=geography", clockwise).err.contains("--reorient"));
    let stored = sqltypes(&["encode", "geography", clockwise], "").ok();
    for given in [clockwise, stored.trim()] {
        let script = to_sql("-c p=geography --reorient", given).ok();
        assert_eq!(
            rows("-c p=geography", script),
            json!([{"p": "POLYGON ((0 0, 1 1, 0 1, 0 0))"}])
        );
    }
    assert!(to_sql("-c p=geography --2d", "POINT (-122.25 47.5 9)").ok().contains(POINT));
}

#[test]
fn a_stray_bracket_hides_no_row() {
    let insert = "INSERT INTO [T] ([a]) VALUES (1)";
    convert("", format!("{insert}\n[\n{insert}\n{insert}")).fails(1, &["line 2", "`[`"]);
    assert_eq!(rows("", format!("DROP TABLE [Insert log]\n{insert}")), json!([{"a": 1}]));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("coloured.sql");
    std::fs::write(&path, format!("\x1B[32m{insert}\x1B[0m\n{insert}\n{insert}")).unwrap();
    sqltypes(&["convert", path.to_str().unwrap()], "").fails(1, &["line 1", "colour"]);
}

#[test]
fn a_script_gives_the_server_only_what_it_takes() {
    let source = "CREATE TABLE s.T (Id int IDENTITY(5, 2) PRIMARY KEY, Doc xml, Stamp rowversion, Code char(2) NOT NULL UNIQUE)
        INSERT s.T (Doc, Stamp, Code) VALUES ('<?xml version=\"1.0\" encoding=\"utf-8\"?><a> </a>', 0x01, 'x')";
    let insert = "([Id], [Doc], [Code]) VALUES (5, CONVERT(xml, N'<a> </a>', 1), N'x ');\n";
    let script = says("--to sql --into Other", source, &["left out: `Stamp`"]);
    assert!(
        script.contains("= 1\nSET IDENTITY_INSERT [Other] ON;\n")
            && script.ends_with("[Other] OFF;\n"),
        "{script}"
    );
    assert!(script.contains(&format!("INSERT INTO [Other] {insert}")), "{script}");
    let created = convert("--to sql --create-table", source).ok();
    let definition = "IF SCHEMA_ID(N's') IS NULL EXEC(N'CREATE SCHEMA [s]');\nCREATE TABLE [s].[T] (
    [Id] int IDENTITY(5, 2) NOT NULL,\n    [Doc] xml NULL,\n    [Stamp] rowversion NULL,\n    [Code] char(2) NOT NULL,
    PRIMARY KEY ([Id]),\n    UNIQUE ([Code])\n);\nSET IDENTITY_INSERT [s].[T] ON;\nGO\n";
    assert!(created.contains(definition) && created.contains(insert), "{created}");
    convert("--to sql --table Missing --into Other", source).fails(2, &["no table `Missing`"]);
}

#[test]
fn a_created_table_has_the_types_of_its_values() {
    let row = json!({"n": 1, "x": 1.25, "on": true, "text": "5", "Place": "POINT (1 2)"});
    let script =
        convert("--to sql --into T --create-table -c Place=geography", row.to_string()).ok();
    for column in
        ["[n] bigint", "[x] decimal(3, 2)", "[on] bit", "[text] nvarchar(max)", "[Place] geography"]
    {
        assert!(script.contains(&format!("{column} NULL")), "{script}");
    }
    assert_eq!(
        rows("", script),
        json!([{"n": 1, "x": "1.25", "on": true, "text": "5", "Place": "POINT (1 2)"}])
    );
}

#[test]
fn shapes_that_are_not_valid() {
    let bow_tie = "POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))";
    let stored = sqltypes(&["encode", "geometry", bow_tie], "").ok();
    for shape in [bow_tie, stored.trim()] {
        let table =
            format!("p\n\"{shape}\"\n{}\n", if shape == bow_tie { "POINT (1 2)" } else { POINT });
        let options =
            |policy: &str| format!("-c p=geometry --into T --to sql --on-invalid {policy}");
        says(&options("warn"), &table, &["line 2", "not valid", "1 warning"]);
        convert(&options("error"), &table).fails(1, &["line 2", "not valid"]);
        says("-c p=geometry --on-invalid error --on-error skip", &table, &["1 row", "1 bad row"]);
        let script = says(&options("make-valid"), &table, &["MakeValid", "0 warnings"]);
        assert_eq!(
            script.lines().map(|line| line.ends_with(".MakeValid());")).collect::<Vec<_>>()[3..],
            [true, false]
        );
        assert!(says("", script, &["0 warnings"]).contains("MULTIPOLYGON"));
        assert!(
            says("-c p=geometry --on-invalid make-valid", &table, &["line 2", "area"])
                .contains("MULTIPOLYGON")
        );
    }
}
