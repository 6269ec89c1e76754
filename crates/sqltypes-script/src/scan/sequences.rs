//! A sequence, and the numbers that it gives.

use std::ops::RangeInclusive;

use sqltypes_core::Type;
use sqltypes_core::declared::{Counting, range_of_sequence};

use crate::grammar::statements::kinds::SequenceOption;
use crate::grammar::types::TypeName;

pub(super) struct Sequence {
    of_type: RangeInclusive<i128>,
    least: Option<i128>,
    most: Option<i128>,
    start: i128,
    pub(super) step: i128,
    cycles: bool,
    /// The number that comes next, which may be past the last. `None` if only a server knows.
    next: Option<i128>,
}

impl Sequence {
    pub(super) fn new(options: &[SequenceOption], type_of: impl Fn(&TypeName) -> Type) -> Self {
        let of = options.iter().find_map(|option| match option {
            SequenceOption::Type(name) => Some(type_of(name)),
            _ => None,
        });
        let of_type = range_of_sequence(of.unwrap_or(Type::BigInt));
        let mut sequence =
            Self { of_type, least: None, most: None, start: 0, step: 1, cycles: false, next: None };
        sequence.alter(options);
        if sequence.next.is_none() {
            sequence.start = sequence.first_of_range();
            sequence.next = Some(sequence.start);
        }
        sequence
    }

    pub(super) fn alter(&mut self, options: &[SequenceOption]) {
        let mut restarts = false;
        for option in options {
            match *option {
                SequenceOption::Start(start) => self.start = start,
                SequenceOption::Step(step) => {
                    self.step = step;
                    // The number after a change of step depends on whether any has been drawn.
                    self.next = None;
                }
                SequenceOption::Least(least) => self.least = least,
                SequenceOption::Most(most) => self.most = most,
                SequenceOption::Cycles(cycles) => self.cycles = cycles,
                SequenceOption::Restart | SequenceOption::Type(_) | SequenceOption::Cache => {}
            }
            restarts |= matches!(option, SequenceOption::Start(_) | SequenceOption::Restart);
        }
        if restarts {
            self.next = Some(self.start);
        }
    }

    fn range(&self) -> RangeInclusive<i128> {
        self.least.unwrap_or(*self.of_type.start())..=self.most.unwrap_or(*self.of_type.end())
    }

    fn first_of_range(&self) -> i128 {
        if self.step < 0 { *self.range().end() } else { *self.range().start() }
    }

    pub(super) fn counting(&self) -> Counting {
        let Self { start, next, step, cycles, .. } = *self;
        Counting {
            start,
            next,
            step,
            least: *self.range().start(),
            most: *self.range().end(),
            cycles,
        }
    }

    pub(super) fn lose_count(&mut self) {
        self.next = None;
    }

    /// Draws numbers for this many rows, and gives the first. `None` means that they are not known, or
    /// are not one run of steps.
    pub(super) fn draw(&mut self, rows: u32) -> Option<i128> {
        let mut first = self.next.take()?;
        if self.cycles && !self.range().contains(&first) {
            first = self.first_of_range();
        }
        let last = first.checked_add(self.step.checked_mul(i128::from(rows) - 1)?)?;
        if !self.range().contains(&first) || !self.range().contains(&last) {
            return None;
        }
        self.next = last.checked_add(self.step);
        Some(first)
    }
}
