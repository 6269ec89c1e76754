//! Converting one batch, on any thread.

use std::borrow::Cow;
use std::fmt::Write;

use sqltypes::cell::{Action, GeoColumn};
use sqltypes::{Error, Format, Output, Result};
use sqltypes_core::internal::excerpt;
use sqltypes_core::{bail, error};

use super::report::{Trouble, Troubles};
use super::{Layout, Plan, Step, infer};
use crate::batch::cells::{Cells, Kind};
use crate::batch::column::Values;
use crate::batch::{Batch, nested};
use crate::event::Summary;
use crate::form::Form;
use crate::options::OnError;

/// What there is to say about a batch that has been converted.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) summary: Summary,
    pub(crate) messages: Vec<String>,
    /// What ended the batch early, and ends the run.
    pub(crate) failure: Option<Error>,
    /// The input's rows that have errors, if rejects are kept.
    pub(crate) rejects: Option<Batch>,
    /// What each step has gathered for GeoParquet.
    pub(crate) geo: Vec<Option<GeoColumn>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Good,
    Nulled,
    Skipped,
}

struct Work<'a> {
    layout: &'a Layout,
    batch: &'a Batch,
    fates: Vec<Fate>,
    /// The row of each converted cell that is NULL in the input, and of each that was made so.
    nulls: Vec<usize>,
    nulled: Vec<usize>,
    warnings: u64,
    troubles: Troubles,
    /// The first error under `OnError::Stop`, and how many rows come before it.
    stop: Option<(usize, Trouble)>,
}

impl Plan {
    /// Leaves the output's columns in `batch`.
    pub(crate) fn apply(mut self, batch: &mut Batch) -> Result<Outcome> {
        let layout = &*self.layout;
        let fates = vec![Fate::Good; batch.rows];
        let mut work = Work {
            layout,
            batch,
            fates,
            nulls: Vec::new(),
            nulled: Vec::new(),
            warnings: 0,
            troubles: Troubles::default(),
            stop: None,
        };
        work.take_source_errors();
        let mut converted: Vec<Option<Values>> = vec![None; layout.columns.len()];
        for step in &mut self.steps {
            let (column, source) =
                (&mut converted[step.column], layout.columns[step.column].source);
            let outer = column
                .take()
                .map_or_else(|| layout.values(batch, source), |it| Ok(Cow::Owned(it)))?;
            let cells = work.convert(step, source, &*step.input(Cow::Borrowed(&outer))?)?;
            *column = Some(match step.path.is_empty() {
                true => Values::Cells(cells),
                false => nested::with_inner(
                    &outer,
                    &step.path,
                    cells,
                    &step.converter.field(""),
                    layout.is_arrow(),
                )?,
            });
        }
        let (mut outcome, wanted) = work.finish()?;
        outcome.geo = self.steps.iter().map(|step| step.geo().cloned()).collect();
        batch.columns = outputs(layout, batch, converted)?;
        if wanted.contains(&false) {
            batch.retain(&wanted)?;
        }
        Ok(outcome)
    }
}

/// Columns that pass through are moved, not copied.
fn outputs(
    layout: &Layout,
    batch: &mut Batch,
    converted: Vec<Option<Values>>,
) -> Result<Vec<Values>> {
    let mut columns = Vec::with_capacity(converted.len());
    for (index, (planned, converted)) in layout.columns.iter().zip(converted).enumerate() {
        let is_needed_again = !layout.points.is_empty()
            || layout.columns.get(index + 1).is_some_and(|next| next.source == planned.source);
        let values = match converted {
            Some(values) => values,
            None if is_needed_again => layout.values(batch, planned.source)?.into_owned(),
            None => std::mem::replace(
                &mut batch.columns[planned.source],
                Values::Cells(Cells::default()),
            ),
        };
        columns.push(match &planned.inferred {
            Some(data_type) => Values::Cells(infer::typed(&*values.cells()?, data_type)),
            None => values,
        });
    }
    Ok(columns)
}

impl Work<'_> {
    fn take_source_errors(&mut self) {
        let batch = self.batch;
        for fault in &batch.faults {
            self.trouble(
                fault.before,
                Trouble { mark: fault.mark, column: None, error: fault.error.clone() },
            );
        }
        for (row, column, error) in &batch.bad_cells {
            self.bad_cell(*row, *column, error.clone());
        }
        if !matches!(self.layout.form, Some(Form::JsonLines | Form::GeoJson)) {
            for (row, members) in &batch.extras {
                let error = error!(
                    Malformed,
                    "the key {} is in none of the first rows; raise the option sample_size",
                    excerpt(&members[0].0)
                );
                self.trouble(*row, Trouble { mark: batch.places.mark(*row), column: None, error });
                self.fates[*row] = Fate::Skipped;
            }
        }
    }

    fn convert(&mut self, step: &mut Step, source: usize, input: &Cells) -> Result<Cells> {
        let (converter, unconvertible) =
            (step.converter.cells_mut(), self.layout.inputs[source].unconvertible);
        let is_encoding = matches!(converter.action, Action::Encode(_));
        let text_kind =
            if matches!(converter.format(), Some(Format::GeoJson | Format::X | Format::Y)) {
                Kind::Json
            } else {
                Kind::Text
            };
        let mut cells = Cells::within(&Default::default(), input.len());
        for row in 0..input.len() {
            let converted = match (input.raw(row, is_encoding), unconvertible) {
                _ if self.fates[row] == Fate::Skipped => Ok(None),
                (_, Some((kind, why)))
                    if kind == input.kind(row) && !input.text(row).is_empty() =>
                {
                    Err(error!(Malformed, "{why}; found {}", excerpt(input.text(row))))
                }
                (raw, _) => raw.map(|raw| converter.convert(raw)).transpose(),
            };
            let output = match converted {
                Ok(None) => Output::Null,
                Ok(Some(converted)) => {
                    for warning in converted.warnings {
                        self.warnings += 1;
                        self.troubles.add(self.batch.places.mark(row), Some(source), warning);
                    }
                    converted.output
                }
                Err(error) => {
                    self.bad_cell(row, source, error);
                    cells.push_null();
                    continue;
                }
            };
            match output {
                Output::Null => {
                    self.nulls.push(row);
                    cells.push_null();
                }
                Output::Text(text) => cells.push_with(text_kind, |own| own.push_str(text)),
                Output::Binary(bytes) => cells.push_bytes(bytes),
                Output::Integer(number) => {
                    cells.push_with(Kind::Json, |own| _ = write!(own, "{number}"))
                }
            }
        }
        if !cells.fits() {
            bail!(Limit, "{}: some rows together become more than 2 GiB", self.layout.name);
        }
        Ok(cells)
    }

    #[cold]
    fn bad_cell(&mut self, row: usize, column: usize, error: Error) {
        self.trouble(
            row,
            Trouble { mark: self.batch.places.mark(row), column: Some(column), error },
        );
        self.fates[row] = if self.layout.options.error_policy() == OnError::Null {
            Fate::Nulled
        } else {
            Fate::Skipped
        };
        self.nulled.push(row);
    }

    fn trouble(&mut self, rows_before: usize, trouble: Trouble) {
        if self.layout.options.error_policy() != OnError::Stop {
            self.troubles.add(trouble.mark, trouble.column, trouble.error);
        } else if self.stop.as_ref().is_none_or(|(_, first)| trouble.mark < first.mark) {
            self.stop = Some((rows_before, trouble));
        }
    }

    /// The outcome, and which rows are written.
    fn finish(self) -> Result<(Outcome, Vec<bool>)> {
        let Self { layout, batch, fates, .. } = self;
        let (end, end_mark) =
            self.stop.as_ref().map_or((batch.rows, usize::MAX), |(rows, it)| (*rows, it.mark));
        let wanted: Vec<bool> =
            fates.iter().zip(0..).map(|(fate, row)| row < end && *fate != Fate::Skipped).collect();
        let written = |rows: &[usize]| rows.iter().filter(|&&row| wanted[row]).count() as u64;
        let rows = wanted.iter().filter(|it| **it).count() as u64;
        let skipped = (batch.rows + batch.faults.len()) as u64 - rows;
        let summary = Summary {
            rows,
            nulls: written(&self.nulls),
            warnings: self.warnings,
            nulled: written(&self.nulled),
            skipped,
        };
        let mut rejects = None;
        if layout.options.rejects.is_some()
            && self.stop.is_none()
            && summary.skipped + summary.nulled > 0
        {
            rejects
                .insert(batch.clone())
                .retain(&fates.iter().map(|it| *it != Fate::Good).collect::<Vec<_>>())?;
        }
        let messages = self.troubles.messages(end_mark, layout, &batch.places);
        let failure = self.stop.map(|(_, trouble)| trouble.placed(layout, &batch.places));
        Ok((Outcome { summary, messages, failure, rejects, geo: Vec::new() }, wanted))
    }
}
