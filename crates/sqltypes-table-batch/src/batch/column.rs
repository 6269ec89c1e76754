//! A column in any of its three forms. Each side asks for the one that it needs.

use std::borrow::Cow;
use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray};
use arrow_schema::{ArrowError, DataType, Field};
use sqltypes::{Error, Result};
use sqltypes_core::rows::without_borrow;
use sqltypes_core::{Type, Value, error};

use super::cells::{Cells, retain_wanted};
use super::{from_arrow, scalars, to_arrow};
use crate::batch::cells::Kind;

#[derive(Clone)]
pub enum Values {
    Cells(Cells),
    /// Numbers, times and the like, which become either of the others with no parsing.
    Scalars(Vec<Value<'static>>),
    Arrow(ArrayRef),
}

impl Values {
    /// An empty column, for [`push`](Self::push) to add values of this type to.
    pub fn for_type(column_type: Type, rows: usize) -> Self {
        match scalars::arrow_type(column_type) {
            DataType::Utf8 | DataType::Binary => Self::Cells(Cells::within(&Arc::default(), rows)),
            _ => Self::Scalars(Vec::with_capacity(rows)),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, value: &Value<'_>) {
        match self {
            Self::Cells(cells) => scalars::push_cell(cells, value),
            Self::Scalars(values) => values.push(without_borrow(*value)),
            Self::Arrow(_) => unreachable!("only a column from `for_type` is added to"),
        }
    }

    /// Adds the text of a value that does not have the column's type. The column then holds cells.
    #[cold]
    pub fn push_opaque(&mut self, value: &Value<'_>) {
        if let Self::Scalars(values) = self {
            *self = Self::Cells(scalars::cells(values));
        }
        if let Self::Cells(cells) = self {
            cells.push_with(Kind::Opaque, |out| value.write_text(out));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Cells(cells) => cells.len(),
            Self::Scalars(values) => values.len(),
            Self::Arrow(array) => array.len(),
        }
    }

    pub fn cells(&self) -> Result<Cow<'_, Cells>> {
        match self {
            Self::Cells(cells) => Ok(Cow::Borrowed(cells)),
            Self::Scalars(values) => Ok(Cow::Owned(scalars::cells(values))),
            Self::Arrow(array) => from_arrow::cells(array).map(Cow::Owned).map_err(arrow_error),
        }
    }

    pub fn array(&self, field: &Field) -> Result<ArrayRef> {
        match self {
            Self::Cells(cells) => to_arrow::array(cells, field.data_type()).map_err(arrow_error),
            Self::Scalars(values) => scalars::array(values, field.data_type()).map_err(arrow_error),
            Self::Arrow(array) => Ok(array.clone()),
        }
    }

    pub fn retain(&mut self, wanted: &[bool]) -> Result<()> {
        match self {
            Self::Cells(cells) => cells.retain(wanted),
            Self::Scalars(values) => retain_wanted(values, wanted),
            Self::Arrow(array) => {
                *array = arrow_select::filter::filter(array, &BooleanArray::from(wanted.to_vec()))
                    .map_err(arrow_error)?
            }
        }
        Ok(())
    }
}

pub fn arrow_error(error: ArrowError) -> Error {
    error!(Unrepresentable, "{:.300}", error.to_string())
}
