//! A table's columns through all the changes that a script makes to them.
//!
//! Each change makes a new version of the table, and a statement is read under the one at its place.

use std::collections::HashMap;

use sqltypes_core::declared::{Declared, DeclaredType};
use sqltypes_core::{Result, bail};

/// SQL Server's own limit, for a table with sparse columns.
const MAX_COLUMNS: usize = 30_000;
const MAX_PADDING: u32 = 8000;
const SLOTS: usize = 251;

pub(crate) type Version = u32;

/// A column as one version of its table has it.
#[derive(Clone, Default)]
pub(crate) struct State {
    /// The column's type is `Unknown`, and spelled as nothing, if the script does not declare it.
    pub(crate) declared: Declared,
    pub(crate) fill: Fill,
    /// The column's place among the values of a statement that names no columns, if it has one.
    pub(crate) position: Option<u32>,
}

impl State {
    /// How many bytes each value is padded to.
    pub(crate) fn padding(&self) -> usize {
        let of = &self.declared.declared_type;
        of.length.filter(|_| of.is_padded()).map_or(0, |length| length.min(MAX_PADDING) as usize)
    }
}

/// The columns that a row of `count` values fills, if its statement names none. The server's own rule
/// leaves out the identity, and lets a statement leave out whatever else it generates.
pub(crate) fn columns_by_position<'s>(
    states: impl Iterator<Item = (usize, &'s State)>,
    count: usize,
) -> Vec<usize> {
    let mut placed: Vec<_> = states.filter(|(_, state)| state.position.is_some()).collect();
    placed.sort_by_key(|(_, state)| state.position);
    if placed.len() != count {
        placed.retain(|(_, state)| state.fill != Fill::Identity);
    }
    let without_generated =
        placed.iter().filter(|(_, state)| state.fill != Fill::Generated).count();
    if without_generated == count {
        placed.retain(|(_, state)| state.fill != Fill::Generated);
    }
    placed.into_iter().map(|(column, _)| column).collect()
}

/// What a column gets from a row that has no value for it.
#[derive(Clone, Default, PartialEq)]
pub(crate) enum Fill {
    #[default]
    Null,
    Identity,
    /// The value of this expression.
    Default(String),
    /// Something that only the server knows.
    Generated,
}

/// What a column has been in every version of its table.
#[derive(Clone)]
pub(crate) struct History {
    /// Each state and the version that it starts at. A column that has been dropped has `None`.
    states: Vec<(Version, Option<State>)>,
    /// What the rows get that came before the column.
    pub(crate) fill_of_old_rows: Fill,
}

impl History {
    pub(crate) fn at(&self, version: Version) -> Option<&State> {
        let count = self.states.partition_point(|(start, _)| *start <= version);
        self.states[..count].last()?.1.as_ref()
    }

    pub(crate) fn starts_after(&self, version: Version) -> bool {
        self.states[0].0 > version
    }

    /// The column's present state, or the one in which it was dropped.
    pub(crate) fn last(&self) -> &State {
        self.states
            .iter()
            .rev()
            .find_map(|(_, state)| state.as_ref())
            .expect("a column starts with a state")
    }

    /// How its table declares it in the end. If it was dropped and made again with another type, no one
    /// type holds its values.
    pub(crate) fn declared(&self) -> Declared {
        let mut declared = self.last().declared.clone();
        let last_drop = self.states.iter().rposition(|(_, state)| state.is_none()).unwrap_or(0);
        let mut earlier = self.states[..last_drop].iter().filter_map(|(_, state)| state.as_ref());
        if earlier.any(|state| state.declared.declared_type != declared.declared_type) {
            declared.declared_type = DeclaredType::default();
        }
        declared
    }

    /// Whether it exists in any of these versions, which are in order.
    pub(crate) fn exists_in_any(&self, versions: &[Version]) -> bool {
        let ends = self.states.iter().skip(1).map(|(start, _)| *start).chain([Version::MAX]);
        self.states.iter().zip(ends).any(|((start, state), end)| {
            let first_inside = versions.partition_point(|version| version < start);
            state.is_some() && versions.get(first_inside).is_some_and(|version| *version < end)
        })
    }
}

/// Finds a column by its name in any letter case.
#[derive(Default)]
pub(crate) struct Names {
    by_lower_case: HashMap<String, usize>,
    /// Names as they were first spelled, each in the slot that `slot_of` gives. A script may name every
    /// column again for each row, and this spares most of those a copy in lower case.
    as_spelled: Vec<Option<(String, usize)>>,
    /// The slots are made only once this shows that they would pay.
    lookups: usize,
}

#[inline]
fn slot_of(name: &str) -> usize {
    let bytes = name.as_bytes();
    let [first, middle, last] = [0, bytes.len() / 2, bytes.len().wrapping_sub(1)]
        .map(|at| bytes.get(at).map_or(0, |byte| usize::from(*byte)));
    (first * 31 + middle * 17 + last * 7 + bytes.len()) % SLOTS
}

impl Names {
    pub(crate) fn insert(&mut self, name: &str, column: usize) {
        self.remove(name);
        self.by_lower_case.insert(name.to_lowercase(), column);
    }

    fn remove(&mut self, name: &str) {
        if self.by_lower_case.remove(&name.to_lowercase()).is_some() {
            self.as_spelled.clear();
        }
    }

    #[inline]
    pub(crate) fn find(&mut self, name: &str) -> Option<usize> {
        match self.as_spelled.get(slot_of(name)) {
            Some(Some((spelled, column))) if spelled == name => Some(*column),
            _ => self.find_and_keep(name),
        }
    }

    fn find_and_keep(&mut self, name: &str) -> Option<usize> {
        let column = *self.by_lower_case.get(&name.to_lowercase())?;
        self.lookups += 1;
        if self.lookups > SLOTS {
            self.as_spelled.resize(SLOTS, None);
            self.as_spelled[slot_of(name)].get_or_insert_with(|| (name.into(), column));
        }
        Some(column)
    }
}

/// The columns of a table while its script is scanned.
#[derive(Default)]
pub(crate) struct Columns {
    pub(crate) all: Vec<History>,
    pub(crate) version: Version,
    /// A dropped column keeps its name, so that one which is made again goes on in its place.
    names: Names,
    next_position: u32,
}

impl Columns {
    /// The number of the column that has this name now.
    #[inline]
    pub(crate) fn find(&mut self, name: &str) -> Option<usize> {
        let exists = |column: &usize| matches!(self.all[*column].states.last(), Some((_, Some(_))));
        self.names.find(name).filter(exists)
    }

    /// Each column that the present version has, with its number.
    pub(crate) fn present(&self) -> impl Iterator<Item = (usize, &State)> {
        let states = self.all.iter().map(|history| history.at(self.version));
        states.enumerate().filter_map(|(column, state)| Some((column, state?)))
    }

    pub(crate) fn has_positions(&self) -> bool {
        self.next_position > 0
    }

    pub(crate) fn take_position(&mut self) -> Option<u32> {
        self.next_position += 1;
        Some(self.next_position)
    }

    /// Adds a column to the present version, and gives its number.
    pub(crate) fn add(&mut self, state: State) -> Result<usize> {
        if let Some(column) = self.names.find(&state.declared.name) {
            self.set(column, Some(state));
            return Ok(column);
        }
        if self.all.len() == MAX_COLUMNS {
            bail!(Limit, "a table passes the limit of {MAX_COLUMNS} columns");
        }
        self.names.insert(&state.declared.name, self.all.len());
        self.all.push(History {
            states: vec![(self.version, Some(state))],
            fill_of_old_rows: Fill::Null,
        });
        Ok(self.all.len() - 1)
    }

    /// The column of this name. One that no definition has shown is added, with no type.
    #[inline]
    pub(crate) fn find_or_add(&mut self, name: &str) -> Result<usize> {
        match self.find(name) {
            Some(column) => Ok(column),
            None => self.add(State {
                declared: Declared { name: name.into(), ..Declared::default() },
                ..State::default()
            }),
        }
    }

    /// Changes a column from the present version on.
    pub(crate) fn change(&mut self, column: usize, change: impl FnOnce(&mut State)) {
        let mut state = self.all[column].last().clone();
        change(&mut state);
        self.set(column, Some(state));
    }

    pub(crate) fn rename(&mut self, column: usize, name: &str) {
        self.names.remove(&self.all[column].last().declared.name);
        self.names.insert(name, column);
        self.change(column, |state| state.declared.name = name.into());
    }

    pub(crate) fn drop(&mut self, column: usize) {
        self.set(column, None);
    }

    pub(crate) fn drop_all(&mut self) {
        (0..self.all.len()).for_each(|column| self.drop(column));
        self.next_position = 0;
    }

    fn set(&mut self, column: usize, state: Option<State>) {
        let states = &mut self.all[column].states;
        if state.is_some() || states.last().is_some_and(|(_, last)| last.is_some()) {
            states.push((self.version, state));
        }
    }
}
