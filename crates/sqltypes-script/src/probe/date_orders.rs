//! The order of day and month in a column, where the script does not set one and the values prove it.

use std::io::{Read, Seek};

use sqltypes_core::Result;
use sqltypes_core::temporal::DateOrder;

use super::walk::Walk;
use crate::evaluate::context::Context;
use crate::segment::Entry;
use crate::table::Contents;
use crate::warning::{Warning, WarningKind};

/// The orders that logins have by their languages.
const ORDERS: [DateOrder; 3] =
    [DateOrder::MonthFirst, DateOrder::DayFirst, DateOrder::YearMonthDay];

/// Gives a column an order if that is the only one under which all of its dates exist.
pub(crate) fn prove(table: &mut Contents, file: &mut (impl Read + Seek)) -> Result<()> {
    let columns = &table.definition.columns;
    let mut fitting: Vec<Option<[bool; 3]>> = vec![None; columns.len()];
    for entry in &table.entries {
        let Entry::Rows(segment) = entry else { continue };
        if !segment.signs.has_loose_date || segment.scope.date_order.is_some() {
            continue;
        }
        let context = Context::new(segment.scope, &table.shared.variables);
        Walk::default().one(entry, table, file, |row| {
            for (column, cell) in row.cells().enumerate().filter(|(_, cell)| cell.doubt.is_some()) {
                let to = &columns[column].as_ref().declared_type;
                let fits = ORDERS.map(|order| context.read_in_order(cell, to, order).is_some());
                // A value that no order helps says nothing about the order.
                if fits.contains(&true) {
                    let so_far = fitting[column].get_or_insert(fits);
                    *so_far = [0, 1, 2].map(|order| so_far[order] && fits[order]);
                }
            }
        })?;
    }
    for (column, fits) in fitting.into_iter().enumerate() {
        let orders = ORDERS.into_iter().zip(fits.unwrap_or_default());
        let orders: Vec<_> = orders.filter(|(_, fits)| *fits).collect();
        let [(order, _)] = orders[..] else { continue };
        table.proven_orders[column] = Some(order);
        let text = format!(
            "its dates are read in the order {}, which is the only one that fits them all",
            order.name()
        );
        let warning = Warning::new(WarningKind::GuessedDateOrder, text);
        table.warnings.push(warning.about_column(table.definition.columns[column].name()));
    }
    Ok(())
}
