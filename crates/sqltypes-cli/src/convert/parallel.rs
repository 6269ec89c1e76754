//! Working on pieces in parallel, with the results in order.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::{Mutex, mpsc};
use std::thread;

use crate::failure::{Failure, Result};

/// Calls `work` on other threads, and `next` and `finish` on this one. At most two pieces for each
/// thread are under way, which bounds the memory. An error from `next` comes in its turn.
pub(super) fn map_in_order<P: Send, R: Send>(
    threads: Option<NonZeroUsize>,
    mut next: impl FnMut() -> Result<Option<P>>,
    work: impl Fn(P) -> R + Sync,
    mut finish: impl FnMut(R) -> Result<()>,
) -> Result<()> {
    let threads =
        threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    if threads == 1 {
        while let Some(piece) = next()? {
            finish(work(piece))?;
        }
        return Ok(());
    }
    let (queue, pieces) = mpsc::channel::<(P, mpsc::Sender<R>)>();
    let pieces = Mutex::new(pieces);
    thread::scope(|scope| {
        // Dropped on every way out, which ends the workers.
        let queue = queue;
        for _ in 0..threads {
            thread::Builder::new().spawn_scoped(scope, || {
                while let Some((piece, answer)) =
                    pieces.lock().ok().and_then(|pieces| pieces.recv().ok())
                {
                    let _ = answer.send(work(piece));
                }
            })?;
        }
        let mut under_way = VecDeque::new();
        let mut finish_next = |result: mpsc::Receiver<R>| {
            finish(result.recv().map_err(|_| Failure::data("a worker has failed"))?)
        };
        let ending = loop {
            match next() {
                Ok(Some(piece)) => {
                    let (answer, result) = mpsc::channel();
                    let _ = queue.send((piece, answer));
                    under_way.push_back(result);
                }
                other => break other.map(drop),
            }
            if under_way.len() >= 2 * threads {
                under_way.pop_front().map_or(Ok(()), &mut finish_next)?;
            }
        };
        under_way.into_iter().try_for_each(finish_next).and(ending)
    })
}
