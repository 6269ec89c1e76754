//! Microsoft's own `bcp` files.

use std::path::Path;

use serde_json::Value;
use sqltypes_tests::command::sqltypes;

pub(crate) fn check(shared: &Path) {
    let convert = |file: &str, options: &[&str]| -> Vec<Value> {
        let path = shared.join("exports/public").join(file).display().to_string();
        let rows = sqltypes(&[&["convert", &path, "--to", "jsonl"], options].concat(), "").ok();
        rows.lines().map(|row| row.parse().expect("JSON")).collect()
    };
    let addresses = convert("Address.csv", &["--column", "7=geography"]);
    assert_eq!(addresses.len(), 19_614);
    assert!(
        addresses
            .iter()
            .all(|row| row["column7"].as_str().is_some_and(|it| it.starts_with("POINT (")))
    );

    for (file, column, count, flags) in [
        ("Employee.csv", 4, 290, &[][..]),
        ("Employee-2017-utf16.csv", 4, 290, &["--empty-is-root"]),
        ("Document.csv", 1, 12, &[]),
    ] {
        let rows =
            convert(file, &[&["--column", &format!("{column}=hierarchyid:level")], flags].concat());
        assert_eq!(rows.len(), count, "{file}");
        for row in rows {
            let level = row[format!("column{column}")].as_u64().map(|level| level.to_string());
            assert_eq!(row[format!("column{}", column + 1)], level.unwrap_or_default(), "{file}");
        }
    }
    println!("the four public exports convert, and each hierarchyid has its stated level");
}
