//! The native part of the Python package. Its documented face is in `python/sqltypes_mssql`.

mod column;
mod conversion;
mod hierarchy_id;
mod shape;
mod table;

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView};

pyo3::import_exception!(sqltypes_mssql._errors, Error);

/// The message with the library's options as our keywords.
fn with_keywords(message: impl std::fmt::Display) -> String {
    sqltypes_core::internal::spell_options(&message.to_string(), |name| {
        format!("the keyword {}", if name == "column" { "columns" } else { name })
    })
}

/// The package's `Error`, with the row if there is one.
fn raised_at(error: &sqltypes::Error, row: Option<usize>) -> PyErr {
    let message = row.map_or_else(|| error.to_string(), |row| format!("row {row}: {error}"));
    Error::new_err((with_keywords(message), format!("{:?}", error.kind()), error.offset(), row))
}

fn raised(error: sqltypes::Error) -> PyErr {
    raised_at(&error, None)
}

/// The value as `bytes`, if it is any of the types that drivers use for binary.
fn as_bytes<'py>(value: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyBytes>>> {
    if value.is_instance_of::<PyByteArray>() || value.is_instance_of::<PyMemoryView>() {
        return Ok(Some(value.py().get_type::<PyBytes>().call1((value,))?.cast_into()?));
    }
    Ok(value.cast::<PyBytes>().ok().cloned())
}

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| sqltypes_cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        column::Column, conversion::Conversion, hierarchy_id::HierarchyId, run_command,
        shape::describe, table::TableStream,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
