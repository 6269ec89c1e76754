//! From a source's pieces to converted and rendered rows, in order.

use std::sync::Arc;

use sqltypes::{Error, Result};
use sqltypes_table_batch::batch::passed_over::PassedOver;
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::sink::Render;
use sqltypes_table_batch::source::Job;
use sqltypes_table_batch::workers::InOrder;
use sqltypes_table_plan::apply::Outcome;
use sqltypes_table_plan::plan::Plan;
use sqltypes_table_plan::summary::{SHOWN, Summary, add_to};

use super::look_ahead::Ahead;
use super::rejects::Rejects;
use crate::options::Options;

/// A table whose plan is settled, and whose rows have not been converted.
pub(crate) struct Planned {
    pub(crate) ahead: Ahead,
    pub(crate) plan: Plan,
    pub(crate) options: Arc<Options>,
    pub(crate) reporter: Reporter,
}

impl Planned {
    pub(crate) fn start<R: Render>(
        self,
        renderer: R,
        rejects: Option<OutputFile<'static>>,
    ) -> Result<Pipeline<R>> {
        Ok(Pipeline {
            renderer: Arc::new(renderer),
            workers: InOrder::new(self.options.listed.threads)?,
            rejects: rejects.map(|out| Rejects::new(out, &self.ahead.source)).transpose()?,
            summary: Summary::default(),
            rows_read: 0,
            passed_over: PassedOver::default(),
            shown: 0,
            remarked: Vec::new(),
            failure: None,
            table: self,
        })
    }
}

pub(crate) struct Pipeline<R: Render> {
    table: Planned,
    renderer: Arc<R>,
    workers: InOrder<(R::Rows, Outcome)>,
    rejects: Option<Rejects>,
    summary: Summary,
    /// How many rows of the input have been accounted for, bad ones too.
    rows_read: u64,
    passed_over: PassedOver,
    /// How many warnings about single rows have been told.
    shown: usize,
    /// What has been said about whole columns, which is said only once.
    remarked: Vec<Notice>,
    /// The error that comes after the rows that were last given.
    failure: Option<Error>,
}

impl<R: Render> Pipeline<R> {
    /// Gives the next rows. The rows before a bad value are given first, and its error comes with
    /// the next call.
    pub(crate) fn next(&mut self) -> Result<Option<R::Rows>> {
        if let Some(failure) = self.failure.take() {
            return Err(failure);
        }
        self.table.reporter.check_cancelled()?;
        let done = self.workers.next(|| next_job(&mut self.table, &self.renderer))?;
        let Some((rows, outcome)) = done else {
            self.tell_lines_passed_over();
            return Ok(None);
        };
        self.account(outcome)?;
        Ok(Some(rows))
    }

    fn account(&mut self, outcome: Outcome) -> Result<()> {
        let Planned { ahead, options, reporter, .. } = &self.table;
        for remark in outcome.remarks {
            if !self.remarked.contains(&remark) {
                reporter.tell(&remark);
                self.remarked.push(remark);
            }
        }
        for notice in outcome.notices.into_iter().take(SHOWN - self.shown) {
            reporter.show(&notice.after_rows(self.rows_read));
            self.shown += 1;
        }
        if let Some(error) = outcome.failure {
            let row = self.rows_read + error.row().unwrap_or(0);
            let column = error.column().map(String::from);
            self.failure = Some(error.in_cell(row, column.as_deref()));
        }
        if let (Some(rejects), Some(rows)) = (&mut self.rejects, &outcome.rejects) {
            rejects.write(rows, ahead.source.pieces.encoding())?;
        }
        self.rows_read += outcome.summary.rows + outcome.summary.skipped;
        add_to(&mut self.summary, outcome.summary);
        self.passed_over.add(outcome.passed_over);
        options.show_progress(self.summary.rows, ahead.source.pieces.share());
        Ok(())
    }

    fn tell_lines_passed_over(&mut self) {
        let source = &self.table.ahead.source;
        let mut all = std::mem::take(&mut self.passed_over);
        all.add(source.pieces.passed_over());
        if let Some(notice) = all.notice() {
            self.table.reporter.tell(&notice.within(&source.table.place));
        }
    }

    /// What has happened to the rows so far. Warnings that are about no one row are not in it.
    pub(crate) fn summary(&self) -> Summary {
        self.summary
    }

    pub(crate) fn take_rejects(&mut self) -> Option<Rejects> {
        self.rejects.take()
    }
}

/// A piece's rows as the sink takes them, and what happened to them on the way.
type Rendered<R> = (<R as Render>::Rows, Outcome);

/// The work of parsing, converting and rendering the next piece.
fn next_job<R: Render>(table: &mut Planned, renderer: &Arc<R>) -> Result<Option<Job<Rendered<R>>>> {
    if table.plan.is_unsettled() {
        table.ahead.settle_spellings(&mut table.plan)?;
    }
    let Some(read) = table.ahead.next()? else { return Ok(None) };
    let mut plan = table.plan.clone();
    let renderer = renderer.clone();
    Ok(Some(Box::new(move || {
        let mut batch = read()?;
        let mut outcome = plan.apply(&mut batch)?;
        let rows = renderer.render(&mut batch)?;
        outcome.remarks.extend(plan.about_output(batch.remarks));
        Ok((rows, outcome))
    })))
}
