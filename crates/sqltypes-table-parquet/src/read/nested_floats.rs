//! Numbers that JSON lacks, inside a list or a struct. Arrow's encoder writes `null` for them.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{Array, ArrayRef, make_array};
use sqltypes_table_batch::notice::Notice;

/// A warning for each nested column that has an infinity or a NaN.
pub(super) fn warnings(arrays: &[ArrayRef]) -> Vec<(usize, Notice)> {
    let text = "it becomes JSON, which has no infinity or NaN, so each of those becomes null";
    let loses = |column: &usize| {
        arrays[*column].data_type().is_nested() && has_such_number(&arrays[*column])
    };
    (0..arrays.len()).filter(loses).map(|column| (column, Notice::doubtful(text))).collect()
}

fn has_such_number(array: &ArrayRef) -> bool {
    if let Some(doubles) = array.as_primitive_opt::<Float64Type>() {
        return doubles.iter().flatten().any(|number| !number.is_finite());
    }
    if let Some(singles) = array.as_primitive_opt::<Float32Type>() {
        return singles.iter().flatten().any(|number| !number.is_finite());
    }
    array.to_data().child_data().iter().any(|child| has_such_number(&make_array(child.clone())))
}
