//! What the first reading learns about one table's rows, and how it becomes a finished table.

use std::sync::Arc;

use sqltypes_core::declared::Declared;
use sqltypes_core::message::excerpt;
use sqltypes_core::{Definition, KeyKind, ObjectKind, OtherObject, Result};

use crate::columns::{Columns, Fill, History, Version};
use crate::grammar::query::sequences_named_in;
use crate::grammar::statements::kinds::ObjectName;
use crate::segment::Entry;
use crate::table::{Contents, Shared};
use crate::warning::{Warning, WarningKind};

/// A table is told of this many causes for doubt at most.
const MAX_DOUBTS: usize = 10;

#[derive(Default)]
pub(super) struct Draft {
    /// As the script first spells it.
    pub(super) name: Vec<String>,
    /// `None` until the script says.
    pub(super) database: Option<String>,
    /// Whether the script creates it or inserts into it. One that it only alters is not listed.
    pub(super) is_listed: bool,
    /// Whether a definition or a head that can be read has been seen.
    pub(super) is_sure: bool,
    pub(super) is_created: bool,
    /// The line of its DROP, unless it has been created since.
    pub(super) dropped_at: Option<u64>,
    pub(super) columns: Columns,
    /// All of the definition but its columns, which are added at the end.
    pub(super) definition: Definition,
    pub(super) entries: Vec<Entry>,
    /// How often its rows have been ended, as by TRUNCATE.
    pub(super) generation: u32,
    /// The numbers, from 1, of the last batch that has rows for it, and of the last that empties it.
    pub(super) last_batch: u64,
    pub(super) emptied_in_batch: u64,
    pub(super) is_in_transaction: bool,
    /// The table's triggers, by their numbers among the script's objects.
    pub(super) triggers: Vec<usize>,
    /// The line of a DBCC CHECKIDENT that leaves its next identity unknown.
    pub(super) unknown_reseed: Option<u64>,
    pub(super) identity: Option<usize>,
    /// How many columns have only the names that we gave them.
    unnamed_count: usize,
    counts_identity: bool,
    restarts: Vec<(Version, Option<i128>)>,
    fills: Option<Fills>,
    /// The first line of each kind of statement that came after rows, and would have changed them.
    changes: Vec<(&'static str, u64)>,
    /// Each other cause for doubt, and the warning at its first place.
    doubts: Vec<(String, Warning)>,
}

/// What one version of a table adds to each row.
pub(super) struct Fills {
    version: Version,
    /// About how many bytes its padding and its defaults take.
    pub(super) bytes: usize,
    /// Each column whose default draws from sequences, and their names.
    pub(super) sequences: Vec<(usize, Vec<ObjectName>)>,
}

impl Draft {
    pub(super) fn new(name: Vec<String>) -> Self {
        Self { name, ..Self::default() }
    }

    /// Whether the database has the table at this point of the script.
    pub(super) fn exists(&self) -> bool {
        self.is_listed && self.dropped_at.is_none()
    }

    /// Whether a server would hold exactly the rows that have been found.
    pub(super) fn has_only_known_rows(&self) -> bool {
        self.changes.is_empty()
            && self.doubts.iter().all(|(_, doubt)| doubt.kind() == WarningKind::Guarded)
    }

    /// Notes a statement that would change the rows so far, if there are any.
    pub(super) fn note_change(&mut self, statement: &'static str, line: u64) {
        if !self.entries.is_empty() {
            self.note_undoing(statement, line);
        }
    }

    /// Notes a statement that would change the table even if it has no rows now.
    pub(super) fn note_undoing(&mut self, statement: &'static str, line: u64) {
        if self.changes.iter().all(|(noted, _)| *noted != statement) {
            self.changes.push((statement, line));
        }
    }

    pub(super) fn note_doubt(&mut self, doubt: &str, line: u64) {
        self.note(doubt, || Warning::not_applied(format!("line {line}: {doubt}")));
    }

    /// Notes a warning, unless there has been one for the same cause.
    pub(super) fn note(&mut self, cause: &str, warning: impl FnOnce() -> Warning) {
        if self.doubts.len() < MAX_DOUBTS && self.doubts.iter().all(|(noted, _)| noted != cause) {
            self.doubts.push((cause.into(), warning()));
        }
    }

    /// Ends its rows, and with them all doubt about them.
    pub(super) fn forget_rows(&mut self) {
        self.entries.clear();
        self.generation += 1;
        self.changes.clear();
        self.doubts.retain(|(_, doubt)| doubt.kind() == WarningKind::NotUnderstood);
        self.restarts.clear();
        self.unknown_reseed = None;
        self.columns.version += 1;
    }

    /// Forgets the definition. Any rows stay, with the columns that they were read under.
    pub(super) fn drop_definition(&mut self) {
        if self.entries.is_empty() {
            self.columns = Columns::default();
            self.restarts.clear();
            self.unnamed_count = 0;
            self.doubts.retain(|(_, doubt)| doubt.kind() != WarningKind::NotUnderstood);
        }
        self.restart_identity(None);
        self.columns.drop_all();
        self.definition = Definition::default();
        self.triggers.clear();
        self.identity = None;
        self.fills = None;
    }

    /// Starts a new version, from which the identity counts anew.
    fn restart_identity(&mut self, next: Option<i128>) {
        self.columns.version += 1;
        self.restarts.push((self.columns.version, next));
    }

    pub(super) fn was_reseeded(&self) -> bool {
        self.restarts.last().is_some_and(|(_, next)| next.is_some())
    }

    /// The value itself comes next only in a table that has had no rows.
    pub(super) fn reseed(&mut self, value: i128) {
        let identity =
            self.identity.and_then(|column| self.columns.all[column].last().declared.identity);
        let step =
            identity.filter(|_| !self.entries.is_empty()).map_or(0, |identity| identity.step);
        self.restart_identity(Some(value.saturating_add(step)));
        self.unknown_reseed = None;
    }

    #[inline]
    pub(super) fn fills(&mut self) -> &Fills {
        let version = self.columns.version;
        self.fills.take_if(|fills| fills.version != version);
        self.fills.get_or_insert_with(|| Fills::of(&self.columns))
    }

    /// Notes the columns that a statement names.
    #[inline]
    pub(super) fn note_columns(&mut self, names: &[impl AsRef<str>]) -> Result<()> {
        let mut names_identity = false;
        for name in names {
            names_identity |= Some(self.columns.find_or_add(name.as_ref())?) == self.identity;
        }
        self.note_identity(names_identity);
        Ok(())
    }

    /// `None` if it has no such column.
    #[inline]
    pub(super) fn is_identity(&mut self, name: &str) -> Option<bool> {
        Some(Some(self.columns.find(name)?) == self.identity)
    }

    /// Notes whether a statement gives the identity a value.
    #[inline]
    pub(super) fn note_identity(&mut self, is_given: bool) {
        if self.identity.is_none() || is_given {
            return;
        }
        self.counts_identity = true;
        if let Some(line) = self.unknown_reseed.take() {
            let doubt =
                "DBCC CHECKIDENT was not applied, so later rows may have other identity values";
            self.note_doubt(doubt, line);
        }
    }

    /// Notes a row for which no columns are named. With no definition the first sets the width, so that
    /// one of another width is an error.
    #[inline]
    pub(super) fn note_unnamed_row(&mut self, width: usize) -> Result<()> {
        self.note_identity(false);
        if self.columns.has_positions() {
            return Ok(());
        }
        for number in 1..=width {
            let column = self.columns.find_or_add(&format!("column{number}"))?;
            let position = self.columns.take_position();
            self.columns.change(column, |state| state.position = position);
        }
        self.unnamed_count = self.unnamed_count.max(width);
        Ok(())
    }

    /// The table's defaults, its checks and its indexes that are not keys.
    pub(super) fn parts_as_objects(&self) -> Vec<OtherObject> {
        let object = |kind, name: Option<&String>| {
            let parts: Vec<&str> = self.name.iter().chain(name).map(String::as_str).collect();
            OtherObject::new(kind, parts.join("."))
        };
        let defaults = self.columns.present().filter_map(|(_, state)| {
            let name = state.declared.default.as_ref()?.name.as_ref();
            Some(object(ObjectKind::Default, name.or(Some(&state.declared.name))))
        });
        let Definition { checks, indexes, .. } = &self.definition;
        let checks = checks.iter().map(|check| object(ObjectKind::Check, check.name.as_ref()));
        let indexes = indexes.iter().filter(|index| index.as_key().is_none());
        let indexes = indexes.map(|index| object(ObjectKind::Index, Some(&index.name)));
        defaults.chain(checks).chain(indexes).collect()
    }

    /// The doubts about a table that is not listed, and so has no other way to tell them.
    pub(super) fn doubts_with_its_name(self) -> Vec<Warning> {
        let place = format!("table {}", excerpt(&self.name.join(".")));
        self.doubts.into_iter().map(|(_, doubt)| doubt.within(&place)).collect()
    }

    pub(super) fn finish(mut self, shared: Arc<Shared>) -> Contents {
        if let Some(line) = self.dropped_at {
            self.note_change("DROP", line);
        }
        let warnings = self.warnings();
        let histories = self.kept_columns();
        let mut definition = self.definition;
        let mut columns: Vec<Declared> = histories.iter().map(History::declared).collect();
        let next_identity = self.restarts.last().and_then(|(_, next)| *next);
        for identity in columns.iter_mut().filter_map(|column| column.identity.as_mut()) {
            identity.next = next_identity;
        }
        for key in definition.keys.iter().filter(|key| key.kind == KeyKind::Primary) {
            let is_in_key = |column: &&mut Declared| {
                key.columns.iter().any(|name| name.eq_ignore_ascii_case(&column.name))
            };
            columns.iter_mut().filter(is_in_key).for_each(|column| column.is_required = true);
        }
        for index in definition.indexes.iter().filter(|index| index.is_disabled) {
            definition.keys.retain(|key| key.name.as_ref() != Some(&index.name));
        }
        definition.columns = columns.into_iter().map(Into::into).collect();
        Contents {
            name: self.name,
            has_names: definition.columns.len() > self.unnamed_count,
            proven_orders: vec![None; histories.len()],
            histories,
            computed_names: definition.computed_columns.iter().map(|it| it.name.clone()).collect(),
            definition,
            entries: self.entries,
            generation: self.generation,
            restarts: self.restarts,
            counts_identity: self.counts_identity,
            warnings,
            shared,
            script_warnings: Arc::default(),
        }
    }

    /// The columns that the table has in the end, and those that it had when any row was inserted.
    fn kept_columns(&mut self) -> Vec<History> {
        let version_of = |entry: &Entry| {
            if let Entry::Rows(segment) = entry { Some(segment.version) } else { None }
        };
        let mut versions: Vec<Version> = self.entries.iter().filter_map(version_of).collect();
        versions.push(self.columns.version);
        versions.sort_unstable();
        let mut histories = std::mem::take(&mut self.columns.all);
        let is_kept: Vec<bool> = histories.iter().map(|it| it.exists_in_any(&versions)).collect();
        for computed in &mut self.definition.computed_columns {
            let before = is_kept.iter().take(computed.columns_before);
            computed.columns_before = before.filter(|is_kept| **is_kept).count();
        }
        let mut is_kept = is_kept.into_iter();
        histories.retain(|_| is_kept.next() == Some(true));
        histories
    }

    fn warnings(&self) -> Vec<Warning> {
        let mut warnings: Vec<_> = self.doubts.iter().map(|(_, doubt)| doubt.clone()).collect();
        let changes: Vec<_> = self
            .changes
            .iter()
            .map(|(statement, line)| format!("{statement} at line {line}"))
            .collect();
        if !changes.is_empty() {
            warnings.push(Warning::not_applied(format!(
                "the rows are as they were inserted; what follows them was not applied: {}",
                changes.join(", ")
            )));
        }
        warnings
    }
}

impl Fills {
    #[cold]
    fn of(columns: &Columns) -> Self {
        let mut fills = Self { version: columns.version, bytes: 0, sequences: Vec::new() };
        for (column, state) in columns.present() {
            fills.bytes += state.padding();
            if let Fill::Default(expression) = &state.fill {
                fills.bytes += expression.len();
                fills.sequences.push((column, sequences_named_in(expression)));
            }
        }
        fills.sequences.retain(|(_, names)| !names.is_empty());
        fills
    }
}
