//! Walking some of a table's rows.

use std::io::{Read, Seek};

use sqltypes_core::Result;

use crate::chunk::Chunk;
use crate::evaluate::{self, Counter, Found, Progress, Row};
use crate::segment::Entry;
use crate::table::Contents;

/// A place among a table's entries, from which the walk goes on.
#[derive(Default)]
pub(super) struct Walk {
    next_entry: usize,
    counter: Counter,
    /// Whether it has passed a row that could not be read.
    pub(super) has_met_fault: bool,
}

impl Walk {
    /// Passes the rows of the entries before `end` that have not been passed yet.
    pub(super) fn up_to(
        &mut self,
        end: usize,
        table: &Contents,
        file: &mut (impl Read + Seek),
        mut visit: impl FnMut(Row<'_, '_>),
    ) -> Result<()> {
        for entry in table.entries.get(self.next_entry..end).unwrap_or_default() {
            self.one(entry, table, file, &mut visit)?;
            self.next_entry += 1;
        }
        Ok(())
    }

    /// Passes the rows of one entry.
    pub(super) fn one(
        &mut self,
        entry: &Entry,
        table: &Contents,
        file: &mut (impl Read + Seek),
        mut visit: impl FnMut(Row<'_, '_>),
    ) -> Result<()> {
        let text = Chunk::text_of(entry, table, file)?;
        let progress = Progress { offset: 0, counter: &mut self.counter, takes_stand_ins: false };
        evaluate::entry(table, entry, &text, progress, &mut |found| match found {
            Found::Row(row) => visit(row),
            Found::Unreadable { .. } => self.has_met_fault = true,
        })
    }
}
