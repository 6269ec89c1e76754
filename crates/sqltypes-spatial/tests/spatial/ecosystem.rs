//! GML, geozero, serde's text forms, and the methods that geo developers reach for.

use crate::to_hex;
use geozero::wkb::{Ewkb, Wkb};
use geozero::{CoordDimensions, GeozeroGeometry, ToWkb};
use serde_json::json;
use sqltypes_spatial::{BuildOptions, Validity, WriteOptions, as_geojson, as_wkt};
use sqltypes_spatial::{ErrorKind, Geography, Geometry};

fn geometry(text: &str) -> Geometry {
    text.parse().unwrap()
}

fn gml(body: &str) -> String {
    body.replacen('>', r#" xmlns="http://www.opengis.net/gml">"#, 1)
}

#[test]
fn gml_in_the_spellings_that_the_server_takes() {
    let prefixed = r#"<?xml version="1.0"?><g:MultiCurve xmlns:g="http://www.opengis.net/gml"> <g:curveMember><g:LineString>
        <g:pos>1 2</g:pos><!-- x --><g:pos>3 4</g:pos></g:LineString></g:curveMember></g:MultiCurve>"#;
    assert_eq!(
        Geography::from_gml(prefixed, BuildOptions::new()).unwrap().to_wkt(),
        "MULTILINESTRING ((2 1, 4 3))"
    );
}

#[test]
fn gml_that_the_server_refuses() {
    let deep = gml(&"<MultiGeometry><geometryMembers>".repeat(100_000));
    for (text, kind) in [
        (gml("<Point><pos>1 2 3</pos></Point>"), ErrorKind::Syntax),
        (gml("<Point><coordinates>1,2</coordinates></Point>"), ErrorKind::Syntax),
        (gml(r#"<Point srsName="x"><pos>1 2</pos></Point>"#), ErrorKind::Syntax),
        (gml("<Point><pos>1 2</pos></Point>").replace("/gml", "/gml/3.2"), ErrorKind::Syntax),
        (
            format!("<!DOCTYPE a [<!ENTITY e '1 2'>]>{}", gml("<Point><pos>&e;</pos></Point>")),
            ErrorKind::Syntax,
        ),
        (gml("<Point><pos>1 2</pos>"), ErrorKind::Syntax),
        (gml("<LineString><posList>1 2</posList></LineString>"), ErrorKind::Malformed),
        (deep, ErrorKind::Limit),
    ] {
        assert_eq!(
            Geometry::from_gml(&text, BuildOptions::new()).unwrap_err().kind(),
            kind,
            "{text:.99}"
        );
    }
}

#[test]
fn geozero_writes_and_reads_the_same_wkb() {
    for text in [
        "POINT ZM (1 2 3 4)",
        "MULTIPOINT Z ((1 2 3), (4 5 6))",
        "GEOMETRYCOLLECTION (POINT (1 2), MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0))), MULTILINESTRING ((0 0, 1 1)))",
        "CIRCULARSTRING M (0 0 1, 1 1 2, 2 0 3)",
        "CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (0 0, 4 4, 8 0), (8 0, 0 0)), (3 1, 4 2, 5 1, 3 1))",
    ] {
        let value = geometry(&format!("SRID=25832;{text}"));
        let theirs = ToWkb::to_wkb(&value, value.dims()).unwrap();
        assert_eq!(to_hex(&theirs), to_hex(&Geometry::to_wkb(&value).unwrap()), "{text}");
        assert_eq!(
            Geometry::from_geozero(&Wkb(theirs), BuildOptions::new().srid(25832)).unwrap(),
            value
        );
        assert_eq!(
            Geometry::from_geozero(&Ewkb(Geometry::to_ewkb(&value).unwrap()), BuildOptions::new())
                .unwrap(),
            value
        );
    }
    let multi_curve = Wkb([1, 11, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!(
        Geometry::from_geozero(&multi_curve, BuildOptions::new()).unwrap_err().kind(),
        ErrorKind::Unrepresentable
    );
    let inside_out: Geography = "POLYGON ((0 0, 0 1, 1 1, 0 0))".parse().unwrap();
    assert!(
        ToWkb::to_wkb(&inside_out, CoordDimensions::xy())
            .unwrap_err()
            .to_string()
            .contains("hemisphere")
    );
}

#[test]
fn bounds_allow_for_arcs_and_the_globe() {
    let sides = |it: Option<sqltypes_spatial::Bounds>| {
        it.map(|it| [it.min_x, it.min_y, it.max_x, it.max_y].map(|side| (side * 1e6).round() / 1e6))
    };
    let geography = |text: &str| sides(text.parse::<Geography>().unwrap().bounds());
    assert_eq!(
        sides(geometry("CIRCULARSTRING (-3 4, 3 4, 4 -3)").bounds()),
        Some([-3.0, -3.0, 5.0, 5.0])
    );
    assert_eq!(geography("MULTIPOINT ((179 1), (-179 2))"), Some([179.0, 1.0, -179.0, 2.0]));
    assert_eq!(
        geography("POLYGON ((0 80, 120 80, -120 80, 0 80))"),
        Some([-180.0, 80.0, 180.0, 90.0])
    );
    assert_eq!(geography("FULLGLOBE"), Some([-180.0, -90.0, 180.0, 90.0]));
    assert_eq!(geography("POINT EMPTY"), None);
}

#[test]
fn a_value_is_checked_again_and_written_anywhere() {
    let unmarked = Geometry::from_wkt(
        "POLYGON ((0 0, 1 0, 0 1, 0 0))",
        BuildOptions::new().validity(Validity::Invalid),
    )
    .unwrap();
    assert!(!unmarked.is_marked_valid() && unmarked.recheck().unwrap().is_marked_valid());
    assert_eq!(
        geometry("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))").validate().unwrap_err().position(),
        Some((1.0, 1.0))
    );
    let bow_tie: Geography = "POLYGON ((8 -1, 12 1, 12 -1, 8 1, 8 -1))".parse().unwrap();
    let (x, y) = bow_tie.validate().unwrap_err().position().unwrap();
    assert!((x - 10.0).hypot(y) < 1e-9, "{x} {y}");
    assert_eq!(
        Geography::from_shape(unmarked.shape()).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );

    let point = geometry("SRID=1;POINT (0 0)");
    let mut out = Vec::new();
    assert_eq!(to_hex(&Geometry::to_ewkb(&point).unwrap()), format!("010100002001000000{:032}", 0));
    point.write_wkt_to(&mut out, WriteOptions::new()).unwrap();
    point.write_geojson_to(&mut out, WriteOptions::new()).unwrap();
    assert_eq!(out, br#"POINT (0 0){"type":"Point","coordinates":[0,0]}"#);
    assert_eq!(
        point.write_wkb_to(&mut [0; 20][..], WriteOptions::new()).unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[test]
fn gml_may_follow_a_byte_order_mark() {
    let point = "\u{FEFF}<Point xmlns=\"http://www.opengis.net/gml\"><pos>1 2</pos></Point>";
    let read = |text: &str| Geometry::from_gml(text, BuildOptions::new());
    assert_eq!(read(point).unwrap().to_wkt(), "POINT (1 2)");
    let error = read(&point.replace("1 2", "&x;")).unwrap_err();
    assert_eq!((error.kind(), error.offset()), (ErrorKind::Syntax, Some(50)));
}

#[test]
fn serdes_text_forms_keep_the_srid() {
    let plot = geometry("SRID=25832;POINT (1.5 2.5)");
    let to_json = || serde_json::value::Serializer;
    assert_eq!(as_wkt::serialize(&plot, to_json()).unwrap(), "SRID=25832;POINT (1.5 2.5)");
    assert_eq!(as_wkt::deserialize::<Option<Geometry>, _>(json!(null)).unwrap(), None);
    assert_eq!(
        as_wkt::deserialize::<Geometry, _>(json!("SRID=25832;POINT (1.5 2.5)")).unwrap(),
        plot
    );
    let object = json!({"type": "Point", "coordinates": [1.5, 2.5], "crs": {"type": "name", "properties": {"name": "EPSG:25832"}}});
    assert_eq!(as_geojson::serialize(&plot, to_json()).unwrap(), object);
    assert_eq!(as_geojson::deserialize::<Geometry, _>(object).unwrap(), plot);
    assert!(
        as_geojson::serialize(&geometry("POINT M (1 2 3)"), to_json())
            .unwrap_err()
            .to_string()
            .contains("cannot hold M")
    );
}

#[test]
fn as_geojson_reads_back_from_binary_formats() {
    #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    struct Row(#[serde(with = "as_geojson")] Option<Geometry>, u8);

    for text in [
        "SRID=25832;POINT (1 2.5 3)",
        "POINT EMPTY",
        "GEOMETRYCOLLECTION (LINESTRING (0 0, 1 1), MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0))))",
    ] {
        let row = Row(Some(geometry(text)), 7);
        let bytes = postcard::to_allocvec(&row).unwrap();
        assert_eq!(postcard::from_bytes::<Row>(&bytes).unwrap(), row);

        // CBOR holds the object itself, with whole numbers and its keys in any order.
        let object: serde_json::Value = geometry(text).to_geojson().unwrap().parse().unwrap();
        let mut ours = Vec::new();
        let mut theirs = Vec::new();
        ciborium::into_writer(&row, &mut ours).unwrap();
        ciborium::into_writer(&(object, 7), &mut theirs).unwrap();
        assert_eq!(ciborium::from_reader::<Row, _>(&ours[..]).unwrap(), row);
        let read: Row = ciborium::from_reader(&theirs[..]).unwrap();
        assert_eq!(read.0.unwrap().to_wkt(), geometry(text).to_wkt());
    }
}

#[test]
fn a_member_or_a_single_shape_converts_to_geo_types() {
    let triangle = "POLYGON ((0 0, 1 0, 0 1, 0 0))";
    let expected = geo::Polygon::try_from(geometry(triangle)).unwrap();
    assert_eq!(geo::MultiPolygon::try_from(geometry(triangle)).unwrap().0, vec![expected.clone()]);
    assert_eq!(geo::MultiPoint::try_from(geometry("POINT EMPTY")).unwrap().0, []);
    assert_eq!(
        geo::MultiLineString::try_from(geometry("LINESTRING (0 0, 1 1)")).unwrap().0.len(),
        1
    );
    let error = geo::MultiPoint::try_from(geometry(triangle)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unrepresentable);

    // What one member cannot be does not hold back another.
    let mixed: Geography = format!(
        "GEOMETRYCOLLECTION (CIRCULARSTRING (0 0, 1 1, 2 0), {triangle}, POLYGON ((0 0, 0 1, 1 0, 0 0)))"
    )
    .parse()
    .unwrap();
    let members: Vec<_> = mixed
        .members()
        .map(|member| geo::Geometry::try_from(member).map_err(|it| it.kind()))
        .collect();
    let refused = Err(ErrorKind::Unrepresentable);
    assert_eq!(members, [refused.clone(), Ok(expected.into()), refused]);
}

#[test]
fn a_coord_has_the_ordinates_that_it_stores() {
    use geo_traits::{CoordTrait, Dimensions};
    let at = geometry("POINT M (1 2 3)").coord().unwrap();
    assert_eq!(
        (at.dim(), at.x_y(), at.nth(2), at.nth(3)),
        (Dimensions::Xym, (1.0, 2.0), Some(3.0), None)
    );
}

#[test]
fn values_convert_from_and_to_plain_bytes() {
    let point = geometry("POINT (1 2)");
    assert_eq!(Geometry::try_from(point.as_bytes()).unwrap(), point);
}
