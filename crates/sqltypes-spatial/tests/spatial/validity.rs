//! The V and H flags. The verdicts are by construction (model-labelled).

use crate::globe::{on_edge, spelled};
use sqltypes_spatial::{BuildOptions, Validity};
use sqltypes_spatial::{ErrorKind, Geography, Geometry};

const SHELL: &str = "(0 0, 8 0, 8 8, 0 8, 0 0)";

#[test]
fn both_types_agree_on_small_shapes() {
    for (valid, text) in [
        (true, "LINESTRING (0 0, 2 2, 2 0, 0 2)".into()),
        (true, "LINESTRING (0 0, 1 0, 1 0, 2 0)".into()),
        (false, "LINESTRING (1 0, 1 2, 1 1)".into()),
        (false, "LINESTRING (-1 -1, 1 1, 0 0)".into()),
        (false, "MULTILINESTRING ((0 0, 2 0), (1 0, 3 0))".into()),
        (true, "MULTILINESTRING ((0 0, 2 0), (2 0, 3 0))".into()),
        (true, "GEOMETRYCOLLECTION (LINESTRING (0 0, 2 0), LINESTRING (0 0, 2 0))".into()),
        (false, "POLYGON ((0 0, 1 0, 1 2, 1 1, 0 0))".into()),
        (false, "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))".into()),
        (false, "POLYGON ((0 0, 1 1, 2 0, 2 2, 1 1, 0 2, 0 0))".into()),
        (true, format!("POLYGON ({SHELL}, (8 4, 6 3, 6 5, 8 4))")),
        (true, format!("POLYGON ({SHELL}, (4 0, 3 2, 5 2, 4 0))")),
        (false, format!("POLYGON ({SHELL}, (0 4, 4 5, 8 4, 4 3, 0 4))")),
        (false, format!("POLYGON ({SHELL}, (1 1, 1 7, 7 7, 7 1, 1 1), (3 3, 4 3, 4 4, 3 3))")),
        (
            true,
            format!("MULTIPOLYGON (({SHELL}, (1 1, 1 7, 7 7, 7 1, 1 1)), ((3 3, 4 3, 4 4, 3 3)))"),
        ),
        (false, format!("MULTIPOLYGON (({SHELL}), ((3 3, 4 3, 4 4, 3 3)))")),
        (false, format!("MULTIPOLYGON (({SHELL}), ((8 2, 9 2, 8 4, 8 2)))")),
        (true, format!("MULTIPOLYGON (({SHELL}), EMPTY, ((8 8, 9 8, 9 9, 8 8)))")),
        (true, "CIRCULARSTRING (2 0, 0 2, -2 0, 0 -2, 2 0)".into()),
        (false, "CIRCULARSTRING (0 0, 1 1, 2 0, 1 1, 0 0)".into()),
        (true, "CIRCULARSTRING (1 1, 2 2, 2 2)".into()),
        (true, "COMPOUNDCURVE (CIRCULARSTRING (1 1, 1 1, 1 1), (1 1, 3 5))".into()),
        (false, "COMPOUNDCURVE (CIRCULARSTRING (0 0, 1 0, 2 0), (2 0, 0 0))".into()),
        (
            false,
            "COMPOUNDCURVE (CIRCULARSTRING (7 1, 7 1.00001, 7 1.00003), (7 1.00003, 7 1))".into(),
        ),
        (true, "POLYGON ((4 0, 8 0, 8 8, 0 8, 0 0, 4 0, 2 4, 6 4, 4 0))".into()),
        (true, "POLYGON ((0 0, 1 3, 3 1, 0 0, 8 0, 8 8, 0 8, 0 0))".into()),
        (false, "POLYGON ((4 0, 8 0, 8 8, 0 8, 0 0, 4 0, 6 4, 2 4, 4 0))".into()),
        (
            true,
            "POLYGON ((-1 -1, 9 -1, 9 9, -1 9, -1 -1), (4 4, 0 2, 0 6, 4 4, 8 6, 8 2, 4 4))".into(),
        ),
        (
            false,
            "POLYGON ((-1 -1, 9 -1, 9 9, -1 9, -1 -1), (4 4, 0 2, 0 6, 4 4, 8 2, 8 6, 4 4))".into(),
        ),
        (false, format!("POLYGON ({SHELL}, (1 1, 1 7, 7 1, 1 1, 3 2, 2 3, 1 1))")),
        (false, "POLYGON ((0 0, 8 0, 8 8, 5 8, 4 0, 3 8, 0 8, 0 0))".into()),
        (true, format!("CURVEPOLYGON ({SHELL}, CIRCULARSTRING (2 4, 4 6, 6 4, 4 2, 2 4))")),
        (false, format!("CURVEPOLYGON ({SHELL}, CIRCULARSTRING (2 1, 3 4, 6 1, 5.9 0.5, 2 1))")),
    ] as [(bool, String); _]
    {
        assert_eq!(text.parse::<Geometry>().unwrap().is_marked_valid(), valid, "geometry {text}");
        assert_eq!(text.parse::<Geography>().unwrap().is_marked_valid(), valid, "geography {text}");
    }
}

#[test]
fn geography_is_judged_on_the_whole_sphere() {
    let valid = (true, false);
    let large = (true, true);
    let invalid = (false, false);
    for (flags, text) in [
        (valid, "POLYGON ((170 0, -170 0, -170 10, 170 10, 170 0))"),
        (large, "POLYGON ((170 0, 170 10, -170 10, -170 0, 170 0))"),
        (valid, "POLYGON ((0 80, 120 80, -120 80, 0 80))"),
        (large, "POLYGON ((0 -80, 120 -80, -120 -80, 0 -80))"),
        (large, "POLYGON ((0 0, 120 0, -120 0, 0 0))"),
        (large, "POLYGON ((0 0, -120 0, 120 0, 0 0))"),
        (large, "POLYGON ((0 90, 0 0, 0 -90, 30 0, 0 90))"),
        (large, "POLYGON ((0 -10, 120 -10, -120 -10, 0 -10), (0 10, -120 10, 120 10, 0 10))"),
        (large, "POLYGON ((0 -50, 120 -50, -120 -50, 0 -50), (0 50, -120 50, 120 50, 0 50))"),
        (large, "POLYGON ((0 0, 0 1, 1 1, 0 0), (5 0, 5 1, 6 1, 5 0))"),
        (large, "POLYGON ((10 10, 10 10.0000001, 10.0000001 10, 10 10))"),
        (large, "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((180 0, -179 0, -179 1, 180 0)))"),
        (invalid, "MULTIPOLYGON (((0 0, 0 1, 1 1, 0 0)), ((5 0, 6 1, 5 1, 5 0)))"),
        (
            invalid,
            "MULTIPOLYGON (((170 0, 180 0, 180 9, 170 0)), ((-180 1, -170 1, -180 5, -180 1)))",
        ),
        (valid, "MULTIPOINT ((0 0), (90 0), (180 0))"),
        (large, "GEOMETRYCOLLECTION (POINT (0 0), POINT (90 0), POINT (180 0))"),
        (large, "CIRCULARSTRING (0 0, 2 0, 1 0)"),
        (valid, "CIRCULARSTRING (1 1, 1 1, 1 1)"),
        (valid, "MULTIPOINT ((0 0), (89 0), (178 0))"),
        (large, "POLYGON ((0 89.9999999, -120 89.9999999, 120 89.9999999, 0 89.9999999))"),
        (valid, "POLYGON ((0 89.9999999, 120 89.9999999, -120 89.9999999, 0 89.9999999))"),
        (valid, "CIRCULARSTRING (0.1 0, 1 1, 360.1 0)"),
        (valid, "LINESTRING (1 1, 5 1, 5 1)"),
        (
            invalid,
            "POLYGON ((175 0, -175 0, -175 10, 175 10, 175 0), (175 5, 178 5, 178 0, 175 5))",
        ),
        (invalid, "POLYGON ((90 0, 130 0, 0 90, 90 0), (90 20, 120 20, 100 0, 90 20))"),
        (invalid, "LINESTRING (0 90, 50 90)"),
        // The long edge bulges north, past a hole that a flat map shows inside.
        (invalid, "POLYGON ((-60 50, 60 50, 0 85, -60 50), (0 55, 0 56, 1 55, 0 55))"),
        // A ring may come back to a vertex around a hole.
        (valid, "POLYGON ((0 0, 8 0, 8 8, 0 8, 0 0, 1 3, 3 1, 0 0))"),
        // Parts that meet at 180 in all but the last bit.
        (
            valid,
            "MULTIPOLYGON (((179 0, 180.00000000000003 1, 179 2, 179 0)), ((-180 1, -179 0, -179 2, -180 1)))",
        ),
    ] {
        let value: Geography = text.parse().unwrap();
        assert_eq!((value.is_marked_valid(), value.is_larger_than_hemisphere()), flags, "{text}");
    }
}

#[test]
fn geometry_has_rules_of_its_own() {
    for (valid, text) in [
        (false, "LINESTRING (1 1, 5 1, 5 1)"),
        (true, "LINESTRING (5 1, 1 1, 1 1)"),
        (true, "LINESTRING (0 2, 9 1, 9 1, 9 1)"),
        (false, "POLYGON ((3 3, 0 3, 3 0, 3 3, 3 3))"),
        (true, "POLYGON ((3 0, 3 3, 0 3, 3 0, 3 0))"),
        (false, "CIRCULARSTRING (0 0, 1 1, 0 0)"),
        (false, "CIRCULARSTRING (1 1, 1 1, 1 1)"),
        (true, "CIRCULARSTRING (0 0, 2 0, 1 0)"),
        (false, "COMPOUNDCURVE ((0 0, 1 1), (1 1, 1 1))"),
    ] {
        assert_eq!(text.parse::<Geometry>().unwrap().is_marked_valid(), valid, "{text}");
    }
}

#[test]
fn an_edge_between_opposite_points_is_refused_unless_validity_is_asserted() {
    for text in [
        "LINESTRING (10 45, -170 -45)",
        "POLYGON ((-180 -90, 180 -90, 180 90, -180 90, -180 -90))",
        "GEOMETRYCOLLECTION (LINESTRING (1 1, 1 1), LINESTRING (0 0, 180 0.0000005))",
    ] {
        let error = text.parse::<Geography>().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidShape);
        assert!(error.message().contains("add a vertex"), "{error}");
        let asserted = Geography::from_wkt(text, BuildOptions::new().validity(Validity::Invalid));
        assert_eq!(asserted.unwrap().validate().unwrap_err().kind(), ErrorKind::InvalidShape);
    }
}

/// Shapes built to touch along slanted edges, from a metre to a continent wide, anywhere.
#[test]
fn a_verdict_is_the_same_at_any_longitude_and_in_a_mirror() {
    let mut random = fastrand::Rng::with_seed(12);
    for _ in 0..400 {
        let size = 10_f64.powf(1.5 - 6.5 * random.f64());
        let (x, y) = (random.f64() * 360.0 - 180.0, random.f64() * 110.0 - 55.0);
        let [a, b, c] = [[0.0, 0.1], [1.0, 0.0], [0.4, 0.9]].map(|[dx, dy]| {
            [x + size * (dx + random.f64() / 20.0), y + size * (dy + random.f64() / 20.0)]
        });
        let [p, q] = [0.1, 0.6].map(|share| on_edge(a, b, share + random.f64() / 4.0));
        let r = on_edge(b, c, 0.5);
        let within = |at| on_edge(at, c, 0.3);
        let below = |[x, y]: [f64; 2]| [x, y - size / 2.0];
        let shell = vec![a, b, c, a];
        for (valid, keyword, figures) in [
            (true, "POLYGON", vec![shell.clone(), vec![p, within(p), within(q), p]]),
            (false, "POLYGON", vec![shell.clone(), vec![p, within(p), r, p]]),
            (false, "POLYGON", vec![shell.clone(), vec![p, within(p), q, p]]),
            (true, "MULTIPOLYGON", vec![shell.clone(), vec![p, below(p), below(q), p]]),
            (false, "MULTIPOLYGON", vec![shell.clone(), vec![p, below(p), q, p]]),
            (true, "MULTILINESTRING", vec![vec![a, p, q], vec![q, b]]),
            (false, "MULTILINESTRING", vec![vec![a, q], vec![p, b]]),
            (false, "LINESTRING", vec![vec![a, b, q]]),
        ] {
            for turn in [0.0, 90.0, 180.0 - p[0], 360.0 * random.f64(), -720.0] {
                for mirror in [1.0, -1.0] {
                    let moved = |figure: &Vec<[f64; 2]>| {
                        let mut points: Vec<_> =
                            figure.iter().map(|[x, y]| [mirror * (x + turn), *y]).collect();
                        if mirror < 0.0 {
                            points.reverse();
                        }
                        points
                    };
                    let text = spelled(keyword, &figures.iter().map(moved).collect::<Vec<_>>());
                    let value: Geography = text.parse().unwrap();
                    let flags = (value.is_marked_valid(), value.is_larger_than_hemisphere());
                    assert_eq!(flags, (valid, false), "{text}");
                }
            }
        }
    }
}

#[test]
fn a_hole_may_not_leave_its_shell_by_a_hair_at_any_longitude() {
    for west in [-179.5, -90.25, 0.0, 33.125, 178.5] {
        let corner = [west, 40.0];
        let east = west + 1.0;
        let slanted = on_edge(corner, [east, 40.5], 0.5);
        for (hair, valid) in [(1e-11, false), (1e-12, false), (0.0, true), (-1e-12, true)] {
            for tip in [[east + hair, 40.75], [slanted[0], slanted[1] - hair]] {
                let shell = vec![corner, [east, 40.5], [east, 41.0], [west, 41.0], corner];
                let hole = vec![tip, [west + 0.4, 40.6], [west + 0.4, 40.8], tip];
                let text = spelled("POLYGON", &[shell, hole]);
                assert_eq!(text.parse::<Geography>().unwrap().is_marked_valid(), valid, "{text}");
            }
        }
    }
}

#[test]
fn the_reason_names_the_place() {
    let bow_tie: Geometry = "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))".parse().unwrap();
    let reason = bow_tie.validate().unwrap_err().to_string();
    assert!(reason.contains("cross") && reason.contains("(1.0 1.0)"), "{reason}");
}

/// Enough edges cut the sweep line at once to fill many blocks of its list.
#[test]
fn one_fault_is_found_among_thousands_of_edges() {
    let comb = |fault: f64| {
        let tooth = |i: u32| {
            format!("{} {}", 1 + i % 2, f64::from(i) / 1000.0 + if i == 3001 { fault } else { 0.0 })
        };
        format!(
            "POLYGON ((0 0, {}, 0 6, 0 0))",
            (0..6000).map(tooth).collect::<Vec<_>>().join(", ")
        )
    };
    for (fault, valid) in [(0.0, true), (0.01, false)] {
        assert_eq!(comb(fault).parse::<Geometry>().unwrap().is_marked_valid(), valid);
        assert_eq!(comb(fault).parse::<Geography>().unwrap().is_marked_valid(), valid);
    }
}

/// The directions of these edges differ only in their last digits, so both ways of comparing them are used.
#[test]
fn a_retraced_edge_is_found_among_edges_that_are_nearly_parallel() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut edge = |_| {
        let [from, to] = [random.f64(), 1.0 + random.f64()];
        format!(
            "({from} {}, {to} {})",
            0.3 * from + 1e-15 * random.f64(),
            0.3 * to + 1e-15 * random.f64()
        )
    };
    let edges: Vec<String> = (0..300).map(&mut edge).collect();
    for repeated in &edges[..20] {
        let text = format!("MULTILINESTRING ({}, {repeated})", edges.join(", "));
        assert!(!text.parse::<sqltypes_spatial::Geometry>().unwrap().is_marked_valid());
    }
}
