//! A whole database as a script for psql, or as a GeoPackage. `interop` has other programs read those.

use std::io::Cursor;

use sqltypes_table::{ErrorKind, Form, Input, Options, Output, Result};
use sqltypes_tests::command::sqltypes;

use crate::convert_guesses::says;
use crate::convert_reading::convert;

const HARD_CASES: &str = include_str!("../golden/hard-cases.sql");

fn written(input: impl Into<Vec<u8>>, form: Form, options: &Options) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    let input = Input::stream(Cursor::new(input.into()), "input");
    sqltypes_table::convert(input, Output::stream(&mut out), form, options)?;
    Ok(out)
}

fn geopackage(input: &str) -> Vec<u8> {
    written(input, Form::GeoPackage, &Options::new()).expect("it can be written")
}

#[test]
fn no_cell_starts_a_line_of_the_script_with_a_command() {
    let script = convert("--to postgres", HARD_CASES).ok();
    let commands: Vec<_> = script
        .lines()
        .filter(|line| line.starts_with('\\') && !line.starts_with("\\N\t"))
        .collect();
    let mut expected = vec!["\\set ON_ERROR_STOP on", "\\set QUIET on", "\\if true"];
    expected.extend(["\\."; 7]);
    expected.push("\\endif");
    assert_eq!(commands, expected);
    assert!(
        script
            .contains("\tone\\n\\\\.\\n\\\\! echo two\t\\\\x00FF5C\t9999-12-31T23:59:59.999999\t")
    );
    assert!(script.ends_with("COMMIT;\n"));
}

#[test]
fn the_script_asks_only_for_the_extensions_that_it_uses() {
    let extensions = |table: &str| {
        let script = convert(&format!("--to postgres --table {table}"), HARD_CASES).ok();
        script.lines().filter(|line| line.contains("EXTENSION")).collect::<String>()
    };
    assert_eq!(extensions("Owners"), "CREATE EXTENSION IF NOT EXISTS ltree;");
    assert_eq!(extensions("Arcs"), "CREATE EXTENSION IF NOT EXISTS postgis;");
}

#[test]
fn postgis_never_gets_the_other_side_of_a_large_polygon() {
    let clockwise = "CREATE TABLE t (g geography) \
        INSERT t VALUES (geography::STGeomFromText('POLYGON ((0 0, 0 1, 1 1, 0 0))', 4326))";
    let error = written(clockwise, Form::Postgres, &Options::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unrepresentable);
    convert("--to postgres", clockwise).fails(1, &["larger than a hemisphere", "--reorient"]);
    convert("--to postgres --reorient", clockwise).ok();
}

#[test]
fn a_geopackage_gives_back_its_layers_with_their_srids() {
    let file = geopackage(HARD_CASES);
    let layer = |table: &str, columns: &str| {
        sqltypes(&["convert", "--shapes=ewkt", "--table", table, "--select", columns], &file).ok()
    };
    assert_eq!(
        layer("dbo.Plots", "fid,Shape"),
        "fid,Shape\n1,\"SRID=27700;POLYGON ((0 0, 9 0, 9 9, 0 0))\"\n"
    );
    assert_eq!(layer("dbo.Sphere", "Shape"), "Shape\nSRID=104001;POINT (2 1)\n");
    assert_eq!(layer("dbo.Sites", "fid_2,fid"), "fid_2,fid\n1,7\n2,\n");
    assert_eq!(
        layer("dbo.Owners", "Seen,Price,Share"),
        "Seen,Price,Share\n2023-12-31T23:30:00.250Z,15.99,0.50000000000000000000\n,,0.12345678901234567891\n"
    );
}

#[test]
fn a_geopackage_says_what_it_changes() {
    let messages = convert("--to gpkg", HARD_CASES).err;
    for words in [
        "`Plot`: a layer has one column of shapes",
        "`Share`: it becomes text",
        "`Until`: GeoPackage keeps 3 digits",
        "`Seen`: GeoPackage keeps each moment, but not its offset",
        "EPSG has no system 104001",
        "leaves out 3 keys",
        "1 view is left out",
    ] {
        assert!(messages.contains(words), "no {words} in {messages}");
    }
}

#[test]
fn a_layer_has_one_srid() {
    let mixed = "CREATE TABLE t (g geometry) \
        INSERT t VALUES (geometry::Point(1, 2, 3857)), (geometry::Point(1, 2, 27700))";
    let error = written(mixed, Form::GeoPackage, &Options::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unrepresentable);
    assert!(error.to_string().contains("27700 after 3857"), "{error}");
}

#[test]
fn a_geopackage_that_is_cut_short_is_an_error() {
    let file = geopackage("CREATE TABLE t (a int) INSERT t VALUES (1)");
    let kind =
        |length: usize| written(&file[..length], Form::Csv, &Options::new()).unwrap_err().kind();
    assert_eq!(kind(file.len() - 1), ErrorKind::Truncated);
    assert_eq!(kind(file.len() - 4096), ErrorKind::Malformed);
}

#[test]
fn a_value_of_another_type_than_its_column_is_a_bad_cell() {
    let mut file = geopackage("CREATE TABLE t (d date) INSERT t VALUES ('2024-03-04')");
    let place = file.windows(10).position(|bytes| bytes == b"2024-03-04").expect("the date");
    file[place + 5] = b'9';
    let error = written(file, Form::Csv, &Options::new()).unwrap_err();
    assert_eq!(
        (error.kind(), error.row(), error.column()),
        (ErrorKind::Malformed, Some(0), Some("d"))
    );
}

#[test]
fn a_layer_goes_to_sql_server_with_no_further_option() {
    let file = geopackage(
        "CREATE TABLE dbo.Wells (Spot geometry) INSERT dbo.Wells VALUES ('POINT (1 2)')",
    );
    let stored = "00000000010C000000000000F03F0000000000000040";
    let script = convert("--to sql", &file).ok();
    assert!(
        script.contains(&format!(
            "INTO [dbo].[Wells] ([fid], [Spot]) VALUES (1, CAST(0x{stored} AS geometry))"
        )),
        "{script}"
    );
    assert_eq!(convert("--encode", &file).ok(), format!("fid,Spot\n1,{stored}\n"));
}

#[test]
fn two_layers_whose_indexes_would_share_a_name_are_both_written() {
    let script = "CREATE TABLE A (b_c geometry) CREATE TABLE A_b (c geometry) INSERT A_b VALUES ('POINT (1 2)')";
    says("--to gpkg", script, &["table A_b: the layer has no spatial index"]);
    assert_eq!(convert("--table A_b", geopackage(script)).ok(), "fid,c\n1,POINT (1 2)\n");
}

#[test]
fn what_a_shape_a_text_or_a_number_loses_is_told() {
    says(
        "--to gpkg -c Shape=geometry",
        "Shape\n\"MULTISURFACE (((0 0, 1 0, 0 1, 0 0)))\"\n",
        &["becomes a GEOMETRYCOLLECTION"],
    );
    // This is the WKB of MULTICURVE EMPTY.
    says(
        "--encode -c 1=geometry --header",
        "Shape\n010B00000000000000\n",
        &["becomes a GEOMETRYCOLLECTION"],
    );
    says("--to gpkg", "{\"a\":\"x\\u0000y\"}\n", &["has a NUL"]);
    let mut file = geopackage("CREATE TABLE T (a float) INSERT T VALUES (1.25e300)");
    let stored = file.windows(8).position(|it| it == 1.25e300_f64.to_be_bytes()).unwrap();
    file[stored..stored + 8].copy_from_slice(&f64::INFINITY.to_be_bytes());
    assert_eq!(
        says("--to jsonl", file, &["column `a`: JSON has no infinity"]),
        "{\"fid\":1,\"a\":\"inf\"}\n"
    );
}

#[test]
fn many_tables_say_each_thing_once_and_the_list_has_every_name() {
    let table = |i| {
        format!(
            "CREATE TABLE T{i} (a datetime2 DEFAULT 0, b AS 1) INSERT T{i} VALUES ('2020-01-01T00:00:00.1234567')\nGO\nCREATE VIEW V{i} AS SELECT 1 AS a\nGO\n"
        )
    };
    let script: String = (0..60).map(table).collect();
    let said = convert("--to postgres", &script).err;
    assert!(
        said.len() < 1200 && said.contains("and 57 more") && said.contains("60 warnings"),
        "{said}"
    );
    let listed: serde_json::Value = sqltypes(&["tables", "--json"], &script).ok().parse().unwrap();
    assert!(listed[0]["other_objects"].as_array().unwrap().iter().any(|it| it["name"] == "V59"));
    assert_eq!(listed[59]["computed_columns"][0]["name"], "b");
    assert_eq!(listed[59]["columns"][0]["default"], "0");
}

#[test]
fn times_as_text_warns_only_where_it_has_no_effect() {
    let script = "CREATE TABLE T (a datetime2)";
    let created = convert("--to sql --create-table --times-as-text", script);
    assert!(created.out.contains("[a] nvarchar(max)") && created.err.contains("0 warnings"));
    says("--to sql --times-as-text", script, &["--times-as-text has no effect"]);
}
