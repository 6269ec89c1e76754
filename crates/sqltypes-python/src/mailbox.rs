//! What a conversion and the interpreter leave for each other while the GIL is released.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use pyo3::prelude::*;
use sqltypes_table::{NoticeKind, Options};

use crate::errors::{as_keyword, raised, warn};

#[derive(Clone, Default)]
pub(crate) struct Mailbox(Arc<Mutex<Letters>>);

#[derive(Default)]
struct Letters {
    warnings: Vec<String>,
    /// What a signal's handler has raised.
    interruption: Option<PyErr>,
}

impl Mailbox {
    fn letters(&self) -> MutexGuard<'_, Letters> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes the options leave their notices here, and lets a signal to this thread stop the run.
    pub(crate) fn listening_to(&self, options: Options) -> Options {
        let for_notices = self.clone();
        let for_signals = self.clone();
        let caller = thread::current().id();
        options
            .on_notice(move |notice| {
                // Unlike a command's user, this caller may well want no column converted.
                if notice.kind() != NoticeKind::NothingConverted {
                    for_notices.letters().warnings.push(notice.worded(as_keyword));
                }
            })
            // Signals go to the caller's thread. Another might wait for the GIL for ever.
            .cancel_if(move || thread::current().id() == caller && for_signals.is_interrupted())
    }

    fn is_interrupted(&self) -> bool {
        let Err(interruption) = Python::attach(|py| py.check_signals()) else { return false };
        self.letters().interruption = Some(interruption);
        true
    }

    pub(crate) fn take_interruption(&self) -> Option<PyErr> {
        self.letters().interruption.take()
    }

    /// Issues the warnings that have been left. It takes the GIL only if there are any.
    pub(crate) fn warn(&self) -> PyResult<()> {
        let warnings = std::mem::take(&mut self.letters().warnings);
        warnings.iter().try_for_each(|text| Python::attach(|py| warn(py, text)))
    }

    /// A call's result for Python, after its warnings.
    pub(crate) fn deliver<T>(&self, result: sqltypes::Result<T>) -> PyResult<T> {
        self.warn()?;
        result.map_err(|error| self.take_interruption().unwrap_or_else(|| raised(error)))
    }
}
