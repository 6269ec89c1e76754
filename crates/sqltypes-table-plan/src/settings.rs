//! What the caller has asked of the plan.

use std::sync::Arc;

use sqltypes::{Decoder, Encoder, Format, SqlType};

use crate::request::{Column, Point};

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
    /// The shape gets a warning.
    Warn,
    /// The shape is a bad value.
    Error,
    /// The shape is mended. A T-SQL script has the server do that.
    MakeValid,
}

/// Makes a decoder or an encoder with the options that the caller has given for single values.
pub type ForType<T> = Arc<dyn Fn(SqlType) -> T + Send + Sync>;

/// The options that bear on a plan. `sqltypes_table::Options` says what each means.
pub struct PlanSettings {
    pub requests: Vec<Column>,
    pub selected: Vec<String>,
    pub points: Vec<Point>,
    pub shapes: Option<Format>,
    pub encodes: bool,
    pub on_error: OnError,
    pub on_invalid: Option<OnInvalid>,
    pub keeps_rejects: bool,
    pub times_as_text: bool,
    pub empty_is_root: bool,
    pub base64: Option<bool>,
    pub decoder_for: ForType<Decoder>,
    pub encoder_for: ForType<Encoder>,
}
