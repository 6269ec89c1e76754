//! The forms that are read. `open` tells them apart, and each makes a `Source` of a table.

#[cfg(feature = "compression")]
mod compressed;
#[cfg(feature = "excel")]
mod excel;
mod marks;
pub(crate) mod name;
#[cfg(feature = "bacpac")]
mod native;
pub(crate) mod open;
#[cfg(feature = "parquet")]
mod parquet;
mod script;
pub(crate) mod text;

use sqltypes::{Error, Result};
use sqltypes_core::error;

use self::name::TableName;
use crate::batch::Batch;
use crate::batch::field::Field;
use crate::parallel::Job;

/// One table that is being read.
pub(crate) struct Source {
    /// For messages: the input, and the table if it has several.
    pub(crate) name: String,
    pub(crate) table: TableName,
    pub(crate) fields: Vec<Field>,
    /// Whether the input names the columns.
    pub(crate) has_header: bool,
    /// The line of the first row, if that may be a header that was taken for data.
    pub(crate) doubtful_line: Option<u64>,
    pub(crate) original: Original,
    /// Reads the next piece of the input, and gives the work of making that a batch.
    pub(crate) pieces: Box<dyn FnMut() -> Result<Option<Job<Batch>>> + Send>,
}

/// How a file of rejects has the rows.
pub(crate) enum Original {
    /// As their own text, after this header.
    Text(String),
    Parquet,
    /// In a form that we do not write.
    Other,
}

impl Source {
    fn new(
        name: String,
        fields: Vec<Field>,
        original: Original,
        pieces: impl FnMut() -> Result<Option<Job<Batch>>> + Send + 'static,
    ) -> Self {
        Self {
            name,
            table: TableName::default(),
            fields,
            has_header: true,
            doubtful_line: None,
            original,
            pieces: Box::new(pieces),
        }
    }
}

#[cfg_attr(
    all(feature = "bacpac", feature = "compression", feature = "excel", feature = "parquet"),
    expect(dead_code)
)]
pub(crate) fn lacks_feature(form: &str, feature: &str) -> Error {
    error!(InvalidArgument, "{form} needs the feature `{feature}` of sqltypes-table")
}

/// The readers of other crates panic on some damaged files.
fn guarded<T>(what: &str, read: impl FnOnce() -> Result<T>) -> Result<T> {
    let was_guarded = IS_GUARDED.replace(true);
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(read));
    IS_GUARDED.set(was_guarded);
    result.unwrap_or_else(|_| Err(error!(Malformed, "the {what} is damaged")))
}

thread_local! {
    static IS_GUARDED: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Whether a panic on this thread would become an error, so that a panic hook need not print it.
pub fn is_panic_expected() -> bool {
    IS_GUARDED.get()
}
