//! Why the command stops, and how it talks to people.

use std::error::Error;
use std::fmt::Display;
use std::io::{self, Write};

use sqltypes::ErrorKind;
use sqltypes_core::internal::spell_options;

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Bad data, or a file that cannot be read or written.
    Data(String),
    /// A wrong call.
    Usage(String),
    /// The output already says what was wrong.
    Reported,
    /// Whoever read the output has had enough.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn data(message: impl Display) -> Self {
        Self::Data(message.to_string())
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    /// Any error, looked through for a closed pipe.
    pub(crate) fn of(error: &(dyn Error + 'static)) -> Self {
        let mut causes = std::iter::successors(Some(error), |&error| error.source());
        match causes.find_map(|cause| cause.downcast_ref::<io::Error>()) {
            Some(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::data(error),
        }
    }

    /// An error of sqltypes-table, in which one kind means a wrong call.
    pub(crate) fn of_table(error: sqltypes::Error) -> Self {
        if error.kind() == ErrorKind::InvalidArgument { Self::usage(error) } else { error.into() }
    }

    /// Says where it happened.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Data(message) => Self::Data(format!("{place}: {message}")),
            other => other,
        }
    }

    pub(crate) fn report(self) -> u8 {
        if let Self::Data(message) | Self::Usage(message) = &self {
            say(format_args!("error: {message}"));
        }
        match self {
            Self::ClosedPipe => 0,
            Self::Data(_) | Self::Reported => 1,
            Self::Usage(_) => 2,
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::of(&error)
    }
}

impl From<sqltypes::Error> for Failure {
    fn from(error: sqltypes::Error) -> Self {
        Self::of(&error)
    }
}

/// The message with the library's options as our flags.
pub(crate) fn with_flags(message: impl Display) -> String {
    let flag = |name: &str| {
        if name == "xy_only" { "--2d".into() } else { format!("--{}", name.replace('_', "-")) }
    };
    spell_options(&message.to_string(), flag).replace("turn off --quotes", "give --no-quotes")
}

/// Writes a line to standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub(crate) fn say(line: impl Display) {
    let _ = io::stderr().write_all((with_flags(line) + "\n").as_bytes());
}
