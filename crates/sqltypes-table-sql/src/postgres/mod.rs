//! One script for psql: each table with its rows, and then the keys, all in one transaction.
//!
//! The script is streamed, so a column's narrowest type is known only after its rows. Shapes are
//! loaded as `geometry`, and XML and JSON as `text`, and those columns then change their types.

mod columns;
mod copy;
mod keys;
mod names;
mod table;

use std::collections::HashSet;

use sqltypes::{Format, Result};
use sqltypes_core::bail;
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::needs::{Needs, Polygons, ShapeRules, Typing};
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::Schema;
use sqltypes_table_batch::sink::Sink;

use self::copy::{CopyLines, CopyText};
use self::names::Names;
use self::table::PostgresTable;

const POSTGRESQL: &str = "PostgreSQL";
const MAX_COLUMNS: usize = 1600;

/// The first line keeps psql from running rows as commands after an error. The procedure runs a step
/// that the rows may not allow, so that one bad key or XML value does not undo the whole load.
const START: &str = r"\set ON_ERROR_STOP on
\set QUIET on
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
BEGIN;
SET LOCAL timezone = 'UTC';
SET LOCAL xmloption = content;
CREATE PROCEDURE pg_temp.attempt(step text, otherwise text) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE step;
EXCEPTION WHEN OTHERS THEN
    RAISE WARNING '%: %', otherwise, SQLERRM;
END $$;
";

const END: &str = "\nDROP PROCEDURE pg_temp.attempt;\nCOMMIT;\n";

pub struct Postgres<'a> {
    out: OutputFile<'a>,
    reporter: Reporter,
    names: Names,
    /// The statements that created a schema or an extension, which are written only once.
    created: HashSet<String>,
    /// The last is the one whose rows are being written.
    tables: Vec<PostgresTable>,
}

impl<'a> Postgres<'a> {
    pub fn new(out: OutputFile<'a>, reporter: Reporter) -> Self {
        Self { out, reporter, names: Names::new(), created: HashSet::new(), tables: Vec::new() }
    }
}

impl<'a> Sink<'a> for Postgres<'a> {
    type Renderer = CopyLines;

    fn needs(&self) -> Needs {
        Needs {
            shape_format: Format::Ewkb,
            node_format: Format::Ltree,
            converts_gis_shapes: true,
            shape_rules: Some(ShapeRules {
                format: Format::Ewkb,
                allows_curves: true,
                allows_mixed_srids: true,
                polygons: Polygons::SmallShellFirst,
            }),
            typing: Typing::Declared,
            allows_encoding: false,
            used_options: &[OptionName::Into, OptionName::CreateTable],
            ..Needs::plain("PostGIS")
        }
    }

    fn start(&mut self, schema: &Schema) -> Result<CopyLines> {
        if schema.columns.len() > MAX_COLUMNS {
            let count = schema.columns.len();
            let place = &schema.table.place;
            bail!(
                Limit,
                "{place}: {POSTGRESQL} takes at most {MAX_COLUMNS} columns, and the table has {count}"
            );
        }
        self.out.put(if self.tables.is_empty() { START } else { "" })?;
        self.out.put("\n")?;
        let table = PostgresTable::new(schema, &mut self.names, &self.reporter);
        for statement in table.requirements() {
            if self.created.insert(statement.clone()) {
                self.out.put(statement)?;
            }
        }
        self.out.put(table.create_statement())?;
        self.out.put(format!("COPY {} FROM stdin;\n", table.name))?;
        let lines = CopyLines::new(&table.columns);
        self.tables.push(table);
        Ok(lines)
    }

    fn write(&mut self, lines: CopyText) -> Result<()> {
        let table = self.tables.last_mut().expect("rows come after their table's start");
        for (column, shapes) in lines.shapes {
            table.columns[column].shapes.merge(shapes);
        }
        self.out.put(lines.text)
    }

    fn end(&mut self) -> Result<()> {
        let table = self.tables.last().expect("a table ends after its start");
        self.out.put("\\.\n")?;
        self.out.put(table.final_types(&self.reporter))
    }

    fn finish(mut self) -> Result<OutputFile<'a>> {
        self.out.put("\n")?;
        self.out.put(keys::statements(&self.tables, &mut self.names, &self.reporter))?;
        self.out.put(END)?;
        Ok(self.out)
    }
}
