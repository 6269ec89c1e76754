//! What becomes of each column: `draft` settles it, and `apply` does it to a batch.

use std::sync::Arc;

use sqltypes::{Format, Result};
use sqltypes_table_batch::batch::field::Role;
use sqltypes_table_batch::batch::{Batch, nested};
use sqltypes_table_batch::needs::Typing;
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::schema::{OutputColumn, Schema};

use crate::mapping::Mapping;
use crate::settings::OnError;
use crate::step::Step;

/// What becomes of each column. Each worker has its own copy, since converters keep buffers.
#[derive(Clone)]
pub struct Plan {
    pub(crate) mapping: Arc<Mapping>,
    pub(crate) steps: Vec<Step>,
}

impl Plan {
    /// The table that the sink is to write.
    pub fn schema(&self) -> Schema {
        let mapping = &self.mapping;
        let mut columns = Vec::with_capacity(mapping.columns.len());
        for planned in &mapping.columns {
            let mut field = mapping.inputs[planned.source].clone();
            if field.role == Role::FeatureShape {
                // That annotation is our own, and no other program knows it.
                field.arrow.metadata_mut().clear();
            }
            field.arrow.set_name(&planned.name);
            if let Some(inferred) = &planned.inferred {
                field.arrow.set_data_type(inferred.clone());
            }
            if mapping.keeps_as_text(&field) {
                field.make_text();
            }
            columns.push(OutputColumn { field, conversion: None, is_required: false });
        }
        for step in &self.steps {
            let column = &mut columns[step.column];
            let declared = column.field.declared.take();
            column.field =
                nested::with_inner_field(&column.field.arrow, &step.path, &step.field()).into();
            if step.path.is_empty() {
                column.field.declared = declared;
                column.conversion = Some(step.conversion());
            }
        }
        for column in &mut columns {
            // An empty point has no x, and the root has no parent.
            let may_become_null = mapping.settings.on_error == OnError::Null
                || matches!(column.format(), Some(Format::X | Format::Y | Format::Parent));
            column.is_required = column.field.is_required() && !may_become_null;
        }
        Schema {
            table: mapping.table.clone(),
            asked_name: mapping.asked_name.clone(),
            columns,
            is_one_of_many: mapping.is_one_of_many,
        }
    }

    /// Whether an option has an effect on some column.
    pub fn uses(&self, option: OptionName) -> bool {
        match option {
            OptionName::TimesAsText => self.mapping.needs.typing != Typing::Cells,
            _ => self.steps.iter().any(|step| step.uses(option)),
        }
    }

    /// Whether the option of single values that has this name has an effect on some column.
    pub fn uses_for_values(&self, name: &str) -> bool {
        self.steps.iter().any(|step| step.uses_for_values(name))
    }

    /// Says which output column each remark is about.
    pub fn about_output(&self, remarks: Vec<(usize, Notice)>) -> impl Iterator<Item = Notice> {
        let Mapping { table, columns, .. } = &*self.mapping;
        remarks
            .into_iter()
            .map(|(column, notice)| table.about_column(&columns[column].name, notice))
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// Whether some column's spelling or SRID is not known yet.
    pub fn is_unsettled(&self) -> bool {
        self.steps.iter().any(Step::is_unsettled)
    }

    /// How many values the batch has for a step, if any of its cells must wait for that to be settled.
    pub fn values_waiting(&self, step: usize, batch: &Batch) -> Result<Option<usize>> {
        let step = &self.steps[step];
        if !step.is_unsettled() {
            return Ok(None);
        }
        let values = self.mapping.values_for(batch, step.column)?;
        Ok(step.values_waiting(&*step.cells_of(&values)?))
    }

    /// Settles one step's spelling and SRID from batches that have not been converted yet.
    pub fn settle(&mut self, step: usize, batches: &[&Batch]) -> Result<()> {
        let step = &mut self.steps[step];
        let values = batches.iter().map(|batch| self.mapping.values_for(batch, step.column));
        let values: Vec<_> = values.collect::<Result<_>>()?;
        let cells: Vec<_> =
            values.iter().map(|values| step.cells_of(values)).collect::<Result<_>>()?;
        step.settle(&cells);
        Ok(())
    }
}
