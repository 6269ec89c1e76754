//! An order of tables in which each comes after those that its foreign keys point at.

use std::collections::{HashMap, HashSet};

use sqltypes_core::KeyKind;
use sqltypes_table_batch::needs::Reading;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::table_name::TableKey;

use crate::open::Opened;

/// Where keys go round in a circle, one of its tables has to come before its parent.
pub(super) fn parents_first(opened: &mut Opened, tables: &[usize], quiet: &Reporter) -> Vec<usize> {
    // A single table is in order, and its input may be a stream that can be opened only once.
    if tables.len() < 2 {
        return tables.into();
    }
    let by_name: HashMap<TableKey, usize> =
        tables.iter().map(|table| (opened.name(*table).key(), *table)).collect();
    let mut parents_of = |table: usize| -> Vec<usize> {
        // A table that cannot be opened fails when its turn comes.
        let Ok(source) = opened.source(table, Reading::default(), quiet) else { return Vec::new() };
        let parent = |key: &sqltypes_core::Key| match &key.kind {
            KeyKind::Foreign(reference) => by_name.get(&TableKey::of_reference(reference)).copied(),
            _ => None,
        };
        source.table.definition.keys.iter().filter_map(parent).collect()
    };
    let (mut ordered, mut seen) = (Vec::new(), HashSet::new());
    // Each entry is a table and the parents that it still waits for. The first stands for all tables.
    let mut waiting = vec![(None, tables.iter().rev().copied().collect::<Vec<_>>())];
    while let Some((table, parents)) = waiting.last_mut() {
        match parents.pop() {
            Some(parent) if seen.insert(parent) => waiting.push((Some(parent), parents_of(parent))),
            Some(_) => {}
            None => {
                ordered.extend(*table);
                waiting.pop();
            }
        }
    }
    ordered
}
