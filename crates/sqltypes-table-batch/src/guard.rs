//! The readers of other crates panic on some damaged files. Here that becomes an error.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use sqltypes::Result;
use sqltypes_core::error;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `read`. If it panics, the error says that `what` is damaged.
pub fn guarded<T>(what: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    let was_guarded = IS_GUARDED.replace(true);
    let result = catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err(error!(Malformed, "the {what} is damaged")))
}

/// Whether a panic on this thread would become an error, so that a panic hook need not print it.
pub fn is_panic_expected() -> bool {
    IS_GUARDED.get()
}
