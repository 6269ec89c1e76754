//! What is found in a text that a person has pasted.

use sqltypes::{Pasted, SqlType};
use sqltypes_tests::command::sqltypes;

const POINT: &str = "E6100000010CAE8BFC28BCE4474067A89189898A5EC0";
const POINT_IN_BASE64: &str = "5hAAAAEMrov8KLzkR0BnqJGJiYpewA==";

#[track_caller]
fn finds(text: &str, expected: &[&str]) {
    let found = Pasted::all(text);
    assert_eq!(found.iter().map(Pasted::text).collect::<Vec<_>>(), expected, "{text}");
}

#[test]
fn every_value_of_several_rows_is_found() {
    finds(
        "POINT (1 2)\r\nPOINT (3 4)\r\nPOINT EMPTY",
        &["POINT (1 2)", "POINT (3 4)", "POINT EMPTY"],
    );
    finds("Node\n----\n0x58\nNULL\n0x\n\n(3 rows affected)\n", &["0x58", "NULL", "0x"]);
    finds(
        "Id  Name        Place\n--- ----------- -----\n  1 Point Reyes POINT Z (1 2 3)\n  2 Mill        NULL",
        &["POINT Z (1 2 3)", "NULL"],
    );
    finds(
        "Id,Place\n1,\"LINESTRING (1 2, 3 4)\"\n2,SRID=4326;POINT (1 2)",
        &["LINESTRING (1 2, 3 4)", "SRID=4326;POINT (1 2)"],
    );
    finds(&format!("{POINT}\n{POINT}"), &[POINT, POINT]);
    finds(&format!("{POINT_IN_BASE64}\n{POINT_IN_BASE64}"), &[POINT_IN_BASE64, POINT_IN_BASE64]);
    finds("W0A=\nWA==", &["W0A=", "WA=="]);
    finds("/1/\nwhat is this\n/2/", &["/1/", "what is this", "/2/"]);
}

#[test]
fn the_values_of_a_whole_row_are_found() {
    finds(&format!("7\tMill Lane\t0x{POINT}\t2024-01-31 00:00:00.000"), &[&format!("0x{POINT}")]);
    finds(&format!("7;{POINT};/1/2/"), &[POINT, "/1/2/"]);
}

#[test]
fn one_value_stays_whole_however_it_is_laid_out() {
    for text in [
        "SRID=4326;POINT (1 2)",
        "GEOMETRYCOLLECTION (\n  POINT (1 2),\n  POINT (3 4)\n)",
        "POINT\n(1 2)",
        "<a>\n  /1/\n</a>",
        "{\n\"type\": \"Point\",\n\"coordinates\": [1, 2]\n}",
        "b'\\x00,/,\\x01'",
        "0x5B 40",
        "E6 10 00 00\n01 0C AE 8B",
    ] {
        finds(text, &[text]);
    }
    finds(&format!("0x{}\n{}", &POINT[..24], &POINT[24..]), &[&format!("0x{POINT}")]);
}

#[test]
fn a_constructor_gives_its_value_and_its_type() {
    for (text, value, sql_type) in [
        (
            "geography::STGeomFromText(N'POINT(1 2)', 4269)",
            "SRID=4269;POINT(1 2)",
            SqlType::Geography,
        ),
        (
            "SELECT geography::Point(47.5, -122.25, 4326);",
            "SRID=4326;POINT (-122.25 47.5)",
            SqlType::Geography,
        ),
        (
            "geometry::STPointFromWKB(0x0101000000000000000000F03F0000000000000040, 27700)",
            "SRID=27700;POINT (1 2)",
            SqlType::Geometry,
        ),
        ("hierarchyid::Parse('/1/')", "/1/", SqlType::HierarchyId),
    ] {
        finds(text, &[value]);
        assert_eq!(Pasted::new(text).cast_type(), Some(sql_type));
    }
    assert_eq!(
        sqltypes(&["encode", "hierarchyid", "hierarchyid::Parse('/1/')"], "").ok(),
        "0x58\n"
    );
}

#[test]
fn the_command_does_not_take_several_values_for_one() {
    for verb in ["decode", "inspect"] {
        sqltypes(&[verb, "hierarchyid", "Node\n----\n0x58\n0x68\n"], "").fails(1, &["2 values"]);
    }
    assert_eq!(sqltypes(&["decode", "hierarchyid", "7\tMill\t0x58"], "").ok(), "/1/\n");
}

#[test]
fn a_geometry_comes_first_if_its_flags_cannot_be_those_of_a_geography() {
    let likeliest = |sql_type: &str| {
        let stored = sqltypes(
            &["encode", sql_type, "POLYGON ((0 0, 4 0, 4 4, 0 0))", "--srid=EPSG:4326"],
            "",
        )
        .ok();
        Pasted::new(&stored).likely_types()
    };
    assert_eq!(likeliest("geometry"), [SqlType::Geometry, SqlType::Geography]);
    assert_eq!(likeliest("geography"), [SqlType::Geography, SqlType::Geometry]);
}

#[test]
fn swapped_axes_are_suspected_only_if_swapping_helps() {
    sqltypes(&["encode", "geography", "POINT (47 -122)"], "").fails(1, &["swapped"]);
    let far = sqltypes(&["encode", "geography", "POINT (530000 180000)"], "").err;
    assert!(far.contains("may be geometry") && !far.contains("swapped"), "{far}");
}

#[test]
fn xml_that_is_cut_before_its_first_element_is_not_taken_for_empty() {
    let said = |hex| sqltypes(&["decode", "xml", hex], "").err;
    assert!(said("0xDFFF01B004F0016100EF000001").contains("may be cut short"));
    assert_eq!(said("0xDFFF01B004"), "");
}
