//! Giving variables their values.

use super::flow::Chance;
use super::rows::draw;
use super::session::Session;
use super::stray::has_word;
use crate::evaluate::context;
use crate::grammar::query::{Assignment, sequences_named_in};
use crate::grammar::types::TypeName;
use crate::pending::{Formula, PendingAssignment, PendingValue, RowsSoFar};
use crate::variables::LAST_IDENTITY;

/// A variable is NULL until it is given a value.
pub(super) fn declare(
    session: &mut Session,
    name: &str,
    of: &TypeName,
    expression: Option<String>,
) {
    let declared = session.catalog.type_named(of).declared;
    session.batch.variable_types.insert(name.to_lowercase(), declared);
    let expression = match (session.course().chance, expression) {
        (Chance::Skipped, _) | (_, None) => Some("NULL".into()),
        (Chance::Sure, given) => given,
        (Chance::Doubtful, _) => None,
    };
    assign(session, name, expression);
}

/// Makes the assignments of a statement that is not skipped.
pub(super) fn assign_all(session: &mut Session, all: Vec<Assignment>) {
    let is_sure = session.course().chance == Chance::Sure;
    for Assignment { variable, expression } in all {
        if !is_sure && expression.as_deref().is_some_and(|it| !sequences_named_in(it).is_empty()) {
            session.objects.lose_count_of_sequences();
        }
        assign(session, &variable, expression.filter(|_| is_sure));
    }
}

/// Notes that only a server knows the values of this batch's variables.
pub(super) fn forget_batch(session: &mut Session) {
    if let Some(first) = session.batch.first_assignment {
        session.variables.forget_from(first);
        session.pending.assignments.retain(|pending| pending.number < first);
    }
}

/// Adds an assignment with no value yet, and gives its number.
fn add(session: &mut Session, name: &str) -> u32 {
    let first = *session.batch.first_assignment.get_or_insert(session.variables.count());
    session.variables.add(first, name)
}

fn assign(session: &mut Session, name: &str, expression: Option<String>) {
    let declared = session.batch.variable_types.get(&name.to_lowercase()).cloned();
    let (Some(declared), Some(expression)) = (declared, expression) else {
        add(session, name);
        return;
    };
    session.rely_on_guards();
    session.batch.longest_assignment = session.batch.longest_assignment.max(expression.len());
    let names_identity =
        has_word(&expression, "SCOPE_IDENTITY") || has_word(&expression, "IDENTITY");
    if names_identity {
        note_last_identity(session);
    }
    let draws = draw(session, &sequences_named_in(&expression), 1);
    let formula = Formula { expression, declared, scope: session.scope(), draws };
    let number = add(session, name);
    let is_known = context::assign(&session.variables, number, &formula, session.now);
    // The value may depend on an identity, which is known only once the table's rows are evaluated.
    let first = session.batch.first_assignment;
    let may_wait =
        session.pending.assignments.last().is_some_and(|last| Some(last.number) >= first);
    if !is_known && may_wait {
        session
            .pending
            .assignments
            .push(PendingAssignment { number, value: PendingValue::Formula(formula) });
    }
    if names_identity {
        // A later row that asks for the identity must not be given this one.
        add(session, LAST_IDENTITY);
    }
}

/// The last identity is kept as a variable, for just as long as one expression needs it.
fn note_last_identity(session: &mut Session) {
    let number = add(session, LAST_IDENTITY);
    let Some(table) = session.batch.last_filled else { return };
    let draft = &session.catalog.tables[table];
    if draft.identity.is_some() && draft.has_only_known_rows() && draft.triggers.is_empty() {
        let rows = RowsSoFar { table, generation: draft.generation, entries: draft.entries.len() };
        session
            .pending
            .assignments
            .push(PendingAssignment { number, value: PendingValue::Identity(rows) });
        session.segments.close();
    }
}
