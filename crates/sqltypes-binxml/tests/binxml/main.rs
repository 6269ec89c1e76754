//! The tests of this crate alone, in one binary.

mod reading;
mod text;
mod values;
mod writing;

// The checks in the workspace's tests folder use these two as well.
pub mod events;
pub mod samples;

/// A fixed seed gives the same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(20_261_220);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

/// The hex may have spaces.
fn from_hex(hex: &str) -> Vec<u8> {
    const_hex::decode(hex.replace(' ', "")).expect("hex")
}

/// The bytes and the text of each golden row whose id is wanted.
fn golden(is_wanted: impl Fn(&str) -> bool) -> Vec<(Vec<u8>, String)> {
    let lines = include_str!("../../../../tests/golden/binxml.jsonl").lines();
    let rows = lines.map(|line| line.parse::<serde_json::Value>().expect("JSON"));
    let text = |row: &serde_json::Value, key| row[key].as_str().unwrap_or_default().to_owned();
    let wanted = rows.filter(|row| is_wanted(&text(row, "id")));
    wanted.map(|row| (from_hex(&text(&row, "hex")), text(&row, "xml"))).collect()
}
