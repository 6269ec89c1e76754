//! `decode`, `encode` and `inspect`.

use std::fs;

use sqltypes_tests::command::sqltypes;
use sqltypes_tests::vectors::from_hex;

const POINT: &str = "0xE6100000010C0000000000C047400000000000905EC0";
const CLOCKWISE: &str = "POLYGON ((0 0, 0 1, 1 1, 0 0))";

#[test]
fn lines_are_taken_as_people_paste_them() {
    let pasted = "\u{FEFF} 0x58 \r\n\"5ac0\"\r\nNULL\r\n\r\n'0x'\n\0\r\n\r\n";
    let utf16: Vec<u8> = pasted.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in [pasted.as_bytes(), &utf16] {
        assert_eq!(sqltypes(&["decode", "hierarchyid"], input).ok(), "/1/\n/1/1/\nNULL\n\n/\n/\n");
    }
    assert_eq!(sqltypes(&["decode", "hierarchyid", "--base64", "WsA="], "").ok(), "/1/1/\n");
    sqltypes(&["decode", "hierarchyid"], "58\n59\n").fails(1, &["line 2", "byte 0"]);
}

#[test]
fn jsonl_has_a_line_for_each_line_and_goes_on() {
    let ran =
        sqltypes(&["encode", "hierarchyid", "--jsonl"], "\"/1/\"\n\" /1/\"\nnull\n7\n\"/\"\n");
    let lines: Vec<serde_json::Value> = ran.out.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(
        (ran.code, lines.len(), &lines[0]["ok"], &lines[4]["ok"]),
        (Some(1), 5, &"0x58".into(), &"0x".into())
    );
    assert!(lines[1]["error"].is_string() && lines[3]["error"].is_string());
    assert_eq!(lines[2].to_string(), r#"{"ok":null}"#);
}

#[test]
fn a_file_is_one_value_raw_or_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("in");
    let output = folder.path().join("out");
    let input_name = input.to_str().unwrap();
    let output_name = output.to_str().unwrap();
    for content in
        [from_hex(POINT), format!("\u{FEFF}{}\r\n{}\r\n", &POINT[..20], &POINT[20..]).into_bytes()]
    {
        fs::write(&input, content).unwrap();
        sqltypes(&["decode", "geography", "--file", input_name, "-o", output_name], "").ok();
        assert_eq!(fs::read_to_string(&output).unwrap(), "POINT (-122.25 47.5)\n");
    }
    sqltypes(&["decode", "geography", "--file", input_name, "-o", input_name], "")
        .fails(2, &["overwrite"]);
    assert_eq!(sqltypes(&["decode", "hierarchyid", "--file", "-"], [0x58]).ok(), "/1/\n");
    assert_eq!(sqltypes(&["decode", "xml", "--file", "-"], from_hex("DFFF01B0040601")).ok(), "1\n");
    assert_eq!(
        sqltypes(&["encode", "xml", "--file", "-"], b"\xFF\xFEx\0").ok(),
        "0xDFFF01B00411017800\n"
    );
}

#[test]
fn every_input_dialect_needs_no_flag() {
    let wkb = "01010000000000000000905EC00000000000C04740";
    for text in [
        "POINT(-122.25 47.5)",
        "SRID=4326;POINT (-122.25 47.5)",
        wkb,
        r#"{"type":"Point","coordinates":[-122.25,47.5]}"#,
    ] {
        assert_eq!(sqltypes(&["encode", "geography", text], "").ok().trim(), POINT);
    }
    assert_eq!(sqltypes(&["encode", "geography", "--file", "-"], from_hex(wkb)).ok().trim(), POINT);
    assert_eq!(sqltypes(&["decode", "geography", POINT, "--to", "wkb"], "").ok().trim(), wkb);
}

#[test]
fn hierarchyid_has_its_formats() {
    for (format, expected) in [("parent", "NULL\n/\n"), ("level", "0\n1\n"), ("ltree", "\n3_0\n")] {
        assert_eq!(
            sqltypes(&["decode", "hierarchyid", "0x", "0x8120", "--to", format], "").ok(),
            expected
        );
    }
    assert_eq!(sqltypes(&["encode", "hierarchyid", "--from", "ltree", "3_0"], "").ok(), "0x8120\n");
}

#[test]
fn warnings_go_to_standard_error() {
    let large = sqltypes(&["encode", "geography", CLOCKWISE], "");
    assert!(large.err.contains("--reorient"));
    assert_eq!(sqltypes(&["encode", "geography", CLOCKWISE, "--reorient"], "").err, "");
    assert!(sqltypes(&["decode", "geography"], &large.out).err.contains("hemisphere"));
    assert_eq!(sqltypes(&["decode", "geography", "--to", "mssql-wkt"], &large.out).err, "");
    assert!(
        sqltypes(&["encode", "geometry", "LINESTRING (0 0, 1 1, 0 0)"], "")
            .err
            .contains("not valid")
    );
    let projected = sqltypes(&["encode", "geometry", "POINT (1 2 3 4)", "--srid", "3857"], "").ok();
    let json = sqltypes(&["decode", "geometry", "--to", "geojson"], &projected);
    assert!(json.err.contains("3857") && json.err.contains("no M"));
    assert_eq!(
        sqltypes(&["decode", "geometry", "--2d", "--to", "ewkt"], &projected).ok(),
        "SRID=3857;POINT (1 2)\n"
    );
}

#[test]
fn text_xml_is_printed_with_a_note() {
    let ran = sqltypes(&["decode", "xml", "0xFFFE3C00610020002F003E00"], "");
    assert!(ran.err.contains("text XML"));
    assert_eq!(ran.ok(), "<a />\n");
    sqltypes(&["decode", "xml", "0xFFFE3C0061003E00"], "").fails(1, &["text XML"]);
}

#[test]
fn a_wrong_call_exits_with_2() {
    sqltypes(&["decode", "geografy", "00"], "").fails(2, &["geography"]);
    sqltypes(&["decode", "xml", "00", "--to", "wkt"], "").fails(2, &["no format wkt"]);
    sqltypes(&["decode", "geometry", "00", "--linearize", "0"], "").fails(2, &["above 0"]);
    sqltypes(&["encode", "hierarchyid", "/", "--srid", "1"], "").fails(2, &["--srid"]);
    assert!(sqltypes(&["--help"], "").ok().contains("Examples:"));
}

#[test]
fn inspect_lists_fields_up_to_the_fault() {
    let good = sqltypes(&["inspect", "geography", POINT], "").ok();
    assert!(
        good.contains("SRID 4326") && good.contains("latitude 47.5, longitude -122.25"),
        "{good}"
    );
    for (sql_type, hex, last_good, fault) in [
        (
            "geometry",
            "000000000104020000000000000000000000000000000000F03F00",
            "point 0",
            "    26  00 ",
        ),
        ("hierarchyid", "5E08", "level 1: 1/", "     0  5E08"),
        ("xml", "DFFF01B004F0016100EF000001F80199", "start element `a`", "    15  99"),
    ] {
        let ran = sqltypes(&["inspect", sql_type, hex], "");
        let lines: Vec<_> = ran.out.lines().rev().collect();
        assert!(
            lines[0].starts_with(fault)
                && lines[0].contains("ERROR")
                && lines[1].contains(last_good),
            "{}",
            ran.out
        );
        assert_eq!(ran.code, Some(1));
    }
}

#[test]
fn svg_has_a_path_with_a_hole() {
    let value = sqltypes(
        &["encode", "geometry", "POLYGON ((0 0, 4 0, 4 2, 0 0), (2 0.5, 3 1, 3 0.5, 2 0.5))"],
        "",
    )
    .ok();
    let svg = sqltypes(&["decode", "geometry", "--to", "svg"], value).ok();
    assert!(
        svg.contains("M10.00 410.00L810.00 410.00L810.00 10.00L10.00 410.00ZM410.00 310.00"),
        "{svg}"
    );
}

#[test]
fn nodes_and_completions() {
    let node = |words: &str| {
        sqltypes(&["node"].into_iter().chain(words.split(' ')).collect::<Vec<_>>(), "")
    };
    assert_eq!(node("ancestor 0x5B40 --hex").ok() + &node("ancestor /1/ 2").ok(), "0x58\nNULL\n");
    assert_eq!(
        node("child /1/ /1/1/ /1/2/").ok() + &node("child / NULL /1/").ok(),
        "/1/1.1/\n/0/\n"
    );
    assert_eq!(node("reparent /1/2/ /1/ /3/").ok(), "/3/2/\n");
    assert_eq!(node("subtree /1/").ok(), "0x58\n0x60\n");
    node("child /1/ /2/1/").fails(1, &["child"]);
    assert!(sqltypes(&["completions", "bash"], "").ok().contains("--infer-types"));
}
