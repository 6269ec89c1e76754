//! Writing batches in order, and telling the user how it goes.

use std::io::Write;

use arrow_schema::Field;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::Job;
use super::args::Target;
use super::cell::Cell;
use super::geoparquet::ParquetOutput;
use super::plan::Plan;
use super::render::{Body, Renderer};
use super::tally::{SHOWN, Tally};
use crate::failure::{Failure, QUIET, Result, say};
use crate::output::Output;

/// What a worker makes of a piece of the input.
pub(super) struct Batch<Rejects> {
    pub(super) body: Body,
    pub(super) tally: Tally,
    pub(super) rejects: Rejects,
    /// What ended the piece early, and ends the run.
    pub(super) failure: Option<Failure>,
    /// How far the input has come, in the unit of the progress bar.
    pub(super) progress: u64,
}

enum Rows {
    Text { out: Output, is_collection: bool, is_empty: bool },
    Parquet(Box<ParquetOutput>),
}

pub(super) struct Sink {
    rows: Rows,
    tally: Tally,
    shown: usize,
    /// It draws nothing unless standard error is a terminal.
    bar: ProgressBar,
}

impl Sink {
    /// `total` is where the progress ends, if that is known.
    pub(super) fn new(
        job: &Job<'_>,
        plan: &Plan,
        mut out: Output,
        has_header: bool,
        fields: Vec<Field>,
        total: Option<u64>,
    ) -> Result<Self> {
        let is_collection = job.target == Target::Geojson;
        if is_collection {
            out.write_all(b"{\"type\":\"FeatureCollection\",\"features\":[")?;
        } else if has_header
            && matches!(job.target, Target::Csv | Target::Tsv)
            && !plan.columns.is_empty()
        {
            let mut header = Renderer::new(job, plan, 0);
            let names: Vec<_> =
                plan.columns.iter().map(|column| Cell::Bare(&column.name)).collect();
            header.row(names.iter(), &[])?;
            if let Body::Text(text) = header.finish() {
                out.write_all(text.as_bytes())?;
            }
        }
        let bar = match total {
            // On the same terminal, a bar would be drawn over the rows.
            _ if out.is_terminal() || QUIET.get() => ProgressBar::hidden(),
            Some(total) => {
                styled(ProgressBar::new(total), "{wide_bar} {percent:>3}%  {msg} rows  {eta} left")
            }
            None => styled(ProgressBar::new_spinner(), "{spinner} {msg} rows"),
        };
        let rows = match job.target {
            Target::Parquet if out.is_terminal() => {
                return Err(Failure::usage("Parquet is not for a terminal; give -o FILE"));
            }
            Target::Parquet => Rows::Parquet(Box::new(ParquetOutput::new(out, fields)?)),
            _ => Rows::Text { out, is_collection, is_empty: true },
        };
        Ok(Self { rows, tally: Tally::default(), shown: 0, bar })
    }

    /// Writes the batch's rows, and gives back its rejects.
    pub(super) fn take<Rejects>(&mut self, batch: Batch<Rejects>) -> Result<Rejects> {
        match (&mut self.rows, batch.body) {
            (Rows::Text { out, is_collection, is_empty }, Body::Text(text)) if !text.is_empty() => {
                let leading_comma = usize::from(*is_collection && std::mem::take(is_empty));
                out.write_all(&text.as_bytes()[leading_comma..])?;
            }
            (Rows::Parquet(parquet), Body::Columns(columns)) => parquet.write(columns)?,
            _ => {}
        }
        for message in batch.tally.messages.iter().take(SHOWN - self.shown) {
            self.bar.suspend(|| say(format_args!("warning: {message}")));
            self.shown += 1;
        }
        self.tally.add(&batch.tally);
        self.bar.set_message(self.tally.rows.to_string());
        self.bar.set_position(batch.progress);
        batch.failure.map_or(Ok(batch.rejects), Err)
    }

    pub(super) fn finish(self, plan: &Plan, rejects: Option<Output>) -> Result<()> {
        let mut out = match self.rows {
            Rows::Text { mut out, is_collection: true, .. } => {
                out.write_all(b"\n]}\n").map(|()| out)?
            }
            Rows::Text { out, .. } => out,
            Rows::Parquet(parquet) => parquet.finish(Some(plan))?,
        };
        // Neither file takes its name until both are safely written.
        out.sync()?;
        rejects.map_or(Ok(()), Output::finish)?;
        out.finish()?;
        self.bar.finish_and_clear();
        say(&self.tally);
        Ok(())
    }
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    bar.with_style(ProgressStyle::with_template(template).expect("the template is good"))
        .with_finish(ProgressFinish::AndClear)
}
