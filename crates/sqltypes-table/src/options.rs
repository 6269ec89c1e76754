//! The options of reading and converting a table.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use sqltypes::cell::Spelling;
use sqltypes::{Decoder, Encoder, Result};
use sqltypes_core::error;
use sqltypes_core::internal::{CodePage, excerpt};

use crate::event::Event;
use crate::request::Column;

pub(crate) const MIB: usize = 1 << 20;

/// What a bad value does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnError {
    /// It ends the run.
    Stop,
    /// It becomes NULL. A row that cannot be read at all is left out.
    Null,
    /// Its row is left out.
    Skip,
}

type Adjust<T> = Arc<dyn Fn(T) -> T + Send + Sync>;
type Listener = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// How a table is read and converted. What is not set is guessed from the input.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) columns: Vec<Column>,
    /// Each new point's name, and the columns of its x and y.
    pub(crate) points: Vec<[String; 3]>,
    pub(crate) encode: bool,
    pub(crate) table: Option<String>,
    pub(crate) format_file: Option<PathBuf>,
    on_error: Option<OnError>,
    pub(crate) rejects: Option<PathBuf>,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) infer_types: bool,
    pub(crate) times_as_text: bool,
    pub(crate) guard_formulas: bool,
    pub(crate) empty_is_root: bool,
    pub(crate) encoding: Option<CodePage>,
    pub(crate) delimiter: Option<String>,
    pub(crate) row_terminator: Option<String>,
    pub(crate) header: Option<bool>,
    pub(crate) quotes: Option<bool>,
    pub(crate) skip_lines: Option<usize>,
    pub(crate) spelling: Option<Spelling>,
    sample_size: Option<u16>,
    max_row_size: Option<u16>,
    max_expansion: Option<u32>,
    decoder: Option<Adjust<Decoder>>,
    encoder: Option<Adjust<Encoder>>,
    listener: Option<Listener>,
    interrupt: Option<Arc<dyn Fn() -> Result<()> + Send + Sync>>,
}

macro_rules! setters {
    ($($(#[doc = $doc:literal])+ $name:ident: $given:ty => $stored:expr;)+) => {$(
        $(#[doc = $doc])+
        #[must_use]
        pub fn $name(self, $name: $given) -> Self {
            Self { $name: $stored, ..self }
        }
    )+};
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks for a column. A second request for it adds a column named like `Node_level`.
    #[must_use]
    pub fn column(mut self, column: Column) -> Self {
        self.columns.push(column);
        self
    }

    /// Adds a column of points, which is geography unless it is asked for as geometry.
    #[must_use]
    pub fn point(mut self, name: &str, x_column: &str, y_column: &str) -> Self {
        self.points.push([name, x_column, y_column].map(String::from));
        self
    }

    setters! {
        /// Whether to go from text or WKB to the server's bytes.
        encode: bool => encode;
        /// The table or sheet to read, in any letter case and with or without its schema. It also
        /// names the table of INSERT statements that are written.
        table: impl Into<String> => Some(table.into());
        /// The format file of an input in bcp's native form.
        format_file: impl Into<PathBuf> => Some(format_file.into());
        /// What a bad value does. The default is to stop, or to skip if there is a file of rejects.
        on_error: OnError => Some(on_error);
        /// A file for the rows that have errors, as they were.
        rejects: impl Into<PathBuf> => Some(rejects.into());
        /// How many threads convert. The default is one for each core.
        threads: NonZeroUsize => Some(threads);
        /// Whether columns of text that hold only numbers, booleans or ISO dates become such. The
        /// input is then read twice.
        infer_types: bool => infer_types;
        /// Whether times stay text in Parquet and Arrow, which keeps every digit and each offset.
        times_as_text: bool => times_as_text;
        /// Whether CSV and TSV have `'` before text that a spreadsheet would run as a formula.
        guard_formulas: bool => guard_formulas;
        /// Whether an empty hierarchyid field is the root, and not NULL.
        empty_is_root: bool => empty_is_root;
        /// What ends a field.
        delimiter: &str => (!delimiter.is_empty()).then(|| delimiter.into());
        /// What ends a row. A last line feed also matches CR LF.
        row_terminator: &str => (!row_terminator.is_empty()).then(|| row_terminator.into());
        /// Whether the table's first row names the columns.
        header: bool => Some(header);
        /// Whether fields may be in double quotes.
        quotes: bool => Some(quotes);
        /// How many lines come before the table.
        skip_lines: usize => Some(skip_lines);
        /// How many MiB the guesses look at. The default is 1.
        sample_size: u16 => Some(sample_size);
        /// How many MiB one row may have, up to 2,000. The default is 128.
        max_row_size: u16 => Some(max_row_size);
        /// Compressed input may become this many times its size, plus 64 MiB. The default is 200.
        max_expansion: u32 => Some(max_expansion);
    }

    /// The text's encoding, by a name such as `utf-16le` or a Windows code page number such as `850`.
    pub fn encoding(self, label: &str) -> Result<Self> {
        let found = excerpt(label);
        let unknown = || {
            error!(
                InvalidArgument,
                "expected an encoding such as utf-8, utf-16le, 1252 or 850, found {found}"
            )
        };
        Ok(Self { encoding: Some(CodePage::from_label(label).ok_or_else(unknown)?), ..self })
    }

    /// Says that bytes are spelled in base64, or else in hex.
    #[must_use]
    pub fn base64(self, base64: bool) -> Self {
        Self { spelling: Some(if base64 { Spelling::Base64 } else { Spelling::BareHex }), ..self }
    }

    /// Sets the options of each column's decoder, as in `|it| it.linearize(1.0)`.
    #[must_use]
    pub fn decoder(self, adjust: impl Fn(Decoder) -> Decoder + Send + Sync + 'static) -> Self {
        Self { decoder: Some(Arc::new(adjust)), ..self }
    }

    /// Sets the options of each column's encoder, as in `|it| it.srid(25832)`.
    #[must_use]
    pub fn encoder(self, adjust: impl Fn(Encoder) -> Encoder + Send + Sync + 'static) -> Self {
        Self { encoder: Some(Arc::new(adjust)), ..self }
    }

    /// Who is told of notes, warnings and progress. Without this, only the summary counts warnings.
    #[must_use]
    pub fn on_event(self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// Is called between pieces of work, and ends the run with its error.
    #[doc(hidden)]
    #[must_use]
    pub fn interrupt(self, check: impl Fn() -> Result<()> + Send + Sync + 'static) -> Self {
        Self { interrupt: Some(Arc::new(check)), ..self }
    }

    pub(crate) fn check_interrupt(&self) -> Result<()> {
        self.interrupt.as_ref().map_or(Ok(()), |check| check())
    }

    pub(crate) fn tell(&self, event: Event<'_>) {
        self.listener.iter().for_each(|listener| listener(event));
    }

    /// The same options for a first reading, which tells nothing that the second will.
    pub(crate) fn quiet(&self) -> Self {
        Self { listener: None, rejects: None, ..self.clone() }
    }

    pub(crate) fn adjusted_decoder(&self, decoder: Decoder) -> Decoder {
        self.decoder.iter().fold(decoder, |decoder, adjust| adjust(decoder))
    }

    pub(crate) fn adjusted_encoder(&self, encoder: Encoder) -> Encoder {
        self.encoder.iter().fold(encoder, |encoder, adjust| adjust(encoder))
    }

    pub(crate) fn error_policy(&self) -> OnError {
        self.on_error.unwrap_or(if self.rejects.is_some() { OnError::Skip } else { OnError::Stop })
    }

    pub(crate) fn sample_bytes(&self) -> usize {
        usize::from(self.sample_size.unwrap_or(1).clamp(1, 2000)) * MIB
    }

    /// Offsets within a piece of text have 32 bits.
    pub(crate) fn max_row_bytes(&self) -> usize {
        usize::from(self.max_row_size.unwrap_or(128).clamp(1, 2000)) * MIB
    }

    /// Fails if this many compressed bytes may not become that many.
    pub(crate) fn check_expansion(&self, compressed: u64, expanded: u64) -> Result<()> {
        let ratio = self.max_expansion.unwrap_or(200);
        if expanded <= compressed.saturating_mul(ratio.into()).saturating_add(64 << 20) {
            return Ok(());
        }
        Err(error!(
            Limit,
            "the input expands past the limit of {ratio} times its size plus 64 MiB; if that is \
             right, raise the option max_expansion"
        ))
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").field("columns", &self.columns).finish_non_exhaustive()
    }
}
