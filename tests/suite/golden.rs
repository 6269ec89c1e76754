use serde_json::json;
use sqltypes_tests::checks::{self, Check};
use sqltypes_tests::vectors::{self, Row};

/// The rows of these checks are other people's data, which only `conformance` has.
const NEED_OUTSIDE_DATA: [&str; 5] = [
    "no V computed: invalid on the server",
    "valid, invalid or refused, and H",
    "version and flags near a hemisphere",
    "mended as the engine mends",
    "a border mended, with the engine's area",
];

fn check_named(name: &str) -> &'static Check {
    checks::all().find(|check| check.name == name).unwrap()
}

#[test]
fn every_check_has_golden_rows_and_they_all_hold() {
    for check in checks::all().filter(|check| !NEED_OUTSIDE_DATA.contains(&check.name)) {
        let outcome = check.run(&vectors::golden(check.file), &[]);
        assert_eq!(outcome.failures, [""; 0], "{}", check.name);
        assert!(outcome.passed > 0, "no golden row is for the check `{}`", check.name);
    }
}

#[test]
fn a_wrong_answer_fails_and_a_row_with_no_answer_is_not_judged() {
    let rows = [json!({"hex": "58", "path": "/2/"}), json!({"hex": "58", "either": true})].map(Row);
    let outcome = check_named("bytes to path").run(&rows, &[]);
    assert_eq!((outcome.passed, outcome.failures.len(), outcome.not_judged), (0, 1, 1));
}

#[test]
fn a_known_miss_is_counted_apart_and_must_still_miss() {
    let check = check_named("V on the firmly valid");
    let listed = |text| {
        Row(
            json!({"check": check.name, "type": "geometry", "text": text, "verdict": "valid", "firm": true}),
        )
    };
    let rows = ["POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", "POINT (1 2)"].map(listed);
    let outcome = check.run(&rows, &rows);
    assert_eq!((outcome.passed, outcome.known_misses, outcome.failures.len()), (0, 1, 1));
}

#[test]
fn a_missing_vector_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("generated")).unwrap();
    std::fs::write(folder.path().join("generated/spatial.jsonl"), "").unwrap();
    let missing = vectors::outside(folder.path(), "spatial.jsonl").unwrap_err();
    assert!(missing.ends_with("public/spatial.jsonl"));
}
