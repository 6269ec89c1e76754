//! `convert`: the library's conversion, with progress and messages.

use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use sqltypes_table::internal::is_dash;
use sqltypes_table::{Event, Form, Output, convert, convert_all};

use crate::convert_args::ConvertArgs;
use crate::failure::{Failure, Result, say};
use crate::streams::input;

const BAR_STEPS: u64 = 1000;

pub(crate) fn run(args: &ConvertArgs) -> Result<()> {
    let (form, file) = (args.form()?, args.output.as_deref().filter(|path| !is_dash(path)));
    let is_terminal = file.is_none() && io::stdout().is_terminal();
    if is_terminal && form == Form::Parquet {
        return Err(Failure::usage("Parquet is not for a terminal; give -o FILE"));
    }
    // On the same terminal, a bar would be drawn over the rows. It draws nothing on a file.
    let bar = if is_terminal { ProgressBar::hidden() } else { ProgressBar::no_length() };
    let bar = bar.with_style(style("{spinner} {msg} rows")).with_finish(ProgressFinish::AndClear);
    let shown = bar.clone();
    let options = args.options(form)?.on_event(move |event| show(&shown, event));
    let Some(folder) = args.folder() else {
        let summary = convert(
            input(&args.input),
            file.map_or_else(Output::standard, Output::from),
            form,
            &options,
        );
        bar.finish_and_clear();
        return summary.map(say).map_err(Failure::of_table);
    };
    let results = convert_all(input(&args.input), folder, form, &options);
    bar.finish_and_clear();
    let results = results.map_err(Failure::of_table)?;
    for (table, result) in &results {
        match result {
            Ok(summary) => say(format_args!("{table}: {summary}")),
            Err(error) => say(format_args!("error: {table} was not written: {error}")),
        }
    }
    if results.iter().all(|(_, result)| result.is_ok()) { Ok(()) } else { Err(Failure::Reported) }
}

fn show(bar: &ProgressBar, event: Event<'_>) {
    match event {
        Event::Note(note) => bar.suspend(|| say(format_args!("note: {note}"))),
        Event::Warning(warning) => bar.suspend(|| say(format_args!("warning: {warning}"))),
        Event::Progress { rows, share, .. } if !bar.is_hidden() => {
            if share.is_some() && bar.length().is_none() {
                bar.set_length(BAR_STEPS);
                bar.set_style(style("{wide_bar} {percent:>3}%  {msg} rows  {eta} left"));
            }
            bar.set_message(rows.to_string());
            bar.set_position(share.map_or(rows, |share| (share * BAR_STEPS as f64) as u64));
        }
        _ => {}
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is good")
}
