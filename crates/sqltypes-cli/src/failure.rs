//! Why the command stops.

use std::error::Error as _;
use std::fmt::Display;
use std::io;

use sqltypes::{Error, ErrorKind};

/// The exit status for wrong arguments.
pub(crate) const WRONG_CALL: u8 = 2;

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Bad data, or a file that cannot be read or written.
    Data(Cause),
    /// The arguments are wrong.
    Usage(Cause),
    /// The output already says what was wrong.
    Reported,
    /// The program that read our output has closed the pipe.
    ClosedPipe,
}

/// What went wrong, and where. An error of the library is kept whole, so that its hints can become flags.
#[derive(Debug, Default)]
pub(crate) struct Cause {
    pub(crate) text: String,
    pub(crate) error: Option<Error>,
}

impl Failure {
    pub(crate) fn data(message: impl Display) -> Self {
        Self::Data(Cause { text: message.to_string(), error: None })
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::Usage(Cause { text: message.to_string(), error: None })
    }

    /// An error from a call that was given the user's options, where one kind means that those are wrong.
    pub(crate) fn of_call(error: Error) -> Self {
        match error.kind() {
            ErrorKind::InvalidArgument => {
                Self::Usage(Cause { error: Some(error), ..Cause::default() })
            }
            _ => error.into(),
        }
    }

    /// Adds the place of the failure to its message.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Data(cause) => {
                Self::Data(Cause { text: format!("{place}: {}", cause.text), ..cause })
            }
            other => other,
        }
    }

    pub(crate) fn exit_status(&self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Data(_) | Self::Reported => 1,
            Self::Usage(_) => WRONG_CALL,
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self::ClosedPipe } else { Self::data(error) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let mut causes = std::iter::successors(error.source(), |&cause| cause.source());
        match causes.find_map(|cause| cause.downcast_ref::<io::Error>()) {
            Some(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Data(Cause { error: Some(error), ..Cause::default() }),
        }
    }
}
