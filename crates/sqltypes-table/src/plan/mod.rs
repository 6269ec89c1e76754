//! What becomes of each column: `draft` settles it, and `apply` does it to a batch.

pub(crate) mod apply;
pub(crate) mod detect;
pub(crate) mod draft;
pub(crate) mod infer;
mod points;
mod report;

use std::borrow::Cow;
use std::sync::Arc;

use arrow_schema::DataType;
use sqltypes::cell::{CellConverter, GeoColumn};
use sqltypes::{Format, Result};
use sqltypes_arrow::Converter;

use crate::batch::Batch;
use crate::batch::cells::Cells;
use crate::batch::column::Values;
use crate::batch::field::Field;
use crate::batch::nested;
use crate::form::Form;
use crate::options::Options;

/// Each worker has its own, since converters keep buffers.
#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) layout: Arc<Layout>,
    pub(crate) steps: Vec<Step>,
}

/// The part of a plan that never changes.
pub(crate) struct Layout {
    pub(crate) options: Options,
    /// `None` for a reader of Arrow batches.
    pub(crate) form: Option<Form>,
    /// The input's name, for messages.
    pub(crate) name: String,
    /// The source's columns, and then the points that are made from them.
    pub(crate) inputs: Vec<Field>,
    /// The columns of each point's x and y.
    points: Vec<[usize; 2]>,
    pub(crate) columns: Vec<Planned>,
    /// The column that is each GeoJSON Feature's geometry.
    pub(crate) geometry: Option<usize>,
    pub(crate) has_header: bool,
    /// The line of the first row, if that may be a header that was taken for data.
    doubtful_line: Option<u64>,
}

/// A column of the output.
pub(crate) struct Planned {
    pub(crate) name: String,
    /// The input column that it comes from.
    pub(crate) source: usize,
    /// The type that its text has been seen to have.
    inferred: Option<DataType>,
}

/// The conversion of an output column, or of a field inside one.
#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) column: usize,
    path: Vec<String>,
    converter: Converter,
}

impl Step {
    pub(crate) fn cells(&self) -> &CellConverter {
        self.converter.cells()
    }

    /// What it has gathered for GeoParquet.
    pub(crate) fn geo(&self) -> Option<&GeoColumn> {
        self.cells().geoparquet()
    }

    /// The cells that it converts.
    fn input<'a>(&self, values: Cow<'a, Values>) -> Result<Cow<'a, Cells>> {
        let values = if self.path.is_empty() {
            values
        } else {
            Cow::Owned(nested::inner(&values, &self.path)?)
        };
        Ok(match values {
            Cow::Borrowed(Values::Cells(cells)) => Cow::Borrowed(cells),
            Cow::Owned(Values::Cells(cells)) => Cow::Owned(cells),
            Cow::Borrowed(&Values::Arrow(ref array)) | Cow::Owned(Values::Arrow(ref array)) => {
                let wkb =
                    self.converter.as_wkb(array)?.map_or_else(|| array.clone(), |it| Arc::new(it));
                Cow::Owned(Values::Arrow(wkb).cells()?.into_owned())
            }
        })
    }
}

impl Layout {
    pub(crate) fn is_arrow(&self) -> bool {
        matches!(self.form, None | Some(Form::Parquet))
    }

    /// The columns of its x and y, if this input column is a point that is made from them.
    fn point(&self, source: usize) -> Option<[usize; 2]> {
        Some(self.points[source.checked_sub(self.inputs.len() - self.points.len())?])
    }

    /// The values of an input column, which may be a point.
    fn values<'a>(&self, batch: &'a Batch, source: usize) -> Result<Cow<'a, Values>> {
        match self.point(source) {
            Some(xy) => points::make(batch, xy).map(Cow::Owned),
            None => Ok(Cow::Borrowed(&batch.columns[source])),
        }
    }
}

impl Plan {
    /// The converter of a whole output column.
    pub(crate) fn converter(&self, column: usize) -> Option<&CellConverter> {
        self.steps.iter().find(|it| it.column == column && it.path.is_empty()).map(Step::cells)
    }

    pub(crate) fn format(&self, column: usize) -> Option<Format> {
        self.converter(column)?.format()
    }

    /// The output's columns.
    pub(crate) fn fields(&self) -> Vec<Field> {
        let field = |column: &Planned| {
            let mut field = self.layout.inputs[column.source].clone();
            if field.is_geojson() {
                field.arrow.metadata_mut().clear();
            }
            let data_type = column.inferred.as_ref().unwrap_or(field.arrow.data_type()).clone();
            field.arrow = field.arrow.with_name(&column.name).with_data_type(data_type);
            field
        };
        let mut fields: Vec<Field> = self.layout.columns.iter().map(field).collect();
        for step in &self.steps {
            let (outer, mut inner) = (&fields[step.column].arrow, step.converter.field(""));
            if self.layout.form == Some(Form::Parquet) {
                // There the `geo` key says it.
                inner.metadata_mut().clear();
            }
            fields[step.column] = nested::with_inner_field(outer, &step.path, &inner).into();
        }
        fields
    }

    pub(crate) fn is_learning(&self) -> bool {
        self.steps.iter().any(|step| step.cells().is_learning())
    }

    /// How many values the batch has for each step that is learning, if any cell waits for that.
    pub(crate) fn lessons(&self, batch: &Batch) -> Result<Vec<Option<usize>>> {
        let count = |step: &Step| {
            if !step.cells().is_learning() {
                return Ok(None);
            }
            let cells =
                step.input(self.layout.values(batch, self.layout.columns[step.column].source)?)?;
            let waits = cells.raws().any(|cell| step.cells().depends_on_learning(cell));
            Ok(waits.then(|| cells.raws().filter(|cell| cell.has_content()).count()))
        };
        self.steps.iter().map(count).collect()
    }

    /// Lets one step settle its spelling and SRID from batches that have not been converted yet.
    pub(crate) fn learn(&mut self, step: usize, batches: &[&Batch]) -> Result<()> {
        let step = &mut self.steps[step];
        let source = self.layout.columns[step.column].source;
        let inputs = batches.iter().map(|batch| step.input(self.layout.values(batch, source)?));
        let inputs: Vec<_> = inputs.collect::<Result<_>>()?;
        step.converter.cells_mut().learn(inputs.iter().flat_map(|cells| cells.raws()));
        Ok(())
    }
}
