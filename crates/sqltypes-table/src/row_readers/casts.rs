//! A value with its type, as T-SQL. A `sql_variant` takes its type from the literal that it is given.

use sqltypes_core::Value;
use sqltypes_core::text::push_text_literal;
use sqltypes_table_batch::batch::cells::{Cells, Kind};

/// Adds a value as an expression of this type, or else of the type that its literal has.
pub(super) fn push_cast(cells: &mut Cells, value: Value<'_>, type_name: Option<&str>) {
    if value == Value::Null {
        return cells.push_null();
    }
    cells.push_with(Kind::Expression, |out| match type_name {
        Some(name) => {
            out.push_str("CAST(");
            push_literal(out, value);
            out.extend([" AS ", name, ")"]);
        }
        None => push_literal(out, value),
    });
}

fn push_literal(out: &mut String, value: Value<'_>) {
    match value {
        Value::Bit(truth) => out.push(if truth { '1' } else { '0' }),
        Value::Text(text) => push_text_literal(out, text),
        Value::Integer(_)
        | Value::Real(_)
        | Value::Float(_)
        | Value::Decimal(_)
        | Value::Money(_)
        | Value::Binary(_) => {
            value.write_text(out);
        }
        _ => push_text_literal(out, &value.to_string()),
    }
}
