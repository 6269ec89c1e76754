//! What lasts from one statement to the next.

use std::collections::HashMap;

use sqltypes_core::declared::DeclaredType;
use sqltypes_core::temporal::DateOrder;
use time::{OffsetDateTime, PrimitiveDateTime};

use super::catalog::Catalog;
use super::flow::{Course, Flow};
use super::objects::Objects;
use super::segments::Segments;
use crate::evaluate::context::Context;
use crate::grammar::statements::kinds::ObjectName;
use crate::pending::Pending;
use crate::variables::{Scope, Variables};
use crate::warning::{FirstWarnings, Warning};

pub(super) struct Session {
    pub(super) catalog: Catalog,
    pub(super) objects: Objects,
    pub(super) segments: Segments,
    pub(super) variables: Variables,
    pub(super) pending: Pending,
    pub(super) settings: Settings,
    pub(super) batch: Batch,
    pub(super) transaction: Transaction,
    /// The time in UTC, which stands in for the server's clock.
    pub(super) now: PrimitiveDateTime,
    /// What is doubtful about the script as a whole.
    pub(super) warnings: FirstWarnings,
}

/// What SET has said. A batch that EXEC runs has its own copy.
#[derive(Clone, Copy, Default)]
pub(super) struct Settings {
    pub(super) date_order: Option<DateOrder>,
    /// What `SET NOEXEC ON` does to every statement.
    pub(super) compiling: Course,
    /// The line of a `SET ROWCOUNT` that is in force.
    pub(super) row_limit: Option<u64>,
    pub(super) has_implicit_transactions: bool,
}

/// What lasts only to the next GO.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) flow: Flow,
    /// The first of its assignments to variables, once it has one.
    pub(super) first_assignment: Option<u32>,
    /// Each variable's type, by its name in lower case.
    pub(super) variable_types: HashMap<String, DeclaredType>,
    /// The length of the longest expression that a variable has been given.
    pub(super) longest_assignment: usize,
    /// The table of the last INSERT, unless something has come since that may have inserted too.
    pub(super) last_filled: Option<usize>,
    /// The names that a WITH gives to the next statement, and the tables that they stand for.
    pub(super) common_tables: Option<(Vec<String>, Vec<ObjectName>)>,
    /// Whether it has had a string that would add rows, or change some, if EXEC ran it.
    pub(super) has_text_that_adds: bool,
    pub(super) has_text_that_changes: bool,
    pub(super) has_guard: bool,
    /// Whether it has had anything but plain INSERTs.
    pub(super) has_other_statements: bool,
}

impl Batch {
    #[inline]
    pub(super) fn clear(&mut self) {
        // A dump has a batch for each row, and making an empty one anew would show in its speed.
        if self.has_other_statements {
            *self = Self::default();
        }
        self.last_filled = None;
    }
}

#[derive(Default)]
pub(super) struct Transaction {
    /// How many BEGIN TRANSACTION have no COMMIT yet.
    pub(super) depth: usize,
    /// The tables that a ROLLBACK would change.
    pub(super) tables: Vec<usize>,
}

impl Session {
    pub(super) fn new(date_order: Option<DateOrder>) -> Self {
        let now = OffsetDateTime::now_utc();
        Self {
            catalog: Catalog::default(),
            objects: Objects::default(),
            segments: Segments::default(),
            variables: Variables::default(),
            pending: Pending::default(),
            settings: Settings { date_order, ..Settings::default() },
            batch: Batch::default(),
            transaction: Transaction::default(),
            now: now.date().with_time(now.time()),
            warnings: FirstWarnings::default(),
        }
    }

    /// Whether the present statement is run.
    #[inline]
    pub(super) fn course(&self) -> Course {
        self.settings.compiling.and(self.batch.flow.course())
    }

    /// What an expression here can see.
    #[inline]
    pub(super) fn scope(&self) -> Scope {
        let seen = self.batch.first_assignment.map(|first| (first, self.variables.count()));
        Scope { date_order: self.settings.date_order, assignments: seen }
    }

    /// For an expression whose value must be the server's own, with no stand-in.
    pub(super) fn context(&self) -> Context<'_, 'static> {
        Context::new(self.scope(), &self.variables)
    }

    pub(super) fn warn(&mut self, line: u64, text: &str) {
        self.warnings.add(Warning::not_applied(format!("line {line}: {text}")));
    }

    /// Notes that the present statement bears on rows, so that its guards must be checked.
    pub(super) fn rely_on_guards(&mut self) {
        for assumption in self.batch.flow.take_assumptions() {
            self.pending.assumptions[assumption].matters = true;
        }
    }

    /// Notes that a ROLLBACK would change this table.
    #[inline]
    pub(super) fn touch(&mut self, table: usize) {
        if !std::mem::replace(&mut self.catalog.tables[table].is_in_transaction, true) {
            self.transaction.tables.push(table);
        }
    }

    /// Ends the transaction, and gives the tables that it changed.
    pub(super) fn end_transaction(&mut self) -> Vec<usize> {
        let Transaction { tables, .. } = std::mem::take(&mut self.transaction);
        for &table in &tables {
            self.catalog.tables[table].is_in_transaction = false;
        }
        tables
    }
}
