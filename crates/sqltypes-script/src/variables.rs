//! Every value that a script gives to a variable, so that a row can be evaluated long after its place.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use sqltypes_core::temporal::DateOrder;

use crate::value::Known;

/// The name under which the result of `SCOPE_IDENTITY()` is kept.
pub(crate) const LAST_IDENTITY: &str = "@@identity";
/// A few statements can double a value again and again. Past these limits, it counts as unknown.
const MAX_VALUE_BYTES: usize = 16 << 20;
const MAX_TOTAL_BYTES: usize = 256 << 20;

/// What an expression at some place in a script can see.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Scope {
    /// `None` if the script does not say.
    pub(crate) date_order: Option<DateOrder>,
    /// The number of its batch's first assignment, and that of the next one after the place.
    pub(crate) assignments: Option<(u32, u32)>,
}

/// A variable's value.
pub(crate) struct Held {
    pub(crate) value: Known<'static>,
    /// Whether it comes from our own clock or a GUID that we made.
    pub(crate) is_stand_in: bool,
}

#[derive(Default)]
pub(crate) struct Variables {
    /// What each assignment gives. It stays empty if only a server knows.
    values: Vec<OnceLock<Held>>,
    /// The assignments to each variable, by its batch's first assignment and its name in lower case.
    by_name: HashMap<(u32, String), Vec<u32>>,
    total_bytes: AtomicUsize,
}

impl Variables {
    pub(crate) fn count(&self) -> u32 {
        self.values.len() as u32
    }

    /// Adds an assignment to the batch that began with `first`, and gives its number.
    pub(crate) fn add(&mut self, first: u32, name: &str) -> u32 {
        let number = self.count();
        self.by_name.entry((first, name.to_lowercase())).or_default().push(number);
        self.values.push(OnceLock::new());
        number
    }

    /// Gives an assignment its value, and is false if that is too large to keep.
    pub(crate) fn set(&self, number: u32, held: Held) -> bool {
        let size = held.value.size();
        size <= MAX_VALUE_BYTES
            && self.total_bytes.fetch_add(size, Ordering::Relaxed) <= MAX_TOTAL_BYTES
            && self.values[number as usize].set(held).is_ok()
    }

    pub(crate) fn forget_from(&mut self, first: u32) {
        self.values[first as usize..].fill_with(OnceLock::new);
    }

    pub(crate) fn get(&self, name: &str, scope: Scope) -> Option<&Held> {
        let (first, next) = scope.assignments?;
        let all = self.by_name.get(&(first, name.to_lowercase()))?;
        let last = all[..all.partition_point(|number| *number < next)].last()?;
        self.values[*last as usize].get()
    }
}
