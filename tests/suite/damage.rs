//! The fuzzers' properties on damaged golden inputs, and on all that the fuzzers have found.

use std::fs;
use std::panic::catch_unwind;

use sqltypes_tests::properties::{TARGETS, Target};
use sqltypes_tests::vectors::{golden_folder, to_hex};

const CHANGES_PER_INPUT: usize = 12;

fn check(target: &Target, input: &[u8]) {
    assert!(catch_unwind(|| (target.check)(input)).is_ok(), "{}: {}", target.name, to_hex(input));
}

fn inputs(target: &Target) -> Vec<Vec<u8>> {
    let mut inputs = (target.seeds)();
    assert!(inputs.len() >= 10, "{}", target.name);
    let folder = golden_folder().join("../fuzz/findings").join(target.name);
    let files = fs::read_dir(folder).into_iter().flatten();
    let mut findings: Vec<_> = files.map(|file| fs::read(file.unwrap().path()).unwrap()).collect();
    findings.sort();
    inputs.extend(findings);
    inputs
}

#[test]
fn every_truncation() {
    for target in TARGETS {
        inputs(target)
            .iter()
            .for_each(|seed| (0..=seed.len()).for_each(|length| check(target, &seed[..length])));
    }
}

#[test]
fn seeded_byte_changes() {
    let mut random = fastrand::Rng::with_seed(20_261_220);
    for target in TARGETS {
        for seed in inputs(target).iter().filter(|seed| !seed.is_empty()) {
            for _ in 0..CHANGES_PER_INPUT {
                let mut changed = seed.clone();
                let place = random.usize(..seed.len());
                let choices = [
                    random.u8(..),
                    seed[place] ^ 1 << random.u8(..8),
                    seed[random.usize(..seed.len())],
                ];
                changed[place] = choices[random.usize(..choices.len())];
                check(target, &changed);
            }
        }
    }
}
