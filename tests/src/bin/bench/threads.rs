//! The command on two threads, beside itself on one.

use std::fs;

use crate::convert::{convert, output};
use crate::timing::{Timing, Work, best};
use crate::{Setting, inputs};

const TIMES: usize = 50;

pub(crate) fn from(setting: &Setting, form: &str, to: &str) -> Option<Timing> {
    let (input, output) = (inputs::file(setting, form, TIMES), output(setting, to));
    let run = |threads| assert_eq!(convert(&input, &output, threads), TIMES * inputs::ADDRESSES);
    let [one, two] = [1, 2].map(|threads| {
        run(threads);
        fs::read(&output).expect("it was written")
    });
    assert!(one == two, "the threads change the output");
    let work = Work::Values(TIMES * inputs::ADDRESSES);
    Some(Timing::race(work, || run(2), "ours on one thread", || best(|| run(1))))
}
