//! The way from any part of a run to its caller: notices go out, and a wish to stop comes in.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use sqltypes::Result;
use sqltypes_core::bail;

use crate::notice::Notice;

pub type Listener = Arc<dyn Fn(&Notice) + Send + Sync>;
pub type CancelCheck = Arc<dyn Fn() -> bool + Send + Sync>;

/// A run's link to its caller. Its clones share one count of warnings.
#[derive(Clone, Default)]
pub struct Reporter {
    listener: Option<Listener>,
    is_cancelled: Option<CancelCheck>,
    /// How many warnings have been told that are about no one row.
    warnings: Arc<AtomicU64>,
    /// The notices that wait to be merged, while that is done.
    gathered: Arc<Mutex<Option<Vec<Notice>>>>,
}

impl Reporter {
    pub fn new(listener: Listener, is_cancelled: Option<CancelCheck>) -> Self {
        Self { listener: Some(listener), is_cancelled, ..Self::default() }
    }

    /// A reporter that can be cancelled like this one, and says nothing. A first reading uses it, so
    /// that nothing is said twice.
    pub fn quiet(&self) -> Self {
        Self { is_cancelled: self.is_cancelled.clone(), ..Self::default() }
    }

    pub fn check_cancelled(&self) -> Result<()> {
        if self.is_cancelled.as_ref().is_some_and(|is_cancelled| is_cancelled()) {
            bail!(Cancelled, "the conversion was cancelled");
        }
        Ok(())
    }

    /// Shows a notice, and counts it if it is a warning.
    pub fn tell(&self, notice: &Notice) {
        self.warnings.fetch_add(notice.is_warning().into(), Ordering::Relaxed);
        if let Some(gathered) = self.gathered().as_mut() {
            return gathered.push(notice.clone());
        }
        self.show(notice);
    }

    /// Holds back what is told during `work`, and then says each thing once, with its first few places.
    /// A database of many tables would otherwise repeat itself for each. `input` is its name.
    pub fn merging<T>(&self, input: &str, work: impl FnOnce() -> T) -> T {
        *self.gathered() = Some(Vec::new());
        let result = work();
        let gathered = self.gathered().take().unwrap_or_default();
        for notice in Notice::merged(gathered, input) {
            self.show(&notice);
        }
        result
    }

    fn gathered(&self) -> MutexGuard<'_, Option<Vec<Notice>>> {
        self.gathered.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Shows a notice that its row has counted already.
    pub fn show(&self, notice: &Notice) {
        if let Some(listener) = &self.listener {
            listener(notice);
        }
    }

    pub fn warning_count(&self) -> u64 {
        self.warnings.load(Ordering::Relaxed)
    }

    pub fn take_warning_count(&self) -> u64 {
        self.warnings.swap(0, Ordering::Relaxed)
    }
}
