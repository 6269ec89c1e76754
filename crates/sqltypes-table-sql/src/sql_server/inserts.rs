//! Rows as INSERT statements. Each is one line, whatever its text holds.

use std::borrow::Cow;
use std::collections::BTreeSet;

use sqltypes::spatial::{Geodetic, Kind as SpatialKind, Planar, Spatial};
use sqltypes::{Result, SqlType};
use sqltypes_core::message::hint;
use sqltypes_core::temporal::DateOrder;
use sqltypes_core::text::{push_bytes_literal, push_text_literal, push_xml_literal};
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::sink::Render;

use super::dates::{is_loose_date, is_year_first_date};

/// The most digits of a number's literal.
const MAX_DIGITS: usize = 38;

pub struct Inserts {
    /// Up to the first value, or the whole statement if there is none.
    pub(super) head: String,
    /// The output's columns that get a value, and how each is written.
    pub(super) columns: Vec<(usize, Literal)>,
    /// Whether the server is to mend the shapes that are not valid.
    pub(super) makes_valid: bool,
    pub(super) date_order: Option<DateOrder>,
}

pub(super) enum Literal {
    /// For a column of text. A number is quoted too, since the server would print it in its own way.
    Text,
    /// For any other column whose type the input declares.
    Declared,
    Untyped,
    Xml,
    /// The server's bytes of this type, and the type's name.
    Cast(SqlType, String),
}

impl Render for Inserts {
    type Rows = String;

    fn render(&self, batch: &mut Batch) -> Result<String> {
        let all = batch.cells()?;
        let mut out = String::with_capacity(2 * batch.size);
        let mut mended = Vec::new();
        let mut unordered = BTreeSet::new();
        for row in 0..batch.rows {
            let order =
                self.order_for(&all, row, batch.date_orders.get(row).copied(), &mut unordered);
            if let Some(order) = order {
                out.extend(["SET DATEFORMAT ", order.name(), "; "]);
            }
            out.push_str(&self.head);
            for (place, (column, literal)) in self.columns.iter().enumerate() {
                out.push_str(if place == 0 { "(" } else { ", " });
                push_literal(&mut out, &all[*column], row, literal);
                if self.makes_valid && needs_mending(&all[*column], row, literal) {
                    out.push_str(".MakeValid()");
                    mended.push(*column);
                }
            }
            out.push_str(if self.columns.is_empty() { ";" } else { ");" });
            out.push_str(if order.is_some() { " SET DATEFORMAT ymd;\n" } else { "\n" });
        }
        drop(all);
        for column in mended {
            let text = "the server will call MakeValid on its shapes that are not valid, which may move their points";
            batch.remark(column, Notice::new(NoticeKind::Requirement, text));
        }
        for column in unordered {
            let order = if batch.date_orders.is_empty() { "ymd" } else { "mdy" };
            let text = format!(
                "it may have dates such as 03/04/24, which the server will read under DATEFORMAT {order}"
            );
            batch.remark(
                column,
                Notice::doubtful(text).with_hint(hint("{} overrides that", "date_order")),
            );
        }
        Ok(out)
    }
}

impl Inserts {
    /// The order that a row's dates were written for, unless they mean the same under the script's own.
    /// `of_script` is set for a row from a script. The columns whose order is not known are added to
    /// `unordered`.
    fn order_for(
        &self,
        all: &[Cow<'_, Cells>],
        row: usize,
        of_script: Option<Option<DateOrder>>,
        unordered: &mut BTreeSet<usize>,
    ) -> Option<DateOrder> {
        let known = of_script.flatten().or(self.date_order);
        let mut needed = None;
        for (column, literal) in &self.columns {
            if !depends_on_order(&all[*column], row, literal, known) {
                continue;
            }
            if known.is_none() {
                unordered.insert(*column);
            }
            // A script that sets no order was most likely written for an English login.
            needed = known.or(of_script.map(|_| DateOrder::MonthFirst));
        }
        needed.filter(|order| *order != DateOrder::YearMonthDay)
    }
}

fn depends_on_order(
    cells: &Cells,
    row: usize,
    literal: &Literal,
    order: Option<DateOrder>,
) -> bool {
    let is_day_first = order.is_some_and(DateOrder::has_day_before_month);
    let depends = |text: &str| is_loose_date(text) || is_day_first && is_year_first_date(text);
    match (cells.kind(row), literal) {
        (Kind::Expression, _) => cells.text(row).split('\'').any(depends),
        (Kind::Binary | Kind::Json, _) => false,
        (_, Literal::Untyped) => depends(cells.text(row)),
        (_, Literal::Declared) => is_loose_date(cells.text(row)),
        _ => false,
    }
}

fn push_literal(out: &mut String, cells: &Cells, row: usize, literal: &Literal) {
    match (cells.kind(row), cells.text(row), literal) {
        (Kind::Null | Kind::Absent, ..) | (Kind::Bare, "", _) => out.push_str("NULL"),
        (Kind::Binary, _, Literal::Cast(_, name)) => {
            push_bytes_literal(out, cells.bytes(row), Some(name))
        }
        (Kind::Binary, ..) => push_bytes_literal(out, cells.bytes(row), None),
        (Kind::Text, xml, Literal::Xml) => push_xml_literal(out, xml),
        (Kind::Expression, expression, _) => out.push_str(expression),
        (_, text, Literal::Text) => push_text_literal(out, text),
        (Kind::Json, "true", _) => out.push_str("CAST(1 AS bit)"),
        (Kind::Json, "false", _) => out.push_str("CAST(0 AS bit)"),
        (Kind::Json, number, _) if is_number(number) => out.push_str(number),
        (_, text, _) => push_text_literal(out, text),
    }
}

/// Whether the text can stand as a number in T-SQL. One with more digits than the server takes must
/// be quoted.
fn is_number(json: &str) -> bool {
    json.parse().is_ok_and(f64::is_finite)
        && json.bytes().filter(u8::is_ascii_digit).count() <= MAX_DIGITS
}

fn needs_mending(cells: &Cells, row: usize, literal: &Literal) -> bool {
    fn lacks_valid_flag<K: SpatialKind>(bytes: &[u8]) -> bool {
        Spatial::<K, &[u8]>::from_bytes(bytes).is_ok_and(|shape| !shape.is_marked_valid())
    }
    match literal {
        Literal::Cast(SqlType::Geometry, _) => lacks_valid_flag::<Planar>(cells.bytes(row)),
        Literal::Cast(SqlType::Geography, _) => lacks_valid_flag::<Geodetic>(cells.bytes(row)),
        _ => false,
    }
}
