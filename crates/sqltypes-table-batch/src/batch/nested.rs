//! A field inside a column of JSON objects or of Arrow structs.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, StructArray};
use arrow_schema::{DataType, Field, Fields};
use nom::Offset;
use sqltypes::Result;

use super::cells::{Cells, Kind};
use super::column::{Values, arrow_error};
use super::json;
use crate::table_name::same_name;

/// The text of the member at `path` of a JSON object.
fn member<'a>(object: &'a str, path: &[String]) -> Option<&'a str> {
    path.iter().try_fold(object.trim(), |object, name| {
        let members = json::members(object).ok()?;
        let exact = members.iter().find(|(key, _)| key == name);
        exact
            .or_else(|| members.iter().find(|(key, _)| same_name(key, name)))
            .map(|(_, value)| *value)
    })
}

fn position(fields: &Fields, name: &str) -> Option<usize> {
    fields
        .iter()
        .position(|it| it.name() == name)
        .or_else(|| fields.iter().position(|it| same_name(it.name(), name)))
}

/// The field at `path` of a struct.
pub fn inner_field<'a>(field: &'a Field, path: &[String]) -> Option<&'a Field> {
    path.iter().try_fold(field, |field, name| match field.data_type() {
        DataType::Struct(fields) => Some(&*fields[position(fields, name)?]),
        _ => None,
    })
}

/// Whether a column may have something at `path`, judging by a sample. A sample of only nulls rules
/// nothing out.
pub fn may_have<'a>(
    field: &Field,
    sample: impl Iterator<Item = &'a Values>,
    path: &[String],
) -> bool {
    if matches!(field.data_type(), DataType::Struct(_)) {
        return inner_field(field, path).is_some();
    }
    let sample: Vec<_> = sample.filter_map(|values| values.cells().ok()).collect();
    let texts = || sample.iter().flat_map(|cells| (0..cells.len()).map(|row| cells.text(row)));
    // A null on the way to `path` hides whether anything is below it, so it counts as a match.
    let has = |text: &str| {
        (1..=path.len()).any(|end| {
            member(text, &path[..end]).is_some_and(|it| end == path.len() || it == "null")
        })
    };
    texts().all(str::is_empty) || texts().any(has)
}

/// The struct with another type and annotation at `path`.
pub fn with_inner_field(field: &Field, path: &[String], inner: &Field) -> Field {
    match (path.split_first(), field.data_type()) {
        (None, _) => inner.clone().with_name(field.name()),
        (Some((name, rest)), DataType::Struct(fields)) => {
            let mut changed = fields.to_vec();
            if let Some(at) = position(fields, name) {
                changed[at] = with_inner_field(&fields[at], rest, inner).into();
            }
            field.clone().with_data_type(DataType::Struct(changed.into()))
        }
        _ => field.clone(),
    }
}

/// The values at `path`. A row that lacks it has `Absent`, or a null.
pub fn inner(values: &Values, path: &[String]) -> Result<Values> {
    if let Values::Arrow(array) = values
        && let (Some(parts), Some((name, rest))) = (array.as_struct_opt(), path.split_first())
        && let Some(at) = position(parts.fields(), name)
    {
        let child = Values::Arrow(parts.flatten().1.swap_remove(at));
        return if rest.is_empty() { Ok(child) } else { inner(&child, rest) };
    }
    let objects = values.cells()?;
    let mut cells = Cells::default();
    for row in 0..objects.len() {
        match member(objects.text(row), path).and_then(|value| json::cell(value).ok()) {
            Some((kind, text)) => cells.push(kind, &text),
            None => cells.push(Kind::Absent, ""),
        }
    }
    Ok(Values::Cells(cells))
}

/// Puts `new` in place of the values at `path`, and gives the whole column.
pub fn with_inner(
    values: &Values,
    path: &[String],
    new: Cells,
    field: &Field,
    as_arrow: bool,
) -> Result<Values> {
    if let Values::Arrow(array) = values
        && as_arrow
        && array.as_struct_opt().is_some()
    {
        return with_inner_array(array, path, Values::Cells(new).array(field)?, field)
            .map(Values::Arrow);
    }
    let objects = values.cells()?;
    let mut cells = Cells::default();
    for row in 0..objects.len() {
        let text = objects.text(row);
        cells.push_with(objects.kind(row), |out| match member(text, path) {
            Some(old) => {
                out.push_str(&text[..text.offset(old)]);
                json::push_value(out, &new, row, "");
                out.push_str(&text[text.offset(old) + old.len()..]);
            }
            None => out.push_str(text),
        });
    }
    Ok(Values::Cells(cells))
}

fn with_inner_array(
    array: &ArrayRef,
    path: &[String],
    new: ArrayRef,
    field: &Field,
) -> Result<ArrayRef> {
    let (Some(parts), Some((name, rest))) = (array.as_struct_opt(), path.split_first()) else {
        return Ok(new);
    };
    let mut fields = parts.fields().to_vec();
    let mut columns = parts.columns().to_vec();
    if let Some(at) = position(parts.fields(), name) {
        fields[at] = with_inner_field(&fields[at], rest, field).into();
        columns[at] = with_inner_array(&columns[at], rest, new, field)?;
    }
    Ok(Arc::new(
        StructArray::try_new(fields.into(), columns, parts.nulls().cloned())
            .map_err(arrow_error)?,
    ))
}
