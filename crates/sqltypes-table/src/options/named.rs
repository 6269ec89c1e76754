//! A table's options by name. The command and Python take theirs from these lists.

use std::ffi::OsStr;
use std::str::FromStr;

use sqltypes::Takes::{Choice, Number, Path, Switch, Text, Texts, YesOrNo};
use sqltypes::{Result, Setting};
use sqltypes_core::error;
use sqltypes_core::message::excerpt;

use super::{OnError, OnInvalid, Options};

#[rustfmt::skip]
const READING: &[Setting] = &[
    Setting::new("table", Text("NAME"), "The table or sheet to read"),
    Setting::new("format_file", Path, "The format file of a native bcp file"),
    Setting::new("encoding", Text("NAME"), "The text's encoding, such as utf-16le, windows-1251 or the code page 850"),
    Setting::new("delimiter", Text("TEXT"), "What ends a field: one or more characters"),
    Setting::new("row_terminator", Text("TEXT"), "What ends a row. A last line feed also matches CR LF"),
    Setting::new("header", YesOrNo, "The table's first row names the columns"),
    Setting::new("names", Texts("A,B"), "Name the columns of a file that has no header"),
    Setting::new("skip_lines", Number("N"), "How many lines come before the table"),
    Setting::new("quotes", YesOrNo, "Fields may be in double quotes"),
    Setting::new("null", Texts("TEXT"), "A text that means NULL in a field with no quotes; it may be empty"),
    Setting::new("base64", YesOrNo, "The values are base64"),
    Setting::new("empty_is_root", Switch, "An empty hierarchyid field is the root, not NULL"),
    Setting::new("sample_size", Number("MIB"), "How much of the text the guesses look at [default: 1]"),
    Setting::new("max_row_size", Number("MIB"), "The limit on one row [default: 128]"),
    Setting::new("max_expansion", Number("RATIO"), "Compressed input may become this many times its size, plus 64 MiB [default: 200]"),
];

#[rustfmt::skip]
const CONVERTING: &[Setting] = &[
    Setting::new("column", Texts("NAME_OR_NUMBER=TYPE[:FORMAT]"), "A column to convert, by name, number from 1 or path (after.Place). The TYPE `keep` leaves one as it is"),
    Setting::new("select", Texts("A,B"), "Keep only these columns, in this order"),
    Setting::new("limit", Number("N"), "Stop reading a table after this many rows"),
    Setting::new("shapes", Text("FORMAT"), "The format of each spatial column for which none is asked"),
    Setting::new("point", Texts("NAME=X_COLUMN,Y_COLUMN"), "Make a column of points from two columns; it is geography unless asked for as geometry"),
    Setting::new("encode", Switch, "Go the other way: from text or WKB to hex for bcp and BULK INSERT"),
    Setting::new("on_error", Choice(&["stop", "null", "skip"]), "What a bad value does [default: stop, or skip if rejects are kept]"),
    Setting::new("on_invalid", Choice(&["warn", "error", "make-valid"]), "What a shape that is not valid does; only a T-SQL script can make it valid"),
    Setting::new("into", Text("NAME"), "The table that a script or a database gets [default: the input's own name for it]"),
    Setting::new("create_table", Switch, "Begin a T-SQL script with its CREATE TABLE"),
    Setting::new("rejects", Path, "Keep the rows that have errors in this file, as they were"),
    Setting::new("guard_formulas", Switch, "In CSV and TSV, put ' before text that a spreadsheet would run as a formula"),
    Setting::new("infer_types", Switch, "Make numbers, booleans and ISO dates of text columns that hold nothing else"),
    Setting::new("times_as_text", Switch, "Keep times as text where columns have types, with every digit and offset"),
    Setting::new("threads", Number("N"), "How many threads convert [default: one for each core]"),
];

impl Options {
    /// The options that say how an input is read. [`tables`](crate::tables) takes these alone.
    pub const READING: &[Setting] = READING;
    /// The options that say what becomes of a table. Those of [`sqltypes::Settings`] do so too.
    pub const CONVERTING: &[Setting] = CONVERTING;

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
        let path = value.as_ref();
        let value = Value { name, text: &path.to_string_lossy() };
        Ok(match name {
            "table" => self.table(value.text),
            "format_file" => self.format_file(path),
            "encoding" => self.encoding(value.text)?,
            "delimiter" => self.delimiter(value.text),
            "row_terminator" => self.row_terminator(value.text),
            "header" => self.header(value.truth()?),
            "names" => {
                self.names.push(value.text.into());
                self
            }
            "select" => self.select(value.text),
            "limit" => self.limit(value.number()?),
            "shapes" => self.shapes(value.text.parse()?),
            "skip_lines" => self.skip_lines(value.number()?),
            "quotes" => self.quotes(value.truth()?),
            "null" => self.null(value.text),
            "base64" => self.base64(value.truth()?),
            "empty_is_root" => self.empty_is_root(value.truth()?),
            "sample_size" => self.sample_size(value.mebibytes()?),
            "max_row_size" => self.max_row_size(value.mebibytes()?),
            "max_expansion" => self.max_expansion(value.number()?),
            "column" => self.column(value.text.parse()?),
            "point" => {
                let [point, x, y] = value.point()?;
                self.point(point, x, y)
            }
            "encode" => self.encode(value.truth()?),
            "on_error" => self.on_error(value.policy()?),
            "on_invalid" => self.on_invalid(value.policy_for_shapes()?),
            "into" => self.into_table(value.text),
            "create_table" => self.create_table(value.truth()?),
            "rejects" => self.rejects(path),
            "guard_formulas" => self.guard_formulas(value.truth()?),
            "infer_types" => self.infer_types(value.truth()?),
            "times_as_text" => self.times_as_text(value.truth()?),
            "threads" => self.threads(value.parsed("a number above 0")?),
            _ => {
                self.values.set(name, value.text)?;
                self
            }
        })
    }

    /// The options that are set, of those that only some inputs, columns or outputs have a use for.
    /// Each source, step and sink names the ones that it uses.
    pub(crate) fn given_for_some_tables(&self) -> Vec<&'static str> {
        let all = [
            ("encoding", self.encoding.is_some()),
            ("delimiter", self.delimiter.is_some()),
            ("row_terminator", self.row_terminator.is_some()),
            ("header", self.header.is_some()),
            ("names", !self.names.is_empty()),
            ("shapes", self.shapes.is_some()),
            ("skip_lines", self.skip_lines.is_some()),
            ("quotes", self.quotes.is_some()),
            ("null", !self.nulls.is_empty()),
            ("base64", self.base64.is_some()),
            ("empty_is_root", self.empty_is_root),
            ("on_invalid", self.on_invalid.is_some()),
            ("into", self.into.is_some()),
            ("create_table", self.create_table),
            ("guard_formulas", self.guard_formulas),
            ("infer_types", self.infer_types),
            ("times_as_text", self.times_as_text),
        ];
        let given = all.into_iter().filter(|(_, is_given)| *is_given).map(|(name, _)| name);
        given.chain(self.values.given()).collect()
    }
}

/// What was given for an option.
struct Value<'a> {
    name: &'a str,
    text: &'a str,
}

impl<'a> Value<'a> {
    fn expected(&self, what: &str) -> sqltypes::Error {
        error!(InvalidArgument, "expected {what} for {}, found {}", self.name, excerpt(self.text))
    }

    fn parsed<T: FromStr>(&self, what: &str) -> Result<T> {
        self.text.parse().map_err(|_| self.expected(what))
    }

    fn truth(&self) -> Result<bool> {
        self.parsed("true or false")
    }

    fn number<T: FromStr>(&self) -> Result<T> {
        self.parsed("a whole number")
    }

    fn mebibytes(&self) -> Result<u16> {
        self.parsed("a number of MiB above 0").map(std::num::NonZeroU16::get)
    }

    fn policy(&self) -> Result<OnError> {
        match self.text {
            "stop" => Ok(OnError::Stop),
            "null" => Ok(OnError::Null),
            "skip" => Ok(OnError::Skip),
            _ => Err(self.expected("stop, null or skip")),
        }
    }

    fn policy_for_shapes(&self) -> Result<OnInvalid> {
        match self.text {
            "warn" => Ok(OnInvalid::Warn),
            "error" => Ok(OnInvalid::Error),
            "make-valid" => Ok(OnInvalid::MakeValid),
            _ => Err(self.expected("warn, error or make-valid")),
        }
    }

    fn point(&self) -> Result<[&'a str; 3]> {
        let (name, columns) = self.text.split_once('=').unwrap_or_default();
        let (x, y) = columns.split_once(',').unwrap_or_default();
        let parts = [name, x, y].map(str::trim);
        if parts.contains(&"") {
            return Err(self.expected("NAME=X_COLUMN,Y_COLUMN, such as Place=lon,lat,"));
        }
        Ok(parts)
    }
}
