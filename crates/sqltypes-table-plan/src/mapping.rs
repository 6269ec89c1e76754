//! Which input column each output column comes from. This part of a plan never changes.

use std::borrow::Cow;
use std::sync::Arc;

use arrow_schema::DataType;
use sqltypes::Result;
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::column::Values;
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::batch::scalars::has_time;
use sqltypes_table_batch::needs::{Needs, Typing};
use sqltypes_table_batch::schema::TableFacts;
use sqltypes_table_batch::table_name::TableName;

use crate::points;
use crate::settings::PlanSettings;

pub(crate) struct Mapping {
    pub(crate) settings: Arc<PlanSettings>,
    pub(crate) needs: Needs,
    pub(crate) table: TableFacts,
    pub(crate) asked_name: Option<TableName>,
    pub(crate) is_one_of_many: bool,
    /// The source's columns, and then the points that are made from them.
    pub(crate) inputs: Vec<Field>,
    /// The columns of each point's x and y.
    pub(crate) points: Vec<[usize; 2]>,
    pub(crate) columns: Vec<Mapped>,
    /// The line of the first row, if that may be a header that was taken for data.
    pub(crate) doubtful_line: Option<u64>,
}

/// A column of the output.
pub(crate) struct Mapped {
    pub(crate) name: String,
    /// The input column that it comes from.
    pub(crate) source: usize,
    /// The type that its text has been seen to have.
    pub(crate) inferred: Option<DataType>,
}

impl Mapping {
    /// The columns of its x and y, if this input column is a point that is made from them.
    pub(crate) fn point(&self, source: usize) -> Option<[usize; 2]> {
        let first_point = self.inputs.len() - self.points.len();
        Some(self.points[source.checked_sub(first_point)?])
    }

    /// Whether this is a column of times that the options keep from getting the output's own type.
    pub(crate) fn keeps_as_text(&self, field: &Field) -> bool {
        let is_declared_time = field.declared_type().is_some_and(|it| has_time(it.base));
        let is_arrow_time = matches!(
            field.arrow.data_type(),
            DataType::Time32(_) | DataType::Time64(_) | DataType::Timestamp(..)
        );
        // A time that has an Arrow type already loses nothing by keeping that type.
        let may_lose = match self.needs.typing {
            Typing::Cells => false,
            Typing::Arrow => is_declared_time,
            Typing::Declared => is_declared_time || is_arrow_time,
        };
        self.settings.times_as_text && may_lose
    }

    /// Whether anything is made from this input column.
    pub(crate) fn reads(&self, source: usize) -> bool {
        self.settings.selected.is_empty()
            || self.columns.iter().any(|column| column.source == source)
            || self.points.as_flattened().contains(&source)
    }

    /// The values that an output column is made from.
    pub(crate) fn values_for<'a>(
        &self,
        batch: &'a Batch,
        column: usize,
    ) -> Result<Cow<'a, Values>> {
        let source = self.columns[column].source;
        match self.point(source) {
            Some(x_and_y) => points::make(batch, x_and_y).map(Cow::Owned),
            None => Ok(Cow::Borrowed(&batch.columns[source])),
        }
    }
}
