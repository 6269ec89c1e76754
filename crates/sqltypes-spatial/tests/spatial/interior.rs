//! Conversions keep the side of the globe that a geography means.

use crate::globe::{Place, leftness, on_edge, spelled};
use geo::{Contains, Validation};
use geo_traits::to_geo::ToGeoGeometry;
use sqltypes_spatial::BuildOptions;
use sqltypes_spatial::{ErrorKind, Geography};

const BAND: &str = "POLYGON ((0 -60, 120 -60, -120 -60, 0 -60), (0 60, -120 60, 120 60, 0 60))";
const HOLE_FIRST: &str = "POLYGON ((1 1, 1 2, 2 2, 1 1), (0 0, 4 0, 4 4, 0 4, 0 0))";

fn geography(text: &str) -> Geography {
    text.parse().unwrap()
}

fn place(random: &mut fastrand::Rng) -> Place {
    [random.f64() * 360.0 - 180.0, random.f64() * 178.0 - 89.0]
}

#[test]
fn geojson_gives_back_the_same_interior() {
    let mut random = fastrand::Rng::with_seed(12);
    let thin = [[0.0, 50.0], [5.0, 50.1], [10.0, 50.0]];
    for [a, b, c] in (0..2000).map(|_| [(); 3].map(|()| place(&mut random))).chain([thin]) {
        let value = geography(&spelled("POLYGON", &[vec![a, b, c, a]]));
        assert_eq!(value.is_inside_out(), leftness(a, b, c) < 0.0, "{value}");
        let json = value.to_geojson().unwrap();
        assert_eq!(Geography::from_geojson(&json, BuildOptions::new()).unwrap(), value);
    }
}

#[test]
fn a_cut_shape_covers_the_same_places_on_a_flat_map() {
    let mut random = fastrand::Rng::with_seed(12);
    for _ in 0..300 {
        let [a, b, c] = [(); 3].map(|()| place(&mut random));
        // Short edges, since a flat map does not bend them.
        let edge =
            |(from, to)| (0..300).map(move |step| on_edge(from, to, f64::from(step) / 300.0));
        let mut ring: Vec<_> = [(a, b), (b, c), (c, a)].into_iter().flat_map(edge).collect();
        ring.push(ring[0]);
        let value = geography(&spelled("POLYGON", &[ring]));
        let flat = geo::Geometry::try_from(value.cut_antimeridian().unwrap()).unwrap();
        for probe in (0..40).map(|_| place(&mut random)) {
            let sides = [(a, b), (b, c), (c, a)].map(|(from, to)| leftness(from, to, probe));
            if sides.iter().all(|side| side.abs() > 0.01) {
                let lefts = sides.iter().filter(|side| **side > 0.0).count();
                let inside = if leftness(a, b, c) > 0.0 { lefts == 3 } else { lefts > 0 };
                assert_eq!(
                    flat.contains(&geo::Point::from(probe)),
                    inside,
                    "{a:?} {b:?} {c:?} {probe:?}"
                );
            }
        }
    }
}

#[test]
fn cuts_are_spelled_as_rfc_7946_has_them() {
    for (given, cut) in [
        ("POINT (190 5)", "POINT (-170 5)"),
        (
            "LINESTRING (170 0 1 10, 190 0 3 30)",
            "MULTILINESTRING ZM ((170 0 1 10, 180 0 2 20), (-180 0 2 20, -170 0 3 30))",
        ),
        ("LINESTRING (170 0, -180 0, -180 5)", "LINESTRING (170 0, 180 0, 180 5)"),
        ("LINESTRING (0 80, 180 80)", "MULTILINESTRING ((0 80, 0 90), (180 90, 180 80))"),
        ("POLYGON ((190 0, 200 0, 200 9, 190 0))", "POLYGON ((-170 0, -160 0, -160 9, -170 0))"),
        ("POLYGON ((-180 0, -180 9, 170 0, -180 0))", "POLYGON ((180 9, 170 0, 180 0, 180 9))"),
        (
            "POLYGON ((170 0, -170 0, 180 9, 170 0))",
            "MULTIPOLYGON (((-180 0, -170 0, -180 9, -180 0)), ((180 9, 170 0, 180 0, 180 9)))",
        ),
        (
            "POLYGON ((180 80, -60 80, 60 80, 180 80))",
            "POLYGON ((-180 80, -60 80, 60 80, 180 80, 180 90, 90 90, 0 90, -90 90, -180 90, -180 80))",
        ),
        (
            "GEOMETRYCOLLECTION (POLYGON EMPTY, MULTIPOINT (EMPTY, (181 0)))",
            "GEOMETRYCOLLECTION (POLYGON EMPTY, MULTIPOINT (EMPTY, (-179 0)))",
        ),
    ] {
        assert_eq!(geography(given).cut_antimeridian().unwrap().to_wkt(), cut);
    }
    let shell = "(170 -9, -170 -9, -170 9, 170 9, 170 -9)";
    for hole in [
        "(175 0, 175 2, -175 0, 175 0)",
        "(175 0, 175 2, 180 0, 175 0)",
        "(-175 0, -175 2, -172 0, -175 0)",
    ] {
        let flat = geography(&format!("POLYGON ({hole}, {shell})")).cut_antimeridian().unwrap();
        let flat = geo::MultiPolygon::try_from(flat).unwrap();
        assert!(flat.0.len() == 2 && flat.is_valid(), "{flat:?}");
    }
    let bow_tie = geography("POLYGON ((150 -30, -179 1, -179 -1, 150 30, 150 -30))");
    assert_eq!(bow_tie.cut_antimeridian().unwrap_err().kind(), ErrorKind::InvalidShape);
}

#[test]
fn a_hole_that_is_listed_first_does_not_become_the_shell() {
    let value = geography(HOLE_FIRST);
    let text = "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 1 2, 2 2, 1 1))";
    let expected = geo::Geometry::try_from(geography(text)).unwrap();
    assert_eq!(geo::Geometry::try_from(&value).unwrap(), expected);
    assert_eq!(value.as_geo().unwrap().to_geometry(), expected);
    assert_eq!(wkt::Wkt::try_from(&value).unwrap(), text.parse().unwrap());
    let json: geojson::GeoJson = value.to_geojson().unwrap().parse().unwrap();
    assert_eq!(geo::Geometry::try_from(json).unwrap(), expected);
}

#[test]
fn a_wide_rectangle_is_the_box_that_was_meant() {
    for (low, high) in [
        ((-100.0, -10.0), (100.0, 10.0)),
        ((-90.0, 0.0), (90.0, 90.0)),
        ((-180.0, 10.0), (180.0, 20.0)),
        ((-180.0, -90.0), (180.0, -60.0)),
    ] {
        let rect = geo::Rect::new(low, high);
        let value = Geography::try_from(rect).unwrap();
        assert!(value.is_marked_valid() && !value.is_inside_out(), "{rect:?}");
        let flat = geo::Geometry::try_from(value.cut_antimeridian().unwrap()).unwrap();
        assert!(
            (geo::Area::unsigned_area(&flat) - rect.width() * rect.height()).abs() < 1e-6,
            "{rect:?}"
        );
    }
    let world = Geography::try_from(geo::Rect::new((-180.0, -90.0), (180.0, 90.0)));
    assert!(world.unwrap_err().message().contains("FULLGLOBE"));
}

#[test]
fn reorienting_keeps_a_valid_shape_valid() {
    let island = "MULTIPOLYGON (((0 0, 0 9, 9 9, 9 0, 0 0)), ((1 1, 2 1, 2 2, 1 1)))";
    for (text, smaller_side) in [
        (BAND, BAND),
        (island, "MULTIPOLYGON (((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 2 2, 2 1, 1 1)))"),
        (
            "POLYGON ((0 0, 0 1, 1 1, 0 0), (5 0, 5 1, 6 1, 5 0))",
            "MULTIPOLYGON (((0 0, 1 1, 0 1, 0 0)), ((5 0, 6 1, 5 1, 5 0)))",
        ),
    ] {
        assert_eq!(geography(text).reorient().unwrap(), geography(smaller_side));
    }
    let backwards = "POLYGON ((0 -60, -120 -60, 120 -60, 0 -60), (0 60, 120 60, -120 60, 0 60))";
    assert_eq!(geography(backwards).reorient().unwrap(), geography(BAND));
}
