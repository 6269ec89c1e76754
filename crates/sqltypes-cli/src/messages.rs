//! What the command says on standard error. The library's hints are worded as flags.

use std::fmt::Display;
use std::io::{self, Write};

use sqltypes::{Error, Hint, Warning};
use sqltypes_table::Notice;

use crate::failure::Failure;
use crate::flags::spelled;

/// Unlike `eprintln!`, it does not panic if standard error is closed.
pub(crate) fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub(crate) fn worded(error: &Error) -> String {
    error.worded(spelled)
}

pub(crate) fn say_failure(failure: &Failure) {
    if let Failure::Data(cause) | Failure::Usage(cause) = failure {
        say(format_args!(
            "error: {}{}",
            cause.text,
            cause.error.as_ref().map(worded).unwrap_or_default()
        ));
    }
}

pub(crate) fn say_notice(notice: &Notice) {
    let label = if notice.is_warning() { "warning" } else { "note" };
    say(format_args!("{label}: {}", notice.worded(spelled)));
}

pub(crate) fn say_warning(warning: &Warning, hint: Option<Hint>, place: Option<&dyn Display>) {
    let words = warning.worded_with(hint, spelled);
    match place {
        Some(place) => say(format_args!("warning: {place}: {words}")),
        None => say(format_args!("warning: {words}")),
    }
}
