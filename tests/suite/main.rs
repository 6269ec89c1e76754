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
mod hierarchyid;
mod interruptions;
mod limits;
mod round_trips;
mod spatial_conversions;
mod spatial_ecosystem;
mod spatial_interior;
mod spatial_reading;
mod spatial_validity;
mod spatial_writing;
mod values_command;
mod windows;
mod xml_losses;
mod xml_reading;
mod xml_text;
mod xml_values;
mod xml_writing;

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
