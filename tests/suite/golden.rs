use sqltypes_tests::{checks, vectors};

#[test]
fn every_golden_row_holds() {
    let mut total = 0;
    // The reported verdicts are other people's data, and only `conformance` has them.
    for check in checks::all().filter(|check| check.file != "spatial-verdicts.jsonl") {
        let (rows, misses) = check.run(&vectors::golden(check.file));
        assert_eq!(misses, [""; 0], "{}", check.name);
        total += rows;
    }
    assert!(total > 3000, "only {total} rows were checked");
}

#[test]
fn a_wrong_answer_is_a_miss() {
    let row = vectors::Row(serde_json::json!({"hex": "58", "path": "/2/"}));
    let check = checks::all().next().unwrap();
    assert_eq!(check.run(&[row]).1.len(), 1);
}
