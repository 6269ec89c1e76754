//! Following IF, WHILE, RETURN and their blocks, so far as to say whether a statement is run.

use std::collections::HashSet;
use std::ops::Range;

use crate::grammar::statements::kinds::Block;

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum Chance {
    /// The statement is run exactly once.
    #[default]
    Sure,
    /// Only a server knows whether it is run, or how often.
    Doubtful,
    Skipped,
}

/// Whether a statement is run, and why.
#[derive(Clone, Copy, Default)]
pub(super) struct Course {
    pub(super) chance: Chance,
    /// The statement that decides it, such as `IF`, and its line.
    pub(super) cause: &'static str,
    pub(super) line: u64,
    /// Whether that holds only for a database that was empty before the script.
    pub(super) is_guarded: bool,
}

impl Course {
    pub(super) fn new(chance: Chance, cause: &'static str, line: u64) -> Self {
        Self { chance, cause, line, is_guarded: false }
    }

    /// The course of a statement that both have a say in.
    #[inline]
    pub(super) fn and(self, inner: Self) -> Self {
        let inner_decides =
            inner.chance > self.chance || self.chance == Chance::Sure && inner.is_guarded;
        if inner_decides { inner } else { self }
    }

    /// What follows for the statements after one that stops them, if that one has this course. A
    /// guard that stops a script most often tests for something that its author's server had.
    pub(super) fn after_stop(self, cause: &'static str, line: u64) -> Self {
        let chance = match self.chance {
            Chance::Skipped => Chance::Sure,
            Chance::Sure if !self.is_guarded => Chance::Skipped,
            _ => Chance::Doubtful,
        };
        Self::new(chance, cause, line)
    }
}

#[derive(Clone, Copy)]
enum Kind {
    /// The statement after IF, and the course of the one after its ELSE.
    Then(Course),
    /// The statement after ELSE or WHILE.
    Single,
    Block(Block),
}

/// Something that the present statement is inside.
struct Frame {
    kind: Kind,
    course: Course,
    /// The session's assumptions that its condition rests on, until they have been found to matter.
    assumptions: Range<usize>,
}

/// The state of one batch.
#[derive(Default)]
pub(super) struct Flow {
    /// The course of the EXEC that runs the batch, if one does.
    outermost: Course,
    frames: Vec<Frame>,
    /// How many of the outer frames have given up their assumptions.
    settled_frames: usize,
    open_tries: usize,
    /// Whether a statement has just ended, which ends its IF too unless an ELSE comes next.
    is_after_statement: bool,
    /// What a RETURN or a GOTO has done to the rest of the batch.
    exit: Course,
    labels: HashSet<String>,
}

impl Flow {
    pub(super) fn inside(outermost: Course) -> Self {
        Self { outermost, ..Self::default() }
    }

    #[inline]
    pub(super) fn course(&self) -> Course {
        self.frames.last().map_or(self.outermost, |frame| frame.course).and(self.exit)
    }

    #[inline]
    pub(super) fn start_statement(&mut self) {
        if std::mem::take(&mut self.is_after_statement) {
            while self.frames.last().is_some_and(|frame| !matches!(frame.kind, Kind::Block(_))) {
                self.pop();
            }
        }
    }

    #[inline]
    pub(super) fn end_statement(&mut self) {
        self.is_after_statement = true;
    }

    /// Whether a block has no END, or an IF no statement. Call it after `start_statement`.
    pub(super) fn is_open(&self) -> bool {
        !self.frames.is_empty()
    }

    pub(super) fn is_in_try(&self) -> bool {
        self.open_tries > 0
    }

    /// `then` and `otherwise` are what its condition alone says of the two branches.
    pub(super) fn start_if(&mut self, then: Course, otherwise: Course, assumptions: Range<usize>) {
        let outer = self.course();
        let kind = Kind::Then(outer.and(otherwise));
        self.frames.push(Frame { kind, course: outer.and(then), assumptions });
    }

    /// Is false if no IF comes before the ELSE.
    pub(super) fn start_else(&mut self) -> bool {
        if !std::mem::take(&mut self.is_after_statement) {
            return false;
        }
        while matches!(self.frames.last(), Some(Frame { kind: Kind::Single, .. })) {
            self.pop();
        }
        let Some(frame) = self.frames.last_mut() else { return false };
        let Kind::Then(otherwise) = frame.kind else { return false };
        frame.kind = Kind::Single;
        frame.course = otherwise;
        true
    }

    pub(super) fn start_loop(&mut self, line: u64) {
        self.push(Kind::Single, Course::new(Chance::Doubtful, "WHILE", line));
    }

    pub(super) fn begin(&mut self, block: Block, line: u64) {
        // We read a script as one in which nothing fails.
        let chance = if block == Block::Catch { Chance::Skipped } else { Chance::Sure };
        self.is_after_statement = false;
        self.open_tries += usize::from(block == Block::Try);
        self.push(Kind::Block(block), Course::new(chance, "CATCH", line));
    }

    /// Is false if no block is open.
    pub(super) fn end(&mut self) -> bool {
        let Some(Frame { kind: Kind::Block(block), .. }) = self.frames.last() else { return false };
        self.open_tries -= usize::from(*block == Block::Try);
        self.pop();
        true
    }

    /// Notes what a RETURN, a GOTO or an error does to the rest of the batch.
    pub(super) fn leave(&mut self, exit: Course) {
        self.exit = self.exit.and(exit);
    }

    pub(super) fn add_label(&mut self, label: &str) {
        self.labels.insert(label.to_lowercase());
    }

    pub(super) fn has_passed_label(&self, label: &str) -> bool {
        self.labels.contains(&label.to_lowercase())
    }

    /// The assumptions of the conditions that the present statement is under, each only once.
    pub(super) fn take_assumptions(&mut self) -> Vec<usize> {
        let first = std::mem::replace(&mut self.settled_frames, self.frames.len());
        self.frames[first..].iter().flat_map(|frame| frame.assumptions.clone()).collect()
    }

    fn push(&mut self, kind: Kind, own: Course) {
        self.frames.push(Frame { kind, course: self.course().and(own), assumptions: 0..0 });
    }

    fn pop(&mut self) {
        self.frames.pop();
        self.settled_frames = self.settled_frames.min(self.frames.len());
    }
}
