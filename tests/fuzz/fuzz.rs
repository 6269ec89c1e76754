//! One libFuzzer program for all targets; `FUZZ_TARGET` picks one.
#![no_main]

use std::sync::LazyLock;

use sqltypes_tests::properties::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = std::env::var("FUZZ_TARGET").expect("FUZZ_TARGET names a target");
    TARGETS.iter().find(|target| target.name == name).expect("a known target")
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| (TARGET.check)(input));
