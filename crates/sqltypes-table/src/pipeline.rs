//! From a source's pieces to converted and rendered batches, in order.

use std::sync::Arc;

use arrow_schema::DataType;
use sqltypes::cell::GeoColumn;
use sqltypes::{Error, Result};
use sqltypes_core::internal::excerpt;

use crate::ahead::Ahead;
use crate::event::{Event, SHOWN, Summary};
use crate::form::Form;
use crate::options::Options;
use crate::output::OutputFile;
use crate::parallel::{InOrder, Job};
use crate::plan::Plan;
use crate::plan::apply::Outcome;
use crate::plan::draft::{Purpose, draft};
use crate::plan::infer::Seen;
use crate::rejects::Rejects;
use crate::sink::render::{Body, Renderer};
use crate::source::Source;
use crate::source::open::Opened;

/// What a worker makes of a piece.
struct Done {
    body: Body,
    outcome: Outcome,
    remarks: Vec<(usize, &'static str)>,
    share: Option<f64>,
}

pub(crate) struct Pipeline {
    ahead: Ahead,
    pub(crate) plan: Plan,
    pub(crate) renderer: Arc<Renderer>,
    workers: InOrder<Done>,
    rejects: Option<Rejects>,
    pub(crate) summary: Summary,
    /// What each step has gathered for GeoParquet.
    pub(crate) geo: Vec<GeoColumn>,
    shown: usize,
    remarked: Vec<(usize, &'static str)>,
    failure: Option<Error>,
}

impl Pipeline {
    pub(crate) fn new(
        opened: &mut Opened,
        table: usize,
        purpose: Purpose,
        rejects: Option<OutputFile<'static>>,
        options: &Options,
    ) -> Result<Self> {
        let is_arrow = matches!(purpose.form, None | Some(Form::Parquet));
        let infers = options.infer_types || is_arrow && opened.has_typed_literals();
        let inferred = if infers { infer(opened, table, options)? } else { Vec::new() };
        let mut ahead = Ahead::sampling(opened.source(table, is_arrow, options)?, options)?;
        let mut plan = draft(&ahead.source, &ahead.batches(), &inferred, purpose, options)
            .map_err(|error| ahead.only_fault().unwrap_or(error))?;
        ahead.teach(&mut plan)?;
        Ok(Self {
            renderer: Arc::new(Renderer::new(&plan, &ahead.source.table)?),
            workers: InOrder::new(options.threads)?,
            rejects: rejects.map(|out| Rejects::new(out, &ahead.source)).transpose()?,
            summary: Summary::default(),
            geo: vec![GeoColumn::default(); plan.steps.len()],
            shown: 0,
            remarked: Vec::new(),
            failure: None,
            ahead,
            plan,
        })
    }

    /// The next rows. Those before a bad value come before its error.
    pub(crate) fn next(&mut self) -> Result<Option<Body>> {
        let Self { ahead, plan, renderer, .. } = self;
        self.failure.take().map_or(Ok(()), Err)?;
        plan.layout.options.check_interrupt()?;
        let done = self.workers.next(|| {
            if plan.is_learning() {
                ahead.teach(plan)?;
            }
            let (plan, renderer) = (plan.clone(), renderer.clone());
            Ok(ahead.next()?.map(|read| -> Job<Done> {
                Box::new(move || {
                    let mut batch = read()?;
                    let outcome = plan.apply(&mut batch)?;
                    Ok(Done {
                        body: renderer.render(&batch)?,
                        outcome,
                        remarks: batch.remarks,
                        share: batch.share,
                    })
                })
            }))
        })?;
        done.map(|done| self.account(done)).transpose()
    }

    fn account(&mut self, Done { body, outcome, remarks, share }: Done) -> Result<Body> {
        let layout = &self.plan.layout;
        for remark @ (column, what) in remarks {
            let is_converted =
                self.plan.steps.iter().any(|step| layout.columns[step.column].source == column);
            if !is_converted && !self.remarked.contains(&remark) {
                self.remarked.push(remark);
                self.summary.warnings += 1;
                layout.options.tell(Event::Warning(&format!(
                    "{}, column {}: {what}",
                    layout.name,
                    excerpt(layout.inputs[column].name())
                )));
            }
        }
        for message in outcome.messages.iter().take(SHOWN - self.shown) {
            layout.options.tell(Event::Warning(message));
            self.shown += 1;
        }
        self.summary.add(outcome.summary);
        self.geo
            .iter_mut()
            .zip(&outcome.geo)
            .for_each(|(all, more)| more.iter().for_each(|more| all.merge(more)));
        if let Some((rejects, rows)) = self.rejects.as_mut().zip(outcome.rejects) {
            rejects.write(&rows)?;
        }
        layout.options.tell(Event::Progress { rows: self.summary.rows, share });
        self.failure = outcome.failure;
        Ok(body)
    }

    /// Gives the file of rejects its name.
    pub(crate) fn finish(&mut self) -> Result<()> {
        self.rejects.take().map_or(Ok(()), Rejects::finish)
    }
}

/// Reads the whole table for the types of its text.
fn infer(opened: &mut Opened, table: usize, options: &Options) -> Result<Vec<Option<DataType>>> {
    opened.keep()?;
    let Source { fields, mut pieces, .. } = opened.source(table, true, &options.quiet())?;
    let mut seen: Vec<_> = fields.iter().map(|field| Seen::at_first(field, options)).collect();
    let mut workers = InOrder::new(options.threads)?;
    // The second reading tells of an error, after the rows before it.
    while let Ok(Some(batch)) = workers.next(&mut pieces) {
        options.check_interrupt()?;
        for ((seen, values), field) in seen
            .iter_mut()
            .zip(&batch.columns)
            .zip(&fields)
            .filter(|((seen, _), _)| **seen != Seen::Text)
        {
            seen.add(&*values.cells()?, options.infer_types || field.type_name.is_some());
        }
    }
    Ok(seen
        .into_iter()
        .zip(&fields)
        .map(|(seen, field)| seen.as_declared(field).or(seen.data_type()))
        .collect())
}
