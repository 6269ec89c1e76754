//! What the scan does at a MERGE.

use nom::Parser;
use sqltypes_core::Result;

use super::flow::Chance;
use super::rows::{Inserting, QUERY, admit};
use super::session::Session;
use super::window::Window;
use super::{changes, inserts, stray};
use crate::grammar::inserts::{
    MergeActions, Target, derived_start, merge_actions, merge_using, target,
};
use crate::grammar::query::table_sources;
use crate::grammar::tokens::{Parsed, owned};
use crate::segment::Derived;

/// After the word MERGE, which is at `start`.
pub(super) fn merge(window: &mut Window<'_>, session: &mut Session, start: usize) -> Result<()> {
    let line = window.line_at(start);
    let Some((name, has_top)) = window.take(owned_target)? else {
        return inserts::lacks_table(window, session, start);
    };
    let excerpt = window.excerpt_at(start);
    window.take(merge_using)?;
    let syntax = window.take(derived_start)?;
    let is_run = session.course().chance != Chance::Skipped;
    let table =
        admit(session, &Target { name: name.iter().map(Into::into).collect(), has_top }, line);
    session.segments.close();
    let mut inserting =
        Inserting { window, session, table, insertion: None, is_unnamed: false, line, excerpt };
    // The statement's rows may match earlier ones, which only a server could tell.
    inserting.draft().note_change("the matching of a MERGE", line);
    inserting.draft().is_sure |= syntax.is_some();
    let first_entry = inserting.draft().entries.len();
    let derived = match syntax {
        Some(syntax) => inserting.derived_rows(syntax)?,
        None => inserting.window.take(table_sources).map(|_| None)?,
    };
    inserting.session.segments.close();
    let Some(actions) = inserting.window.take(merge_actions)? else {
        stray::pass_rest(inserting.window)?;
        if inserting.window.is_used_up() {
            return Err(inserting.window.cut_short(inserting.window.at));
        }
        return inserting.settle_derived(
            first_entry,
            Err("expected WHEN NOT MATCHED THEN INSERT in the MERGE"),
        );
    };
    if let Some(filled) = actions.output_into.as_ref().filter(|_| is_run) {
        changes::note_rows_of_query(inserting.session, filled, line);
    }
    settle(&mut inserting, first_entry, derived, actions)
}

fn owned_target(text: &str) -> Parsed<'_, (Vec<String>, bool)> {
    target.map(|target| (owned(target.name), target.has_top)).parse(text)
}

fn settle(
    inserting: &mut Inserting<'_, '_>,
    first_entry: usize,
    derived: Option<Derived>,
    actions: MergeActions,
) -> Result<()> {
    let line = inserting.line;
    let draft = inserting.draft();
    let Some(insert) = actions.insert else {
        draft.entries.truncate(first_entry);
        if first_entry == 0 {
            draft.note_doubt("a MERGE with no INSERT only changes rows, and was not applied", line);
        }
        return Ok(());
    };
    if actions.has_condition {
        draft.note_doubt(
            "a MERGE inserts only the rows that meet a condition, and all are read",
            line,
        );
    }
    let (columns, expressions) = (insert.columns, Some(insert.expressions));
    let mapped = derived.map(|derived| Derived { columns, expressions, ..derived });
    inserting.settle_derived(first_entry, mapped.ok_or(QUERY))
}
