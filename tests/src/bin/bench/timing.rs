//! Taking and printing times. Like the outside peers' own runners, we keep the best of many passes.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Ours and the peer's take turns this often.
const ROUNDS: usize = 5;
const TURN: Duration = Duration::from_millis(300);

/// What a speed is given in.
#[derive(Clone, Copy)]
pub(crate) enum Work {
    Values(usize),
    Bytes(usize),
}

/// Seconds for one pass.
pub(crate) struct Timing {
    pub(crate) work: Work,
    pub(crate) ours: f64,
    pub(crate) theirs: f64,
    pub(crate) peer: &'static str,
    /// For copying the input, in a bulk job.
    pub(crate) copy: Option<f64>,
}

/// The best time of a turn of passes, after one that warms up.
pub(crate) fn best(mut pass: impl FnMut()) -> f64 {
    pass();
    let start = Instant::now();
    let mut best = Duration::MAX;
    while start.elapsed() < TURN {
        let began = Instant::now();
        pass();
        best = best.min(began.elapsed());
    }
    best.as_secs_f64()
}

impl Timing {
    /// `ours` is one pass, and `theirs` takes a turn and gives its best time.
    pub(crate) fn race(
        work: Work,
        mut ours: impl FnMut(),
        peer: &'static str,
        mut theirs: impl FnMut() -> f64,
    ) -> Self {
        let mut timing = Self { work, ours: f64::MAX, theirs: f64::MAX, peer, copy: None };
        for _ in 0..ROUNDS {
            timing.theirs = timing.theirs.min(theirs());
            timing.ours = timing.ours.min(best(&mut ours));
        }
        timing
    }

    /// Also times a copy of each value into one reused buffer.
    pub(crate) fn beside_copy(self, values: &[Vec<u8>]) -> Self {
        let mut buffer = Vec::new();
        let copy = best(|| {
            for value in values {
                buffer.clear();
                buffer.extend_from_slice(black_box(value));
                black_box(&buffer);
            }
        });
        Self { copy: Some(copy), ..self }
    }

    pub(crate) fn ratio(&self) -> f64 {
        self.theirs / self.ours
    }

    pub(crate) fn row(&self, target: Option<f64>) -> String {
        let speed = |seconds: f64| match self.work {
            Work::Values(count) => format!("{:.1} ns", seconds * 1e9 / count as f64),
            Work::Bytes(count) => format!("{:.0} MB/s", count as f64 / 1e6 / seconds),
        };
        let verdict =
            if target.is_some_and(|target| self.ratio() < target) { "  MISSED" } else { "" };
        let target = target.map_or("-".into(), |target| format!("{target:.2}"));
        let copy = self.copy.map_or("-".into(), |copy| format!("{:.1}%", 100.0 * copy / self.ours));
        let ours = speed(self.ours);
        let theirs = speed(self.theirs);
        format!(
            "{ours:>11} {theirs:>11} {:7.2} {target:>7} {copy:>8}  {}{verdict}",
            self.ratio(),
            self.peer
        )
    }
}
