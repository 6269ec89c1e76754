//! The options of `convert`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use encoding_rs::Encoding;
use sqltypes::cell::Codec;
use sqltypes::{Format, SqlType};

use crate::args::{DecodeFlags, EncodeFlags};
use crate::failure::{Failure, Result};
use crate::output::is_dash;
use crate::text_input::MAX_ROW_MIB;

#[derive(Args)]
pub(crate) struct ConvertArgs {
    /// Delimited text, a sqlcmd or SSMS report, JSON, JSON Lines or Parquet; - is standard input
    #[arg(default_value = "-")]
    pub(crate) input: PathBuf,
    /// A column to convert, by name or by number from 1. The TYPE `keep` leaves one as it is
    #[arg(short, long = "column", value_name = "NAME_OR_NUMBER=TYPE[:FORMAT]", value_parser = column)]
    pub(crate) columns: Vec<ColumnRequest>,
    /// Go the other way: from text or WKB to hex for bcp and BULK INSERT
    #[arg(long)]
    pub(crate) encode: bool,
    /// Write to a file, which appears whole or not at all
    #[arg(short, long, value_name = "PATH")]
    pub(crate) output: Option<PathBuf>,
    /// The output's form [default: by the output's extension, else csv]
    #[arg(long, ignore_case = true)]
    to: Option<Target>,
    /// What a bad value does [default: stop, or skip with --rejects]
    #[arg(long)]
    on_error: Option<OnError>,
    /// Keep the rows that have errors in this file, as they were
    #[arg(long, value_name = "FILE")]
    pub(crate) rejects: Option<PathBuf>,
    /// In CSV and TSV, put ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    pub(crate) guard_formulas: bool,
    /// Make each geography polygon the smaller side of its rings
    #[arg(long)]
    pub(crate) reorient: bool,
    /// How many threads convert [default: one for each core]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub(crate) reading: ReadingFlags,
    #[command(flatten)]
    pub(crate) decoding: DecodeFlags,
    #[command(flatten)]
    pub(crate) encoding: EncodeFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Reading (each overrides a guess)")]
pub(crate) struct ReadingFlags {
    /// The text's encoding, such as utf-16le or windows-1251
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub(crate) encoding: Option<&'static Encoding>,
    /// What ends a field: one or more characters, with \t, \r, \n and \0 as in bcp
    #[arg(short = 't', long, visible_alias = "field-terminator", value_name = "TEXT", value_parser = terminator, allow_hyphen_values = true)]
    pub(crate) delimiter: Option<String>,
    /// What ends a row. A last \n also matches \r\n
    #[arg(short = 'r', long, value_name = "TEXT", value_parser = terminator, allow_hyphen_values = true)]
    pub(crate) row_terminator: Option<String>,
    /// The table's first row names the columns
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The table's first row is data
    #[arg(long)]
    no_header: bool,
    /// How many lines come before the table
    #[arg(long, value_name = "N")]
    pub(crate) skip_lines: Option<usize>,
    /// Fields may be in double quotes
    #[arg(long, conflicts_with = "no_quotes")]
    quotes: bool,
    /// A double quote is an ordinary character, as in bcp's files
    #[arg(long)]
    no_quotes: bool,
    /// The values are hex
    #[arg(long, conflicts_with = "base64")]
    hex: bool,
    /// The values are base64
    #[arg(long)]
    base64: bool,
    /// An empty hierarchyid field is the root, not NULL
    #[arg(long)]
    pub(crate) empty_is_root: bool,
    /// How much of the text the guesses look at
    #[arg(long, value_name = "MIB", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    pub(crate) sample_size: u16,
    /// The limit on one row
    #[arg(long, value_name = "MIB", default_value_t = MAX_ROW_MIB as u16, value_parser = clap::value_parser!(u16).range(1..))]
    pub(crate) max_row_size: u16,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Target {
    Csv,
    #[value(alias = "tab")]
    Tsv,
    #[value(alias = "ndjson")]
    Jsonl,
    Geojson,
    #[value(alias = "geoparquet")]
    Parquet,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum OnError {
    /// End the run
    Stop,
    /// Write NULL for the value
    Null,
    /// Leave the row out
    Skip,
}

#[derive(Clone)]
pub(crate) struct ColumnRequest {
    pub(crate) column: String,
    /// `None` is `keep`.
    pub(crate) sql_type: Option<SqlType>,
    pub(crate) format: Option<Format>,
}

fn column(text: &str) -> Result<ColumnRequest, String> {
    let (column, conversion) =
        text.rsplit_once('=').ok_or("expected NAME_OR_NUMBER=TYPE, such as Place=geography")?;
    let (sql_type, format) =
        conversion.split_once(':').map_or((conversion, None), |(it, format)| (it, Some(format)));
    let told = |error: sqltypes::Error| error.to_string();
    Ok(ColumnRequest {
        column: column.trim().into(),
        sql_type: (conversion != "keep")
            .then(|| sql_type.trim().parse())
            .transpose()
            .map_err(told)?,
        format: format.map(str::parse).transpose().map_err(told)?,
    })
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    let labels = [label.to_owned(), format!("windows-{label}")];
    let known =
        labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    known.ok_or("expected an encoding such as utf-8, utf-16le, windows-1252 or shift_jis")
}

fn terminator(text: &str) -> Result<String, &'static str> {
    let unescape = |part: &str| {
        part.replace("\\t", "\t").replace("\\r", "\r").replace("\\n", "\n").replace("\\0", "\0")
    };
    match text {
        "" => Err("expected at least one character"),
        "tab" => Ok("\t".into()),
        _ => Ok(text.split("\\\\").map(unescape).collect::<Vec<_>>().join("\\")),
    }
}

impl ConvertArgs {
    pub(crate) fn target(&self) -> Result<Target> {
        let extension =
            self.output.as_deref().filter(|path| !is_dash(path)).and_then(|path| path.extension());
        match (self.to, extension.map(|extension| extension.to_string_lossy())) {
            (Some(target), _) => Ok(target),
            (None, None) => Ok(Target::Csv),
            (None, Some(extension)) => Target::from_str(&extension, true).map_err(|_| {
                Failure::usage(format!("the extension .{extension} does not say what to write; add --to csv|tsv|jsonl|geojson|parquet"))
            }),
        }
    }

    pub(crate) fn on_error(&self) -> OnError {
        self.on_error.unwrap_or(if self.rejects.is_some() { OnError::Skip } else { OnError::Stop })
    }
}

impl ReadingFlags {
    pub(crate) fn has_header(&self) -> Option<bool> {
        (self.header || self.no_header).then_some(self.header)
    }

    pub(crate) fn has_quotes(&self) -> Option<bool> {
        (self.quotes || self.no_quotes).then_some(self.quotes)
    }

    pub(crate) fn codec(&self) -> Option<Codec> {
        (self.hex || self.base64).then_some(if self.hex { Codec::BareHex } else { Codec::Base64 })
    }
}
