//! Putting a row's values into a table's columns, as one version of the table has those.

use sqltypes_core::declared::Declared;
use sqltypes_core::temporal::DateOrder;
use sqltypes_core::{Decimal, Error, Identity, Result, Type, Value, error};

use super::cell::Cell;
use super::context::Context;
use crate::columns::{Fill, Names, State, columns_by_position};
use crate::segment::Segment;
use crate::table::Contents;
use crate::value::{Conversion, Known};
use crate::warning::WarningKind;

const NO_PLACE: usize = usize::MAX;

/// The state of a table's identity.
#[derive(Clone, Copy, Default)]
pub(crate) struct Counter {
    /// How many of the table's restarts have been passed.
    restarts: usize,
    /// `None` means the seed.
    next: Option<i128>,
}

pub(super) struct Store<'e, 'a> {
    columns: Vec<Target<'a>>,
    names: Names,
    /// The column that each value of the present statement is for.
    aimed_at: Vec<usize>,
    /// Whether the statement names those. If not, they are as its last row had them.
    has_names: bool,
    names_a_column_twice: bool,
    /// Which value each column has, or `NO_PLACE` until a row has filled those that are left out.
    places: Vec<usize>,
    counter: &'e mut Counter,
}

struct Target<'a> {
    /// `None` if this version does not have the column.
    state: Option<&'a State>,
    /// The column as the table has it in the end.
    last: &'a Declared,
    fill: &'a Fill,
    /// The order of day and month that the column's values prove, where the script sets none.
    proven_order: Option<DateOrder>,
    /// What a fill other than the identity gives, once that has been needed.
    filler: Option<Cell<'a>>,
}

impl<'e, 'a> Store<'e, 'a> {
    pub(super) fn new(table: &'a Contents, segment: &Segment, counter: &'e mut Counter) -> Self {
        let mut names = Names::default();
        let mut columns = Vec::with_capacity(table.definition.columns.len());
        for (history, column) in table.histories.iter().zip(&table.definition.columns) {
            let state = history.at(segment.version);
            let fill = match state {
                Some(state) => &state.fill,
                None if history.starts_after(segment.version) => &history.fill_of_old_rows,
                None => &Fill::Null,
            };
            if let Some(state) = state {
                names.insert(&state.declared.name, columns.len());
            }
            let is_unset = segment.scope.date_order.is_none();
            let proven_order = table.proven_orders[columns.len()].filter(|_| is_unset);
            columns.push(Target { state, last: column.as_ref(), fill, proven_order, filler: None });
        }
        let restarts = table.restarts.partition_point(|(version, _)| *version <= segment.version);
        if restarts != counter.restarts {
            *counter = Counter {
                restarts,
                next: table.restarts[..restarts].last().and_then(|(_, next)| *next),
            };
        }
        Self {
            names,
            aimed_at: Vec::new(),
            has_names: false,
            names_a_column_twice: false,
            places: vec![NO_PLACE; columns.len()],
            counter,
            columns,
        }
    }

    /// Takes the columns of the next statement. `None` means that the table lacks one.
    pub(super) fn aim_at(&mut self, names: Option<&[impl AsRef<str>]>) -> Option<()> {
        self.start_aiming();
        self.has_names = names.is_some();
        names.into_iter().flatten().try_for_each(|name| self.aim_next_at(name.as_ref()))
    }

    pub(super) fn start_aiming(&mut self) {
        self.aimed_at.clear();
        self.places.fill(NO_PLACE);
        self.has_names = true;
        self.names_a_column_twice = false;
    }

    #[inline]
    pub(super) fn aim_next_at(&mut self, name: &str) -> Option<()> {
        let column = self.names.find(name)?;
        self.names_a_column_twice |= self.places[column] != NO_PLACE;
        self.places[column] = self.aimed_at.len();
        self.aimed_at.push(column);
        Some(())
    }

    /// Picks the columns for this many values with no names.
    fn aim_by_position(&mut self, count: usize) {
        let states = self.columns.iter().map(|target| target.state).enumerate();
        let present = states.filter_map(|(column, state)| Some((column, state?)));
        self.aimed_at = columns_by_position(present, count);
        self.places.fill(NO_PLACE);
        for (place, &column) in self.aimed_at.iter().enumerate() {
            self.places[column] = place;
        }
    }

    /// Makes the first `count` values what their columns would hold, and adds one for each column that
    /// is left out. It gives the place of each column's value.
    #[inline]
    pub(super) fn row(
        &mut self,
        values: &mut Vec<Cell<'a>>,
        count: usize,
        context: &Context<'_, 'a>,
    ) -> Result<&[usize]> {
        if !self.has_names && self.aimed_at.len() != count {
            self.aim_by_position(count);
        }
        if self.aimed_at.len() != count {
            return Err(wrong_count(self.aimed_at.len(), count));
        }
        if self.names_a_column_twice {
            return Err(error!(Malformed, "the statement names a column twice"));
        }
        for (value, &column) in values.iter_mut().zip(&self.aimed_at) {
            self.columns[column].take(value, context, self.counter);
        }
        if count < self.columns.len() {
            values.truncate(count);
            for (target, place) in
                self.columns.iter_mut().zip(&mut self.places).filter(|(_, place)| **place >= count)
            {
                *place = values.len();
                values.push(target.left_out(context, self.counter));
            }
        }
        Ok(&self.places)
    }
}

pub(super) fn wrong_count(expected: usize, found: usize) -> Error {
    error!(Malformed, "expected {expected} values, found {found}")
}

impl<'a> Target<'a> {
    /// Makes of a value what the column would hold.
    #[inline]
    fn take(&mut self, cell: &mut Cell<'a>, context: &Context<'_, 'a>, counter: &mut Counter) {
        match cell.expression_text() {
            Some(text) if text.eq_ignore_ascii_case("DEFAULT") => {
                return self.take_default(cell, context, counter);
            }
            Some(_) => {}
            None => self.convert(cell, context.conversion(false)),
        }
        if let (Some(order), Some(_)) = (self.proven_order, cell.doubt)
            && let Some(read) = context.read_in_order(cell, &self.last.declared_type, order)
        {
            *cell = read;
        }
        if let Some(identity) = self.identity() {
            counter.pass(identity, &cell.value);
        }
    }

    /// The word DEFAULT stays as it is where only a server knows what it stands for.
    fn take_default(
        &mut self,
        cell: &mut Cell<'a>,
        context: &Context<'_, 'a>,
        counter: &mut Counter,
    ) {
        let is_declared =
            self.state.is_some_and(|state| !state.declared.declared_type.spelled.is_empty());
        if matches!(self.fill, Fill::Default(_)) || is_declared && *self.fill == Fill::Null {
            let filler = self.left_out(context, counter);
            if filler.doubt != Some(WarningKind::LeftToServer) {
                *cell = filler;
            }
        }
    }

    /// To its type in this version, and then to any other that a later ALTER gives it.
    #[inline(always)]
    fn convert(&self, cell: &mut Cell<'a>, how: Conversion) {
        let last = &self.last.declared_type;
        let present = self.state.map_or(last, |state| &state.declared.declared_type);
        let is_changed_later = last.base != present.base || last.length != present.length;
        if !cell.value.convert(present, how) || is_changed_later && !cell.value.convert(last, how) {
            cell.doubt = Some(WarningKind::Misfit);
        }
    }

    #[inline]
    fn identity(&self) -> Option<Identity> {
        self.state?.declared.identity
    }

    fn left_out(&mut self, context: &Context<'_, 'a>, counter: &mut Counter) -> Cell<'a> {
        let left_to_server = || Cell { value: Known::Null, doubt: Some(WarningKind::LeftToServer) };
        let mut cell = match (self.fill, self.identity(), &self.filler) {
            (Fill::Null, ..) => return Cell::default(),
            (.., Some(filler)) => return filler.clone(),
            (Fill::Identity, Some(identity), _) => {
                counter.take(identity).map_or_else(left_to_server, Cell::known)
            }
            (Fill::Default(text), ..) => {
                let cell = context.whole(text);
                if cell.expression_text().is_some() { left_to_server() } else { cell }
            }
            _ => left_to_server(),
        };
        self.convert(&mut cell, context.conversion(false));
        let may_vary = cell.doubt == Some(WarningKind::StandIn) || !context.0.draws.is_empty();
        if *self.fill != Fill::Identity && !may_vary {
            self.filler = Some(cell.clone());
        }
        cell
    }
}

impl Counter {
    fn take(&mut self, identity: Identity) -> Option<Known<'static>> {
        let number = self.next.unwrap_or(identity.seed);
        self.next = Some(number.saturating_add(identity.step));
        Some(Known::scalar(Value::Decimal(Decimal::new(number, 38, 0).ok()?), Type::Decimal(None)))
    }

    /// The count goes on from a value that a row gives, if that is ahead of it.
    fn pass(&mut self, identity: Identity, given: &Known<'_>) {
        let number = match given.as_value() {
            Ok(Value::Integer(number)) => number.into(),
            Ok(Value::Decimal(number)) => {
                number.magnitude() as i128 * if number.is_negative() { -1 } else { 1 }
            }
            _ => return,
        };
        let after = number.saturating_add(identity.step);
        let next = self.next.unwrap_or(identity.seed);
        self.next = Some(if identity.step < 0 { next.min(after) } else { next.max(after) });
    }
}
