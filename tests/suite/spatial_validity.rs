//! The V and H flags. The verdicts are by construction (model-labelled).

use sqltypes::{Geography, Geometry};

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
        (false, "CIRCULARSTRING (0 0, 1 1, 0 0)".into()),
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
    let (valid, large, invalid) = ((true, false), (true, true), (false, false));
    for (flags, text) in [
        (valid, "POLYGON ((170 0, -170 0, -170 10, 170 10, 170 0))"),
        (large, "POLYGON ((170 0, 170 10, -170 10, -170 0, 170 0))"),
        (valid, "POLYGON ((0 80, 120 80, -120 80, 0 80))"),
        (large, "POLYGON ((0 -80, 120 -80, -120 -80, 0 -80))"),
        (valid, "POLYGON ((0 0, 120 0, -120 0, 0 0))"),
        (valid, "POLYGON ((0 0, -120 0, 120 0, 0 0))"),
        (valid, "POLYGON ((0 90, 0 0, 0 -90, 30 0, 0 90))"),
        (valid, "POLYGON ((0 -10, 120 -10, -120 -10, 0 -10), (0 10, -120 10, 120 10, 0 10))"),
        (large, "POLYGON ((0 -50, 120 -50, -120 -50, 0 -50), (0 50, -120 50, 120 50, 0 50))"),
        (large, "POLYGON ((0 0, 0 1, 1 1, 0 0), (5 0, 5 1, 6 1, 5 0))"),
        (large, "POLYGON ((10 10, 10 10.0000001, 10.0000001 10, 10 10))"),
        (valid, "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((180 0, -179 0, -179 1, 180 0)))"),
        (invalid, "MULTIPOLYGON (((0 0, 0 1, 1 1, 0 0)), ((5 0, 6 1, 5 1, 5 0)))"),
        (
            invalid,
            "MULTIPOLYGON (((170 0, 180 0, 180 9, 170 0)), ((-180 1, -170 1, -180 5, -180 1)))",
        ),
        (invalid, "LINESTRING (0 0, 180 0)"),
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
fn the_reason_names_the_place() {
    let bow_tie: Geometry = "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))".parse().unwrap();
    let reason = bow_tie.validate().unwrap_err().to_string();
    assert!(reason.contains("cross") && reason.contains("(0.0 2.0)"), "{reason}");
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
