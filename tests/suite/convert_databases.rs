//! A whole database as a script for psql, or as a GeoPackage. `interop` has other programs read those.

use std::io::Cursor;

use sqltypes_table::{ErrorKind, Form, Input, Options, Output, Result};
use sqltypes_tests::command::sqltypes;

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
    let mut expected = vec!["\\set ON_ERROR_STOP on", "\\set QUIET on"];
    expected.extend(["\\."; 7]);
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
