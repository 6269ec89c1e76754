//! A converted column, which any Arrow library takes without a copy.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type};
use arrow_array::{
    Array, ArrayIterator, ArrayRef, BinaryArray, Float64Array, Int32Array, StringArray,
    new_empty_array,
};
use arrow_schema::{DataType, Field, FieldRef};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyCapsule, PyIterator, PyList, PySlice, PyString, PyTuple};
use pyo3_arrow::error::PyArrowResult;
use pyo3_arrow::ffi::{to_array_pycapsules, to_stream_pycapsule};

/// Long arrays are handled in slices, so that none nears Arrow's 2 GiB.
pub(crate) const SLICE_ROWS: usize = 65_536;

/// A sequence of values, with the Arrow PyCapsule interface.
#[pyclass(frozen, sequence, module = "sqltypes_mssql")]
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

    fn __getitem__<'py>(&self, index: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = index.py();
        if index.is_instance_of::<PySlice>() {
            return self.to_pylist(py)?.as_any().get_item(index);
        }
        let index: isize = index.extract()?;
        let mut row =
            if index < 0 { self.__len__().wrapping_add_signed(index) } else { index as usize };
        for chunk in &self.chunks {
            if row < chunk.len() {
                return values(py, &[chunk.slice(row, 1)])?.get_item(0);
            }
            row -= chunk.len();
        }
        Err(PyIndexError::new_err("Column index out of range"))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        self.to_pylist(py)?.try_iter()
    }

    #[pyo3(signature = (dtype=None, copy=None))]
    fn __array__<'py>(
        &self,
        py: Python<'py>,
        dtype: Option<Bound<'py, PyAny>>,
        copy: Option<bool>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if copy == Some(false) {
            return Err(PyValueError::new_err("a Column becomes an array only by a copy"));
        }
        // numpy's own strings would drop the zeros at the end of bytes.
        let own = match (self.field.data_type(), self.chunks.iter().all(|it| it.null_count() == 0))
        {
            (DataType::Float64, _) => "float64",
            (DataType::Int32, true) => "int32",
            _ => "object",
        };
        let dtype = dtype.unwrap_or_else(|| PyString::new(py, own).into_any());
        py.import("numpy")?.call_method1("array", (self.to_pylist(py)?, dtype))
    }

    /// The values as a numpy array.
    fn to_numpy<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.__array__(py, None, None)
    }

    /// The values as Python objects.
    fn to_pylist<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        values(py, &self.chunks)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let kind = match self.field.data_type() {
            DataType::Int32 => "int32",
            DataType::Float64 => "float64",
            DataType::Binary => "binary",
            _ => "string",
        };
        let metadata: BTreeMap<_, _> = self.field.metadata().iter().collect();
        let restore = py.import("sqltypes_mssql._pickled")?.getattr("column")?;
        (restore, (1, self.field.name(), kind, metadata, self.to_pylist(py)?)).into_bound_py_any(py)
    }

    #[staticmethod]
    fn _from_values(
        name: &str,
        kind: &str,
        metadata: HashMap<String, String>,
        values: Vec<Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let chunks: Vec<_> =
            values.chunks(SLICE_ROWS).map(|part| array(kind, part)).collect::<PyResult<_>>()?;
        let field = Field::new(name, array(kind, &[])?.data_type().clone(), true);
        Ok(Self::new(field.with_metadata(metadata), chunks))
    }
}

fn values<'py>(py: Python<'py>, chunks: &[ArrayRef]) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for chunk in chunks {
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

fn array(kind: &str, values: &[Bound<'_, PyAny>]) -> PyResult<ArrayRef> {
    fn all<'py, T: FromPyObjectOwned<'py>>(
        values: &[Bound<'py, PyAny>],
    ) -> PyResult<Vec<Option<T>>> {
        values.iter().map(|value| value.extract::<Option<T>>().map_err(Into::into)).collect()
    }
    let check = |size: usize| match i32::try_from(size) {
        Ok(_) => Ok(()),
        Err(_) => Err(PyValueError::new_err(format!(
            "{SLICE_ROWS} rows pass 2 GiB; convert fewer at a time"
        ))),
    };
    Ok(match kind {
        "int32" => Arc::new(Int32Array::from(all::<i32>(values)?)),
        "float64" => Arc::new(Float64Array::from(all::<f64>(values)?)),
        "binary" => {
            let all = all::<PyBackedBytes>(values)?;
            check(all.iter().flatten().map(|it| it.len()).sum())?;
            Arc::new(BinaryArray::from_iter(all))
        }
        _ => {
            let all = all::<PyBackedStr>(values)?;
            check(all.iter().flatten().map(|it| it.len()).sum())?;
            Arc::new(StringArray::from_iter(all))
        }
    })
}
