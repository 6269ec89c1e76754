//! A layer's rows. A query borrows its connection, so a thread of their own holds both.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{self, JoinHandle};

use rusqlite::Connection;
use sqltypes::{Error, Result};
use sqltypes_core::bail;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::source::{Job, Pieces};

use crate::read::DatabaseFile;
use crate::read::query::Query;

pub(super) struct LayerRows {
    batches: Option<Receiver<Result<Batch>>>,
    thread: Option<JoinHandle<()>>,
    place: String,
}

impl LayerRows {
    pub(super) fn start(
        database: Connection,
        file: Arc<DatabaseFile>,
        query: Query,
        place: &str,
    ) -> Result<Self> {
        let (sender, batches) = sync_channel(1);
        let read = move || {
            if let Err(error) = query.send_batches(&database, &sender) {
                // Nobody is left to tell if the receiver has gone.
                let _ = sender.send(Err(error));
            }
            file.give_back(database);
        };
        let thread = thread::Builder::new().spawn(read).map_err(Error::io)?;
        Ok(Self { batches: Some(batches), thread: Some(thread), place: place.into() })
    }

    /// Ends the thread, and says whether it ended well.
    fn stop(&mut self) -> bool {
        self.batches = None;
        self.thread.take().is_none_or(|thread| thread.join().is_ok())
    }
}

impl Pieces for LayerRows {
    fn next(&mut self) -> Result<Option<Job<Batch>>> {
        match self.batches.as_ref().and_then(|batches| batches.recv().ok()) {
            Some(Ok(batch)) => Ok(Some(Box::new(|| Ok(batch)))),
            Some(Err(error)) => Err(error.within(&self.place)),
            None if self.stop() => Ok(None),
            None => bail!(Malformed, "{}: the reading of its rows broke off", self.place),
        }
    }

    fn share(&self) -> Option<f64> {
        None
    }
}

impl Drop for LayerRows {
    fn drop(&mut self) {
        self.stop();
    }
}
