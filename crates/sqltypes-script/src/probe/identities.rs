//! The variables that hold `SCOPE_IDENTITY()`, and those that are made from them.

use std::collections::HashMap;
use std::io::{Read, Seek};

use sqltypes_core::Result;

use super::walk::Walk;
use crate::evaluate::context::assign;
use crate::pending::{PendingAssignment, PendingValue, RowsSoFar};
use crate::table::{Contents, Shared};
use crate::value::Known;
use crate::variables::Held;

/// A walk through one table, and the identity of the last row that it has passed.
#[derive(Default)]
struct Followed {
    walk: Walk,
    last: Option<Known<'static>>,
}

/// Gives these assignments their values. Each depends only on rows and assignments before it.
pub(crate) fn settle(
    assignments: Vec<PendingAssignment>,
    tables: &[Option<Contents>],
    shared: &Shared,
    file: &mut (impl Read + Seek),
) -> Result<()> {
    let mut followed: HashMap<usize, Followed> = HashMap::new();
    for PendingAssignment { number, value } in assignments {
        match value {
            PendingValue::Formula(formula) => {
                assign(&shared.variables, number, &formula, shared.now);
            }
            PendingValue::Identity(rows) => {
                let Some(table) = &tables[rows.table] else { continue };
                if let Some(value) =
                    followed.entry(rows.table).or_default().go_to(rows, table, file)?
                {
                    shared.variables.set(number, Held { value, is_stand_in: false });
                }
            }
        }
    }
    Ok(())
}

impl Followed {
    /// The identity of the last of these rows, if that is known.
    fn go_to(
        &mut self,
        rows: RowsSoFar,
        table: &Contents,
        file: &mut (impl Read + Seek),
    ) -> Result<Option<Known<'static>>> {
        let column = table.definition.columns.iter().position(|column| column.is_identity());
        let Some(column) = column.filter(|_| table.generation == rows.generation) else {
            return Ok(None);
        };
        self.walk.up_to(rows.entries, table, file, |row| {
            let cell = row.cells().nth(column).filter(|cell| cell.doubt.is_none());
            self.last = cell.map(|cell| cell.value.clone().into_static());
        })?;
        Ok(self.last.clone().filter(|_| !self.walk.has_met_fault))
    }
}
