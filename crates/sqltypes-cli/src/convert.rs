//! `convert`: the library's conversion, with progress and messages.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf, is_separator};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use sqltypes_table::{Event, Form, Options, Output, Summary, convert, convert_all};

use crate::failure::{Failure, Result};
use crate::flags::{Flags, ForConverting};
use crate::messages::{say, say_notice, worded};
use crate::streams::{input, is_dash};

const BAR_STEPS: u64 = 1000;
const NULLS_EXPLAINED: &str = "(NULLs are counted in converted columns)";

/// Each form's name, and the others that it answers to.
const FORMS: &[(&str, &[&str])] = &[
    ("csv", &[]),
    ("tsv", &["tab"]),
    ("jsonl", &["ndjson"]),
    ("geojson", &[]),
    ("parquet", &["geoparquet"]),
    ("sql", &[]),
    ("postgres", &["postgresql", "postgis"]),
    ("gpkg", &["geopackage"]),
];

#[derive(Args)]
pub(crate) struct ConvertArgs {
    /// Delimited text, a report, JSON, GeoJSON, a T-SQL script, Excel, Parquet, a GeoPackage, a
    /// BACPAC, a backup or a data file; - is standard input
    input: Option<PathBuf>,
    /// Write to a file, which appears whole or not at all; or to FOLDER/, a file for each table
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// The output's form [default: by the output's extension, else csv]
    #[arg(long, value_name = "FORM", ignore_case = true, value_parser = form_parser())]
    to: Option<Form>,
    /// Say nothing unless there is a warning or an error
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    flags: Flags<ForConverting>,
}

fn form_parser() -> impl TypedValueParser<Value = Form> {
    let names = FORMS.iter().map(|(name, aliases)| PossibleValue::new(name).aliases(*aliases));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Form>())
}

impl ConvertArgs {
    pub(crate) fn lacks_input(&self) -> bool {
        self.input.is_none()
    }

    /// The output, if that is a folder.
    fn folder(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|path| path.is_dir() || path.to_string_lossy().ends_with(is_separator))
    }

    /// Only the first few warnings are shown, so even a quiet run says how many there were.
    fn tells_of(&self, summary: Summary) -> bool {
        !self.quiet || summary.warnings + summary.nulled + summary.skipped > 0
    }

    fn form(&self) -> Result<Form> {
        let file = self.output.as_deref().filter(|_| self.folder().is_none());
        let extension = file.and_then(Path::extension).map(|extension| extension.to_string_lossy());
        match (self.to, extension) {
            (Some(form), _) => Ok(form),
            (None, None) => Ok(Form::Csv),
            (None, Some(extension)) => extension.parse().map_err(|_| {
                let names: Vec<_> = FORMS.iter().map(|(name, _)| *name).collect();
                Failure::usage(format!(
                    "the extension .{extension} does not say what to write; add --to {}",
                    names.join("|")
                ))
            }),
        }
    }
}

pub(crate) fn run(args: &ConvertArgs) -> Result<()> {
    let form = args.form()?;
    let file = args.output.as_deref().filter(|path| !is_dash(path));
    let writes_to_terminal = file.is_none() && io::stdout().is_terminal();
    if writes_to_terminal && matches!(form, Form::Parquet | Form::GeoPackage) {
        let name = if form == Form::Parquet { "Parquet" } else { "a GeoPackage" };
        return Err(Failure::usage(format!("{name} is not for a terminal; give -o FILE")));
    }
    // On the same terminal, a bar would be drawn over the rows. It draws nothing on a file.
    let bar = if writes_to_terminal || args.quiet {
        ProgressBar::hidden()
    } else {
        ProgressBar::no_length()
    };
    let bar = bar.with_style(style("{spinner} {msg} rows")).with_finish(ProgressFinish::AndClear);
    let options = with_messages(args.flags.table_options()?, &bar, args.quiet);
    let input = input(args.input.as_deref());
    let Some(folder) = args.folder() else {
        let summary =
            convert(input, file.map_or_else(Output::standard, Output::from), form, &options);
        bar.finish_and_clear();
        let summary = summary.map_err(Failure::of_call)?;
        if args.tells_of(summary) {
            say(format_args!("{summary} {NULLS_EXPLAINED}"));
        }
        return Ok(());
    };
    let results = convert_all(input, folder, form, &options);
    bar.finish_and_clear();
    let results = results.map_err(Failure::of_call)?;
    let mut explanation = Some(NULLS_EXPLAINED);
    for (table, result) in &results {
        match result {
            Ok(summary) if args.tells_of(*summary) => {
                let explanation = explanation.take().unwrap_or_default();
                say(format!("{table}: {summary} {explanation}").trim_end())
            }
            Ok(_) => {}
            Err(error) => say(format_args!("error: {table} was not written: {}", worded(error))),
        }
    }
    if results.iter().all(|(_, result)| result.is_ok()) { Ok(()) } else { Err(Failure::Reported) }
}

fn with_messages(options: Options, bar: &ProgressBar, is_quiet: bool) -> Options {
    let bar_for_notices = bar.clone();
    let bar_for_progress = bar.clone();
    options
        .on_notice(move |notice| {
            if notice.is_warning() || !is_quiet {
                bar_for_notices.suspend(|| say_notice(notice));
            }
        })
        .on_event(move |event| show_progress(&bar_for_progress, event))
}

fn show_progress(bar: &ProgressBar, event: Event<'_>) {
    let Event::Progress { rows, share, .. } = event else { return };
    if bar.is_hidden() {
        return;
    }
    if share.is_some() && bar.length().is_none() {
        bar.set_length(BAR_STEPS);
        bar.set_style(style("{wide_bar} {percent:>3}%  {msg} rows  {eta} left"));
    }
    bar.set_message(rows.to_string());
    bar.set_position(share.map_or(rows, |share| (share * BAR_STEPS as f64) as u64));
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is good")
}
