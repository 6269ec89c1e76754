//! The options of `convert`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf, is_separator};

use clap::{Args, ValueEnum};
use sqltypes::cell::Spelling;
use sqltypes_table::{Column, Form, OnError, Options};

use crate::args::{DecodeFlags, EncodeFlags};
use crate::failure::{Failure, Result};

#[derive(Args)]
pub(crate) struct ConvertArgs {
    /// Delimited text, a report, JSON, GeoJSON, a T-SQL script, Excel, Parquet or a BACPAC; - is
    /// standard input
    #[arg(default_value = "-")]
    pub(crate) input: PathBuf,
    /// A column to convert, by name, number from 1 or path (after.Place). The TYPE `keep` leaves one as it is
    #[arg(short, long = "column", value_name = "NAME_OR_NUMBER=TYPE[:FORMAT]")]
    columns: Vec<Column>,
    /// Make a column of points from two columns; geography unless --column says otherwise
    #[arg(long = "point", value_name = "NAME=X_COLUMN,Y_COLUMN", value_parser = point)]
    points: Vec<[String; 3]>,
    /// Go the other way: from text or WKB to hex for bcp and BULK INSERT
    #[arg(long)]
    encode: bool,
    /// Write to a file, which appears whole or not at all; or to FOLDER/, a file for each table
    #[arg(short, long, value_name = "PATH")]
    pub(crate) output: Option<PathBuf>,
    /// The output's form [default: by the output's extension, else csv]
    #[arg(long, ignore_case = true)]
    to: Option<Target>,
    /// What a bad value does [default: stop, or skip with --rejects]
    #[arg(long)]
    on_error: Option<Policy>,
    /// Keep the rows that have errors in this file, as they were
    #[arg(long, value_name = "FILE")]
    rejects: Option<PathBuf>,
    /// In CSV and TSV, put ' before text that a spreadsheet would run as a formula
    #[arg(long)]
    guard_formulas: bool,
    /// Make numbers, booleans and ISO dates of text columns that hold nothing else
    #[arg(long)]
    infer_types: bool,
    /// Keep times as text in Parquet, with every digit and offset
    #[arg(long)]
    times_as_text: bool,
    /// Make each geography polygon the smaller side of its rings
    #[arg(long)]
    reorient: bool,
    /// How many threads convert [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    reading: ReadingFlags,
    #[command(flatten)]
    decoding: DecodeFlags,
    #[command(flatten)]
    encoding: EncodeFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Reading (each overrides a guess)")]
pub(crate) struct ReadingFlags {
    /// The table or sheet to read, and the table that --to sql inserts into
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// The format file of a native bcp file
    #[arg(long, value_name = "FILE")]
    format_file: Option<PathBuf>,
    /// The text's encoding, such as utf-16le, windows-1251 or the code page 850
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What ends a field: one or more characters, with \t, \r, \n and \0, or 0x09, as in bcp
    #[arg(short = 't', long, visible_alias = "field-terminator", value_name = "TEXT", value_parser = terminator, allow_hyphen_values = true)]
    delimiter: Option<String>,
    /// What ends a row. A last \n also matches \r\n
    #[arg(short = 'r', long, value_name = "TEXT", value_parser = terminator, allow_hyphen_values = true)]
    row_terminator: Option<String>,
    /// The table's first row names the columns
    #[arg(long, conflicts_with = "no_header")]
    header: bool,
    /// The table's first row is data
    #[arg(long)]
    no_header: bool,
    /// How many lines come before the table
    #[arg(long, value_name = "N")]
    skip_lines: Option<usize>,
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
    empty_is_root: bool,
    /// How much of the text the guesses look at
    #[arg(long, value_name = "MIB", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    sample_size: u16,
    /// The limit on one row
    #[arg(long, value_name = "MIB", default_value_t = 128, value_parser = clap::value_parser!(u16).range(1..))]
    max_row_size: u16,
    /// Compressed input may become this many times its size, plus 64 MiB
    #[arg(long, value_name = "RATIO", default_value_t = 200)]
    max_expansion: u32,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    Csv,
    #[value(alias = "tab")]
    Tsv,
    #[value(alias = "ndjson")]
    Jsonl,
    Geojson,
    #[value(alias = "geoparquet")]
    Parquet,
    Sql,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Policy {
    /// End the run
    Stop,
    /// Write NULL for the value
    Null,
    /// Leave the row out
    Skip,
}

fn point(text: &str) -> Result<[String; 3], &'static str> {
    let parts = text.split_once('=').and_then(|(name, columns)| {
        columns.split_once(',').map(|(x, y)| [name, x, y].map(str::trim))
    });
    let parts = parts
        .filter(|parts| !parts.contains(&""))
        .ok_or("expected NAME=X_COLUMN,Y_COLUMN, such as Place=lon,lat")?;
    Ok(parts.map(String::from))
}

fn terminator(text: &str) -> Result<String, &'static str> {
    let unescape = |part: &str| {
        part.replace("\\t", "\t").replace("\\r", "\r").replace("\\n", "\n").replace("\\0", "\0")
    };
    match text {
        "" => Err("expected at least one character"),
        "tab" => Ok("\t".into()),
        _ if let Some(spelled) = of_hex(text) => Ok(spelled),
        _ => Ok(text.split("\\\\").map(unescape).collect::<Vec<_>>().join("\\")),
    }
}

/// As bcp takes `0x0D0A`.
fn of_hex(text: &str) -> Option<String> {
    let mut bytes = Vec::new();
    let is_hex = text.len() > 2
        && text.starts_with("0x")
        && Spelling::PrefixedHex.decode(text, &mut bytes).is_ok();
    is_hex.then(|| String::from_utf8(bytes).ok()).flatten()
}

impl ConvertArgs {
    /// The output, if that is a folder.
    pub(crate) fn folder(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|path| path.is_dir() || path.to_string_lossy().ends_with(is_separator))
    }

    pub(crate) fn form(&self) -> Result<Form> {
        let extension =
            self.output.as_deref().filter(|_| self.folder().is_none()).and_then(Path::extension);
        match (self.to, extension.map(|extension| extension.to_string_lossy())) {
            (None, Some(extension)) => extension.parse().map_err(|_| {
                Failure::usage(format!("the extension .{extension} does not say what to write; add --to csv|tsv|jsonl|geojson|parquet|sql"))
            }),
            (None | Some(Target::Csv), _) => Ok(Form::Csv),
            (Some(Target::Tsv), _) => Ok(Form::Tsv),
            (Some(Target::Jsonl), _) => Ok(Form::JsonLines),
            (Some(Target::Geojson), _) => Ok(Form::GeoJson),
            (Some(Target::Parquet), _) => Ok(Form::Parquet),
            (Some(Target::Sql), _) => Ok(Form::Sql),
        }
    }

    pub(crate) fn options(&self, form: Form) -> Result<Options> {
        let Self { decoding, encoding, reorient, .. } = *self;
        if self.encode && (decoding.has_spatial() || decoding.has_xml()) {
            return Err(Failure::usage("the options for decoding do not go with --encode"));
        }
        if encoding.has_any() && !self.encode && self.points.is_empty() && form != Form::Sql {
            return Err(Failure::usage("--srid and --validity need --encode, --point or --to sql"));
        }
        // Text on its way to a script is only encoded, and so is turned then.
        let turns_text = reorient && (self.encode || form == Form::Sql);
        let options = (self.reading.options()?)
            .encode(self.encode)
            .infer_types(self.infer_types)
            .times_as_text(self.times_as_text)
            .guard_formulas(self.guard_formulas)
            .decoder(move |decoder| decoding.apply(decoder).reorient(reorient))
            .encoder(move |encoder| encoding.apply(encoder).reorient(turns_text));
        let options = self.columns.iter().cloned().fold(options, Options::column);
        let options =
            self.points.iter().fold(options, |options, [name, x, y]| options.point(name, x, y));
        let options = self.rejects.iter().fold(options, Options::rejects);
        let options = self.threads.into_iter().fold(options, Options::threads);
        Ok(match self.on_error {
            None => options,
            Some(Policy::Stop) => options.on_error(OnError::Stop),
            Some(Policy::Null) => options.on_error(OnError::Null),
            Some(Policy::Skip) => options.on_error(OnError::Skip),
        })
    }
}

impl ReadingFlags {
    pub(crate) fn options(&self) -> Result<Options> {
        let either = |yes: bool, no: bool| (yes || no).then_some(yes);
        let options = Options::new()
            .empty_is_root(self.empty_is_root)
            .sample_size(self.sample_size)
            .max_row_size(self.max_row_size)
            .max_expansion(self.max_expansion);
        let options = self.table.iter().fold(options, Options::table);
        let options = self.format_file.iter().fold(options, Options::format_file);
        let options = self.delimiter.as_deref().into_iter().fold(options, Options::delimiter);
        let options =
            self.row_terminator.as_deref().into_iter().fold(options, Options::row_terminator);
        let options = self.skip_lines.into_iter().fold(options, Options::skip_lines);
        let options =
            either(self.header, self.no_header).into_iter().fold(options, Options::header);
        let options =
            either(self.quotes, self.no_quotes).into_iter().fold(options, Options::quotes);
        let options = either(self.base64, self.hex).into_iter().fold(options, Options::base64);
        self.encoding
            .as_deref()
            .into_iter()
            .try_fold(options, Options::encoding)
            .map_err(Failure::usage)
    }
}
