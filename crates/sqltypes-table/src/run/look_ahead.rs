//! Reading ahead, for the guesses that come before a conversion.

use std::collections::VecDeque;

use sqltypes::{CellConverter, Error, Result};
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::limits::{Limits, MIB};
use sqltypes_table_batch::source::{Job, Source};
use sqltypes_table_plan::plan::Plan;

/// If a column has had only NULLs, this many bytes are read ahead to learn whether it is hex or
/// base64.
const LOOK_AHEAD: usize = 16 * MIB;

/// A source, and the batches that have been read ahead. An error is queued after the batches before
/// it.
pub(crate) struct Ahead {
    pub(crate) source: Source,
    queue: VecDeque<Result<Batch>>,
    has_ended: bool,
}

impl Ahead {
    /// Reads as much as the guesses look at.
    pub(crate) fn sampling(source: Source, limits: Limits) -> Result<Self> {
        let mut ahead = Self { source, queue: VecDeque::new(), has_ended: false };
        while ahead.size() < limits.sample_bytes && ahead.read() {}
        match ahead.queue.front() {
            Some(Err(error)) => Err(error.clone()),
            _ => Ok(ahead),
        }
    }

    pub(crate) fn batches(&self) -> Vec<&Batch> {
        self.queue.iter().flatten().collect()
    }

    /// Gives the first error, if the sample has no good row. That error explains more than a
    /// missing column would.
    pub(crate) fn only_fault(&self) -> Option<Error> {
        let batches = Some(self.batches()).filter(|all| all.iter().all(|batch| batch.rows == 0))?;
        batches.iter().find_map(|batch| batch.first_fault(&self.source.table.place))
    }

    fn size(&self) -> usize {
        self.queue.iter().flatten().map(|batch| batch.weight()).sum()
    }

    /// Adds a batch or an error to the queue, and says whether more may follow.
    fn read(&mut self) -> bool {
        if self.has_ended {
            return false;
        }
        let next = match self.source.pieces.next() {
            Ok(job) => job.map(|job| job()),
            Err(error) => Some(Err(error)),
        };
        self.has_ended = !matches!(next, Some(Ok(_)));
        self.queue.extend(next);
        !self.has_ended
    }

    pub(crate) fn next(&mut self) -> Result<Option<Job<Batch>>> {
        match self.queue.pop_front() {
            Some(batch) => Ok(Some(Box::new(|| batch))),
            None if self.has_ended => Ok(None),
            None => self.source.pieces.next(),
        }
    }

    /// Settles each spelling that the next batch needs, from as many values as a guess looks at. The
    /// result then does not depend on where one batch ends and the next starts.
    pub(crate) fn settle_spellings(&mut self, plan: &mut Plan) -> Result<()> {
        if self.queue.is_empty() {
            self.read();
        }
        for step in 0..plan.step_count() {
            let Some(Ok(first)) = self.queue.front() else { break };
            let Some(mut values) = plan.values_waiting(step, first)? else { continue };
            let mut batches = 1;
            while values < CellConverter::SAMPLE && self.has_batch(batches) {
                let Ok(batch) = &self.queue[batches] else { break };
                values += plan.values_waiting(step, batch)?.unwrap_or(0);
                batches += 1;
            }
            plan.settle(step, &self.batches()[..batches])?;
        }
        Ok(())
    }

    /// Whether the queue has an entry at this index, after reading one more if that is allowed.
    fn has_batch(&mut self, index: usize) -> bool {
        index < self.queue.len() || self.size() < LOOK_AHEAD && self.read()
    }
}
