//! A whole file as a stream of Arrow batches.

use std::path::{Path, PathBuf};
use std::process;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};

use arrow_array::{ArrayIterator, ArrayRef, StructArray};
use arrow_schema::{ArrowError, Field, Schema, SchemaRef};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict};
use pyo3_arrow::PySchema;
use pyo3_arrow::error::PyArrowResult;
use pyo3_arrow::ffi::to_stream_pycapsule;
use sqltypes_table::{Options, Reader};

use crate::errors::as_keyword;
use crate::keywords::table_options;
use crate::mailbox::Mailbox;

/// A table with the Arrow PyCapsule interface. Each stream reads the file from its start.
#[pyclass(frozen, subclass, module = "sqltypes_mssql")]
pub(crate) struct TableStream {
    path: PathBuf,
    options: Options,
    /// Whether shapes are marked as having straight edges on a flat map.
    planar: bool,
    schema: SchemaRef,
    /// The batches that showed the options to be right, until a stream takes them.
    first: Mutex<Option<Batches>>,
    /// The process that opened those. After a fork, another opens its own.
    process: u32,
}

#[pymethods]
impl TableStream {
    #[new]
    #[pyo3(signature = (path, keywords, planar=false))]
    fn new(
        py: Python<'_>,
        path: PathBuf,
        keywords: &Bound<'_, PyDict>,
        planar: bool,
    ) -> PyResult<Self> {
        let options = table_options(keywords)?;
        let first = Batches::open(py, &path, &options, planar)?;
        let schema = first.schema.clone();
        Ok(Self {
            path,
            options,
            planar,
            schema,
            first: Mutex::new(Some(first)),
            process: process::id(),
        })
    }

    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyCapsule>>,
    ) -> PyArrowResult<Bound<'py, PyCapsule>> {
        let first = self.first.lock().unwrap_or_else(PoisonError::into_inner).take();
        let batches = match first.filter(|_| self.process == process::id()) {
            Some(first) => Batches { caller: thread::current().id(), ..first },
            None => Batches::open(py, &self.path, &self.options, self.planar)?,
        };
        let field = Field::new_struct("", batches.schema.fields().clone(), false);
        to_stream_pycapsule(
            py,
            Box::new(ArrayIterator::new(batches, field.into())),
            requested_schema,
        )
    }

    /// The columns' names and types. It is pyarrow's `Schema` if pyarrow is installed.
    #[getter]
    fn schema<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let schema = Bound::new(py, PySchema::new(self.schema.clone()))?.into_any();
        match py.import("pyarrow") {
            Ok(pyarrow) => pyarrow.call_method1("schema", (schema,)),
            Err(_) => Ok(schema),
        }
    }

    fn __repr__(&self) -> String {
        format!("<TableStream of {}>", self.path.display())
    }
}

/// A reader's batches as Arrow's C interface takes them.
///
/// Our Rust code must never call a library that reads these. pyo3 would take the GIL for held although that
/// library has released it, and Python would abort. Such calls are made from the package's Python code.
struct Batches {
    reader: Reader,
    schema: SchemaRef,
    mailbox: Mailbox,
    /// The thread that asked for the stream.
    caller: ThreadId,
}

impl Batches {
    fn open(py: Python<'_>, path: &Path, options: &Options, planar: bool) -> PyResult<Self> {
        let mailbox = Mailbox::default();
        let options = mailbox.listening_to(options.clone());
        let reader = mailbox.deliver(py.detach(|| Reader::open(path, &options)))?;
        let mut schema = reader.schema();
        if planar {
            let fields: Vec<Field> =
                schema.fields().iter().map(|field| with_flat_edges(field)).collect();
            schema = Arc::new(Schema::new_with_metadata(fields, schema.metadata().clone()));
        }
        Ok(Self { reader, schema, mailbox, caller: thread::current().id() })
    }
}

/// GeoArrow takes a shape's edges for straight lines unless its field says otherwise.
fn with_flat_edges(field: &Field) -> Field {
    let mut field = field.clone();
    let is_shapes = field.extension_type_name().is_some_and(|name| name.starts_with("geoarrow."));
    let details = field.extension_type_metadata().and_then(|text| text.parse().ok());
    if let (true, Some(serde_json::Value::Object(mut details))) = (is_shapes, details) {
        details.remove("edges");
        let text = serde_json::Value::Object(details).to_string();
        field.metadata_mut().insert("ARROW:extension:metadata".to_owned(), text);
    }
    field
}

impl Iterator for Batches {
    type Item = Result<ArrayRef, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        // Some consumers hold the GIL while they ask.
        let next = if thread::current().id() == self.caller {
            Python::attach(|py| py.detach(|| self.reader.next()))
        } else {
            self.reader.next()
        };
        if self.mailbox.take_interruption().is_some()
            && Python::attach(interrupt_again).unwrap_or(false)
        {
            return None;
        }
        let failed =
            |message: String| Some(Err(ArrowError::ParseError(message.replace('\0', "\\0"))));
        match (next, self.mailbox.warn()) {
            (Some(Err(error)), _) => failed(error.worded(as_keyword)),
            (_, Err(warning_as_error)) => failed(warning_as_error.to_string()),
            (Some(Ok(batch)), _) => {
                let (_, columns, rows) = batch.into_parts();
                let array = StructArray::try_new_with_length(
                    self.schema.fields().clone(),
                    columns,
                    None,
                    rows,
                );
                Some(array.map(|array| Arc::new(array) as ArrayRef))
            }
            (None, _) => None,
        }
    }
}

/// No exception crosses Arrow's interface. So the stream just ends, if Python is sure to raise
/// `KeyboardInterrupt` as soon as the consumer returns.
fn interrupt_again(py: Python<'_>) -> PyResult<bool> {
    let signal = py.import("signal")?;
    let handler = signal.call_method1("getsignal", (signal.getattr("SIGINT")?,))?;
    let will_raise = handler.is(signal.getattr("default_int_handler")?);
    if will_raise {
        py.import("_thread")?.call_method0("interrupt_main")?;
    }
    Ok(will_raise)
}
