//! The options of reading and converting a table.

mod list;
mod stored;
pub(crate) mod unused;

use std::ffi::OsStr;
use std::fmt;
use std::sync::Arc;

use sqltypes::{Decoder, Encoder, Result, Settings, SqlType};
use sqltypes_core::rows::MAX_ROW_BYTES;
use sqltypes_table_batch::limits::{Limits, MIB};
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::reporter::{CancelCheck, Listener, Reporter};
use sqltypes_table_batch::table_name::{NameOrigin, TableName};
use sqltypes_table_plan::request::Point;
use sqltypes_table_plan::settings::{OnError, PlanSettings};

use self::list::Listed;
use self::stored::{Given, Mebibytes};
use crate::event::Event;
use crate::open::names::{answers_to, parse_name};

type Adjust<T> = Arc<dyn Fn(T) -> T + Send + Sync>;
type EventListener = Arc<dyn Fn(Event<'_>) + Send + Sync>;

/// How a table is read and converted. What is not set is guessed from the input.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) listed: Listed,
    /// The tables that are read besides the one in the list.
    more_tables: Vec<String>,
    decoder: Option<Adjust<Decoder>>,
    encoder: Option<Adjust<Encoder>>,
    /// The options of single values that were set by name.
    pub(crate) values: Settings,
    event_listener: Option<EventListener>,
    notice_listener: Option<Listener>,
    is_cancelled: Option<CancelCheck>,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column of points, which is geography unless it is asked for as geometry.
    #[must_use]
    pub fn point(mut self, name: &str, x_column: &str, y_column: &str) -> Self {
        let point =
            Point { name: name.into(), x_column: x_column.into(), y_column: y_column.into() };
        self.listed.point.push(point);
        self
    }

    /// Names the columns of an input that has no header. With [`header`](Self::header), these names
    /// replace that row's.
    #[must_use]
    pub fn names(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.listed.names = names.into_iter().map(Into::into).collect();
        self
    }

    /// Reads these tables, where [`table`](Self::table) reads one. They go into one database, or into a
    /// file each.
    #[must_use]
    pub fn tables(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let mut names = names.into_iter().map(Into::into);
        self.listed.table = names.next();
        self.more_tables = names.collect();
        self
    }

    /// Gives a schema another name in a script for PostgreSQL, as in `rename_schema("dbo", "public")`.
    #[must_use]
    pub fn rename_schema(mut self, old: impl Into<String>, new: impl Into<String>) -> Self {
        self.listed.rename_schema.push((old.into(), new.into()));
        self
    }

    /// Names the table that is written, in a script or a database.
    #[must_use]
    pub fn into_table(mut self, name: impl Into<String>) -> Self {
        self.listed.into = Some(name.into());
        self
    }

    /// Sets any option by its name, from text. One that takes a list gets one item in each call.
    ///
    /// ```
    /// let options = sqltypes_table::Options::new().set("header", "true")?.set("linearize", "0.5")?;
    /// # Ok::<(), sqltypes_table::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `InvalidArgument` if there is no such option, or if it does not take this value.
    pub fn set(mut self, name: &str, value: impl AsRef<OsStr>) -> Result<Self> {
        let value = value.as_ref();
        match self.listed.set(Given { name, value }) {
            Some(result) => result?,
            None => self.values.set(name, &value.to_string_lossy())?,
        }
        Ok(self)
    }

    /// The text's encoding, by a name such as `utf-16le` or a Windows code page number such as `850`.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` for one that we do not know.
    pub fn encoding(self, label: &str) -> Result<Self> {
        self.set("encoding", label)
    }

    /// The order of a date such as `03/04/24`, by a name such as `dmy`. It holds in a script until that
    /// sets its own, and for such dates in any input that is written as a T-SQL script.
    ///
    /// # Errors
    ///
    /// `InvalidArgument` for a name that `SET DATEFORMAT` does not take.
    pub fn date_order(self, name: &str) -> Result<Self> {
        self.set("date_order", name)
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

    pub(crate) fn plan_settings(self: &Arc<Self>) -> PlanSettings {
        let (for_decoding, for_encoding) = (self.clone(), self.clone());
        let listed = &self.listed;
        PlanSettings {
            requests: listed.column.clone(),
            selected: listed.select.clone(),
            points: listed.point.clone(),
            shapes: listed.shapes,
            encodes: listed.encode,
            on_error: self.error_policy(),
            on_invalid: listed.on_invalid,
            keeps_rejects: listed.rejects.is_some(),
            times_as_text: listed.times_as_text,
            empty_is_root: listed.empty_is_root,
            base64: listed.base64,
            decoder_for: Arc::new(move |sql_type| for_decoding.decoder_for(sql_type)),
            encoder_for: Arc::new(move |sql_type| for_encoding.encoder_for(sql_type)),
        }
    }

    /// The names of the tables that are asked for.
    pub(crate) fn wanted_tables(&self) -> Vec<&str> {
        self.listed.table.iter().chain(&self.more_tables).map(String::as_str).collect()
    }

    /// The name that the options give the output's table, if they give one.
    pub(crate) fn asked_name(&self, own: &TableName) -> Option<TableName> {
        let is_other_name =
            |asked: &&String| own.origin != NameOrigin::Declared || !answers_to(own, asked);
        let only_name = self.listed.table.as_ref().filter(|_| self.more_tables.is_empty());
        let other_name = only_name.filter(is_other_name);
        self.listed.into.as_ref().or(other_name).map(|name| parse_name(name))
    }

    fn decoder_for(&self, sql_type: SqlType) -> Decoder {
        let decoder =
            self.values.decoder(sql_type).warn_of_invalid(self.listed.on_invalid.is_some());
        match &self.decoder {
            Some(adjust) => adjust(decoder),
            None => decoder,
        }
    }

    fn encoder_for(&self, sql_type: SqlType) -> Encoder {
        let encoder = self.values.encoder(sql_type);
        match &self.encoder {
            Some(adjust) => adjust(encoder),
            None => encoder,
        }
    }

    pub(crate) fn error_policy(&self) -> OnError {
        self.listed.on_error.unwrap_or(if self.listed.rejects.is_some() {
            OnError::Skip
        } else {
            OnError::Stop
        })
    }

    pub(crate) fn limits(&self) -> Limits {
        Limits {
            sample_bytes: self.listed.sample_size.map_or(MIB, Mebibytes::in_bytes),
            max_row_bytes: self.listed.max_row_size.map_or(MAX_ROW_BYTES, Mebibytes::in_bytes),
            max_expansion: self.listed.max_expansion.unwrap_or(200),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").field("columns", &self.listed.column).finish_non_exhaustive()
    }
}
