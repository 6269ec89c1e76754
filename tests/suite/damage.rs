//! The fuzzers' properties on damaged golden inputs, and on all that the fuzzers have found.

use std::fs;
use std::panic::catch_unwind;

use sqltypes_tests::properties::{TARGETS, Target};
use sqltypes_tests::vectors::{golden_folder, to_hex};

const CHANGES_PER_INPUT: usize = 12;

fn check(target: &Target, input: &[u8]) {
    assert!(catch_unwind(|| (target.check)(input)).is_ok(), "{}: {}", target.name, to_hex(input));
}

#[test]
fn every_truncation() {
    for target in TARGETS {
        let seeds = (target.seeds)();
        assert!(seeds.len() >= 10, "{}", target.name);
        seeds
            .iter()
            .for_each(|seed| (0..=seed.len()).for_each(|length| check(target, &seed[..length])));
    }
}

#[test]
fn seeded_byte_changes() {
    let mut random = fastrand::Rng::with_seed(20_261_220);
    for target in TARGETS {
        for seed in (target.seeds)().iter().filter(|seed| !seed.is_empty()) {
            for _ in 0..CHANGES_PER_INPUT {
                let (mut changed, place) = (seed.clone(), random.usize(..seed.len()));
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

#[test]
fn every_finding() {
    let mut count = 0;
    for target in TARGETS {
        for file in fs::read_dir(golden_folder().join("../fuzz/findings").join(target.name))
            .into_iter()
            .flatten()
        {
            check(target, &fs::read(file.unwrap().path()).unwrap());
            count += 1;
        }
    }
    assert!(count > 0);
}
