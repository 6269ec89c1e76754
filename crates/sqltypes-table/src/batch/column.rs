//! A column in either of its two forms. Each side asks for the one that it needs.

use std::borrow::Cow;

use arrow_array::{ArrayRef, BooleanArray};
use arrow_schema::{ArrowError, Field};
use sqltypes::{Error, Result};
use sqltypes_core::error;

use super::cells::Cells;
use super::{from_arrow, to_arrow};

#[derive(Clone)]
pub(crate) enum Values {
    Cells(Cells),
    Arrow(ArrayRef),
}

impl Values {
    pub(crate) fn cells(&self) -> Result<Cow<'_, Cells>> {
        match self {
            Self::Cells(cells) => Ok(Cow::Borrowed(cells)),
            Self::Arrow(array) => from_arrow::cells(array).map(Cow::Owned).map_err(arrow_error),
        }
    }

    pub(crate) fn array(&self, field: &Field) -> Result<ArrayRef> {
        match self {
            Self::Cells(cells) => to_arrow::array(cells, field.data_type()).map_err(arrow_error),
            Self::Arrow(array) => Ok(array.clone()),
        }
    }

    pub(crate) fn retain(&mut self, wanted: &[bool]) -> Result<()> {
        match self {
            Self::Cells(cells) => cells.retain(wanted),
            Self::Arrow(array) => {
                *array = arrow_select::filter::filter(array, &BooleanArray::from(wanted.to_vec()))
                    .map_err(arrow_error)?
            }
        }
        Ok(())
    }
}

pub(crate) fn arrow_error(error: ArrowError) -> Error {
    error!(Unrepresentable, "{:.300}", error.to_string())
}
