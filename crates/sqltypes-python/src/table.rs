//! A whole file as a stream of Arrow batches.

use std::ffi::CString;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};

use arrow_array::{ArrayIterator, ArrayRef, StructArray};
use arrow_schema::{ArrowError, Field};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict};
use pyo3_arrow::error::PyArrowResult;
use pyo3_arrow::ffi::to_stream_pycapsule;
use sqltypes::{Error, ErrorKind};
use sqltypes_table::{Event, OnError, Options, Reader};

use crate::{raised, with_keywords};

pyo3::import_exception!(sqltypes_mssql._errors, ConversionWarning);

/// What the library and the interpreter leave for each other.
#[derive(Default)]
struct Mailbox {
    warnings: Vec<String>,
    /// What a signal's handler has raised.
    interruption: Option<PyErr>,
}

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Mailbox>>);

impl Shared {
    fn with<T>(&self, use_it: impl FnOnce(&mut Mailbox) -> T) -> T {
        use_it(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn check_signals(&self, caller: ThreadId) -> sqltypes::Result<()> {
        // Signals go to the caller's thread. Another might wait for the GIL for ever.
        let raised = (thread::current().id() == caller)
            .then(|| Python::attach(|py| py.check_signals().err()))
            .flatten();
        raised.map_or(Ok(()), |raised| {
            self.with(|it| it.interruption = Some(raised));
            Err(Error::new(ErrorKind::Io, format_args!("interrupted")))
        })
    }

    fn warn(&self) -> PyResult<()> {
        self.with(|it| std::mem::take(&mut it.warnings)).into_iter().try_for_each(|text| {
            let text = CString::new(text.replace('\0', "\\0"))?;
            Python::attach(|py| PyErr::warn(py, &py.get_type::<ConversionWarning>(), &text, 2))
        })
    }
}

/// A table with the Arrow PyCapsule interface. Each stream reads the file from its start.
#[pyclass(frozen, module = "sqltypes_mssql")]
pub(crate) struct TableStream {
    path: PathBuf,
    options: Options,
    shared: Shared,
    /// The reader that showed the options to be right, until a stream takes it.
    first: Mutex<Option<Reader>>,
}

impl TableStream {
    fn open(&self, py: Python<'_>) -> PyResult<Reader> {
        let (shared, caller) = (self.shared.clone(), thread::current().id());
        let options = self.options.clone().interrupt(move || shared.check_signals(caller));
        let reader = py.detach(|| Reader::open(&self.path, &options));
        self.shared.warn()?;
        reader.map_err(|error| {
            self.shared.with(|it| it.interruption.take()).unwrap_or_else(|| raised(error))
        })
    }
}

#[pymethods]
impl TableStream {
    #[new]
    fn new(
        py: Python<'_>,
        path: PathBuf,
        columns: Vec<String>,
        keywords: &Bound<'_, PyDict>,
    ) -> PyResult<Self> {
        let shared = Shared::default();
        let mailbox = shared.clone();
        let mut options = Options::new().on_event(move |event| match event {
            // Unlike a command's user, this caller may want no column converted.
            Event::Note(text) if text.starts_with("no column is converted") => {}
            Event::Note(text) | Event::Warning(text) => {
                mailbox.with(|it| it.warnings.push(with_keywords(text)))
            }
            _ => {}
        });
        for column in columns {
            options = options.column(column.parse().map_err(raised)?);
        }
        let table = Self {
            path,
            options: with_keyword_options(options, keywords)?,
            shared,
            first: Mutex::new(None),
        };
        let first = Mutex::new(Some(table.open(py)?));
        Ok(Self { first, ..table })
    }

    #[pyo3(signature = (requested_schema=None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyCapsule>>,
    ) -> PyArrowResult<Bound<'py, PyCapsule>> {
        let first = self.first.lock().unwrap_or_else(PoisonError::into_inner).take();
        let mut reader = first.map_or_else(|| self.open(py), Ok)?;
        let field = Field::new_struct("", reader.schema().fields().clone(), false);
        let (shared, caller) = (self.shared.clone(), thread::current().id());
        let batches = std::iter::from_fn(move || {
            // Some consumers hold the GIL while they ask.
            let batch = match thread::current().id() == caller {
                true => Python::attach(|py| py.detach(|| reader.next())),
                false => reader.next(),
            };
            if shared.with(|it| it.interruption.take()).is_some()
                && Python::attach(interrupt_again).unwrap_or(false)
            {
                return None;
            }
            let batch = batch
                .transpose()
                .map_err(with_keywords)
                .and_then(|it| shared.warn().map(|()| it).map_err(|it| it.to_string()));
            let array = |batch| Arc::new(StructArray::from(batch)) as ArrayRef;
            batch
                .map(|it| it.map(array))
                .map_err(|text| ArrowError::ParseError(text.replace('\0', "\\0")))
                .transpose()
        });
        to_stream_pycapsule(
            py,
            Box::new(ArrayIterator::new(batches, field.into())),
            requested_schema,
        )
    }

    fn __repr__(&self) -> String {
        format!("<TableStream of {}>", self.path.display())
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

fn with_keyword_options(mut options: Options, keywords: &Bound<'_, PyDict>) -> PyResult<Options> {
    let (mut xy_only, mut reorient, mut cut_antimeridian, mut linearize) =
        (false, false, false, None);
    for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
        let text = || value.extract::<String>();
        match name.extract::<String>()?.as_str() {
            "xy_only" => xy_only = value.extract()?,
            "reorient" => reorient = value.extract()?,
            "cut_antimeridian" => cut_antimeridian = value.extract()?,
            "linearize" => linearize = Some(value.extract::<f64>()?),
            other => {
                options = match other {
                    "table" => options.table(text()?),
                    "format_file" => options.format_file(value.extract::<PathBuf>()?),
                    "encoding" => options.encoding(&value.str()?.to_cow()?).map_err(raised)?,
                    "delimiter" => options.delimiter(&text()?),
                    "row_terminator" => options.row_terminator(&text()?),
                    "header" => options.header(value.extract()?),
                    "quotes" => options.quotes(value.extract()?),
                    "base64" => options.base64(value.extract()?),
                    "skip_lines" => options.skip_lines(value.extract()?),
                    "empty_is_root" => options.empty_is_root(value.extract()?),
                    "infer_types" => options.infer_types(value.extract()?),
                    "times_as_text" => options.times_as_text(value.extract()?),
                    "threads" => options.threads(value.extract::<NonZeroUsize>()?),
                    "sample_size" => options.sample_size(value.extract()?),
                    "max_row_size" => options.max_row_size(value.extract()?),
                    "max_expansion" => options.max_expansion(value.extract()?),
                    "on_error" => options.on_error(match text()?.as_str() {
                        "stop" => OnError::Stop,
                        "null" => OnError::Null,
                        "skip" => OnError::Skip,
                        _ => {
                            return Err(PyValueError::new_err(
                                "on_error must be 'stop', 'null' or 'skip'",
                            ));
                        }
                    }),
                    _ => return Err(PyTypeError::new_err(format!("there is no keyword {other}"))),
                }
            }
        }
    }
    Ok(options.decoder(move |decoder| {
        let decoder =
            decoder.xy_only(xy_only).reorient(reorient).cut_antimeridian(cut_antimeridian);
        linearize.into_iter().fold(decoder, sqltypes::Decoder::linearize)
    }))
}
