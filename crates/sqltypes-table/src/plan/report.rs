//! What went wrong in a batch, and how that is told.

use std::fmt::Display;

use sqltypes::{Error, ErrorKind};
use sqltypes_core::internal::excerpt;

use super::Layout;
use crate::batch::Places;
use crate::event::SHOWN;

/// The first troubles of a batch, in the order of the input. Only these get a message, since
/// finding a line takes a scan.
#[derive(Default)]
pub(super) struct Troubles(Vec<Trouble>);

pub(super) struct Trouble {
    pub(super) mark: usize,
    pub(super) column: Option<usize>,
    pub(super) error: Error,
}

impl Troubles {
    pub(super) fn add(&mut self, mark: usize, column: Option<usize>, what: impl Display) {
        let at = self.0.partition_point(|it| it.mark <= mark);
        if at < SHOWN {
            self.0.insert(
                at,
                Trouble {
                    mark,
                    column,
                    error: Error::new(ErrorKind::Malformed, format_args!("{what}")),
                },
            );
            self.0.truncate(SHOWN);
        }
    }

    /// The messages of those before `end`.
    pub(super) fn messages(self, end: usize, layout: &Layout, places: &Places) -> Vec<String> {
        self.0
            .into_iter()
            .filter(|it| it.mark < end)
            .map(|it| it.placed(layout, places).to_string())
            .collect()
    }
}

impl Trouble {
    pub(super) fn placed(self, layout: &Layout, places: &Places) -> Error {
        let (unit, number) =
            (if places.text.is_some() { "line" } else { "row" }, places.of_mark(self.mark));
        let name = |index: usize| {
            format!(
                ", column {} ({})",
                index + 1,
                excerpt(layout.inputs[index].name()).trim_matches('`')
            )
        };
        let place = format!(
            "{}, {unit} {number}{}",
            layout.name,
            self.column.map(name).unwrap_or_default()
        );
        let error = self.error.within(place);
        match error.kind() {
            // That kind is for wrong options, and this is bad data.
            ErrorKind::InvalidArgument => error.with_kind(ErrorKind::Malformed),
            ErrorKind::Syntax if layout.doubtful_line == Some(number) => {
                error.with_hint("if this row names the columns, give the option header")
            }
            _ => error,
        }
    }
}
