//! Converting one batch, on any thread.

use std::borrow::Cow;
use std::fmt::Write;

use sqltypes::{Converted, Error, Format, Output, Result, ShapeFacts, Warning};
use sqltypes_core::message::{excerpt, hint};
use sqltypes_core::{bail, error};
use sqltypes_table_batch::batch::cells::{Cells, Kind};
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::passed_over::PassedOver;
use sqltypes_table_batch::batch::{Batch, nested};
use sqltypes_table_batch::needs::Typing;
use sqltypes_table_batch::notice::Notice;

use crate::mapping::Mapping;
use crate::plan::Plan;
use crate::seen;
use crate::settings::{OnError, OnInvalid};
use crate::step::Step;
use crate::summary::Summary;
use crate::troubles::{FirstTroubles, Spot};

/// What there is to say about a batch that has been converted. Rows count from the batch's first.
#[derive(Default)]
pub struct Outcome {
    pub summary: Summary,
    pub passed_over: PassedOver,
    /// What is to be said about single rows.
    pub notices: Vec<Notice>,
    /// What is to be said once about whole columns.
    pub remarks: Vec<Notice>,
    /// The error that ended the batch early. It ends the run too.
    pub failure: Option<Error>,
    /// The input's rows that have errors, if rejects are kept.
    pub rejects: Option<Batch>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Good,
    Nulled,
    Skipped,
}

/// The state of one batch's conversion.
struct Work<'a> {
    mapping: &'a Mapping,
    batch: &'a Batch,
    fates: Vec<Fate>,
    /// The row of each converted cell that is NULL in the input.
    nulls: Vec<usize>,
    /// The row of each cell that is bad.
    bad_cells: Vec<usize>,
    /// The row of each warning.
    warnings: Vec<usize>,
    shapes: Vec<(usize, Vec<Option<ShapeFacts>>)>,
    troubles: FirstTroubles,
    /// The first error, if errors end the run.
    stop: Option<(Spot, Error)>,
}

impl Plan {
    /// Leaves the output's columns in `batch`, and only the rows that are to be written.
    pub fn apply(&mut self, batch: &mut Batch) -> Result<Outcome> {
        let remarks = self.take_remarks(batch);
        let mapping = &*self.mapping;
        if !mapping.settings.selected.is_empty() {
            // A key that the first rows did not have cannot have been selected.
            batch.extras.clear();
        }
        let mut work = Work::new(mapping, batch);
        work.take_source_errors();
        let infinite =
            if mapping.needs.takes_expressions { work.refuse_infinities()? } else { Vec::new() };
        let mut converted: Vec<Option<Values>> = vec![None; mapping.columns.len()];
        for step in &mut self.steps {
            // An earlier step may have converted another field of the same column.
            let values = match converted[step.column].take() {
                Some(values) => Cow::Owned(values),
                None => mapping.values_for(batch, step.column)?,
            };
            converted[step.column] = Some(work.convert(step, &values)?);
        }
        let shapes = std::mem::take(&mut work.shapes);
        let (outcome, wanted) = work.finish()?;
        for source in infinite {
            let mut cells = batch.columns[source].cells()?.into_owned();
            cells.make_null_where(|_, text| is_infinite(text));
            batch.columns[source] = Values::Cells(cells);
        }
        batch.columns = outputs(mapping, batch, converted)?;
        batch.shapes = shapes;
        if wanted.contains(&false) {
            batch.retain(&wanted)?;
        }
        Ok(Outcome { remarks, passed_over: batch.passed_over, ..outcome })
    }

    /// What the source has to say of the columns that pass through. In a converted column, the same
    /// cause makes a bad cell.
    fn take_remarks(&self, batch: &mut Batch) -> Vec<Notice> {
        let Mapping { table, inputs, columns, .. } = &*self.mapping;
        let is_converted =
            |source| self.steps.iter().any(|step| columns[step.column].source == source);
        let passes_through = |source| self.mapping.reads(source) && !is_converted(source);
        let remarks = batch.remarks.drain(..).filter(|(source, _)| passes_through(*source));
        let placed =
            remarks.map(|(source, notice)| table.about_column(inputs[source].name(), notice));
        placed.chain(batch.notices.drain(..)).collect()
    }
}

/// Whether the text is an infinity or NaN.
fn is_infinite(text: &str) -> bool {
    text.parse().is_ok_and(|number: f64| !number.is_finite())
}

/// Makes the output's columns. Those that pass through are moved, not copied.
fn outputs(
    mapping: &Mapping,
    batch: &mut Batch,
    converted: Vec<Option<Values>>,
) -> Result<Vec<Values>> {
    let mut uses_left = vec![0_usize; mapping.inputs.len()];
    let sources = mapping.columns.iter().map(|column| column.source);
    for source in sources.chain(mapping.points.iter().flatten().copied()) {
        uses_left[source] += 1;
    }
    let mut columns = Vec::with_capacity(converted.len());
    for (index, (column, converted)) in mapping.columns.iter().zip(converted).enumerate() {
        uses_left[column.source] -= 1;
        let values = match (converted, batch.columns.get_mut(column.source)) {
            (Some(values), _) => values,
            (None, Some(values)) if uses_left[column.source] == 0 => {
                std::mem::replace(values, Values::Scalars(Vec::new()))
            }
            (None, _) => mapping.values_for(batch, index)?.into_owned(),
        };
        columns.push(match &column.inferred {
            Some(data_type) => Values::Cells(seen::typed(&*values.cells()?, data_type)),
            None => values,
        });
    }
    Ok(columns)
}

impl<'a> Work<'a> {
    fn new(mapping: &'a Mapping, batch: &'a Batch) -> Self {
        Self {
            mapping,
            batch,
            fates: vec![Fate::Good; batch.rows],
            nulls: Vec::new(),
            bad_cells: Vec::new(),
            warnings: Vec::new(),
            shapes: Vec::new(),
            troubles: FirstTroubles::default(),
            stop: None,
        }
    }

    fn take_source_errors(&mut self) {
        let batch = self.batch;
        for fault in &batch.faults {
            let spot = Spot { mark: fault.mark, rows_before: fault.before, column: None };
            self.trouble(spot, fault.error.clone());
        }
        for (row, column, error) in &batch.bad_cells {
            if self.mapping.reads(*column) {
                self.bad_cell(*row, *column, error.clone());
            }
        }
        if self.mapping.needs.takes_new_keys {
            return;
        }
        for (row, members) in &batch.extras {
            let error = error!(
                Malformed,
                "the key {} is in none of the first rows",
                excerpt(&members[0].0)
            );
            self.trouble(
                Spot::of_row(batch, *row, None),
                error.with_hint(hint("raise {}", "sample_size")),
            );
            self.fates[*row] = Fate::Skipped;
        }
    }

    /// Makes a bad cell of each float that SQL Server cannot hold, and gives the columns that have any.
    fn refuse_infinities(&mut self) -> Result<Vec<usize>> {
        let (mapping, batch) = (self.mapping, self.batch);
        let mut found = Vec::new();
        for column in &mapping.columns {
            let input = &mapping.inputs[column.source];
            if !column.inferred.as_ref().unwrap_or(input.arrow.data_type()).is_floating() {
                continue;
            }
            let cells = batch.columns[column.source].cells()?;
            for row in (0..batch.rows).filter(|row| is_infinite(cells.text(*row))) {
                let error = error!(
                    Unrepresentable,
                    "SQL Server has no number {}",
                    excerpt(cells.text(row))
                );
                self.bad_cell(row, column.source, error);
                found.push(column.source);
            }
        }
        found.dedup();
        Ok(found)
    }

    /// The values with the step's column, or its field of them, converted.
    fn convert(&mut self, step: &mut Step, values: &Values) -> Result<Values> {
        let input = step.cells_of(values)?;
        let cells = self.convert_cells(step, &input)?;
        if !cells.fits() {
            bail!(Limit, "{}: some rows together become more than 2 GiB", self.mapping.table.place);
        }
        if step.path.is_empty() {
            return Ok(Values::Cells(cells));
        }
        let stays_arrow = self.mapping.needs.typing == Typing::Arrow;
        nested::with_inner(values, &step.path, cells, &step.field(), stays_arrow)
    }

    fn convert_cells(&mut self, step: &mut Step, input: &Cells) -> Result<Cells> {
        let source = self.mapping.columns[step.column].source;
        let unconvertible = self.mapping.inputs[source].unconvertible;
        let is_json =
            matches!(step.conversion().format, Some(Format::GeoJson | Format::X | Format::Y));
        let text_kind = if is_json { Kind::Json } else { Kind::Text };
        let encodes = step.encodes();
        let mut cells = Cells::within(&Default::default(), input.len());
        let mut shapes = vec![None; if step.describes_shapes() { input.len() } else { 0 }];
        for row in 0..input.len() {
            let is_expression = input.kind(row) == Kind::Expression;
            if is_expression && step.conversion().format.is_none() {
                cells.push(Kind::Expression, input.text(row));
                continue;
            }
            let converted = match (input.cell(row, encodes), unconvertible) {
                _ if self.fates[row] == Fate::Skipped => Ok(None),
                (_, Some((kind, why)))
                    if (is_expression || kind == input.kind(row))
                        && !input.text(row).is_empty() =>
                {
                    Err(error!(Malformed, "{why}; found {}", excerpt(input.text(row))))
                }
                (cell, _) => cell.map(|cell| step.convert(cell)).transpose(),
            };
            match converted {
                Ok(Some(converted)) if converted.output != Output::Null => {
                    if !converted.warnings.is_empty()
                        && !self.take_warnings(&converted, row, source)
                    {
                        cells.push_null();
                        continue;
                    }
                    if let Some(shape) = shapes.get_mut(row) {
                        *shape = converted.shape.copied();
                    }
                    push_output(&mut cells, converted.output, text_kind);
                }
                Ok(_) => {
                    self.nulls.push(row);
                    cells.push_null();
                }
                Err(error) => {
                    self.bad_cell(row, source, error);
                    cells.push_null();
                }
            }
        }
        if step.describes_shapes() {
            self.shapes.push((step.column, shapes));
        }
        Ok(cells)
    }

    /// Notes a cell's warnings, and is false if the options make it a bad cell.
    fn take_warnings(&mut self, converted: &Converted<'_>, row: usize, column: usize) -> bool {
        let warnings = converted.warnings;
        let on_invalid = self.mapping.settings.on_invalid;
        let not_valid = warnings.iter().find(|warning| matches!(warning, Warning::NotValid(_)));
        if let (Some(not_valid), Some(OnInvalid::Error)) = (not_valid, on_invalid) {
            self.bad_cell(row, column, error!(Malformed, "{not_valid}"));
            return false;
        }
        let is_mended =
            |warning| on_invalid == Some(OnInvalid::MakeValid) && Some(warning) == not_valid;
        for warning in warnings.iter().filter(|warning| !is_mended(*warning)) {
            self.warnings.push(row);
            self.troubles.add(Spot::of_row(self.batch, row, Some(column)), || {
                Notice::of_warning(warning, converted.hint_for(warning))
            });
        }
        true
    }

    #[cold]
    fn bad_cell(&mut self, row: usize, column: usize, error: Error) {
        self.trouble(Spot::of_row(self.batch, row, Some(column)), error);
        let makes_null = self.mapping.settings.on_error == OnError::Null;
        self.fates[row] = if makes_null { Fate::Nulled } else { Fate::Skipped };
        self.bad_cells.push(row);
    }

    fn trouble(&mut self, spot: Spot, error: Error) {
        if self.mapping.settings.on_error != OnError::Stop {
            self.troubles.add(spot, || Notice::of_error(&error));
        } else if self.stop.as_ref().is_none_or(|(first, _)| spot.mark < first.mark) {
            self.stop = Some((spot, error));
        }
    }

    /// Gives the outcome, and says for each row whether it is written.
    fn finish(self) -> Result<(Outcome, Vec<bool>)> {
        let Self { mapping, batch, fates, .. } = self;
        let (end, end_mark) = match &self.stop {
            Some((spot, _)) => (spot.rows_before, spot.mark),
            None => (batch.rows, usize::MAX),
        };
        let wanted: Vec<bool> =
            (0..batch.rows).map(|row| row < end && fates[row] != Fate::Skipped).collect();
        let count_written = |rows: &[usize]| rows.iter().filter(|&&row| wanted[row]).count() as u64;
        let rows = wanted.iter().filter(|is_wanted| **is_wanted).count();
        let faults = batch.faults.iter().filter(|fault| fault.mark < end_mark).count();
        let summary = Summary {
            rows: rows as u64,
            nulls: count_written(&self.nulls),
            warnings: self.warnings.iter().filter(|&&row| row < end).count() as u64,
            nulled: count_written(&self.bad_cells),
            skipped: (end - rows + faults) as u64,
        };
        let mut rejects = None;
        if mapping.settings.keeps_rejects && summary.skipped + summary.nulled > 0 {
            let is_rejected: Vec<_> =
                (0..batch.rows).map(|row| row < end && fates[row] != Fate::Good).collect();
            let rejected = rejects.insert(batch.clone());
            rejected.faults.truncate(faults);
            rejected.retain(&is_rejected)?;
        }
        let notices = self.troubles.notices(end_mark, mapping, batch);
        let failure = self.stop.map(|(spot, error)| spot.place(error, mapping, batch));
        Ok((Outcome { summary, notices, failure, rejects, ..Outcome::default() }, wanted))
    }
}

#[inline]
fn push_output(cells: &mut Cells, output: Output<'_>, text_kind: Kind) {
    match output {
        Output::Null => cells.push_null(),
        Output::Text(text) => cells.push_with(text_kind, |own| own.push_str(text)),
        Output::Binary(bytes) => cells.push_bytes(bytes),
        Output::Integer(number) => cells.push_with(Kind::Json, |own| _ = write!(own, "{number}")),
    }
}
