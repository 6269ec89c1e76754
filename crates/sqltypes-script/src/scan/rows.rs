//! Taking the rows of an INSERT or a MERGE, one at a time.

use std::sync::Arc;

use nom::Parser;
use nom::combinator::{consumed, peek};
use sqltypes_core::message::excerpt;
use sqltypes_core::{Result, error};

use super::draft::Draft;
use super::flow::{Chance, Course};
use super::objects::Role;
use super::segments::FoundRow;
use super::session::Session;
use super::window::{TextSource, Window};
use super::{guards, procedures};
use crate::columns::columns_by_position;
use crate::grammar::fast_path::{Extent, Signs, row_extent};
use crate::grammar::inserts::{RowSyntax, Target, derived_end, insert_head, rest_of_derived_query};
use crate::grammar::query::sequences_named_in;
use crate::grammar::select::{Sequel, select_list, sequel};
use crate::grammar::statements::kinds::ObjectName;
use crate::grammar::tokens::{Parsed, gap, items, mark, owned};
use crate::names::{is_same, key_of};
use crate::segment::{Derived, Draw, Entry, Insertion, Position, Unreadable};
use crate::warning::{Warning, WarningKind};

pub(super) const QUERY: &str =
    "the rows come from a query and not from VALUES, so only a server could find them";
/// The most bytes of a padded variable.
const LONGEST_PADDING: usize = 8000;

/// Notes that a statement at this line has rows for a table, and gives the table that gets them. That
/// is the scratch table if the statement is not run.
pub(super) fn admit(session: &mut Session, target: &Target<'_>, line: u64) -> usize {
    session.rely_on_guards();
    session.batch.common_tables = None;
    let table = session.catalog.find_or_add(&target.name);
    let mut course = session.course();
    let draft = &mut session.catalog.tables[table];
    // A script that fills a table which it does not create was not written for an empty database.
    if course.chance == Chance::Skipped && course.is_guarded && !draft.is_created {
        course.chance = Chance::Doubtful;
    }
    note_course(draft, course, line);
    if course.chance == Chance::Skipped {
        return session.catalog.scratch_table();
    }
    draft.is_listed = true;
    if target.has_top {
        draft.note_doubt("TOP limits a statement's rows, and all of them are read", line);
    }
    if let Some(line) = session.settings.row_limit {
        draft.note_doubt(
            "SET ROWCOUNT limits each statement's rows, and all of them are read",
            line,
        );
    }
    session.touch(table);
    session.batch.last_filled = Some(table);
    note_facade(session, table, line);
    procedures::fire_triggers(session, table, true, line);
    table
}

fn note_course(draft: &mut Draft, course: Course, line: u64) {
    let Course { chance, cause, line: cause_line, is_guarded } = course;
    let (kind, fate) = match chance {
        Chance::Sure => return,
        Chance::Doubtful => (
            WarningKind::NotApplied,
            "are read once, though only a server knows whether and how often it would insert them",
        ),
        Chance::Skipped if is_guarded => (
            WarningKind::Guarded,
            "are left out, as they would be on a database that was empty before the script",
        ),
        Chance::Skipped => {
            (WarningKind::NotApplied, "are left out, since a server would not insert them")
        }
    };
    draft.note(&format!("{cause} {fate}"), || {
        Warning::new(
            kind,
            format!("line {line}: rows that depend on the {cause} at line {cause_line} {fate}"),
        )
    });
}

/// Rows that go through a view or a synonym are listed under its name, and are missing from its table.
fn note_facade(session: &mut Session, table: usize, line: u64) {
    let name = &session.catalog.tables[table].name;
    let Some(object) = session.objects.find(name).filter(|it| matches!(it.role, Role::Facade(_)))
    else {
        return;
    };
    let facade = format!("the {} {}", object.kind.as_str(), excerpt(&name.join(".")));
    let doubt = format!(
        "rows that are inserted through {facade} are listed under that name, and not in its table"
    );
    let behind = session.objects.behind(name);
    let tables: Vec<usize> = behind.iter().filter_map(|name| session.catalog.find(name)).collect();
    for table in tables.into_iter().chain([table]) {
        session.catalog.tables[table].note_doubt(&doubt, line);
    }
}

/// Draws numbers for this many rows from each of these sequences that the script has made.
pub(super) fn draw(session: &mut Session, names: &[ObjectName], rows: u32) -> Vec<Draw> {
    let is_sure = session.course().chance == Chance::Sure;
    let mut draws: Vec<Draw> = Vec::new();
    for name in names {
        let key = key_of(name);
        // A row gets one number from a sequence, however often it names it.
        let is_new = draws.iter().all(|draw| draw.sequence != key);
        let Some(sequence) = session.objects.sequence(name).filter(|_| is_new) else { continue };
        draws.extend(sequence.draw(rows).map(|first| Draw {
            sequence: key,
            first,
            step: sequence.step,
        }));
        if !is_sure {
            sequence.lose_count();
        }
    }
    draws
}

/// The sequences that a row with these values draws from, itself or through its table's defaults.
fn sequences_of_row(
    draft: &mut Draft,
    columns: Option<&[String]>,
    values: &[&str],
) -> Vec<ObjectName> {
    let mut names: Vec<_> = values.iter().flat_map(|value| sequences_named_in(value)).collect();
    for (column, sequences) in draft.fills().sequences.clone() {
        let own = &draft.columns.all[column].last().declared.name;
        let place = match columns {
            Some(columns) => columns.iter().position(|name| is_same(name, own)),
            None => columns_by_position(draft.columns.present(), values.len())
                .iter()
                .position(|it| *it == column),
        };
        if place.and_then(|place| values.get(place)).is_none_or(|value| is_same(value, "DEFAULT")) {
            names.extend(sequences);
        }
    }
    names
}

/// A statement whose rows are being taken.
pub(super) struct Inserting<'s, 'r> {
    pub(super) window: &'s mut Window<'r>,
    pub(super) session: &'s mut Session,
    pub(super) table: usize,
    /// `None` for a derived table, whose statement is known only after its rows.
    pub(super) insertion: Option<Arc<Insertion>>,
    /// Whether a row's width says which columns it is for.
    pub(super) is_unnamed: bool,
    /// The statement's line and the start of its text, which a plain INSERT does not need.
    pub(super) line: u64,
    pub(super) excerpt: String,
}

impl Inserting<'_, '_> {
    pub(super) fn draft(&mut self) -> &mut Draft {
        &mut self.session.catalog.tables[self.table]
    }

    /// Takes rows with commas between, and is false if one is missing.
    #[inline]
    pub(super) fn rows_in_parentheses(&mut self) -> Result<bool> {
        loop {
            self.window.slide();
            let Some(extent) = self.window.take(row_in_parentheses)? else {
                if self.window.is_used_up() {
                    return Err(self.window.cut_short(self.window.at.saturating_sub(1)));
                }
                return Ok(false);
            };
            self.add_row(extent)?;
            if self.window.take(|text| mark(',').parse(text))?.is_none() {
                return Ok(true);
            }
        }
    }

    /// Takes lists with UNION between, and gives the aliases of the first. `None` means that a list turned
    /// out to be a part of a query.
    pub(super) fn rows_after_select(&mut self) -> Result<Option<Vec<String>>> {
        let mut aliases = None;
        loop {
            self.window.slide();
            let Some(list) = self.window.take(selected_row)? else {
                if self.window.is_used_up() {
                    return Err(self.window.cut_short(self.window.at));
                }
                return Ok(None);
            };
            if list.sequel == Sequel::Query {
                return Ok(None);
            }
            aliases.get_or_insert(list.aliases);
            if list.guard.is_none_or(|guard| self.passes(&guard)) {
                self.add_row(list.extent)?;
            }
            if list.sequel == Sequel::Union {
                let line = self.line;
                self.draft().note_doubt(
                    "UNION without ALL would drop repeated rows, which are kept here",
                    line,
                );
            }
            if self.window.take(sequel)? == Some(Sequel::Nothing) {
                return Ok(aliases);
            }
        }
    }

    /// Whether rows with this condition after their WHERE are read.
    pub(super) fn passes(&mut self, guard: &str) -> bool {
        let first_assumption = self.session.pending.assumptions.len();
        let (truth, _) = guards::decide(self.session, guard, self.line);
        for assumption in &mut self.session.pending.assumptions[first_assumption..] {
            assumption.matters = true;
        }
        let chance = match truth {
            Some(true) => Chance::Sure,
            Some(false) => Chance::Skipped,
            None => Chance::Doubtful,
        };
        let line = self.line;
        let course = Course { is_guarded: true, ..Course::new(chance, "WHERE NOT EXISTS", line) };
        note_course(self.draft(), course, line);
        self.session.segments.close();
        chance != Chance::Skipped
    }

    /// Adds the row that ends where the scan stands.
    #[inline]
    pub(super) fn add_row(&mut self, extent: Extent) -> Result<()> {
        let offset = self.window.at - extent.length;
        let draws = if self.session.objects.has_sequences() {
            self.draw_for_row(offset)
        } else {
            Vec::new()
        };
        let scope = self.session.scope();
        let mut signs = extent.signs;
        if scope.assignments.is_some() {
            let variables = self.window.text()[offset..self.window.at].matches('@').count();
            signs.padding += variables * (self.session.batch.longest_assignment + LONGEST_PADDING);
            signs.has_constructor |= variables > 0;
        }
        let draft = &mut self.session.catalog.tables[self.table];
        if self.is_unnamed {
            draft.note_unnamed_row(extent.width)?;
        }
        signs.padding += draft.fills().bytes;
        let start =
            Position { byte: self.window.byte_at(offset), line: self.window.line_at(offset) };
        let end = self.window.byte_at(self.window.at);
        let executed = match self.window.source() {
            TextSource::Executed(text) => Some(text),
            TextSource::File(_) => None,
        };
        let unsettled;
        let insertion = match &self.insertion {
            Some(insertion) => insertion,
            None => {
                unsettled = Arc::new(Insertion::DefaultValues);
                &unsettled
            }
        };
        let row =
            FoundRow { table: self.table, insertion, executed, start, end, scope, draws, signs };
        self.session.segments.add_row(draft, row);
        Ok(())
    }

    fn draw_for_row(&mut self, offset: usize) -> Vec<Draw> {
        let text = &self.window.text()[offset..self.window.at];
        let draft = &mut self.session.catalog.tables[self.table];
        let names_sequence = super::stray::has_word(text, "NEXT");
        // The scratch table has no name, and its rows draw nothing.
        if draft.name.is_empty() || draft.fills().sequences.is_empty() && !names_sequence {
            return Vec::new();
        }
        let (columns, values) = match self.insertion.as_deref() {
            Some(Insertion::Values(head)) => (
                insert_head(head).ok().and_then(|(_, head)| head.columns.map(owned)),
                items(text).map(|(_, all)| all),
            ),
            Some(Insertion::Select(columns)) => (
                columns.clone(),
                select_list(text).map(|(_, (list, _))| list.iter().map(|it| it.text).collect()),
            ),
            Some(_) => (Some(Vec::new()), Ok(Vec::new())),
            None => {
                if names_sequence {
                    self.session.objects.lose_count_of_sequences();
                }
                return Vec::new();
            }
        };
        let names = sequences_of_row(draft, columns.as_deref(), &values.unwrap_or_default());
        draw(self.session, &names, 1)
    }

    /// Notes that the statement's rows cannot be had, and why.
    pub(super) fn refuse(&mut self, cause: &str) {
        let excerpt = std::mem::take(&mut self.excerpt);
        let unreadable = Unreadable { line: self.line, error: error!(Syntax, "{cause}"), excerpt };
        self.draft().entries.push(Entry::Unreadable(unreadable.into()));
    }

    /// Takes a derived table's rows, and the names after them. `None` means that it has a query.
    pub(super) fn derived_rows(&mut self, syntax: RowSyntax) -> Result<Option<Derived>> {
        self.insertion = None;
        self.is_unnamed = false;
        let aliases = match syntax {
            RowSyntax::Values => self.rows_in_parentheses()?.then(Vec::new),
            RowSyntax::Select => self.rows_after_select()?,
        };
        let end = if aliases.is_some() { self.window.take(derived_end)? } else { None };
        let (Some(aliases), Some((alias, names))) = (aliases, end) else {
            self.window.take(rest_of_derived_query)?;
            return Ok(None);
        };
        let source_columns = names.unwrap_or(aliases);
        Ok(Some(Derived { syntax, alias, source_columns, columns: None, expressions: None }))
    }

    /// Gives the entries from `first_entry` on their statement, or replaces them with why there is none.
    pub(super) fn settle_derived(
        &mut self,
        first_entry: usize,
        derived: Result<Derived, &str>,
    ) -> Result<()> {
        let draft = &mut self.session.catalog.tables[self.table];
        let derived = match derived {
            Ok(derived) => derived,
            Err(cause) => {
                draft.entries.truncate(first_entry);
                self.refuse(cause);
                return Ok(());
            }
        };
        let values: Vec<&str> = derived
            .expressions
            .as_ref()
            .unwrap_or(&derived.source_columns)
            .iter()
            .map(String::as_str)
            .collect();
        match &derived.columns {
            Some(names) => draft.note_columns(names)?,
            None => draft.note_unnamed_row(values.len())?,
        }
        let sequences = sequences_of_row(draft, derived.columns.as_deref(), &values);
        let has_constructor = values.iter().any(|text| text.contains("::"));
        let insertion = Arc::new(Insertion::Derived(derived));
        let mut entries = draft.entries.split_off(first_entry);
        for entry in &mut entries {
            if let Entry::Rows(segment) = entry {
                segment.insertion = insertion.clone();
                segment.signs.has_constructor |= has_constructor;
                segment.draws = draw(self.session, &sequences, segment.rows).into();
            }
        }
        self.draft().entries.extend(entries);
        Ok(())
    }
}

#[inline]
fn row_in_parentheses(text: &str) -> Parsed<'_, Extent> {
    let (start, _) = gap(text)?;
    if let Some(extent) = row_extent(start) {
        return Ok((&start[extent.length..], extent));
    }
    consumed(items).map(|(text, all)| extent_of(text, all.len())).parse(start)
}

fn extent_of(text: &str, width: usize) -> Extent {
    Extent { length: text.len(), width, signs: Signs::of(text) }
}

/// A list after SELECT.
struct SelectedRow {
    extent: Extent,
    aliases: Vec<String>,
    guard: Option<String>,
    sequel: Sequel,
}

fn selected_row(text: &str) -> Parsed<'_, SelectedRow> {
    let (rest, (_, (text, (list, guard)), sequel)) =
        (gap, consumed(select_list), peek(sequel)).parse(text)?;
    let extent = extent_of(text, list.len());
    let aliases =
        list.into_iter().map(|selected| selected.alias.unwrap_or_default().into()).collect();
    Ok((rest, SelectedRow { extent, aliases, guard: guard.map(String::from), sequel }))
}
