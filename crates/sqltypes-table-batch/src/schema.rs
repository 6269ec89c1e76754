//! The table that a sink is to write.

use std::sync::Arc;

use sqltypes::{Format, SqlType};
use sqltypes_core::Definition;
use sqltypes_core::message::excerpt;

use crate::batch::field::Field;
use crate::notice::Notice;
use crate::table_name::TableName;

/// What a source knows about a table as a whole.
#[derive(Clone, Default)]
pub struct TableFacts {
    /// How messages name the table: by its input, and by its own name if the input has several.
    pub place: String,
    pub name: TableName,
    /// Whether the input names the columns.
    pub has_header: bool,
    /// What the input declares. Its columns are the source's, which the output may not have.
    pub definition: Arc<Definition>,
}

#[derive(Clone)]
pub struct Schema {
    pub table: TableFacts,
    /// The name that the options give the output's table, if they give one.
    pub asked_name: Option<TableName>,
    pub columns: Vec<OutputColumn>,
    /// Whether it was not picked, and is written only because all of the input's tables are.
    pub is_one_of_many: bool,
}

#[derive(Clone)]
pub struct OutputColumn {
    pub field: Field,
    /// `None` if the column passes through.
    pub conversion: Option<Conversion>,
    /// Whether it is declared NOT NULL, and no value of it can have become NULL on the way.
    pub is_required: bool,
}

/// What a converted column holds.
#[derive(Clone, Copy)]
pub struct Conversion {
    pub sql_type: SqlType,
    /// `None` for the server's bytes.
    pub format: Option<Format>,
}

impl Schema {
    /// The name that was asked for, or else the table's own.
    pub fn name(&self) -> &TableName {
        self.asked_name.as_ref().unwrap_or(&self.table.name)
    }

    pub fn fields(&self) -> Vec<Field> {
        self.columns.iter().map(|column| column.field.clone()).collect()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.field.name())
    }
}

impl TableFacts {
    /// Says which column of this table a notice is about.
    pub fn about_column(&self, name: &str, notice: Notice) -> Notice {
        notice
            .within(format_args!("{}, column {}", self.place, excerpt(name)))
            .in_cell(None, Some(name))
    }
}

impl OutputColumn {
    pub fn format(&self) -> Option<Format> {
        self.conversion?.format
    }
}
