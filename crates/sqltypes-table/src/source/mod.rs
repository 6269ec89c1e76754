//! The forms that are read. `open` tells them apart, and each makes a `Source` of a table.

mod choose;
#[cfg(feature = "compression")]
mod compressed;
#[cfg(feature = "excel")]
mod excel;
#[cfg(feature = "geopackage")]
mod geopackage;
pub(crate) mod guard;
mod limited;
#[cfg(feature = "bacpac")]
mod native;
pub(crate) mod open;
#[cfg(feature = "parquet")]
mod parquet;
mod recognize;
mod script;
mod text;
mod window;

use std::sync::Arc;

use sqltypes::{Error, Result};
use sqltypes_core::error;
use sqltypes_core::message::hint;
use sqltypes_core::text::TextEncoding;

use crate::batch::Batch;
use crate::batch::field::Field;
use crate::batch::passed_over::PassedOver;
use crate::needs::Reading;
use crate::notice::counted;
use crate::options::Options;
use crate::parallel::Job;
use crate::schema::TableFacts;

/// One table that is being read.
pub(crate) struct Source {
    pub(crate) table: TableFacts,
    pub(crate) fields: Vec<Field>,
    /// The line of the first row, if that may be a header that was taken for data.
    pub(crate) doubtful_line: Option<u64>,
    pub(crate) original: Original,
    /// The options that have an effect on this input, and not on every one.
    pub(crate) settings: &'static [&'static str],
    pub(crate) pieces: Box<dyn Pieces>,
}

/// A table's rows, in pieces that can be parsed apart from each other.
pub(crate) trait Pieces: Send {
    /// Reads the next piece of the input, and gives the work of making that a batch.
    fn next(&mut self) -> Result<Option<Job<Batch>>>;

    /// The share of the table that has been read, if its size is known.
    fn share(&self) -> Option<f64>;

    /// How the input is encoded, if it is text.
    fn encoding(&self) -> Option<TextEncoding> {
        None
    }

    /// The lines that are in no piece.
    fn passed_over(&self) -> PassedOver {
        PassedOver::default()
    }
}

/// The form in which a file of rejects gets this source's rows.
pub(crate) enum Original {
    /// The rows are written as their own text, after this header.
    Text(String),
    Parquet,
    /// We do not write the source's form, so the rows are written as CSV.
    Other,
}

/// What each form is given in order to open one of its tables.
struct Opening {
    /// The table's place and name. The form adds what else it knows.
    table: TableFacts,
    reading: Reading,
    options: Arc<Options>,
}

impl Source {
    /// A source that uses none of the options that only some do, and whose rejects become CSV.
    fn new(table: TableFacts, fields: Vec<Field>, pieces: impl Pieces + 'static) -> Self {
        let pieces = Box::new(pieces);
        Self {
            table,
            fields,
            doubtful_line: None,
            original: Original::Other,
            settings: &[],
            pieces,
        }
    }

    /// The source with the names and the limit that the options give it.
    fn adjusted(mut self, options: &Options) -> Result<Self> {
        if !options.names.is_empty() && self.settings.contains(&"names") {
            self.rename_columns(&options.names)?;
        }
        if let Some(limit) = options.limit {
            self.pieces = Box::new(limited::Limited::new(self.pieces, limit));
        }
        Ok(self)
    }

    fn rename_columns(&mut self, names: &[String]) -> Result<()> {
        // An empty file has as many columns as it is said to have.
        if self.fields.is_empty() {
            self.fields = names.iter().map(Field::text).collect();
        }
        if names.len() != self.fields.len() {
            let columns = counted(self.fields.len() as u64, "column");
            let names = counted(names.len() as u64, "name");
            return Err(error!(
                InvalidArgument,
                "{}: found {columns} for {names}", self.table.place
            )
            .with_hint(hint("give one for each column in {}", "names")));
        }
        for (field, name) in self.fields.iter_mut().zip(names) {
            field.arrow.set_name(name);
        }
        self.table.has_header = true;
        Ok(())
    }
}

/// How much of a whole has been read. A size that a file states may be too small.
fn share_of(read: u64, whole: u64) -> f64 {
    read as f64 / whole.max(read).max(1) as f64
}

#[cfg_attr(
    all(
        feature = "bacpac",
        feature = "compression",
        feature = "excel",
        feature = "geopackage",
        feature = "parquet"
    ),
    expect(dead_code)
)]
pub(crate) fn lacks_feature(form: &str, feature: &str) -> Error {
    error!(InvalidArgument, "{form} needs the feature `{feature}` of sqltypes-table")
}
