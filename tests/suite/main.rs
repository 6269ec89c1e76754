//! The tests that cross crates, in one binary.

mod convert_bacpac;
mod convert_databases;
mod convert_files;
mod convert_guesses;
mod convert_looking;
mod convert_reading;
mod convert_scripts;
mod convert_sources;
mod convert_writing;
mod damage;
mod drivers;
mod golden;
mod interruptions;
mod limits;
mod spatial_formats;
mod values_command;
mod windows;
mod xml_formats;

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(20_261_220),
        failure_persistence: None,
        ..Config::default()
    }
}
