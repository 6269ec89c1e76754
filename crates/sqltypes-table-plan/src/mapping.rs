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
use sqltypes_table_batch::table_name::{NameOrigin, TableName};

use super::points;
use crate::open::names::{answers_to, parse_name};
use crate::options::Options;

pub(super) struct Mapping {
    pub(super) options: Arc<Options>,
    pub(super) needs: Needs,
    pub(super) table: TableFacts,
    pub(super) is_one_of_many: bool,
    /// The source's columns, and then the points that are made from them.
    pub(super) inputs: Vec<Field>,
    /// The columns of each point's x and y.
    pub(super) points: Vec<[usize; 2]>,
    pub(super) columns: Vec<Mapped>,
    /// The line of the first row, if that may be a header that was taken for data.
    pub(super) doubtful_line: Option<u64>,
}

/// A column of the output.
pub(super) struct Mapped {
    pub(super) name: String,
    /// The input column that it comes from.
    pub(super) source: usize,
    /// The type that its text has been seen to have.
    pub(super) inferred: Option<DataType>,
}

impl Mapping {
    /// The columns of its x and y, if this input column is a point that is made from them.
    pub(super) fn point(&self, source: usize) -> Option<[usize; 2]> {
        let first_point = self.inputs.len() - self.points.len();
        Some(self.points[source.checked_sub(first_point)?])
    }

    /// The name that the options give the output's table, if they give one.
    pub(super) fn asked_name(&self) -> Option<TableName> {
        let own = &self.table.name;
        let is_other_name =
            |asked: &&String| own.origin != NameOrigin::Declared || !answers_to(own, asked);
        let other_name = self.options.listed.table.as_ref().filter(is_other_name);
        self.options.listed.into.as_ref().or(other_name).map(|name| parse_name(name))
    }

    /// Whether this is a column of times that the options keep from getting the output's own type.
    pub(super) fn keeps_as_text(&self, field: &Field) -> bool {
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
        self.options.listed.times_as_text && may_lose
    }

    /// Whether anything is made from this input column.
    pub(super) fn reads(&self, source: usize) -> bool {
        self.options.listed.select.is_empty()
            || self.columns.iter().any(|column| column.source == source)
            || self.points.as_flattened().contains(&source)
    }

    /// The values that an output column is made from.
    pub(super) fn values_for<'a>(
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
