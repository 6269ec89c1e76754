//! Work on other threads, with the results in order.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

use sqltypes::{Error, Result};
use sqltypes_core::error;

pub(crate) type Job<T> = Box<dyn FnOnce() -> Result<T> + Send>;
type Order<T> = (Job<T>, mpsc::Sender<Result<T>>);

/// At most two jobs for each thread are under way, which bounds the memory. The threads end when
/// this is dropped.
pub(crate) struct InOrder<T> {
    /// `None` if the caller's thread does the work.
    queue: Option<mpsc::Sender<Order<T>>>,
    under_way: VecDeque<mpsc::Receiver<Result<T>>>,
    room: usize,
    has_ended: bool,
}

impl<T: Send + 'static> InOrder<T> {
    pub(crate) fn new(threads: Option<NonZeroUsize>) -> Result<Self> {
        let threads =
            threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let (queue, jobs) = mpsc::channel::<Order<T>>();
        for jobs in
            std::iter::repeat_n(Arc::new(Mutex::new(jobs)), if threads > 1 { threads } else { 0 })
        {
            let work = move || {
                while let Some((job, answer)) = jobs.lock().ok().and_then(|jobs| jobs.recv().ok()) {
                    let _ = answer.send(job());
                }
            };
            thread::Builder::new().spawn(work).map_err(Error::io)?;
        }
        Ok(Self {
            queue: (threads > 1).then_some(queue),
            under_way: VecDeque::new(),
            room: 2 * threads,
            has_ended: false,
        })
    }

    /// The next result. An error from `next_job` comes in its turn.
    pub(crate) fn next(
        &mut self,
        mut next_job: impl FnMut() -> Result<Option<Job<T>>>,
    ) -> Result<Option<T>> {
        let Some(queue) = &self.queue else { return next_job()?.map(|job| job()).transpose() };
        while self.under_way.len() < self.room && !self.has_ended {
            let ((answer, result), job) = (mpsc::channel(), next_job());
            self.has_ended = !matches!(job, Ok(Some(_)));
            match job {
                Ok(Some(job)) => drop(queue.send((job, answer))),
                Ok(None) => break,
                Err(error) => drop(answer.send(Err(error))),
            }
            self.under_way.push_back(result);
        }
        let failed = |_| Err(error!(Io, "a worker has failed"));
        self.under_way.pop_front().map(|result| result.recv().unwrap_or_else(failed)).transpose()
    }
}
