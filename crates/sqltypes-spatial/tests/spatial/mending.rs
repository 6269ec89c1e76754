//! The expected shapes were worked out by hand, from the even-odd rule.

use sqltypes_spatial::{
    BuildOptions, ErrorKind, Geography, Geometry, MakeValidOptions, ShapeType, Validity,
};

const BOW_TIE: &str = "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))";

fn geometry(text: &str) -> Geometry {
    text.parse().unwrap()
}

/// A geography with no flags, which may have an edge from pole to pole.
fn unchecked(text: &str) -> Geography {
    Geography::from_wkt(text, BuildOptions::new().validity(Validity::Invalid)).unwrap()
}

#[test]
fn rings_fill_by_even_and_odd_and_what_has_collapsed_outside_is_kept() {
    for (given, mended) in [
        // A hole outside its shell, a part inside another, and parts that share an edge.
        (
            "POLYGON ((0 0, 1 0, 1 1, 0 0), (5 0, 6 1, 6 0, 5 0))",
            "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((6 1, 5 0, 6 0, 6 1)))",
        ),
        (
            "MULTIPOLYGON (((2 1, 3 1, 3 2, 2 1)), ((0 0, 9 0, 9 9, 0 0)))",
            "POLYGON ((0 0, 9 0, 9 9, 0 0), (3 1, 2 1, 3 2, 3 1))",
        ),
        (
            "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((0 0, 1 1, 0 1, 0 0)))",
            "POLYGON ((0 0, 1 0, 1 1, 0 1, 0 0))",
        ),
        // A ring that is given twice, a spike inward and one outward, and a flat ring.
        (
            "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((0 0, 1 0, 1 1, 0 0)))",
            "LINESTRING (0 0, 1 0, 1 1, 0 0)",
        ),
        ("POLYGON ((0 0, 4 0, 3 1, 4 0, 4 4, 0 0))", "POLYGON ((0 0, 4 0, 4 4, 0 0))"),
        (
            "POLYGON ((0 0, 4 0, 7 1, 4 0, 4 4, 0 0))",
            "GEOMETRYCOLLECTION (POLYGON ((0 0, 4 0, 4 4, 0 0)), LINESTRING (4 0, 7 1))",
        ),
        ("POLYGON ((0 0, 3 3, 1 1, 0 0))", "LINESTRING (0 0, 1 1, 3 3)"),
        // Rings of one point, inside the area and outside.
        (
            "POLYGON ((0 0, 4 0, 4 4, 0 0), (3 1, 3 1, 3 1, 3 1), (8 8, 8 8, 8 8, 8 8))",
            "GEOMETRYCOLLECTION (POLYGON ((0 0, 4 0, 4 4, 0 0)), POINT (8 8))",
        ),
        // Lines keep each stretch once, in their own direction.
        ("LINESTRING (0 0, 4 0, 2 0, 2 3)", "MULTILINESTRING ((0 0, 2 0, 4 0), (2 0, 2 3))"),
        ("LINESTRING (1 1, 5 1, 5 1)", "LINESTRING (1 1, 5 1)"),
        ("LINESTRING (1 1, 1 1)", "POINT (1 1)"),
        // Members are mended one by one, and a valid one may have arcs.
        (
            "GEOMETRYCOLLECTION (CIRCULARSTRING (0 0, 1 1, 2 0), LINESTRING (1 1, 1 1), POINT (1 1))",
            "GEOMETRYCOLLECTION (CIRCULARSTRING (0 0, 1 1, 2 0), POINT (1 1), POINT (1 1))",
        ),
    ] {
        assert_eq!(geometry(given).make_valid().unwrap(), geometry(mended), "{given}");
    }
}

#[test]
fn vertices_keep_z_and_m_and_a_crossing_takes_them_from_the_first_edge() {
    let given = geometry("SRID=27700;POLYGON ZM ((0 0 0 1, 2 2 10 3, 2 0 7 7, 0 2 8 8, 0 0 0 1))");
    assert_eq!(
        given.make_valid().unwrap().to_ewkt(),
        "SRID=27700;MULTIPOLYGON ZM (((0 0 0 1, 1 1 5 2, 0 2 8 8, 0 0 0 1)), ((2 2 10 3, 1 1 5 2, 2 0 7 7, 2 2 10 3)))"
    );
}

#[test]
fn the_flag_is_not_trusted_either_way() {
    let flagged =
        |text, validity| Geometry::from_wkt(text, BuildOptions::new().validity(validity)).unwrap();
    assert_eq!(
        flagged(BOW_TIE, Validity::Valid).make_valid().unwrap().shape_type(),
        ShapeType::MultiPolygon
    );
    let clockwise = "POLYGON ((0 0, 0 1, 0 1, 1 1, 0 0))";
    assert_eq!(flagged(clockwise, Validity::Invalid).make_valid().unwrap(), geometry(clockwise));
    assert!(unchecked(clockwise).make_valid().unwrap().is_inside_out());
}

#[test]
fn the_options_keep_polygons_and_the_smaller_side() {
    let polygons = MakeValidOptions::new().polygons_only(true);
    assert_eq!(
        geometry("POLYGON ((0 0, 3 3, 1 1, 0 0))")
            .make_valid_with(polygons)
            .unwrap()
            .value
            .to_wkt(),
        "POLYGON EMPTY"
    );
    let band =
        unchecked("POLYGON ((0 -60, 120 -60, -120 -60, 0 -60), (0 60, -120 60, 120 60, 0 60))");
    let caps = band.make_valid_with(MakeValidOptions::new().reorient(true)).unwrap().value;
    assert_eq!((caps.members().len(), caps.is_inside_out()), (2, false));
}

#[test]
fn the_change_of_area_is_given() {
    let ratio = |text| geometry(text).make_valid_with(MakeValidOptions::new()).unwrap().area_ratio;
    assert_eq!(
        ratio("MULTIPOLYGON (((0 0, 2 0, 2 2, 0 2, 0 0)), ((1 1, 3 1, 3 3, 1 3, 1 1)))"),
        0.75
    );
    assert_eq!(ratio(BOW_TIE), f64::INFINITY);
    assert_eq!(
        ratio("POLYGON ((0.1 0.1, 0.7 0.7000000000000001, 0.3 0.3, 0.7 0.7, 0.1 0.1))"),
        1.0
    );
}

#[test]
fn what_a_flat_map_has_cut_is_joined() {
    for (flat, joined) in [
        (
            "MULTIPOLYGON (((170 0, 180 0, 180 9, 170 0)), ((-180 0, -170 0, -180 9, -180 0)))",
            "POLYGON ((170 0, 180 0, -170 0, 180 9, 170 0))",
        ),
        (
            "POLYGON ((-180 -80, -180 -90, 180 -90, 180 -80, 60 -80, -60 -80, -180 -80))",
            "POLYGON ((-180 -80, 60 -80, -60 -80, -180 -80))",
        ),
        ("POLYGON ((-180 -90, 180 -90, 180 90, -180 90, -180 -90))", "FULLGLOBE"),
        ("POLYGON ((0 -90, 9 -90, 9 90, 0 90, 0 -90))", "POLYGON ((0 -90, 9 0, 9 90, 0 0, 0 -90))"),
    ] {
        assert_eq!(unchecked(flat).make_valid().unwrap().to_wkt(), joined);
    }
}

#[test]
fn a_latitude_just_past_the_pole_is_brought_back_on_request() {
    let clamping = BuildOptions::new().clamp_latitudes(true);
    assert_eq!(
        Geography::from_wkt("POINT (0 -90.00000000000003)", clamping).unwrap().to_wkt(),
        "POINT (0 -90)"
    );
    assert_eq!(
        Geography::from_wkt("POINT (0 90.1)", clamping).unwrap_err().kind(),
        ErrorKind::OutOfRange
    );
}

#[test]
fn what_cannot_be_mended_is_an_error() {
    let arcs =
        geometry("CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (0 0, 2 2, 4 0), (4 0, 2 5, 0 0)))");
    let error = arcs.make_valid().unwrap_err();
    assert_eq!(
        (error.kind(), error.hints()[0].option()),
        (ErrorKind::Unrepresentable, "linearize")
    );
    assert!(arcs.linearize(0.1).unwrap().make_valid().unwrap().is_marked_valid());
    let huge = geometry("POLYGON ((0 0, 2e200 2, 2 0, 0 2, 0 0))");
    assert_eq!(huge.make_valid().unwrap_err().kind(), ErrorKind::InvalidShape);
    assert_eq!(
        unchecked("LINESTRING (0 0, 180 0)").make_valid().unwrap_err().kind(),
        ErrorKind::InvalidShape
    );
    // Each of 1,100 strokes from left to right crosses as many from bottom to top.
    let across = (0..1100).map(|line| format!("{} {line}.5", line % 2 * 1200 - 50));
    let upward = (0..1100).map(|line| format!("{line}.5 {}", line % 2 * 1200 - 50));
    let mesh = geometry(&format!(
        "POLYGON ((0 -99, {}, 0 -99))",
        across.chain(upward).collect::<Vec<_>>().join(", ")
    ));
    assert_eq!(mesh.make_valid().unwrap_err().kind(), ErrorKind::Limit);
}
