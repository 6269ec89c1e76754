//! The command on two threads, beside itself on one.

use std::path::PathBuf;
use std::{fs, thread};

use crate::convert::{convert, output};
use crate::timing::{Timing, Work, best};
use crate::{Setting, inputs};

const TIMES: usize = 100;

pub(crate) fn from(setting: &Setting, form: &str, to: &str) -> Option<Timing> {
    let input = inputs::file(setting, form, TIMES);
    let output = output(setting, to);
    let run = |threads| assert_eq!(convert(&input, &output, threads), TIMES * inputs::ADDRESSES);
    let [one, two] = [1, 2].map(|threads| {
        run(threads);
        fs::read(&output).expect("it was written")
    });
    assert!(one == two, "the threads change the output");
    let work = Work::Values(TIMES * inputs::ADDRESSES);
    Some(Timing::race(work, || run(2), "ours on one thread", || best(|| run(1))))
}

/// What the machine gives a second core when nothing is shared, which no threads can pass for long.
pub(crate) fn two_processes(setting: &Setting) -> Option<Timing> {
    let input = inputs::file(setting, "tsv", TIMES);
    let outputs = ["csv", "tsv"].map(|form| output(setting, form));
    let run = |output: &PathBuf| _ = convert(&input, output, 1);
    let together = || {
        thread::scope(|scope| outputs.iter().for_each(|output| drop(scope.spawn(|| run(output)))))
    };
    let in_turn = || best(|| outputs.iter().for_each(run));
    Some(Timing::race(
        Work::Values(2 * TIMES * inputs::ADDRESSES),
        together,
        "one after the other",
        in_turn,
    ))
}
