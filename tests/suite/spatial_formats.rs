//! What the converters and the command say about shapes.

use serde_json::json;
use sqltypes::spatial::{BuildOptions, Validity};
use sqltypes::{Decoder, Encoder, Format, Geography, Output, SqlType, Warning};
use sqltypes_tests::command::sqltypes;
use sqltypes_tests::vectors::to_hex;

use crate::convert_reading::{POINT, convert};

const BAND: &str = "POLYGON ((0 -60, 120 -60, -120 -60, 0 -60), (0 60, -120 60, 120 60, 0 60))";
const HOLE_FIRST: &str = "POLYGON ((1 1, 1 2, 2 2, 1 1), (0 0, 4 0, 4 4, 0 4, 0 0))";

fn geography(text: &str) -> Geography {
    text.parse().unwrap()
}

fn warnings(format: Format, text: &str) -> Vec<Warning> {
    let mut decoder = Decoder::new(SqlType::Geography).format(format).unwrap();
    decoder.decode(geography(text).as_bytes()).unwrap().warnings.to_vec()
}

#[test]
fn warnings_follow_from_the_real_interior() {
    let spread = "GEOMETRYCOLLECTION (POINT (0 0), POINT (120 0), POINT (-120 0))";
    assert!(geography(spread).is_larger_than_hemisphere() && geography(spread).as_geo().is_ok());
    assert_eq!(warnings(Format::GeoJson, spread), []);
    assert_eq!(Encoder::new(SqlType::Geography).encode(spread).unwrap().warnings, []);
    assert_eq!(warnings(Format::Wkt, BAND), [Warning::HemisphereNotShown]);
    assert_eq!(
        warnings(Format::GeoJson, "LINESTRING (170 0, -170 0)"),
        [Warning::CrossesAntimeridian]
    );
    assert_eq!(warnings(Format::GeoJson, "LINESTRING (170 0, 180.00000000000003 0)"), []);
    assert_eq!(warnings(Format::Wkb, HOLE_FIRST), [Warning::HoleBeforeShell]);
    assert_eq!(warnings(Format::GeoJson, HOLE_FIRST), []);
}

#[test]
fn decoding_can_reorient_and_cut() {
    let clockwise = geography("POLYGON ((170 0, 180 9, -170 0, 170 0))");
    let mut decoder = Decoder::new(SqlType::Geography).reorient(true);
    let converted = decoder.decode(clockwise.as_bytes()).unwrap();
    assert_eq!(converted.output, Output::Text("POLYGON ((170 0, -170 0, 180 9, 170 0))"));
    let hex = to_hex(clockwise.as_bytes());
    let warned = sqltypes(&["decode", "geography", &hex, "--reorient", "--to=geojson"], "");
    assert!(warned.err.contains("--cut-antimeridian"), "{}", warned.err);
    let flags = ["convert", "-c1=geography", "--no-header", "--reorient", "--cut-antimeridian"];
    assert!(sqltypes(&flags, hex).ok().contains("((180 9, 170 0, 180 0, 180 9))"));
}

#[test]
fn a_flat_edge_that_the_globe_would_send_the_other_way_gets_a_warning() {
    let warns = |encoder: Encoder, text: &str| {
        encoder.reorient(true).encode(text).unwrap().warnings.contains(&Warning::WideFlatEdge)
    };
    let geography = || Encoder::new(SqlType::Geography);
    let polygon = |ring: &str| format!(r#"{{"type":"Polygon","coordinates":[[{ring}]]}}"#);
    let wide = polygon("[-100,-10],[100,-10],[100,10],[-100,10],[-100,-10]");
    assert!(warns(geography(), &wide));
    assert!(!warns(Encoder::new(SqlType::Geometry), &wide));
    assert!(!warns(geography(), &wide.replace("100", "80")));
    assert!(!warns(
        geography(),
        &polygon("[-100,-90],[100,-90],[100,-80],[0,-80],[-100,-80],[-100,-90]")
    ));
    assert!(!warns(geography(), "LINESTRING (-100 0, 100 0)"));
    assert!(warns(geography().flat_edges(true), "LINESTRING (-100 0, 100 0)"));
}

#[test]
fn the_format_validity_is_our_own_verdict_whatever_v_says() {
    let mut decoder = Decoder::new(SqlType::Geometry).format(Format::Validity).unwrap();
    for (text, asserted, expected) in [
        ("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", Validity::Valid, "two edges cross at (1.0 1.0)"),
        ("POINT (1 2)", Validity::Invalid, "valid"),
    ] {
        let value =
            sqltypes::Geometry::from_wkt(text, BuildOptions::new().validity(asserted)).unwrap();
        assert_eq!(
            decoder.decode(value.as_bytes()).unwrap().output,
            sqltypes::Output::Text(expected)
        );
    }
}

#[test]
fn the_command_reads_and_writes_gml() {
    let point = r#"<Point xmlns="http://www.opengis.net/gml"><pos>47.5 -122.25</pos></Point>"#;
    assert_eq!(sqltypes(&["encode", "geography", point], "").ok().trim(), POINT);
    assert_eq!(
        convert("-c p=geography", json!({"p": point}).to_string()).ok(),
        "p\nPOINT (-122.25 47.5)\n"
    );
    let flat = sqltypes(&["decode", "geography", "POINT (-122.25 47.5 9)", "--to", "gml"], "");
    assert!(flat.err.contains("no Z or M") && flat.ok().trim() == point);
}

#[test]
fn hex_that_is_damaged_is_refused_at_its_place() {
    use sqltypes::{ErrorKind, Geometry, HierarchyId};
    let fault = |error: sqltypes::Error| (error.kind(), error.offset());
    assert_eq!(HierarchyId::from_hex(" 0x5G").map_err(fault), Err((ErrorKind::Syntax, Some(4))));
    assert_eq!(Geometry::from_hex("0x000").map_err(fault), Err((ErrorKind::Truncated, Some(1))));
    assert_eq!(format!("{:#X}", HierarchyId::from_hex("").unwrap()), "0x");
}
