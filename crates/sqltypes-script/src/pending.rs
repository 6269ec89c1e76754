//! What the scan cannot settle, because it depends on the values in a table's rows.

use sqltypes_core::declared::DeclaredType;

use crate::segment::Draw;
use crate::value::Known;
use crate::variables::Scope;

#[derive(Default)]
pub(crate) struct Pending {
    /// In the script's order.
    pub(crate) assignments: Vec<PendingAssignment>,
    pub(crate) assumptions: Vec<Assumption>,
}

/// The rows that a table has at some place in the script.
#[derive(Clone, Copy)]
pub(crate) struct RowsSoFar {
    pub(crate) table: usize,
    /// If the table's is another in the end, those rows are gone.
    pub(crate) generation: u32,
    /// How many entries they fill.
    pub(crate) entries: usize,
}

pub(crate) struct PendingAssignment {
    pub(crate) number: u32,
    pub(crate) value: PendingValue,
}

pub(crate) enum PendingValue {
    /// The identity of the last of these rows.
    Identity(RowsSoFar),
    Formula(Formula),
}

/// An expression that a variable is given.
pub(crate) struct Formula {
    pub(crate) expression: String,
    /// The variable's type.
    pub(crate) declared: DeclaredType,
    pub(crate) scope: Scope,
    pub(crate) draws: Vec<Draw>,
}

/// A guard that was read as if none of a table's rows had certain values.
pub(crate) struct Assumption {
    pub(crate) rows: RowsSoFar,
    /// Each column's name, and the value that the guard looks for in it.
    pub(crate) wanted: Vec<(String, Known<'static>)>,
    pub(crate) line: u64,
    /// Whether any statement that bears on rows depends on it.
    pub(crate) matters: bool,
}
