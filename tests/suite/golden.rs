use sqltypes_tests::{checks, vectors};

/// The rows of these checks are other people's data, which only `conformance` has.
const NEED_OUTSIDE_DATA: [&str; 2] =
    ["no V computed: invalid on the server", "valid, invalid or refused, and H"];

#[test]
fn every_check_has_golden_rows_and_they_all_hold() {
    for check in checks::all().filter(|check| !NEED_OUTSIDE_DATA.contains(&check.name)) {
        let outcome = check.run(&vectors::golden(check.file));
        assert_eq!(outcome.misses, [""; 0], "{}", check.name);
        assert!(outcome.rows > 0, "no golden row is for the check `{}`", check.name);
    }
}

#[test]
fn a_wrong_answer_is_a_miss() {
    let row = vectors::Row(serde_json::json!({"hex": "58", "path": "/2/"}));
    let outcome = checks::all().next().unwrap().run(&[row]);
    assert_eq!((outcome.misses.len(), outcome.passed), (1, false));
}
