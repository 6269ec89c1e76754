//! A converted column, which any Arrow library takes without a copy.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type};
use arrow_array::{Array, ArrayIterator, ArrayRef, new_empty_array};
use arrow_schema::{DataType, Field, FieldRef};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList, PyTuple};
use pyo3_arrow::error::PyArrowResult;
use pyo3_arrow::ffi::{to_array_pycapsules, to_stream_pycapsule};

/// A column with the Arrow PyCapsule interface.
#[pyclass(frozen, module = "sqltypes_mssql")]
pub(crate) struct Column {
    field: FieldRef,
    chunks: Vec<ArrayRef>,
}

impl Column {
    pub(crate) fn new(field: Field, mut chunks: Vec<ArrayRef>) -> Self {
        if chunks.is_empty() {
            chunks.push(new_empty_array(field.data_type()));
        }
        Self { field: field.into(), chunks }
    }
}

#[pymethods]
impl Column {
    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_array__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyCapsule>>,
    ) -> PyArrowResult<Bound<'py, PyTuple>> {
        let chunks: Vec<&dyn Array> = self.chunks.iter().map(AsRef::as_ref).collect();
        let whole = py.detach(|| arrow_select::concat::concat(&chunks))?;
        to_array_pycapsules(py, self.field.clone(), &whole, requested_schema)
    }

    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyCapsule>>,
    ) -> PyArrowResult<Bound<'py, PyCapsule>> {
        let chunks =
            ArrayIterator::new(self.chunks.clone().into_iter().map(Ok), self.field.clone());
        to_stream_pycapsule(py, Box::new(chunks), requested_schema)
    }

    fn __len__(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.len()).sum()
    }

    fn __repr__(&self) -> String {
        format!("<Column of {} {} values>", self.__len__(), self.field.data_type())
    }

    /// The values as Python objects.
    fn to_pylist<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let list = PyList::empty(py);
        for chunk in &self.chunks {
            match chunk.data_type() {
                DataType::Int32 => {
                    chunk.as_primitive::<Int32Type>().iter().try_for_each(|it| list.append(it))?
                }
                DataType::Float64 => {
                    chunk.as_primitive::<Float64Type>().iter().try_for_each(|it| list.append(it))?
                }
                DataType::Binary => {
                    chunk.as_binary::<i32>().iter().try_for_each(|it| list.append(it))?
                }
                _ => chunk.as_string::<i32>().iter().try_for_each(|it| list.append(it))?,
            }
        }
        Ok(list)
    }
}
