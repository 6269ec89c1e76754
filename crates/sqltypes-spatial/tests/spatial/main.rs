//! The tests of this crate alone, in one binary.

mod conversions;
mod ecosystem;
mod globe;
mod interior;
mod mending;
mod reading;
mod tangles;
mod validity;
mod writing;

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

fn to_hex(bytes: &[u8]) -> String {
    const_hex::encode_upper(bytes)
}
