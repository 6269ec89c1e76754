//! Reading ahead, for the guesses that come before a conversion.

use std::collections::VecDeque;

use sqltypes::cell::SAMPLE_VALUES;
use sqltypes::{Error, Result};

use crate::batch::Batch;
use crate::options::{MIB, Options};
use crate::parallel::Job;
use crate::plan::Plan;
use crate::source::Source;

/// How far a column that has had only NULLs looks ahead for its spelling.
const LOOK_AHEAD: usize = 16 * MIB;

/// A source, and the batches that have been read ahead. An error waits for its turn.
pub(crate) struct Ahead {
    pub(crate) source: Source,
    queue: VecDeque<Result<Batch>>,
    has_ended: bool,
}

impl Ahead {
    /// Reads as much as the guesses look at.
    pub(crate) fn sampling(source: Source, options: &Options) -> Result<Self> {
        let mut ahead = Self { source, queue: VecDeque::new(), has_ended: false };
        while ahead.size() < options.sample_bytes() && ahead.read() {}
        match ahead.queue.front() {
            Some(Err(error)) => Err(error.clone()),
            _ => Ok(ahead),
        }
    }

    pub(crate) fn batches(&self) -> Vec<&Batch> {
        self.queue.iter().flatten().collect()
    }

    /// The first error of a sample that has no row, which says more than a column's absence does.
    pub(crate) fn only_fault(&self) -> Option<Error> {
        let batches = Some(self.batches()).filter(|all| all.iter().all(|batch| batch.rows == 0))?;
        let (places, fault) =
            batches.iter().find_map(|batch| Some((&batch.places, batch.faults.first()?)))?;
        Some(fault.error.clone().within(format_args!(
            "{}, line {}",
            self.source.name,
            places.of_mark(fault.mark)
        )))
    }

    fn size(&self) -> usize {
        self.queue.iter().flatten().map(|batch| batch.size.max(1024)).sum()
    }

    fn read(&mut self) -> bool {
        let next = if self.has_ended {
            None
        } else {
            (self.source.pieces)().and_then(|job| job.map(|job| job()).transpose()).transpose()
        };
        self.has_ended = !matches!(next, Some(Ok(_)));
        self.queue.extend(next);
        !self.has_ended
    }

    pub(crate) fn next(&mut self) -> Result<Option<Job<Batch>>> {
        match self.queue.pop_front() {
            Some(batch) => Ok(Some(Box::new(|| batch))),
            None if self.has_ended => Ok(None),
            None => (self.source.pieces)(),
        }
    }

    /// Settles each spelling that the next batch needs, from as many values as a guess looks at.
    pub(crate) fn teach(&mut self, plan: &mut Plan) -> Result<()> {
        if self.queue.is_empty() {
            self.read();
        }
        let Some(Ok(first)) = self.queue.front() else { return Ok(()) };
        for (step, count) in plan.lessons(first)?.into_iter().enumerate() {
            let Some(mut count) = count else { continue };
            let mut seen = 1;
            while count < SAMPLE_VALUES
                && (seen < self.queue.len() || self.size() < LOOK_AHEAD && self.read())
            {
                let Some(Ok(batch)) = self.queue.get(seen) else { break };
                (count, seen) = (count + plan.lessons(batch)?[step].unwrap_or(0), seen + 1);
            }
            plan.learn(step, &self.batches()[..seen])?;
        }
        Ok(())
    }
}
