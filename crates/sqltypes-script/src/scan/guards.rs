//! The conditions that can be decided with no server: those on known values, and the usual guards.
//!
//! A guard asks whether an object or a row exists. It is read as on a database that was empty before
//! the script, so the answer is whether the script has made that thing.

use std::cmp::Ordering;

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{all_consuming, verify};
use nom::sequence::{preceded, terminated};
use sqltypes_core::Value;

use super::flow::{Chance, Course};
use super::session::Session;
use crate::grammar::expression::tree_of;
use crate::grammar::query::{Query, query};
use crate::grammar::statements::kinds::ObjectName;
use crate::grammar::tokens::{gap, keyword, mark, name, parts_of_name, phrase, string, token};
use crate::grammar::tree::{Comparator, Expression};
use crate::names::is_same;
use crate::pending::{Assumption, RowsSoFar};
use crate::value::Known;

/// Notes an IF with this condition.
pub(super) fn start_if(session: &mut Session, condition: &str, line: u64) {
    let first_assumption = session.pending.assumptions.len();
    let (truth, is_guarded) = decide(session, condition, line);
    let branch = |is_taken_if: bool| {
        let chance = match truth {
            None => Chance::Doubtful,
            Some(truth) if truth == is_taken_if => Chance::Sure,
            Some(_) => Chance::Skipped,
        };
        Course { is_guarded, ..Course::new(chance, "IF", line) }
    };
    let assumptions = first_assumption..session.pending.assumptions.len();
    session.batch.flow.start_if(branch(true), branch(false), assumptions);
}

/// Whether a condition holds, if that is known, and whether it is a guard.
pub(super) fn decide(session: &mut Session, condition: &str, line: u64) -> (Option<bool>, bool) {
    let mut judge = Judge { session, line, is_guard: false };
    let truth = tree_of(condition).and_then(|tree| judge.truth(&tree, false));
    let is_guard = judge.is_guard;
    session.batch.has_guard |= is_guard;
    session.batch.has_other_statements = true;
    (truth, is_guard)
}

struct Judge<'s> {
    session: &'s mut Session,
    line: u64,
    is_guard: bool,
}

/// What is known of a value in a condition.
enum Operand<'a> {
    Value(Known<'a>),
    /// An object's number or a count, of which we know only that it is above 0.
    Positive,
}

impl Judge<'_> {
    /// A comparison with NULL is neither true nor false, and fails an IF even under NOT. So its result
    /// here depends on `is_negated`.
    fn truth(&mut self, condition: &Expression<'_>, is_negated: bool) -> Option<bool> {
        match condition {
            Expression::Not(inner) => self.truth(inner, !is_negated).map(|truth| !truth),
            Expression::And(all) => self.any_is(false, all, is_negated).map(|found| !found),
            Expression::Or(all) => self.any_is(true, all, is_negated),
            Expression::Exists(text) => {
                self.has_rows(&whole_query(text).filter(|it| !it.makes_own_rows)?)
            }
            Expression::IsNull(inner) => {
                Some(matches!(self.operand(inner)?, Operand::Value(Known::Null)))
            }
            Expression::Comparison(left, comparator, right) => {
                match (self.operand(left)?, self.operand(right)?) {
                    (Operand::Value(Known::Null), _) | (_, Operand::Value(Known::Null)) => {
                        Some(is_negated)
                    }
                    (left, right) => {
                        Some(comparator.holds_for(compare(&left, &right, *comparator)?))
                    }
                }
            }
            _ => None,
        }
    }

    fn any_is(&mut self, wanted: bool, all: &[Expression<'_>], is_negated: bool) -> Option<bool> {
        let truths: Vec<_> = all.iter().map(|one| self.truth(one, is_negated)).collect();
        if truths.contains(&Some(wanted)) {
            return Some(true);
        }
        truths.iter().all(Option::is_some).then_some(false)
    }

    fn operand<'a>(&mut self, value: &Expression<'a>) -> Option<Operand<'a>> {
        let zero = || Known::number("0".into());
        let (is_there, otherwise) = match value {
            // We read a script as one in which nothing fails.
            Expression::Variable(name) if is_same(name, "@@ERROR") => {
                return zero().map(Operand::Value);
            }
            Expression::Subquery(text)
                if (phrase("SELECT COUNT"), mark('(')).parse(text).is_ok() =>
            {
                (self.has_rows(&whole_query(text)?)?, zero()?)
            }
            Expression::Call { name, arguments } if is_same(&name.concat(), "OBJECT_ID") => {
                (self.has_made(&[self.name_in(arguments.first()?)?]), Known::Null)
            }
            Expression::Call { name, arguments } if is_same(&name.concat(), "COL_LENGTH") => {
                let names: Option<Vec<_>> = arguments.iter().map(|it| self.name_in(it)).collect();
                (self.has_made(&names?), Known::Null)
            }
            _ => return self.session.context().exact(value).map(Operand::Value),
        };
        Some(if is_there { Operand::Positive } else { Operand::Value(otherwise) })
    }

    fn name_in(&self, argument: &Expression<'_>) -> Option<ObjectName> {
        match self.session.context().exact(argument)? {
            Known::Text(text) => Some(name_in_string(&text.text)),
            _ => None,
        }
    }

    fn has_rows(&mut self, query: &Query) -> Option<bool> {
        let first = &query.sources.first()?.name;
        if let Some(view) = catalog_view(first) {
            // Such views describe the server, which is not empty, or things of which we keep no list.
            let is_unlisted = ["database", "schema", "principal", "user", "login", "type", "dm_"]
                .iter()
                .any(|word| view.contains(word));
            let names = names_asked_for(query.filter.as_ref()?);
            return (!is_unlisted && !names.is_empty()).then(|| self.has_made(&names));
        }
        if query.sources.len() > 1 || first.is_empty() || self.session.objects.find(first).is_some()
        {
            return None;
        }
        self.is_guard = true;
        let Some(table) = self.session.catalog.find(first) else { return Some(false) };
        let draft = &self.session.catalog.tables[table];
        let rows = RowsSoFar { table, generation: draft.generation, entries: draft.entries.len() };
        match &query.filter {
            _ if !draft.has_only_known_rows() => None,
            _ if draft.entries.is_empty() => Some(false),
            None => Some(true),
            Some(filter) => self.assume_no_row(rows, filter).map(|()| false),
        }
    }

    /// Whether an earlier row meets the filter is known only once the rows are evaluated, so that is
    /// checked after the scan. `None` means that the filter is too hard for that.
    fn assume_no_row(&mut self, rows: RowsSoFar, filter: &str) -> Option<()> {
        let tests = match tree_of(filter)? {
            Expression::And(all) => all,
            one => vec![one],
        };
        let mut wanted = Vec::new();
        for test in &tests {
            let Expression::Comparison(left, Comparator::Equal, right) = test else { return None };
            let Expression::Name(column) = &**left else { return None };
            let value = self.session.context().exact(right)?.into_static();
            wanted.push((column.last()?.to_string(), value));
        }
        self.session.segments.close();
        let assumption = Assumption { rows, wanted, line: self.line, matters: false };
        self.session.pending.assumptions.push(assumption);
        Some(())
    }

    /// Whether the script has made everything that these names stand for. Beside a table, the others
    /// are its schema and its parts.
    fn has_made(&mut self, names: &[ObjectName]) -> bool {
        self.is_guard = true;
        let Session { catalog, objects, .. } = &*self.session;
        let in_any_schema = |name: &ObjectName| {
            let with_schema = names.iter().map(|schema| [&schema[..], name].concat());
            with_schema.chain([name.clone()]).find_map(|whole| catalog.find(&whole))
        };
        let table_of =
            |name: &ObjectName| in_any_schema(name).filter(|it| catalog.tables[*it].exists());
        let tables: Vec<_> =
            names.iter().filter_map(table_of).map(|it| &catalog.tables[it]).collect();
        names.iter().all(|name| {
            let own = name.last().map_or("", String::as_str);
            let is_of_table = tables.iter().any(|table| {
                table.name.iter().any(|part| is_same(part, own))
                    || table.has_column(own)
                    || table.has_constraint(own)
            });
            let is_elsewhere = tables.is_empty() && catalog.find_by_constraint(own).is_some();
            is_of_table || is_elsewhere || is_same(own, "dbo") || objects.find(name).is_some()
        })
    }
}

fn whole_query(text: &str) -> Option<Query> {
    all_consuming(terminated(query, gap)).parse(text).ok().map(|(_, query)| query)
}

/// The view's own name in lower case, if this is one of those that describe a database.
fn catalog_view(name: &[String]) -> Option<String> {
    const OLD_VIEWS: &[&str] = &[
        "sysobjects",
        "syscolumns",
        "sysindexes",
        "sysconstraints",
        "sysdatabases",
        "sysusers",
        "syslogins",
        "systypes",
    ];
    let (own, owner) = name.split_last()?;
    let own = own.to_ascii_lowercase();
    let is_in_catalog =
        owner.last().is_some_and(|it| is_same(it, "sys") || is_same(it, "INFORMATION_SCHEMA"));
    (is_in_catalog || OLD_VIEWS.contains(&own.as_str())).then_some(own)
}

/// A name as OBJECT_ID takes it. A temporary table is asked for in tempdb.
fn name_in_string(text: &str) -> ObjectName {
    let mut parts =
        parts_of_name(text).unwrap_or_else(|| text.split('.').map(String::from).collect());
    if parts.last().is_some_and(|own| own.starts_with('#')) {
        parts.drain(..parts.len() - 1);
    }
    parts
}

/// The names in a filter on the catalog: each in `OBJECT_ID('...')`, and each in `name = '...'`.
fn names_asked_for(mut filter: &str) -> Vec<ObjectName> {
    /// No guard names more things, and each pair of names costs a search.
    const MAX_NAMES: usize = 8;
    let is_name_column = |column: &str| {
        let column = column.to_ascii_lowercase();
        column.ends_with("name") || column.ends_with("_schema")
    };
    let mut names = Vec::new();
    while let Ok((rest, _)) = token(filter) {
        let in_function = preceded((keyword("OBJECT_ID"), mark('(')), string);
        let compared = preceded((verify(name, is_name_column), mark('=')), string);
        let mut asked =
            alt((in_function.map(|it| name_in_string(&it)), compared.map(|it| vec![it.into()])));
        names.extend(asked.parse(filter).map(|(_, name)| name));
        filter = rest;
    }
    if names.len() > MAX_NAMES { Vec::new() } else { names }
}

/// `None` where the result could depend on a collation, or on a value that we lack.
fn compare(left: &Operand<'_>, right: &Operand<'_>, comparator: Comparator) -> Option<Ordering> {
    let (left, right) = match (left, right) {
        (Operand::Value(left), Operand::Value(right)) => {
            (left.as_value().ok()?, right.as_value().ok()?)
        }
        (Operand::Positive, Operand::Value(other)) => {
            return matches!(other.as_value(), Ok(Value::Integer(..=0)))
                .then_some(Ordering::Greater);
        }
        (Operand::Value(_), Operand::Positive) => {
            return compare(right, left, comparator).map(Ordering::reverse);
        }
        (Operand::Positive, Operand::Positive) => return None,
    };
    match (left, right) {
        (Value::Integer(left), Value::Integer(right)) => Some(left.cmp(&right)),
        (Value::Bit(left), Value::Integer(right)) => Some(i64::from(left).cmp(&right)),
        (Value::Text(left), Value::Text(right)) => {
            let (left, right) = (left.trim_end_matches(' '), right.trim_end_matches(' '));
            let difference = left.chars().zip(right.chars()).find(|(left, right)| left != right);
            let differs_in_digit =
                difference.is_some_and(|(a, b)| a.is_ascii_digit() && b.is_ascii_digit());
            let is_unequal =
                left.is_ascii() && right.is_ascii() && !left.eq_ignore_ascii_case(right);
            let asks_equality = matches!(comparator, Comparator::Equal | Comparator::Unequal);
            (left == right || differs_in_digit || is_unequal && asks_equality)
                .then(|| left.cmp(right))
        }
        _ => None,
    }
}
