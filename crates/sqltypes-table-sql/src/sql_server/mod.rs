//! A T-SQL script for sqlcmd and SSMS.

mod create_table;
mod dates;
mod inserts;
mod names;

use std::collections::HashSet;

use sqltypes::Result;
use sqltypes_core::declared::Family;
use sqltypes_core::message::{excerpt, hint};
use sqltypes_core::temporal::DateOrder;
use sqltypes_core::{Type, bail, error};
use sqltypes_table_batch::database::declared::{identity_of, type_of};
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::needs::{Needs, Typing};
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::{OutputColumn, Schema};
use sqltypes_table_batch::sink::Sink;
use sqltypes_table_batch::table_name::{NameOrigin, TableName};

use self::inserts::{Inserts, Literal};
use self::names::{as_string, joined};

/// The server compiles a batch whole, so a `GO` follows this many statements.
const BATCH_ROWS: usize = 1000;
/// The server's limit for one INSERT.
const MAX_COLUMNS: usize = 4096;

/// Without the byte order mark, sqlcmd and SSMS read the file in the machine's code page. A German login
/// would read 2024-03-04 as 3 April, and sqlcmd's own setting of quotes fails on a spatial index.
const START: &str = "\u{FEFF}SET DATEFORMAT ymd;\nSET QUOTED_IDENTIFIER ON;\n";

/// How a script for SQL Server is written.
#[derive(Clone, Copy)]
pub struct ScriptSettings {
    /// Whether the script begins with its CREATE TABLE.
    pub create_table: bool,
    /// Whether the server is to mend the shapes that are not valid.
    pub makes_valid: bool,
    /// The order of a date such as `03/04/24`, where the input does not set one.
    pub date_order: Option<DateOrder>,
}

pub struct Script<'a> {
    out: OutputFile<'a>,
    settings: ScriptSettings,
    reporter: Reporter,
    statements: usize,
    /// What comes after the rows.
    ending: String,
}

impl<'a> Script<'a> {
    pub fn new(out: OutputFile<'a>, settings: ScriptSettings, reporter: Reporter) -> Self {
        Self { out, settings, reporter, statements: 0, ending: String::new() }
    }

    fn target(&self, schema: &Schema) -> Result<TableName> {
        schema.asked_name.clone().or_else(|| own_name(&schema.table.name)).ok_or_else(|| {
            error!(InvalidArgument, "INSERT statements need a table")
                .with_hint(hint("name it with {}", "into"))
                .with_hint(hint("{} does that too", "table"))
        })
    }

    /// Notes columns whose names differ only in case. They are not renamed, since a case-sensitive
    /// database may have both.
    fn note_names_alike(&self, schema: &Schema) {
        let mut seen = HashSet::new();
        if let Some(second) = schema.names().find(|name| !seen.insert(name.to_lowercase())) {
            let name = excerpt(second);
            let text = format!(
                "column {name} differs from another only in letter case, so the script needs a case-sensitive database"
            );
            self.reporter.tell(&Notice::new(NoticeKind::Requirement, text));
        }
    }

    /// The columns that take a value. In a table that we create, a period's columns are plain ones.
    fn written_columns(&self, schema: &Schema) -> Vec<usize> {
        let takes_value = |column: &OutputColumn| match &column.field.declared {
            Some(declared) if self.settings.create_table => {
                declared.declared_type.family != Family::RowVersion
            }
            Some(declared) => !declared.is_generated,
            None => true,
        };
        let (written, left_out): (Vec<usize>, _) =
            (0..schema.columns.len()).partition(|&it| takes_value(&schema.columns[it]));
        if !left_out.is_empty() {
            let names: Vec<_> = left_out
                .iter()
                .map(|&column| excerpt(schema.columns[column].field.name()))
                .collect();
            let text =
                format!("columns that only the server may fill are left out: {}", names.join(", "));
            self.reporter.tell(&Notice::new(NoticeKind::LeftOut, text).within(&schema.table.place));
        }
        written
    }

    fn literal_for(&self, column: &OutputColumn) -> Literal {
        match column.conversion.filter(|conversion| conversion.format.is_none()) {
            Some(stored) => Literal::Cast(stored.sql_type, stored.sql_type.to_string()),
            None if type_of(column).family == Family::Xml => Literal::Xml,
            None if self.is_known_as_text(column) => Literal::Text,
            None if column.field.declared.is_some() => Literal::Declared,
            None => Literal::Untyped,
        }
    }

    /// Whether the column that gets these cells is one of text.
    fn is_known_as_text(&self, column: &OutputColumn) -> bool {
        let is_declared = column.field.declared_type().is_some_and(|it| it.base != Type::Unknown);
        let is_known = self.settings.create_table || is_declared || column.conversion.is_some();
        is_known && type_of(column).base == Type::Text
    }

    /// Lets the rows keep their own numbers. A table that exists already may have no identity, and the
    /// statement would then be an error.
    fn allow_identity(&mut self, table: &str) -> Result<()> {
        let is_surely_there = self.settings.create_table || table.starts_with("[#");
        let condition = if is_surely_there {
            String::new()
        } else {
            format!("IF OBJECTPROPERTY(OBJECT_ID({}), 'TableHasIdentity') = 1\n", as_string(table))
        };
        self.ending = format!("{condition}SET IDENTITY_INSERT {table} OFF;\n");
        self.out.put(format!("{condition}SET IDENTITY_INSERT {table} ON;\n"))
    }
}

/// A table's name in SQL Server, if its input gives it one. A layer that we wrote is named like
/// `dbo.Sites`.
fn own_name(name: &TableName) -> Option<TableName> {
    match (name.origin, name.parts.first()?.split_once('.')) {
        (NameOrigin::File, _) => None,
        (NameOrigin::Layer, Some((schema, table))) if !schema.is_empty() && !table.is_empty() => {
            Some(TableName::declared(vec![schema.into(), table.into()]))
        }
        _ => Some(name.clone()),
    }
}

impl<'a> Sink<'a> for Script<'a> {
    type Renderer = Inserts;

    fn needs(&self) -> Needs {
        Needs {
            takes_stored_bytes: true,
            mends_shapes: true,
            takes_expressions: true,
            typing: if self.settings.create_table { Typing::Declared } else { Typing::Cells },
            used_options: &[OptionName::Into, OptionName::CreateTable, OptionName::DateOrder],
            ..Needs::plain("a T-SQL script")
        }
    }

    fn start(&mut self, schema: &Schema) -> Result<Inserts> {
        let name = self.target(schema)?;
        let table = joined(&name.parts, ".")?;
        let written = self.written_columns(schema);
        if written.len() > MAX_COLUMNS {
            bail!(
                Limit,
                "an INSERT takes at most {MAX_COLUMNS} columns, and the table has {}",
                written.len()
            );
        }
        self.note_names_alike(schema);
        let names = written.iter().map(|&column| schema.columns[column].field.name());
        let head = match schema.table.has_header {
            _ if written.is_empty() => format!("INSERT INTO {table} DEFAULT VALUES"),
            true => format!("INSERT INTO {table} ({}) VALUES ", joined(names, ", ")?),
            false => format!("INSERT INTO {table} VALUES "),
        };
        self.out.put(START)?;
        if self.settings.create_table {
            self.out.put(create_table::statements(&name, schema, &self.reporter)?)?;
        }
        if schema.columns.iter().any(|column| identity_of(column).is_some()) {
            self.allow_identity(&table)?;
        }
        self.out.put("GO\n")?;
        Ok(Inserts {
            head,
            columns: written
                .into_iter()
                .map(|column| (column, self.literal_for(&schema.columns[column])))
                .collect(),
            makes_valid: self.settings.makes_valid,
            date_order: self.settings.date_order,
        })
    }

    fn write(&mut self, statements: String) -> Result<()> {
        for line in statements.split_inclusive('\n') {
            self.out.put(line)?;
            self.statements += 1;
            if self.statements.is_multiple_of(BATCH_ROWS) {
                self.out.put("GO\n")?;
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<OutputFile<'a>> {
        self.out.put(self.ending)?;
        Ok(self.out)
    }
}
