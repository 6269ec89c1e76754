//! Work on other threads, with the results in order.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, mpsc};
use std::thread;

use sqltypes::{Error, Result};
use sqltypes_core::error;

use crate::source::Job;

type Order<T> = (Job<T>, mpsc::Sender<Result<T>>);

const JOBS_FOR_A_THREAD: usize = 4;

pub fn thread_count(asked: Option<NonZeroUsize>) -> usize {
    asked.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// The caller's thread is one of those that work, so none has to share a core. A few jobs for each
/// are under way, which bounds the memory. The others end when this is dropped.
pub struct InOrder<T> {
    queue: mpsc::Sender<Order<T>>,
    orders: Arc<Mutex<mpsc::Receiver<Order<T>>>>,
    under_way: VecDeque<mpsc::Receiver<Result<T>>>,
    threads: usize,
    has_ended: bool,
}

impl<T: Send + 'static> InOrder<T> {
    pub fn new(threads: Option<NonZeroUsize>) -> Result<Self> {
        let threads = thread_count(threads);
        let (queue, orders) = mpsc::channel::<Order<T>>();
        let orders = Arc::new(Mutex::new(orders));
        for orders in std::iter::repeat_n(orders.clone(), threads - 1) {
            let work = move || {
                while let Some((job, answer)) = orders.lock().ok().and_then(|it| it.recv().ok()) {
                    let _ = answer.send(job());
                }
            };
            thread::Builder::new().spawn(work).map_err(Error::io)?;
        }
        Ok(Self { queue, orders, under_way: VecDeque::new(), threads, has_ended: false })
    }

    /// Gives the next result. An error from `next_job` comes after the results of all earlier jobs.
    pub fn next(
        &mut self,
        mut next_job: impl FnMut() -> Result<Option<Job<T>>>,
    ) -> Result<Option<T>> {
        if self.threads == 1 {
            return next_job()?.map(|job| job()).transpose();
        }
        while self.under_way.len() < JOBS_FOR_A_THREAD * self.threads && !self.has_ended {
            let (answer, result) = mpsc::channel();
            let job = next_job();
            self.has_ended = !matches!(job, Ok(Some(_)));
            match job {
                Ok(Some(job)) => drop(self.queue.send((job, answer))),
                Ok(None) => break,
                Err(error) => drop(answer.send(Err(error))),
            }
            self.under_way.push_back(result);
        }
        self.under_way.pop_front().map(|result| self.work_until(&result)).transpose()
    }

    fn work_until(&self, result: &mpsc::Receiver<Result<T>>) -> Result<T> {
        loop {
            if let Ok(done) = result.try_recv() {
                return done;
            }
            // If another thread holds the lock, it is waiting for a job, which means that none is
            // left.
            match self.orders.try_lock().ok().and_then(|it| it.try_recv().ok()) {
                Some((job, answer)) => drop(answer.send(job())),
                None => {
                    return result
                        .recv()
                        .unwrap_or_else(|_| Err(error!(Io, "a worker has failed")));
                }
            }
        }
    }
}
