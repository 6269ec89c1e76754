//! Listing a file's tables, and converting a file or a frame.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use sqltypes_table::{
    Form, Input, Options, Summary, TableInfo, convert, convert_all, counted_tables, tables,
};

use crate::errors::raised;
use crate::frame;
use crate::keywords::table_options;
use crate::mailbox::Mailbox;

/// Gives each table as JSON.
#[pyfunction]
pub(crate) fn list_tables(
    py: Python<'_>,
    path: PathBuf,
    count: bool,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Vec<String>> {
    let mailbox = Mailbox::default();
    let options = mailbox.listening_to(table_options(keywords)?);
    let list = if count { counted_tables } else { tables };
    let found = mailbox.deliver(py.detach(|| list(path, &options)))?;
    // An interruption while rows are counted ends up as one table's error.
    match mailbox.take_interruption() {
        Some(interruption) => Err(interruption),
        None => Ok(found.iter().map(TableInfo::to_json).collect()),
    }
}

#[pyfunction]
pub(crate) fn convert_file<'py>(
    py: Python<'py>,
    source: &Bound<'_, PyAny>,
    output: PathBuf,
    form: &str,
    is_folder: bool,
    keywords: &Bound<'_, PyDict>,
) -> PyResult<Bound<'py, PyDict>> {
    let form: Form =
        form.parse().map_err(|error: sqltypes::Error| raised(error.within("the output's form")))?;
    let mailbox = Mailbox::default();
    let options = mailbox.listening_to(table_options(keywords)?);
    let input = match source.extract::<PathBuf>() {
        Ok(path) => path.into(),
        Err(_) => frame::as_input(py, source.extract()?)?,
    };
    let summaries =
        mailbox.deliver(py.detach(|| write(input, &output, form, is_folder, &options)))?;
    let total = |count: fn(&Summary) -> u64| summaries.iter().map(count).sum::<u64>();
    let counts = [
        ("rows", total(|summary| summary.rows)),
        ("nulls", total(|summary| summary.nulls)),
        ("warnings", total(|summary| summary.warnings)),
        ("nulled", total(|summary| summary.nulled)),
        ("skipped", total(|summary| summary.skipped)),
    ];
    counts.into_py_dict(py)
}

/// In a folder, every table that can be written is written before the first error is given.
fn write(
    input: Input,
    output: &Path,
    form: Form,
    is_folder: bool,
    options: &Options,
) -> sqltypes::Result<Vec<Summary>> {
    if !is_folder {
        return Ok(vec![convert(input, output, form, options)?]);
    }
    convert_all(input, output, form, options)?.into_iter().map(|(_, result)| result).collect()
}
