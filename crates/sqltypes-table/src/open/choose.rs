//! Picking one of an input's tables by its name.

use sqltypes::Result;
use sqltypes_core::message::{excerpt, hint};
use sqltypes_core::{bail, error};
use sqltypes_table_batch::source::ListedTable;
use sqltypes_table_batch::table_name::TableName;

use crate::open::names::answers_to;

/// How many names a message lists.
const MAX_LISTED: usize = 100;

/// The names of an input's tables.
pub(super) struct Choices {
    pub(super) names: Vec<TableName>,
    /// The tables that are read without being named. A hidden sheet is not among them.
    pub(super) offered: Vec<usize>,
}

impl Choices {
    pub(super) fn new(tables: Vec<ListedTable>) -> Self {
        let offered = (0..tables.len()).filter(|&table| tables[table].is_offered).collect();
        Self { offered, names: tables.into_iter().map(|table| table.name).collect() }
    }

    /// The table that is wanted, or the only one. With `names_output`, a name that the only table does
    /// not have is that of the output.
    pub(super) fn choose(
        &self,
        input: &str,
        wanted: Option<&str>,
        names_output: bool,
    ) -> Result<usize> {
        let found = wanted.map_or_else(|| self.offered.clone(), |wanted| self.matching(wanted));
        match (&found[..], wanted) {
            ([only], _) => Ok(*only),
            ([], _) if self.offered.is_empty() => bail!(Malformed, "{input} has no table"),
            ([], Some(_)) if names_output && self.offered.len() == 1 => Ok(self.offered[0]),
            ([], Some(wanted)) => {
                let listed = self.list(&self.offered);
                bail!(InvalidArgument, "{input} has no table {}; it has {listed}", excerpt(wanted))
            }
            (several, _) => {
                let listed = self.list(several);
                Err(error!(InvalidArgument, "{input} has {} tables ({listed})", several.len())
                    .with_hint(hint("pick one with {}, or give a folder as the output", "table")))
            }
        }
    }

    /// The tables that match in the most exact way in which any does.
    fn matching(&self, wanted: &str) -> Vec<usize> {
        let is_exactly = |name: &TableName, wanted: &str| name.to_string() == wanted;
        for matches in [is_exactly, TableName::is_spelled, answers_to] {
            let all = 0..self.names.len();
            let found: Vec<usize> =
                all.filter(|&table| matches(&self.names[table], wanted)).collect();
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }

    fn list(&self, tables: &[usize]) -> String {
        let shown = tables.iter().take(MAX_LISTED);
        let listed: Vec<_> = shown.map(|&table| excerpt(&self.names[table].to_string())).collect();
        listed.join(", ") + if tables.len() > MAX_LISTED { ", ..." } else { "" }
    }
}
