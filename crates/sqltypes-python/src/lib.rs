//! The native part of the Python package. Its documented face is in `python/sqltypes_mssql`.

mod column;
mod conversion;
mod errors;
mod files;
mod frame;
mod hierarchy_id;
mod keywords;
mod mailbox;
mod shape;
mod table;

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyMemoryView};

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
        column::Column, conversion::Conversion, files::convert_file, files::list_tables,
        hierarchy_id::HierarchyId, run_command, shape::describe, table::TableStream,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
