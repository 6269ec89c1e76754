//! Evaluating a row or an expression at one place in a script.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{consumed, peek};
use nom::sequence::{preceded, terminated};
use sqltypes_core::declared::DeclaredType;
use sqltypes_core::temporal::DateOrder;
use time::PrimitiveDateTime;

use super::cell::Cell;
use super::evaluator::{Evaluator, Surroundings};
use super::quick_values;
use crate::grammar::expression::{expression, tree_of};
use crate::grammar::tokens::{Parsed, gap, item, mark};
use crate::grammar::tree::Expression;
use crate::pending::Formula;
use crate::value::{Conversion, Known};
use crate::variables::{Held, Scope, Variables};
use crate::warning::WarningKind;

/// What an expression's value may depend on.
#[derive(Clone, Copy)]
pub(crate) struct Context<'r, 'a>(pub(super) Surroundings<'r, 'a>);

impl<'r, 'a> Context<'r, 'a> {
    /// A context with no clock, no sequences and no derived table.
    pub(crate) fn new(scope: Scope, variables: &'r Variables) -> Self {
        Self(Surroundings { scope, variables, clock: None, draws: &[], row: 0, source_row: None })
    }

    #[inline]
    pub(super) fn conversion(&self, is_cast: bool) -> Conversion {
        Conversion { is_cast, date_order: self.0.scope.date_order }
    }

    /// `(value, ...)`. The values are written over the first of `values`, and this gives their count.
    #[inline]
    pub(super) fn row(&self, input: &'a str, values: &mut Vec<Cell<'a>>) -> Parsed<'a, usize> {
        let (mut rest, _) = mark('(').parse(input)?;
        let mut count = 0;
        loop {
            if count == values.len() {
                values.push(Cell::default());
            }
            let cell = &mut values[count];
            cell.doubt = None;
            count += 1;
            match quick_values::value(rest, self.conversion(true), &mut cell.value) {
                Some(after) => rest = after,
                None => (rest, *cell) = terminated(|text| self.value(text), gap).parse(rest)?,
            }
            // Both ways stop only before a comma or the row's end.
            let is_last = rest.starts_with(')');
            rest = &rest[1..];
            if is_last {
                return Ok((rest, count));
            }
        }
    }

    /// Parses a value of a row. What is not understood is kept as its text.
    pub(super) fn value(&self, input: &'a str) -> Parsed<'a, Cell<'a>> {
        let parsed =
            terminated(preceded(gap, consumed(expression)), peek(alt((mark(','), mark(')')))));
        alt((parsed.map(|(text, tree)| self.cell(text, &tree)), item.map(Cell::expression)))
            .parse(input)
    }

    /// The value of a tree, unless only a server knows it.
    pub(crate) fn known(&self, tree: &Expression<'a>) -> Option<Known<'a>> {
        Evaluator::new(&self.0).value(tree)
    }

    /// The value of a text that is one expression.
    pub(super) fn whole(&self, text: &'a str) -> Cell<'a> {
        match tree_of(text) {
            Some(Expression::Name(parts)) if self.0.source_cell(&parts).is_some() => {
                self.0.source_cell(&parts).cloned().unwrap_or_default()
            }
            Some(tree) => self.cell(text, &tree),
            None => Cell::expression(text),
        }
    }

    fn cell(&self, text: &'a str, tree: &Expression<'a>) -> Cell<'a> {
        let mut evaluator = Evaluator::new(&self.0);
        match evaluator.value(tree) {
            Some(value) if evaluator.has_stand_in => {
                Cell { value, doubt: Some(WarningKind::StandIn) }
            }
            Some(value) => Cell::known(value),
            None => Cell::expression(text),
        }
    }

    /// A cell that is in doubt, as a column of this type would hold it under this order of day and
    /// month. `None` means that the order does not help.
    pub(crate) fn read_in_order(
        &self,
        cell: &Cell<'_>,
        to: &DeclaredType,
        order: DateOrder,
    ) -> Option<Cell<'static>> {
        let scope = Scope { date_order: Some(order), ..self.0.scope };
        let ordered = Context::new(scope, self.0.variables);
        let mut value = match cell.expression_text() {
            Some(text) => ordered.exact_value(text)?,
            None => Some(cell.value.clone()).filter(|_| cell.doubt == Some(WarningKind::Misfit))?,
        };
        value.convert(to, ordered.conversion(false)).then(|| Cell::known(value.into_static()))
    }
}

impl<'r> Context<'r, 'static> {
    /// The value that the server would give a tree, if that is known.
    pub(crate) fn exact<'t>(&self, tree: &Expression<'t>) -> Option<Known<'t>> {
        Evaluator::new(&self.0).value(tree)
    }

    pub(crate) fn exact_value<'t>(&self, text: &'t str) -> Option<Known<'t>> {
        self.exact(&tree_of(text)?)
    }
}

/// Gives an assignment the value of its formula, and is false if that is not known.
pub(crate) fn assign(
    variables: &Variables,
    number: u32,
    formula: &Formula,
    now: PrimitiveDateTime,
) -> bool {
    let mut context = Context::new(formula.scope, variables);
    context.0.clock = Some(now);
    context.0.draws = &formula.draws;
    let Cell { mut value, doubt } = context.whole(&formula.expression);
    // The server cuts a value that is too long for a variable, as a cast does.
    if doubt == Some(WarningKind::Expression)
        || !value.convert(&formula.declared, context.conversion(true))
    {
        return false;
    }
    let is_stand_in = doubt == Some(WarningKind::StandIn);
    variables.set(number, Held { value: value.into_static(), is_stand_in })
}
