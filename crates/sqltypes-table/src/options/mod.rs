//! The options of reading and converting a table.

mod named;

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use sqltypes::{Decoder, Encoder, Format, Result, Settings, SqlType};
use sqltypes_core::error;
use sqltypes_core::message::excerpt;
use sqltypes_core::rows::MAX_ROW_BYTES;
use sqltypes_core::text::CodePage;

use crate::event::Event;
use crate::limits::{Limits, MIB};
use crate::notice::Notice;
use crate::reporter::{CancelCheck, Listener, Reporter};
use crate::request::Column;

/// What a bad value does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnError {
    /// A bad value ends the run.
    Stop,
    /// A bad value becomes NULL. A row that cannot be read at all is left out.
    Null,
    /// A row with a bad value is left out.
    Skip,
}

/// What a shape that is not valid does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnInvalid {
    /// It gets a warning.
    Warn,
    /// It is a bad value.
    Error,
    /// A T-SQL script has the server call `MakeValid` on it.
    MakeValid,
}

type Adjust<T> = Arc<dyn Fn(T) -> T + Send + Sync>;
type EventListener = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// How a table is read and converted. What is not set is guessed from the input.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) columns: Vec<Column>,
    /// Each new point's name, and the columns of its x and y.
    pub(crate) points: Vec<[String; 3]>,
    /// The columns to keep, in order. None at all means every column.
    pub(crate) select: Vec<String>,
    pub(crate) names: Vec<String>,
    pub(crate) limit: Option<u64>,
    pub(crate) shapes: Option<Format>,
    pub(crate) encode: bool,
    pub(crate) table: Option<String>,
    pub(crate) format_file: Option<PathBuf>,
    on_error: Option<OnError>,
    pub(crate) on_invalid: Option<OnInvalid>,
    pub(crate) into: Option<String>,
    pub(crate) create_table: bool,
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
    pub(crate) nulls: Vec<String>,
    pub(crate) base64: Option<bool>,
    sample_size: Option<u16>,
    max_row_size: Option<u16>,
    max_expansion: Option<u32>,
    decoder: Option<Adjust<Decoder>>,
    encoder: Option<Adjust<Encoder>>,
    /// The options of single values that were set by name.
    pub(crate) values: Settings,
    event_listener: Option<EventListener>,
    notice_listener: Option<Listener>,
    is_cancelled: Option<CancelCheck>,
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

    /// Adds a text that means NULL where a field has it without quotes. With empty text, a row of
    /// nothing but separators is a row of NULLs, and is not passed over.
    #[must_use]
    pub fn null(mut self, text: impl Into<String>) -> Self {
        self.nulls.push(text.into());
        self
    }

    /// Adds a column to those that are kept, by its name or its number from 1. They are written in
    /// this order. Without this, all are kept.
    #[must_use]
    pub fn select(mut self, column: impl Into<String>) -> Self {
        self.select.push(column.into());
        self
    }

    /// Names the columns of an input that has no header. With [`header`](Self::header), these names
    /// replace that row's.
    #[must_use]
    pub fn names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Names the table that is written, in a script or a database.
    #[must_use]
    pub fn into_table(self, name: impl Into<String>) -> Self {
        Self { into: Some(name.into()), ..self }
    }

    setters! {
        /// How many rows of each table are read. The rest of it is not looked at.
        limit: u64 => Some(limit);
        /// The format of each spatial column for which none is asked.
        shapes: Format => Some(shapes);
        /// Whether to go from text or WKB to the server's bytes.
        encode: bool => encode;
        /// The table or sheet to read, in any letter case and with or without its schema. For an input
        /// of one table, any other name does what [`into_table`](Self::into_table) does.
        table: impl Into<String> => Some(table.into());
        /// The format file of an input in bcp's native form.
        format_file: impl Into<PathBuf> => Some(format_file.into());
        /// What a bad value does. The default is to stop, or to skip if there is a file of rejects.
        on_error: OnError => Some(on_error);
        /// What a shape that is not valid does. Without this, only one that is encoded gets a warning.
        on_invalid: OnInvalid => Some(on_invalid);
        /// Whether a T-SQL script creates its table.
        create_table: bool => create_table;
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
        /// The text that ends a field.
        delimiter: &str => (!delimiter.is_empty()).then(|| delimiter.into());
        /// The text that ends a row. If its last character is a line feed, that also matches CR LF.
        row_terminator: &str => (!row_terminator.is_empty()).then(|| row_terminator.into());
        /// Whether the table's first row names the columns.
        header: bool => Some(header);
        /// Whether fields may be in double quotes.
        quotes: bool => Some(quotes);
        /// Whether bytes are spelled in base64, or else in hex.
        base64: bool => Some(base64);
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
    ///
    /// # Errors
    ///
    /// `InvalidArgument` for one that we do not know.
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

    /// Sets the function that gets notes, warnings and progress. Without one, warnings are only
    /// counted in the summary.
    #[must_use]
    pub fn on_event(self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { event_listener: Some(Arc::new(listener)), ..self }
    }

    /// Who is told of the same notes and warnings as data, with their kinds, places and hints.
    #[must_use]
    pub fn on_notice(self, listener: impl Fn(&Notice) + Send + Sync + 'static) -> Self {
        Self { notice_listener: Some(Arc::new(listener)), ..self }
    }

    /// Is asked between pieces of work, on the caller's thread. Once it is true, the run ends with an
    /// error of kind `Cancelled`.
    #[must_use]
    pub fn cancel_if(self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { is_cancelled: Some(Arc::new(is_cancelled)), ..self }
    }

    /// A reporter for one run, which speaks to the listeners that are set here.
    pub(crate) fn reporter(&self) -> Reporter {
        let notice_listener = self.notice_listener.clone();
        let event_listener = self.event_listener.clone();
        let listener = move |notice: &Notice| {
            if let Some(listener) = &notice_listener {
                listener(notice);
            }
            if let Some(listener) = &event_listener {
                let text = notice.to_string();
                listener(if notice.is_warning() {
                    Event::Warning(&text)
                } else {
                    Event::Note(&text)
                });
            }
        };
        Reporter::new(Arc::new(listener), self.is_cancelled.clone())
    }

    pub(crate) fn show_progress(&self, rows: u64, share: Option<f64>) {
        if let Some(listener) = &self.event_listener {
            listener(Event::Progress { rows, share });
        }
    }

    pub(crate) fn decoder_for(&self, sql_type: SqlType) -> Decoder {
        let decoder = self.values.decoder(sql_type).warn_of_invalid(self.on_invalid.is_some());
        match &self.decoder {
            Some(adjust) => adjust(decoder),
            None => decoder,
        }
    }

    pub(crate) fn encoder_for(&self, sql_type: SqlType) -> Encoder {
        let encoder = self.values.encoder(sql_type);
        match &self.encoder {
            Some(adjust) => adjust(encoder),
            None => encoder,
        }
    }

    pub(crate) fn error_policy(&self) -> OnError {
        self.on_error.unwrap_or(if self.rejects.is_some() { OnError::Skip } else { OnError::Stop })
    }

    pub(crate) fn limits(&self) -> Limits {
        // A size is kept below 2 GiB, because offsets within a piece of text have 32 bits.
        let in_bytes = |mebibytes: u16| usize::from(mebibytes.clamp(1, 2000)) * MIB;
        Limits {
            sample_bytes: self.sample_size.map_or(MIB, in_bytes),
            max_row_bytes: self.max_row_size.map_or(MAX_ROW_BYTES, in_bytes),
            max_expansion: self.max_expansion.unwrap_or(200),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").field("columns", &self.columns).finish_non_exhaustive()
    }
}
