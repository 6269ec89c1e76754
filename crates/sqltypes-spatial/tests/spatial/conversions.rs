//! Spatial values through other formats and other crates.

use crate::{from_hex, to_hex};
use geo::orient::{Direction, Orient};
use geo_traits::to_geo::ToGeoGeometry;
use geo_types as geo_type;
use proptest::collection::vec;
use proptest::prelude::*;
use serde_test::{Configure, Token, assert_tokens};
use sqltypes_spatial::{BuildOptions, Dialect, WriteOptions};
use sqltypes_spatial::{ErrorKind, Geography, Geometry};
use wkt::TryFromWkt;

fn geometry(text: &str) -> Geometry {
    text.parse().unwrap()
}

fn coord() -> impl Strategy<Value = geo_type::Coord> {
    (-180.0..180.0, -90.0..90.0).prop_map(Into::into)
}

fn line() -> impl Strategy<Value = geo_type::LineString> {
    vec(coord(), 3..7).prop_map(Into::into)
}

/// Triangles, whose winding is never in doubt.
fn polygon() -> impl Strategy<Value = geo_type::Polygon> {
    let ring = || vec(coord(), 3).prop_map(Into::into);
    (ring(), vec(ring(), 0..3))
        .prop_map(|(shell, holes)| geo_type::Polygon::new(shell, holes).orient(Direction::Default))
}

fn linear() -> impl Strategy<Value = geo_type::Geometry> {
    let leaf = prop_oneof![
        coord().prop_map(|it| geo_type::Point(it).into()),
        line().prop_map(Into::into),
        polygon().prop_map(Into::into),
        vec(coord(), 1..4).prop_map(|it| geo_type::MultiPoint::from(it).into()),
        vec(line(), 1..3).prop_map(|it| geo_type::MultiLineString(it).into()),
        vec(polygon(), 1..3).prop_map(|it| geo_type::MultiPolygon(it).into()),
    ];
    leaf.prop_recursive(3, 12, 3, |inner| {
        vec(inner, 1..4).prop_map(|it| geo_type::Geometry::GeometryCollection(it.into()))
    })
}

/// The server's text for any shape, with curves, empties, and Z and M that come and go.
fn any_text() -> impl Strategy<Value = String> {
    let point = || {
        (-99..99, -80..80, prop_oneof!["", " 2\\.5", " NULL 7", " -1 1E-05"])
            .prop_map(|(x, y, rest)| format!("{x} {y}{rest}"))
    };
    let list = |items: Vec<String>| {
        if items.is_empty() { "EMPTY".to_owned() } else { format!("({})", items.join(", ")) }
    };
    let ring = move || {
        vec(point(), 3..5).prop_map(move |points| list([&points[..], &points[..1]].concat()))
    };
    let compound = || {
        point().prop_map(|start| {
            format!(
                "COMPOUNDCURVE (({start}, 1 1), CIRCULARSTRING (1 1, 2 2, 3 1), (3 1, {start}))"
            )
        })
    };
    let leaf = prop_oneof![
        vec(point(), 0..2).prop_map(move |it| format!("POINT {}", list(it))),
        vec(point(), 2..4).prop_map(move |it| format!("LINESTRING {}", list(it))),
        vec(vec(point(), 0..2).prop_map(list), 0..4)
            .prop_map(move |it| format!("MULTIPOINT {}", list(it))),
        vec(vec(ring(), 0..3).prop_map(list), 0..3)
            .prop_map(move |it| format!("MULTIPOLYGON {}", list(it))),
        compound(),
        vec(prop_oneof![ring(), compound()], 0..3)
            .prop_map(move |it| format!("CURVEPOLYGON {}", list(it))),
    ];
    leaf.prop_recursive(3, 12, 3, move |inner| {
        vec(inner, 0..4).prop_map(move |it| format!("GEOMETRYCOLLECTION {}", list(it)))
    })
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn other_crates_read_our_output_as_the_same_shape(shape in linear()) {
        let value = Geometry::try_from(&shape).unwrap();
        prop_assert_eq!(&geo_type::Geometry::try_from(&value).unwrap(), &shape);
        prop_assert_eq!(&value.as_geo().unwrap().to_geometry(), &shape);
        prop_assert_eq!(&geo_type::Geometry::try_from_wkt_str(&value.to_wkt()).unwrap(), &shape);
        prop_assert_eq!(&wkb::reader::read_wkb(&value.to_wkb().unwrap()).unwrap().to_geometry(), &shape);
        let json: geojson::GeoJson = value.to_geojson().unwrap().parse().unwrap();
        prop_assert_eq!(&geo_type::Geometry::try_from(json).unwrap(), &shape);
    }

    #[test]
    fn we_read_other_crates_output_as_the_same_shape(shape in linear()) {
        let value = Geography::try_from(&shape).unwrap();
        let mut big_endian = Vec::new();
        wkb::writer::write_geometry(&mut big_endian, &shape, &wkb::writer::WriteOptions { endianness: wkb::Endianness::BigEndian }).unwrap();
        prop_assert_eq!(&Geography::from_wkb(&big_endian, BuildOptions::new()).unwrap(), &value);
        prop_assert_eq!(&wkt::ToWkt::wkt_string(&shape).parse::<Geography>().unwrap(), &value);
        let json = geojson::Geometry::from(&shape).to_string();
        prop_assert_eq!(&Geography::from_geojson(&json, BuildOptions::new()).unwrap(), &value);
    }

    #[test]
    fn curves_ordinates_and_empties_survive(text in any_text()) {
        let value = Geography::from_wkt(&text, BuildOptions::new().srid(4269)).unwrap();
        let mut written = String::new();
        value.write_wkt(&mut written, WriteOptions::new().dialect(Dialect::SqlServer));
        prop_assert_eq!(written, text);
        for (dialect, options) in [(Dialect::Iso, BuildOptions::new().srid(4269)), (Dialect::Extended, BuildOptions::new())] {
            let mut text = String::new();
            let mut bytes = Vec::new();
            value.write_wkt(&mut text, WriteOptions::new().dialect(dialect));
            value.write_wkb(&mut bytes, WriteOptions::new().dialect(dialect)).unwrap();
            prop_assert_eq!(&Geography::from_wkt(&text, options).unwrap(), &value);
            prop_assert_eq!(&Geography::from_wkb(&bytes, options).unwrap(), &value);
        }
    }
}

#[test]
fn every_dialect_of_text_comes_in() {
    for (given, iso) in [
        ("point(+1 .5 2e3)", "POINT Z (1 0.5 2000)"),
        ("POINTM(1 2 3)", "POINT M (1 2 3)"),
        ("GEOMETRYCOLLECTIONM(POINT(1 2 3))", "GEOMETRYCOLLECTION M (POINT M (1 2 3))"),
        ("LINESTRING (0 0 1, 1 1)", "LINESTRING Z (0 0 1, 1 1 NaN)"),
        ("MULTIPOINT (EMPTY, 1 2)", "MULTIPOINT (EMPTY, (1 2))"),
        (
            "MULTICURVE ((0 0, 1 1), CIRCULARSTRING (0 0, 1 1, 2 0))",
            "GEOMETRYCOLLECTION (LINESTRING (0 0, 1 1), CIRCULARSTRING (0 0, 1 1, 2 0))",
        ),
        (
            "MULTISURFACE (((0 0, 1 0, 1 1, 0 0)), CURVEPOLYGON EMPTY)",
            "GEOMETRYCOLLECTION (POLYGON ((0 0, 1 0, 1 1, 0 0)), CURVEPOLYGON EMPTY)",
        ),
    ] {
        assert_eq!(geometry(given).to_wkt(), iso);
    }
}

#[test]
fn ewkb_is_postgis_own() {
    let hex = "01010000A0E6100000000000000000F03F00000000000000400000000000000840";
    let mut bytes = Vec::new();
    geometry("SRID=4326;POINT (1 2 3)")
        .write_wkb(&mut bytes, WriteOptions::new().dialect(Dialect::Extended))
        .unwrap();
    assert_eq!(to_hex(&bytes), hex);
    let multi_curve = Geometry::from_wkb(
        &from_hex("010B000000 01000000 0108000000 00000000"),
        BuildOptions::new(),
    );
    assert_eq!(multi_curve.unwrap().to_wkt(), "GEOMETRYCOLLECTION (CIRCULARSTRING EMPTY)");
    for bad in [format!("{hex}00"), "0102000000FFFFFFFF".into(), "010F00000000000000".into()] {
        assert!(
            Geometry::from_wkb(&from_hex(&bad), BuildOptions::new())
                .unwrap_err()
                .offset()
                .is_some()
        );
    }
}

#[test]
fn geojson_winds_shells_anticlockwise_unless_that_turns_the_globe_inside_out() {
    let clockwise = "POLYGON ((0 0, 0 1, 1 1, 0 0))";
    assert_eq!(
        geometry(clockwise).to_geojson().unwrap(),
        r#"{"type":"Polygon","coordinates":[[[0,0],[1,1],[0,1],[0,0]]]}"#
    );
    for text in [
        clockwise,
        "POLYGON ((170 0, -170 0, -170 9, 170 0))",
        "POLYGON ((0 -80, -120 -80, 120 -80, 0 -80))",
    ] {
        let value: Geography = text.parse().unwrap();
        assert_eq!(
            Geography::from_geojson(&value.to_geojson().unwrap(), BuildOptions::new()).unwrap(),
            value
        );
    }
}

#[test]
fn geojson_features_and_old_crs_members_come_in() {
    let read = |text: &str| Geometry::from_geojson(text, BuildOptions::new());
    let feature = r#"{"geometry": {"coordinates": [1, 2, 3], "type": "Point"}, "type": "Feature",
        "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}}"#;
    assert_eq!(read(feature).unwrap(), geometry("SRID=3857;POINT (1 2 3)"));
    assert_eq!(read(r#"{"type":"Feature","geometry":null}"#).unwrap_err().kind(), ErrorKind::Null);
    assert_eq!(read(r#"{"type":"Point","coordinates":[1,"2"]}"#).unwrap_err().offset(), Some(33));
    assert_eq!(
        read(r#"{"type":"FeatureCollection","features":[]}"#).unwrap_err().kind(),
        ErrorKind::Syntax
    );
}

#[test]
fn what_a_format_cannot_hold_is_an_error_with_the_way_out() {
    let arc = geometry("GEOMETRYCOLLECTION (CIRCULARSTRING (0 0, 1 1, 2 0))");
    for error in [
        arc.to_geojson().unwrap_err(),
        arc.as_geo().unwrap_err(),
        geo_type::Geometry::try_from(&arc).unwrap_err(),
    ] {
        assert!(
            error.kind() == ErrorKind::Unrepresentable
                && error.message().contains("the option linearize")
        );
    }
    assert!(
        "FULLGLOBE"
            .parse::<Geography>()
            .unwrap()
            .to_wkb()
            .unwrap_err()
            .message()
            .contains("mssql-wkb")
    );
    assert_eq!(
        geo_type::Polygon::try_from("POLYGON ((0 0, 0 1, 1 1, 0 0))".parse::<Geography>().unwrap())
            .unwrap_err()
            .kind(),
        ErrorKind::Unrepresentable
    );
    assert_eq!(
        geo_type::Point::try_from(geometry("POINT EMPTY")).unwrap_err().kind(),
        ErrorKind::Unrepresentable
    );
    assert_eq!(
        geo_type::Point::try_from(geometry("MULTIPOINT ((1 2))")).unwrap_err().kind(),
        ErrorKind::Unrepresentable
    );
}

#[test]
fn the_wkt_crate_and_geo_traits_keep_z_and_m() {
    for text in
        ["POINT ZM (1 2 3 4)", "LINESTRING M (1 2 3, 4 5 6)", "MULTIPOINT Z ((1 2 3), (4 5 6))"]
    {
        let (theirs, ours): (wkt::Wkt, _) = (text.parse().unwrap(), geometry(text));
        assert_eq!(wkt::Wkt::try_from(&ours).unwrap(), theirs);
        assert_eq!(Geometry::try_from(&theirs).unwrap(), ours);
        assert_eq!(Geometry::from_geo(&ours.as_geo().unwrap(), BuildOptions::new()).unwrap(), ours);
    }
    let rect = Geography::try_from(geo_type::Rect::new((0.0, 0.0), (2.0, 1.0))).unwrap();
    assert_eq!(rect.to_wkt(), "POLYGON ((0 0, 2 0, 2 1, 0 1, 0 0))");
}

#[test]
fn serde_keeps_the_bytes() {
    let point = geometry("POINT (1 2)");
    assert_tokens(
        &point.clone().readable(),
        &[Token::Str("0x00000000010C000000000000F03F0000000000000040")],
    );
    assert_tokens(
        &point.compact(),
        &[Token::Bytes(b"\0\0\0\0\x01\x0C\0\0\0\0\0\0\xF0\x3F\0\0\0\0\0\0\0\x40")],
    );
}
