//! From an input to an output, or to a file for each of its tables.

use std::path::Path;

use sqltypes::{Error, Result};
use sqltypes_core::message::hint;
use sqltypes_core::{bail, error};
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::files::output::{Output, OutputFile, check_outside};
use sqltypes_table_batch::sink::Sink;
use sqltypes_table_plan::summary::{Summary, add_to};

use crate::form::Form;
use crate::forms::{self, Writing};
use crate::options::Options;
use crate::run::file_names::FileNames;
use crate::run::{Run, create_output, create_rejects};

/// Converts one table, or all of them if the form is a database. An output file appears whole, or not
/// at all.
///
/// # Errors
///
/// `InvalidArgument` if the options do not fit the input, `Io`, `Cancelled`, and for bad data the kind
/// that its reader gives, with the [row](Error::row) and [column](Error::column).
pub fn convert<'a>(
    input: impl Into<Input>,
    output: impl Into<Output<'a>>,
    form: Form,
    options: &Options,
) -> Result<Summary> {
    let input = input.into();
    let out = create_output(output.into(), Some(&input), options)?;
    let rejects = create_rejects(&input, options)?;
    if rejects.as_ref().is_some_and(|rejects| out.collides_with(rejects)) {
        bail!(InvalidArgument, "the rejects and the output cannot be the same file");
    }
    let mut run = Run::new(input, options)?;
    let tables = run.pick_tables(form, form.is_database())?;
    if tables.is_empty() {
        bail!(Malformed, "{} has no table", run.opened.input_name());
    }
    run.for_tables(|run| {
        forms::write(form, out, options, run.reporter.clone(), Tables { run, tables, rejects })
    })
}

/// Converts every table, or the one that the options name, to a file in `folder`, which is made.
///
/// It gives each table's name and result, since one that fails does not stop the others.
///
/// # Errors
///
/// Those of [`convert`] that are not about one table.
pub fn convert_all(
    input: impl Into<Input>,
    folder: impl AsRef<Path>,
    form: Form,
    options: &Options,
) -> Result<Vec<(String, Result<Summary>)>> {
    let input = input.into();
    let folder = folder.as_ref();
    if options.listed.rejects.is_some() {
        bail!(InvalidArgument, "a file of rejects is for one table and one output file");
    }
    if let Some(input_path) = input.path() {
        check_outside(folder, input_path)?;
    }
    let original = input.duplicate();
    let mut run = Run::new(input, options)?;
    let tables = run.pick_tables(form, true)?;
    std::fs::create_dir_all(folder).map_err(|error| {
        Error::io(error).within(format_args!("cannot make {}", folder.display()))
    })?;
    let mut file_names = FileNames::new();
    run.for_tables(|run| {
        let mut results = Vec::new();
        for table in tables {
            run.reporter.check_cancelled()?;
            let name = run.opened.name(table).to_string();
            let path = folder.join(format!("{}.{}", file_names.stem_for(&name), form.extension()));
            let result = create_output(path.into(), original.as_ref(), options).and_then(|out| {
                let reporter = run.reporter.clone();
                forms::write(
                    form,
                    out,
                    options,
                    reporter,
                    Tables { run, tables: vec![table], rejects: None },
                )
            });
            results.push((name, result));
        }
        Ok(results)
    })
}

/// The tables that go into one output.
struct Tables<'r> {
    run: &'r mut Run,
    tables: Vec<usize>,
    rejects: Option<OutputFile<'static>>,
}

impl Writing for Tables<'_> {
    fn write_to<'a>(mut self, mut sink: impl Sink<'a>) -> Result<Summary> {
        let needs = sink.needs();
        if self.run.options.listed.encode && !needs.allows_encoding {
            return Err(error!(
                InvalidArgument,
                "{} has no place for SQL Server's bytes", needs.name
            )
            .with_hint(hint("leave out {}", "encode")));
        }
        let mut summary = Summary::default();
        let mut rejects = None;
        for table in self.run.introduce(&mut sink, self.tables) {
            let planned = self.run.plan(table, needs)?;
            let renderer = sink.start(&planned.plan.schema())?;
            let mut pipeline = planned.start(renderer, self.rejects.take())?;
            while let Some(rows) = pipeline.next()? {
                sink.write(rows)?;
            }
            sink.end()?;
            add_to(&mut summary, pipeline.summary());
            rejects = pipeline.take_rejects();
        }
        let mut out = sink.finish()?;
        summary.warnings += self.run.reporter.take_warning_count();
        // Neither file takes its name until both are safely written.
        out.sync()?;
        if let Some(rejects) = rejects {
            rejects.finish()?;
        }
        out.finish()?;
        Ok(summary)
    }
}
