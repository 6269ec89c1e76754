//! A column of points from two columns of numbers.

use sqltypes::Result;
use sqltypes_core::text::is_null_word;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::batch::column::Values;

pub(crate) const NOT_NUMBERS: &str =
    "a point needs two numbers with . as the decimal mark, or two NULLs";

/// Makes WKT of each x and y, which keeps every digit. A pair that is not two numbers becomes
/// `Opaque`.
pub(crate) fn make(batch: &Batch, [x, y]: [usize; 2]) -> Result<Values> {
    let xs = batch.columns[x].cells()?;
    let ys = batch.columns[y].cells()?;
    let mut points = Cells::default();
    for row in 0..batch.rows {
        let pair @ [x, y] = [xs.text(row).trim(), ys.text(row).trim()];
        if pair.iter().all(|it| it.parse().is_ok_and(f64::is_finite)) {
            points.push_with(Kind::Text, |out| out.extend(["POINT (", x, " ", y, ")"]));
        } else if pair.iter().all(|it| it.is_empty() || is_null_word(it))
            && xs.kind(row) != Kind::Binary
        {
            points.push_null();
        } else {
            points.push_with(Kind::Opaque, |out| out.extend([x, " ", y]));
        }
    }
    Ok(Values::Cells(points))
}
