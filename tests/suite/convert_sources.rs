//! The containers and spellings that `convert` reads, and the guesses that it makes.

use std::io::Write;

use serde_json::json;
use sqltypes_tests::command::sqltypes;

use crate::convert_reading::{POINT, convert};
use crate::convert_scripts::rows;

const WKT: &str = "POINT (-122.25 47.5)";

#[test]
fn every_spelling_of_bytes() {
    for spelled in [
        "b'[@'",
        "bytearray(b'\\x5b@')",
        "\\x5b40",
        "5B 40",
        "5B-40",
        "[5B 40]",
        "[91, 64]",
        "<Buffer 5b 40>",
        "W0A=",
        "/1/2/",
    ] {
        assert_eq!(
            rows("-c a=hierarchyid:ltree", json!({"a": spelled}).to_string()),
            json!([{"a": "1.2"}]),
            "{spelled}"
        );
        assert_eq!(sqltypes(&["decode", "hierarchyid", spelled], "").ok(), "/1/2/\n");
        assert_eq!(sqltypes(&["decode", "hierarchyid", "--file", "-"], spelled).ok(), "/1/2/\n");
        assert!(sqltypes(&["inspect", "hierarchyid", spelled], "").ok().contains("40"));
    }
}

#[test]
fn a_result_does_not_depend_on_where_pieces_end() {
    for nulls in [0, 10, 200_000] {
        let text = format!(
            "{{\"a\":\"\"}}\n{}{{\"a\":\"0x58\"}}\n{{\"a\":\"\"}}\n",
            "{\"a\":null}\n".repeat(nulls)
        );
        let all = rows("-c a=hierarchyid", text);
        assert_eq!(
            [&all[0], &all[nulls + 1], &all[nulls + 2]],
            [&json!({"a": null}), &json!({"a": "/1/"}), &json!({"a": null})]
        );
    }
}

#[test]
fn what_bcp_writes() {
    let text = b"\0\t58\nM\x81\t\0\n";
    assert_eq!(
        convert("-c 2=hierarchyid --encoding 850 -t 0x09 -r 0x0A", text).ok(),
        "\"\",/1/\nMü,/\n"
    );
}

#[test]
fn nonsense_is_refused_by_name() {
    convert("", (0..2000_u32).flat_map(u32::to_le_bytes).collect::<Vec<_>>()).fails(1, &["binary"]);
    convert("--encode", format!("Id,Shape,Node\n1,{WKT},/1/\n")).fails(
        2,
        &["--column Shape=geography", "--column Shape=geometry", "--column Node=hierarchyid"],
    );
    let native =
        [b"\x1E\0".into(), sqltypes_tests::bacpac::utf16("Adjustable Race"), vec![1]].concat();
    convert("", native.repeat(9)).fails(1, &["binary", "--format-file"]);
    let spilled =
        format!("Id,Place,Name\n1,0x{}\n{},a\n2,{POINT},b\n", "E".repeat(32_757), "0".repeat(99));
    convert("-c Place=geography", spilled).fails(1, &["line 2", "Excel"]);
}

#[test]
fn a_longitude_past_90_shows_geography() {
    let ran = convert("", format!("Id,Place\n1,{POINT}\n"));
    assert!(ran.err.contains("note: column `Place` is read as geography"), "{}", ran.err);
    assert_eq!(ran.ok(), format!("Id,Place\n1,{WKT}\n"));
}

#[test]
fn inferred_types_lose_nothing() {
    let text = "n,zip,big,price,on,day,hex\n1,007,123456789012345678901234567890,1.50,True,2020-02-29,85E0\nNULL,12,1,2,false,,58\n";
    assert_eq!(
        convert("--infer-types --to jsonl", text).ok().lines().collect::<Vec<_>>(),
        [
            r#"{"n":1,"zip":"007","big":123456789012345678901234567890,"price":1.50,"on":true,"day":"2020-02-29","hex":"85E0"}"#,
            r#"{"n":null,"zip":"12","big":1,"price":2,"on":false,"day":null,"hex":"58"}"#
        ]
    );
    let late = format!("a,b\n{}x,1\n", "1,1\n".repeat(400_000));
    assert_eq!(rows("--infer-types", late)[0], json!({"a": "1", "b": 1}));
}

#[test]
fn srid_0_gives_way_to_one_that_is_asked_for() {
    let encoded = convert("--encode -c n=geometry --srid 25832", "n\nSRID=0;POINT (1 2)\n").ok();
    assert_eq!(encoded, "n\nE8640000010C000000000000F03F0000000000000040\n");
}

#[test]
fn drawn_tables() {
    for text in [
        "| a | b |\n|---|:-:|\n| x | 0x58 |\n",
        " a | b\n---+---\n x | \\x58\n(1 row)\n",
        "+-+----+\n|a|   b|\n+-+----+\n|x|[58]|\n+-+----+\n",
    ] {
        assert_eq!(convert("-c b=hierarchyid", text).ok(), "a,b\nx,/1/\n");
    }
    convert("", " a | b\n---+---\n x+| 1\n y |\n").fails(1, &["line 3", "psql"]);
}

#[test]
fn json_inside_json() {
    let feed = "null\n{\"after\":{\"Id\":1.0,\"Node\":\"WA==\"}}\n{\"after\":null}\n";
    assert_eq!(
        convert("-c after.node=hierarchyid --to jsonl", feed).ok(),
        "{\"after\":{\"Id\":1.0,\"Node\":\"/1/\"}}\n{\"after\":null}\n"
    );
    convert("-c after.x=hierarchyid", feed.replace("{\"after\":null}", ""))
        .fails(2, &["no column `after.x`"]);
    assert_eq!(
        convert("-c a=hierarchyid", r#"{"@odata": 1, "value": [{"a": "58"}, {"a": "68"}]}"#).ok(),
        "a\n/1/\n/2/\n"
    );
    assert_eq!(
        convert("-c a=hierarchyid", r#"{"count": 1, "rows": [{"a": "58"}]}"#).ok(),
        "a\n/1/\n"
    );
    convert("", r#"{"value": [{"a": "58"}"#).fails(1, &["cut short"]);
}

#[test]
fn geojson_goes_back_to_the_servers_bytes() {
    let collection =
        convert("-c Place=geography --to geojson", format!("Id,Place\n1,{POINT}\n2,NULL\n")).ok();
    assert_eq!(
        convert("--encode -c geometry=geography", &collection).ok(),
        format!("Id,geometry\n1,{}\n2,\n", &POINT[2..])
    );
    assert_eq!(convert("--to geojson", &collection).ok(), collection);
    let projected = r#"{"type":"FeatureCollection","features":[{"type":"Feature","id":4,"properties":null,"geometry":{"type":"Point","coordinates":[1,2]}}],
        "crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::25832"}}}"#;
    assert_eq!(
        convert("-c geometry=geometry:ewkt", projected).ok(),
        "id,geometry\n4,SRID=25832;POINT (1 2)\n"
    );
    convert("--encode -c geometry=geometry", projected.replace("[1,2]", "[NaN,2]"))
        .fails(1, &["line 1", "JSON"]);
    convert("--encode -c geometry=geometry --srid 3857", projected).fails(2, &["25832", "3857"]);
}

#[test]
fn points_from_numbers_and_back() {
    assert_eq!(
        convert("--encode --point p=x,y", "x,y\n-122.25,47.5\n,\n").ok(),
        format!("x,y,p\n-122.25,47.5,{}\n", &POINT[2..])
    );
    convert("--point p=x,y", "x,y\n1,\n").fails(1, &["line 2, column 3 (p)", "two numbers"]);
    let all =
        rows("-c 1=geography:x -c 1=geography:y -c 1=geography:srid", format!("p\n{POINT}\n"));
    assert_eq!(all, json!([{"p": -122.25, "p_y": 47.5, "p_srid": 4326}]));
}

#[test]
fn compressed_input_is_limited() {
    let gzip = |text: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(text).unwrap();
        encoder.finish().unwrap()
    };
    let small = gzip(b"a,b\n1,0x58\n");
    assert_eq!(convert("-c b=hierarchyid", &small).ok(), "a,b\n1,/1/\n");
    convert("-c b=hierarchyid", &small[..small.len() - 5]).fails(1, &["cut short"]);
    let bomb = gzip(&vec![b'a'; 1 << 20]).repeat(120);
    convert("", bomb).fails(1, &["200 times", "--max-expansion"]);
}

#[test]
fn tables_lists_likely_types() {
    let listed = sqltypes(&["tables"], format!("Id,Place,Node\n1,{POINT},0x5B40\n")).ok();
    assert_eq!(
        listed,
        "standard input\n   1  Id\n   2  Place  likely geography\n   3  Node   likely hierarchyid\n"
    );
}

#[test]
fn a_features_properties_are_an_object_or_null() {
    let feature = |properties: &str| {
        format!("{{\"type\":\"Feature\",\"properties\":{properties},\"geometry\":null}}\n")
    };
    let good = feature(r#"{"a":1}"#) + &feature("null");
    assert_eq!(convert("--select a,geometry", &good).ok(), "a,geometry\n1,\n,\n");
    let long_text = format!("\"{}\"", "x".repeat(5000));
    for wrong in ["[1]", &long_text] {
        convert("", good.clone() + &feature(wrong)).fails(1, &["line 3", "expected a JSON object"]);
    }
}

#[test]
fn a_feature_that_shares_its_line_is_named_by_its_number() {
    let feature = |x| {
        format!(
            r#"{{"type":"Feature","properties":{{}},"geometry":{{"type":"Point","coordinates":[{x},2]}}}}"#
        )
    };
    let mut features = vec![feature("1"); 20_000];
    features[18_999] = feature("true");
    for (between, place) in [(",", "feature 19000,"), (",\n", "line 19000,")] {
        let collection =
            format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(between));
        convert("-c geometry=geometry", collection).fails(1, &[place]);
    }
}
