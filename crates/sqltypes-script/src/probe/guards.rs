//! Checking the guards that were read as if a table had no row with certain values.

use std::collections::{BTreeMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::io::{Read, Seek};

use sqltypes_core::Result;

use super::walk::Walk;
use crate::names::is_same;
use crate::pending::Assumption;
use crate::table::Contents;
use crate::value::{Conversion, Known};

/// Each list of columns that guards ask about costs a walk through their table.
const MAX_LISTS_FOR_A_TABLE: usize = 16;

/// The line of the first guard that may have found a row after all.
pub(crate) fn first_wrong(
    assumptions: &[Assumption],
    tables: &[Option<Contents>],
    file: &mut (impl Read + Seek),
) -> Result<Option<u64>> {
    let mut wrong_lines = Vec::new();
    let mut groups: BTreeMap<usize, BTreeMap<Vec<usize>, Vec<&Assumption>>> = BTreeMap::new();
    for assumption in assumptions.iter().filter(|it| it.matters) {
        let lists = groups.entry(assumption.rows.table).or_default();
        let columns =
            tables[assumption.rows.table].as_ref().and_then(|it| columns_of(assumption, it));
        match columns.filter(|it| lists.len() < MAX_LISTS_FOR_A_TABLE || lists.contains_key(it)) {
            Some(columns) => lists.entry(columns).or_default().push(assumption),
            None => wrong_lines.push(assumption.line),
        }
    }
    for (table, lists) in groups {
        let Some(table) = &tables[table] else { continue };
        for (columns, group) in lists {
            wrong_lines.extend(first_wrong_in(&group, &columns, table, file)?);
        }
    }
    Ok(wrong_lines.into_iter().min())
}

/// `None` if the columns or the rows that the guard asked about are gone.
fn columns_of(assumption: &Assumption, table: &Contents) -> Option<Vec<usize>> {
    let find = |name: &str| table.definition.columns.iter().position(|it| is_same(it.name(), name));
    let columns: Option<_> = assumption.wanted.iter().map(|(name, _)| find(name)).collect();
    columns.filter(|_| table.generation == assumption.rows.generation)
}

/// For guards that all ask about the same columns of one table.
fn first_wrong_in(
    group: &[&Assumption],
    columns: &[usize],
    table: &Contents,
    file: &mut (impl Read + Seek),
) -> Result<Option<u64>> {
    // Two rows that share a hash by chance cost no more than a needless warning.
    let hasher = RandomState::new();
    let mut seen = HashSet::new();
    let mut has_unknown_cell = false;
    let mut walk = Walk::default();
    for assumption in group {
        walk.up_to(assumption.rows.entries, table, file, |row| {
            let cells: Vec<_> = row.cells().collect();
            has_unknown_cell |= columns.iter().any(|column| cells[*column].doubt.is_some());
            let key: Vec<_> =
                columns.iter().map(|column| compared(&cells[*column].value)).collect();
            seen.insert(hasher.hash_one(key));
        })?;
        let as_stored = |((_, value), column): (&(String, Known<'static>), &usize)| {
            let mut value = value.clone();
            let to = &table.definition.columns[*column].as_ref().declared_type;
            value.convert(to, Conversion { is_cast: false, date_order: None });
            compared(&value)
        };
        let key: Vec<_> = assumption.wanted.iter().zip(columns).map(as_stored).collect();
        if has_unknown_cell || seen.contains(&hasher.hash_one(key)) {
            return Ok(Some(assumption.line));
        }
    }
    Ok(None)
}

/// A value as the usual collations compare it, with no regard to letter case or to spaces at its end.
fn compared(value: &Known<'_>) -> String {
    value.as_value().map(|value| value.to_string().trim_end().to_lowercase()).unwrap_or_default()
}
