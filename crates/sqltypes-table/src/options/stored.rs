//! How each type of option is kept, and read from text.

use std::ffi::OsStr;
use std::num::{NonZeroU16, NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::str::FromStr;

use sqltypes::{Error, Format, Result};
use sqltypes_core::error;
use sqltypes_core::message::excerpt;
use sqltypes_core::temporal::DateOrder;
use sqltypes_core::text::CodePage;
use sqltypes_table_batch::limits::MIB;
use sqltypes_table_plan::request::{Column, Point};
use sqltypes_table_plan::settings::{OnError, OnInvalid};

/// An option's name, and the text that was given for it.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    pub(super) name: &'a str,
    pub(super) value: &'a OsStr,
}

impl Given<'_> {
    fn text(self) -> String {
        self.value.to_string_lossy().into()
    }

    fn expected(self, what: &str) -> Error {
        error!(
            InvalidArgument,
            "expected {what} for {}, found {}",
            self.name,
            excerpt(&self.text())
        )
    }

    fn parsed<T: FromStr>(self, what: &str) -> Result<T> {
        self.text().parse().map_err(|_| self.expected(what))
    }
}

/// The field of an option. It has one value, or gains one each time that it is set.
pub(super) trait Stored {
    type Value: FromGiven;

    fn put(&mut self, value: Self::Value);

    fn is_set(&self) -> bool;

    fn parse(&mut self, given: Given<'_>) -> Result<()> {
        self.put(FromGiven::from_given(given)?);
        Ok(())
    }
}

impl Stored for bool {
    type Value = Self;

    fn put(&mut self, value: Self) {
        *self = value;
    }

    fn is_set(&self) -> bool {
        *self
    }
}

impl<T: FromGiven> Stored for Option<T> {
    type Value = T;

    fn put(&mut self, value: T) {
        *self = Some(value);
    }

    fn is_set(&self) -> bool {
        self.is_some()
    }
}

impl<T: FromGiven> Stored for Vec<T> {
    type Value = T;

    fn put(&mut self, value: T) {
        self.push(value);
    }

    fn is_set(&self) -> bool {
        !self.is_empty()
    }
}

/// The text that ends a field or a row. Empty text leaves that to be guessed.
#[derive(Clone, Default)]
pub(crate) struct Separator(pub(crate) Option<String>);

impl Stored for Separator {
    type Value = String;

    fn put(&mut self, text: String) {
        self.0 = Some(text).filter(|text| !text.is_empty());
    }

    fn is_set(&self) -> bool {
        self.0.is_some()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Mebibytes(u16);

impl From<u16> for Mebibytes {
    /// A size is kept below 2 GiB, because offsets within a piece of text have 32 bits.
    fn from(count: u16) -> Self {
        Self(count.clamp(1, 2000))
    }
}

impl Mebibytes {
    pub(super) fn in_bytes(self) -> usize {
        usize::from(self.0) * MIB
    }
}

/// A schema's name in the input, and the one that it is to have.
pub(crate) type Renaming = (String, String);

/// A value that an option can be given as text.
pub(super) trait FromGiven: Sized {
    fn from_given(given: Given<'_>) -> Result<Self>;
}

macro_rules! from_given {
    ($($value:ty => $parse:expr;)+) => {$(
        impl FromGiven for $value {
            fn from_given(given: Given<'_>) -> Result<Self> {
                let parse: fn(Given<'_>) -> Result<Self> = $parse;
                parse(given)
            }
        }
    )+};
}

from_given! {
    String => |given| Ok(given.text());
    PathBuf => |given| Ok(given.value.into());
    bool => |given| given.parsed("true or false");
    u32 => |given| given.parsed("a whole number");
    u64 => |given| given.parsed("a whole number");
    usize => |given| given.parsed("a whole number");
    NonZeroU32 => |given| given.parsed("a number above 0");
    NonZeroUsize => |given| given.parsed("a number above 0");
    Mebibytes => |given| Ok(given.parsed::<NonZeroU16>("a number of MiB above 0")?.get().into());
    Format => |given| given.text().parse();
    Column => |given| given.text().parse();
    CodePage => code_page;
    DateOrder => |given| DateOrder::named(&given.text()).ok_or_else(|| given.expected("mdy, dmy, ymd, ydm, myd or dym"));
    OnError => on_error;
    OnInvalid => on_invalid;
    Point => point;
    Renaming => renaming;
}

fn code_page(given: Given<'_>) -> Result<CodePage> {
    let unknown = || given.expected("a name such as utf-8, utf-16le, 1252 or 850");
    CodePage::from_label(&given.text()).ok_or_else(unknown)
}

fn on_error(given: Given<'_>) -> Result<OnError> {
    match given.text().as_str() {
        "stop" => Ok(OnError::Stop),
        "null" => Ok(OnError::Null),
        "skip" => Ok(OnError::Skip),
        _ => Err(given.expected("stop, null or skip")),
    }
}

fn on_invalid(given: Given<'_>) -> Result<OnInvalid> {
    match given.text().as_str() {
        "warn" => Ok(OnInvalid::Warn),
        "error" => Ok(OnInvalid::Error),
        "make-valid" => Ok(OnInvalid::MakeValid),
        _ => Err(given.expected("warn, error or make-valid")),
    }
}

fn point(given: Given<'_>) -> Result<Point> {
    let text = given.text();
    let (name, columns) = text.split_once('=').unwrap_or_default();
    let (x, y) = columns.split_once(',').unwrap_or_default();
    let parts = [name, x, y].map(str::trim);
    if parts.contains(&"") {
        return Err(given.expected("NAME=X_COLUMN,Y_COLUMN, such as Place=lon,lat,"));
    }
    let [name, x_column, y_column] = parts.map(String::from);
    Ok(Point { name, x_column, y_column })
}

fn renaming(given: Given<'_>) -> Result<Renaming> {
    match given.text().split_once('=').map(|(old, new)| (old.trim(), new.trim())) {
        Some((old, new)) if !old.is_empty() && !new.is_empty() => Ok((old.into(), new.into())),
        _ => Err(given.expected("OLD=NEW, such as dbo=public,")),
    }
}
