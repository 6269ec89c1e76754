//! The library's named options as keywords. Their names and values are all stated there.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyString};
use sqltypes::{Setting, Settings, Takes};
use sqltypes_table::Options;

use crate::errors::raised;

fn all_settings() -> impl Iterator<Item = Setting> {
    Options::READING.iter().chain(Options::CONVERTING).copied().chain(Settings::all())
}

pub(crate) fn value_settings(keywords: &Bound<'_, PyDict>) -> PyResult<Settings> {
    let mut settings = Settings::new();
    for (name, value) in given(keywords)? {
        settings.set(name, &value.to_string_lossy()).map_err(raised)?;
    }
    Ok(settings)
}

pub(crate) fn table_options(keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let mut options = Options::new();
    let given = given(keywords)?;
    for (name, value) in &given {
        options = options.set(name, value).map_err(raised)?;
    }
    let tables = given.iter().filter(|(name, _)| *name == "table");
    Ok(options.tables(tables.map(|(_, value)| value.to_string_lossy())))
}

/// The keywords that are not `None`, with their values as the library takes them.
fn given(keywords: &Bound<'_, PyDict>) -> PyResult<Vec<(&'static str, OsString)>> {
    let mut all = Vec::new();
    for (keyword, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let keyword = keyword.cast_into::<PyString>()?;
        let Some(setting) = all_settings().find(|setting| keyword == keyword_of(setting.name))
        else {
            return Err(PyTypeError::new_err(format!("there is no keyword {keyword}")));
        };
        let texts = texts_of(setting, &value).map_err(|cause| {
            PyTypeError::new_err(format!("{keyword}: {}", cause.value(value.py())))
        })?;
        all.extend(texts.into_iter().map(|text| (setting.name, text)));
    }
    Ok(all)
}

fn texts_of(setting: Setting, value: &Bound<'_, PyAny>) -> PyResult<Vec<OsString>> {
    let takes = if setting.name == "table" { Takes::Texts("NAME") } else { setting.takes };
    let text: String = match takes {
        Takes::Path => return Ok(vec![value.extract::<PathBuf>()?.into()]),
        Takes::Paths => {
            let paths = value
                .extract()
                .map(|one| vec![one])
                .or_else(|_| value.extract::<Vec<PathBuf>>())?;
            return Ok(paths.into_iter().map(OsString::from).collect());
        }
        // Renamings may be given as a mapping from old names to new ones.
        _ if setting.name == "rename_schema" && value.is_instance_of::<PyDict>() => {
            let pairs = value.extract::<BTreeMap<String, String>>()?;
            return Ok(pairs.iter().map(|(old, new)| format!("{old}={new}").into()).collect());
        }
        Takes::Texts(_) if !value.is_instance_of::<PyString>() => {
            return Ok(value.extract::<Vec<String>>()?.into_iter().map(OsString::from).collect());
        }
        Takes::Switch | Takes::YesOrNo => value.extract::<bool>()?.to_string(),
        Takes::Number(_) => value.extract::<f64>()?.to_string(),
        // A code page may be given as its number.
        _ if setting.name == "encoding" && value.is_instance_of::<PyInt>() => value.to_string(),
        _ => value.extract()?,
    };
    Ok(vec![text.into()])
}

/// An option's name in Python, where `with` is reserved.
pub(crate) fn keyword_of(option: &str) -> &str {
    if option == "with" { "with_" } else { option }
}
