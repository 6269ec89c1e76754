//! GeoArrow's own encodings, which are lists of lists of coordinates, as WKB.

use std::ops::Range;

use arrow_array::builder::LargeBinaryBuilder;
use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{Array, LargeBinaryArray};
use arrow_schema::DataType;
use sqltypes::Result;
use sqltypes_core::error;

const POINT: u32 = 1;

/// Gives the WKB type for the name of one of GeoArrow's own encodings, and `None` for any other
/// name.
pub(crate) fn wkb_type(extension: &str) -> Option<u32> {
    let names = ["point", "linestring", "polygon", "multipoint", "multilinestring", "multipolygon"];
    let name = extension.strip_prefix("geoarrow.")?;
    names.iter().zip(POINT..).find(|(known, _)| **known == name).map(|(_, code)| code)
}

pub(crate) fn to_wkb(array: &dyn Array, wkb_type: u32) -> Result<LargeBinaryArray> {
    let mut all = LargeBinaryBuilder::new();
    let mut wkb = Vec::new();
    let misfit = || error!(InvalidArgument, "the column's type does not fit its GeoArrow encoding");
    let dimensions = dimensions(array.data_type()).ok_or_else(misfit)?;
    for row in 0..array.len() {
        wkb.clear();
        if array.is_valid(row) {
            shape(&mut wkb, array, row, wkb_type, dimensions)
                .map(|()| all.append_value(&wkb))
                .ok_or_else(misfit)?
        } else {
            all.append_null()
        }
    }
    Ok(all.finish())
}

/// Gives the number that ISO WKB adds to a type's code when the coordinates have Z or M.
fn dimensions(data_type: &DataType) -> Option<u32> {
    let names: String = match data_type {
        DataType::List(item) | DataType::LargeList(item) => return dimensions(item.data_type()),
        DataType::Struct(fields) => fields.iter().map(|field| field.name().as_str()).collect(),
        DataType::FixedSizeList(item, 3) if item.name() == "xym" => item.name().clone(),
        DataType::FixedSizeList(_, size) => "xyzm".get(..usize::try_from(*size).ok()?)?.into(),
        _ => return None,
    };
    ["xy", "xyz", "xym", "xyzm"].iter().position(|it| *it == names).map(|it| 1000 * it as u32)
}

fn shape(
    out: &mut Vec<u8>,
    array: &dyn Array,
    index: usize,
    wkb_type: u32,
    dimensions: u32,
) -> Option<()> {
    out.push(1);
    out.extend((wkb_type + dimensions).to_le_bytes());
    match wkb_type {
        ..=3 => nested(out, array, index, wkb_type - POINT),
        multi => {
            let (members, mut range) = list(out, array, index)?;
            range.try_for_each(|member| shape(out, members, member, multi - 3, dimensions))
        }
    }
}

/// Writes coordinates that are nested in this many levels of lists.
fn nested(out: &mut Vec<u8>, array: &dyn Array, index: usize, depth: u32) -> Option<()> {
    if depth > 0 {
        let (items, mut range) = list(out, array, index)?;
        return range.try_for_each(|item| nested(out, items, item, depth - 1));
    }
    let mut number = |numbers: &dyn Array, index| {
        let numbers = numbers.as_primitive_opt::<Float64Type>()?;
        out.extend(
            if numbers.is_valid(index) { numbers.value(index) } else { f64::NAN }.to_le_bytes(),
        );
        Some(())
    };
    match (array.as_struct_opt(), array.as_fixed_size_list_opt()) {
        (Some(apart), _) => apart.columns().iter().try_for_each(|axis| number(axis, index)),
        (_, together) => {
            let numbers = together?.values();
            let size = together?.value_length() as usize;
            (index * size..(index + 1) * size).try_for_each(|index| number(numbers, index))
        }
    }
}

/// Writes the length of a list, and gives its items.
fn list<'a>(
    out: &mut Vec<u8>,
    array: &'a dyn Array,
    index: usize,
) -> Option<(&'a dyn Array, Range<usize>)> {
    let (items, range) = match (array.as_list_opt::<i32>(), array.as_list_opt::<i64>()) {
        (Some(it), _) => {
            (it.values(), it.offsets()[index] as usize..it.offsets()[index + 1] as usize)
        }
        (_, it) => (it?.values(), it?.offsets()[index] as usize..it?.offsets()[index + 1] as usize),
    };
    out.extend((range.len() as u32).to_le_bytes());
    Some((items, range))
}
