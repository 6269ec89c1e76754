//! Mending shapes through the command, and the advice that leads there.

use sqltypes_tests::command::sqltypes;

use crate::convert_guesses::says;
use crate::convert_reading::convert;

const SPIKE: &str = "POLYGON ((0 0, 4 0, 7 1, 4 0, 4 4, 0 0))";
const TRIANGLE: &str = "POLYGON ((0 0, 4 0, 4 4, 0 0))";
const OVERLAP: &str = "MULTIPOLYGON (((0 0, 2 0, 2 2, 0 2, 0 0)), ((1 1, 3 1, 3 3, 1 3, 1 1)))";

fn stored(sql_type: &str, text: &str, flags: &[&str]) -> String {
    sqltypes(&[&["encode", sql_type, text], flags].concat(), "").ok().trim().into()
}

#[test]
fn shapes_are_mended_in_both_directions() {
    for sql_type in ["geometry", "geography"] {
        assert_eq!(
            stored(sql_type, SPIKE, &["--make-valid-polygons"]),
            stored(sql_type, TRIANGLE, &[])
        );
        let decoded =
            sqltypes(&["decode", sql_type, &stored(sql_type, SPIKE, &[]), "--make-valid"], "");
        assert_eq!(decoded.err, "");
        assert_eq!(
            decoded.ok().trim(),
            format!("GEOMETRYCOLLECTION ({TRIANGLE}, LINESTRING (4 0, 7 1))")
        );
    }
    let pole = "POLYGON ((0 80, 9 80, 9 90.00000000000001, 0 80))";
    assert_eq!(
        stored("geography", pole, &["--make-valid"]),
        stored("geography", "POLYGON ((0 80, 9 80, 9 90, 0 80))", &[])
    );
    sqltypes(&["encode", "geometry", SPIKE, "--make-valid", "--validity=valid"], "")
        .fails(1, &["cannot be asserted"]);
}

#[test]
fn a_change_of_area_is_told_on_every_route() {
    let told = ["line 2", "area by -25.0%", "1 warning"];
    for cell in [OVERLAP, &stored("geometry", OVERLAP, &[])] {
        for output in ["", "--encode", "--to sql --into T", "--to postgres --into T"] {
            if output != "--encode" || cell == OVERLAP {
                says(
                    &format!("-c p=geometry --make-valid {output}"),
                    format!("p\n\"{cell}\"\n"),
                    &told,
                );
            }
        }
    }
    let flat = sqltypes(
        &["encode", "geometry", "POLYGON ((0 0, 3 3, 1 1, 0 0))", "--make-valid-polygons"],
        "",
    );
    assert!(flat.err.contains("has no polygon"), "{}", flat.err);
}

#[test]
fn arcs_must_be_linearized_first() {
    let arcs = "CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (0 0, 2 2, 4 0), (4 0, 2 5, 0 0)))";
    sqltypes(&["encode", "geometry", arcs, "--make-valid"], "").fails(1, &["--linearize"]);
    let mended = stored("geometry", arcs, &["--make-valid", "--linearize=0.1"]);
    assert_eq!(
        sqltypes(&["decode", "geometry", &mended, "--to=validity"], "").ok().trim(),
        "valid"
    );
    let script = format!("INSERT T VALUES (geometry::Parse('{arcs}').MakeValid())");
    assert!(convert("", script).err.contains("cannot mend"));
}

#[test]
fn advice_is_given_exactly_when_following_it_helps() {
    for (text, advice) in [
        ("POLYGON ((0 0, 0 1, 1 1, 0 0))", Some("--reorient")),
        ("MULTIPOLYGON (((0 0, 0 9, 9 9, 9 0, 0 0)), ((1 1, 5 1, 5 5, 1 1)))", Some("--reorient")),
        ("MULTIPOLYGON (((0 0, 0 1, 1 1, 0 0)), ((5 5, 5 6, 6 6, 5 5)))", Some("--reorient")),
        ("POLYGON ((0 0, 4 4, 4 0, 7 1, 4 0, 0 0))", Some("--make-valid")),
        ("POLYGON ((0 -60, 120 -60, -120 -60, 0 -60), (0 60, -120 60, 120 60, 0 60))", None),
    ] {
        let said = sqltypes(&["encode", "geography", text], "").err;
        let flags: Vec<_> = said.split_whitespace().filter(|word| word.starts_with("--")).collect();
        assert!(said.starts_with("warning") && flags == advice.as_slice(), "{said}");
        if let Some(flag) = advice {
            assert_eq!(sqltypes(&["encode", "geography", text, flag], "").err, "", "{text}");
        }
    }
}
