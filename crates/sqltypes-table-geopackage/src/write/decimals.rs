//! Columns of decimals that turn out to have too many digits for a double, and become text.

use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, Result};
use sqltypes_core::text::double_quoted;

/// Gives SQLite the function that [`make_text`] calls.
pub(super) fn add_function(database: &Connection) -> Result<()> {
    let spell = |call: &Context<'_>| match call.get_raw(0) {
        ValueRef::Real(number) => Ok(Some(spelled(number, call.get(1)?))),
        _ => call.get(0),
    };
    database.create_scalar_function("spelled", 2, FunctionFlags::SQLITE_UTF8, spell)
}

/// Turns the doubles of these columns into text. Each column comes with its scale. One statement does
/// them all, since each statement writes every row whole.
pub(super) fn make_text(database: &Connection, table: &str, columns: &[(&str, u8)]) -> Result<()> {
    if columns.is_empty() {
        return Ok(());
    }
    let change = |(name, scale): &(&str, u8)| {
        let name = double_quoted(name);
        format!("{name} = spelled({name}, {scale})")
    };
    let changes: Vec<String> = columns.iter().map(change).collect();
    database.execute(&format!("UPDATE {} SET {}", double_quoted(table), changes.join(", ")), [])?;
    Ok(())
}

/// Spells a decimal that was stored as a double. Its shortest digits are those that it came from.
fn spelled(number: f64, scale: u8) -> String {
    let shortest = number.to_string();
    let (whole, fraction) = shortest.split_once('.').unwrap_or((&shortest, ""));
    if scale == 0 {
        return shortest;
    }
    format!("{whole}.{fraction:0<width$}", width = scale.into())
}
