//! The library's errors and warnings as Python's, with their hints worded as keywords.

use std::ffi::CString;

use pyo3::prelude::*;
use sqltypes::Hint;

pyo3::import_exception!(sqltypes_mssql._errors, Error);
pyo3::import_exception!(sqltypes_mssql._errors, ConversionWarning);

pub(crate) fn raised(error: sqltypes::Error) -> PyErr {
    with_message(&error, error.worded(as_keyword), error.row())
}

/// For a bad value in a column, whose error does not know its row.
pub(crate) fn raised_in_row(error: &sqltypes::Error, row: usize) -> PyErr {
    with_message(error, format!("row {row}: {}", error.worded(as_keyword)), Some(row as u64))
}

fn with_message(error: &sqltypes::Error, message: String, row: Option<u64>) -> PyErr {
    let kind = format!("{:?}", error.kind());
    Error::new_err((message, kind, error.offset(), row, error.column().map(String::from)))
}

/// Issues a `ConversionWarning`, which a filter may turn into an exception.
pub(crate) fn warn(py: Python<'_>, text: &str) -> PyResult<()> {
    let text = CString::new(text.replace('\0', "\\0"))?;
    PyErr::warn(py, &py.get_type::<ConversionWarning>(), &text, 2)
}

/// The option that a hint advises, as a keyword.
pub(crate) fn as_keyword(hint: &Hint) -> Option<String> {
    let keyword = match (crate::keywords::keyword_of(hint.option()), hint.value()) {
        ("column", Some(request)) => {
            let (name, conversion) = request.rsplit_once('=').unwrap_or((request, ""));
            format!("columns={{{name:?}: {conversion:?}}}")
        }
        ("column", None) => "columns".into(),
        (name, None) => name.into(),
        (name, Some("true")) => format!("{name}=True"),
        (name, Some("false")) => format!("{name}=False"),
        (name, Some(text)) => format!("{name}={text:?}"),
    };
    Some(format!("the keyword {keyword}"))
}
