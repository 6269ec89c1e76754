//! What the builder makes, and what it refuses.

use crate::{from_hex, to_hex};
use sqltypes_spatial::{BuildOptions, GeometryRef, LinearizeOptions, ShapeType, Validity};
use sqltypes_spatial::{ErrorKind, Geography, Geometry};

fn geometry(text: &str) -> Geometry {
    text.parse().unwrap()
}

fn reoriented(text: &str) -> Geography {
    Geography::from_wkt(text, BuildOptions::new().reorient(true)).unwrap()
}

#[test]
fn refuses_what_the_server_refuses_and_says_where() {
    for (text, offset, words) in [
        ("LINESTRING (0 0)", 0, "at least 2"),
        ("POLYGON ((0 0, 1 1, 0 0))", 9, "at least 4"),
        ("POLYGON ((0 0, 1 0, 1 1, 0 1))", 9, "closed"),
        ("POLYGON (EMPTY)", 9, "`(`"),
        ("CIRCULARSTRING (0 0, 1 1, 2 0, 3 3)", 0, "odd"),
        ("CIRCULARSTRING (0 0 1, 1 1 2, 2 0 1)", 0, "same Z"),
        ("COMPOUNDCURVE ((0 0, 1 1), (2 2, 3 3))", 27, "meet"),
        ("COMPOUNDCURVE ((0 0, 1 1 5), (1 1, 3 3))", 29, "meet"),
        ("COMPOUNDCURVE (COMPOUNDCURVE ((0 0, 1 1)))", 15, "cannot be a part"),
        ("MULTIPOINT (1 2, (3 4))", 17, "a number"),
        ("POINT (1 2 3 4 5)", 15, "`)`"),
        ("POINT Z (1 2)", 12, "a number"),
        ("POINT (1-2)", 7, "a number"),
        ("POINT (NaN 2)", 7, "a number"),
        ("POINT (1e999 2)", 7, "too large"),
        ("POINT (1 2) x", 12, "the end"),
        ("POINTEMPTY", 0, "shape type"),
        ("FULLGLOBE", 0, "geography"),
    ] {
        let error = text.parse::<Geometry>().unwrap_err();
        assert!(
            error.offset() == Some(offset) && error.message().contains(words),
            "{text}: {error}"
        );
    }
    assert!("POINT (47 -122)".parse::<Geography>().unwrap_err().message().contains("swapped"));
    assert_eq!("POINT (15070 0)".parse::<Geography>().unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!(
        "GEOMETRYCOLLECTION (FULLGLOBE)".parse::<Geography>().unwrap_err().kind(),
        ErrorKind::Malformed
    );
}

#[test]
fn srids_are_checked_and_never_silently_replaced() {
    assert_eq!(
        "SRID=0;POINT (1 2)".parse::<Geography>().unwrap_err().kind(),
        ErrorKind::OutOfRange
    );
    assert_eq!(
        "SRID=1000000;POINT (1 2)".parse::<Geometry>().unwrap_err().kind(),
        ErrorKind::OutOfRange
    );
    assert_eq!(
        Geometry::from_wkt("SRID=4326;POINT (1 2)", BuildOptions::new().srid(3857))
            .unwrap_err()
            .kind(),
        ErrorKind::InvalidArgument
    );
    let mut point = Geometry::from_xy(1.0, 2.0).unwrap();
    point.set_srid(3857).unwrap();
    assert_eq!(to_hex(point.as_bytes()), "110F0000010C000000000000F03F0000000000000040");
    assert_eq!(point.set_srid(-1).unwrap_err().kind(), ErrorKind::OutOfRange);
}

#[test]
fn an_invalid_geography_is_version_2_and_a_geometry_is_not() {
    let retraced = "LINESTRING (0 0, 1 1, 0 0)";
    assert_eq!(retraced.parse::<Geography>().unwrap().as_bytes()[4..6], [2, 0]);
    assert_eq!(geometry(retraced).as_bytes()[4..6], [1, 0]);
    let asserted =
        Geography::from_wkt(retraced, BuildOptions::new().validity(Validity::Valid)).unwrap();
    assert_eq!(asserted.as_bytes()[4..6], [1, 4]);
    assert_eq!(asserted.validate().unwrap_err().kind(), ErrorKind::InvalidShape);
}

#[test]
fn reorient_makes_each_polygon_the_smaller_side() {
    let wanted = "POLYGON ((0 0, 9 0, 9 9, 0 0), (5 1, 8 4, 8 1, 5 1))";
    for given in [
        wanted,
        "POLYGON ((0 0, 9 9, 9 0, 0 0), (5 1, 8 1, 8 4, 5 1))",
        "POLYGON ((0 0, 9 9, 9 0, 0 0), (5 1, 8 4, 8 1, 5 1))",
    ] {
        let value = reoriented(given);
        assert_eq!((value.to_wkt().as_str(), value.as_bytes()[5]), (wanted, 4));
    }
    let band = "POLYGON ((0 -10, 120 -10, -120 -10, 0 -10), (0 10, -120 10, 120 10, 0 10))";
    assert_eq!(reoriented(band).to_wkt(), band);
    assert_eq!(
        reoriented(
            "CURVEPOLYGON (COMPOUNDCURVE ((0 0, 0 2, 2 2), CIRCULARSTRING (2 2, 1 0, 0 0)))"
        )
        .to_wkt(),
        "CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (0 0, 1 0, 2 2), (2 2, 0 2, 0 0)))"
    );
}

#[test]
fn linearized_edges_stay_within_the_tolerance() {
    let line = geometry("CIRCULARSTRING (10 0 7 0, 0 10 7 1, 0 -10 7 2)").linearize(0.01).unwrap();
    let points: Vec<_> = line.curve().unwrap().coords().collect();
    for pair in points.windows(2) {
        let middle = ((pair[0].x() + pair[1].x()) / 2.0).hypot((pair[0].y() + pair[1].y()) / 2.0);
        assert!((pair[0].x().hypot(pair[0].y()) - 10.0).abs() < 1e-12);
        assert!((0.008..=0.01).contains(&(10.0 - middle)), "{middle}");
        assert!(pair[0].z() == Some(7.0) && pair[0].m() < pair[1].m());
    }
}

#[test]
fn geography_arcs_are_circles_on_the_sphere() {
    // Three points of a parallel make that parallel, here across the antimeridian.
    let line = "CIRCULARSTRING (100 60, 170 60, -100 60)"
        .parse::<Geography>()
        .unwrap()
        .linearize(100.0)
        .unwrap();
    assert!(line.point_count() > 100);
    assert!(
        line.curve()
            .unwrap()
            .coords()
            .all(|point| (point.y() - 60.0).abs() < 1e-9 && point.x().abs() >= 100.0)
    );
}

#[test]
fn linearizing_has_a_limit_and_special_cases() {
    let arc = geometry("CIRCULARSTRING (-1 0, 0 1, 1 0)");
    assert_eq!(arc.linearize(1e-300).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(
        arc.linearize(LinearizeOptions::new(0.001).max_points(5)).unwrap_err().kind(),
        ErrorKind::Limit
    );
    assert_eq!(arc.linearize(0.0).unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(arc.linearize(f64::NAN).unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(
        geometry("CIRCULARSTRING (0 0, 1 1, 2 2)").linearize(0.1).unwrap().to_wkt(),
        "LINESTRING (0 0, 1 1, 2 2)"
    );
    assert_eq!(
        geometry("CIRCULARSTRING (1 0, -1 0, 1 0)").linearize(9.0).unwrap().point_count(),
        5
    );
    assert_eq!(geometry("CURVEPOLYGON EMPTY").linearize(1.0).unwrap().to_wkt(), "POLYGON EMPTY");
}

#[test]
fn accessors_walk_members_rings_and_parts() {
    let value = geometry(
        "GEOMETRYCOLLECTION (MULTIPOINT (EMPTY, (1 2 NULL 4)), POINT EMPTY, \
         CURVEPOLYGON (COMPOUNDCURVE ((0 0, 4 0), CIRCULARSTRING (4 0, 2 2, 0 0))))",
    );
    let members: Vec<_> = value.members().collect();
    let summary: Vec<_> =
        members.iter().map(|it| (it.shape_type(), it.point_count(), it.is_empty())).collect();
    assert_eq!(
        summary,
        [
            (ShapeType::MultiPoint, 1, false),
            (ShapeType::Point, 0, true),
            (ShapeType::CurvePolygon, 4, false)
        ]
    );
    let point = members[0].members().next_back().unwrap().coord().unwrap();
    assert_eq!((point.x(), point.y(), point.z(), point.m()), (1.0, 2.0, None, Some(4.0)));
    let parts: Vec<_> = members[2]
        .rings()
        .flat_map(|ring| ring.parts())
        .map(|it| (it.shape_type(), it.point_count()))
        .collect();
    assert_eq!(parts, [(ShapeType::LineString, 2), (ShapeType::CircularString, 3)]);
    assert!(!"FULLGLOBE".parse::<Geography>().unwrap().is_empty());
}

#[test]
fn bad_bytes_get_a_kind_an_offset_and_a_likely_cause() {
    let point = "000000000000F03F0000000000000040";
    for (hex, kind, offset, words) in [
        ("FFFFFFFF".to_owned(), ErrorKind::Null, 0, "NULL"),
        ("00000000 0104 FFFFFFFF".to_owned(), ErrorKind::Truncated, 10, "the points"),
        (format!("00000000 010C {point} 0001"), ErrorKind::Malformed, 23, "trailing"),
        (format!("01 01000000 {point}"), ErrorKind::Malformed, 4, "are WKB"),
        (format!("E6100000 01 01000000 {point}"), ErrorKind::Malformed, 0, "MySQL"),
    ] {
        let error = GeometryRef::from_bytes(&from_hex(&hex)).unwrap_err();
        assert!(error.message().contains(words), "{error}");
        assert!(
            words == "MySQL" || (error.kind(), error.offset()) == (kind, Some(offset)),
            "{error:?}"
        );
    }
}
