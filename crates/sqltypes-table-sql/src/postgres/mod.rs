//! A script for psql: each table with its rows, and then the keys and the rest of their definitions,
//! all in one transaction.
//!
//! The script is streamed, so a column's narrowest type is known only after its rows. Shapes are
//! loaded as `geometry`, and XML and JSON as `text`, and those columns then change their types.

mod advice;
mod collation;
mod columns;
mod copy;
mod definitions;
mod ending;
mod existing;
mod frame;
mod indexes;
mod keys;
mod left_out;
mod names;
mod row_width;
mod sequences;
mod table;
mod translate;
mod types;

use std::collections::{BTreeSet, HashSet};

use sqltypes::{Format, Result};
use sqltypes_core::{OtherObject, bail};
use sqltypes_table_batch::files::output::OutputFile;
use sqltypes_table_batch::needs::{Needs, Polygons, ShapeRules, Typing};
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::Schema;
use sqltypes_table_batch::sink::{Contents, Sink};

use self::copy::{CopyLines, CopyText};
use self::ending::Ending;
use self::existing::Existing;
use self::frame::{END, FAILURE, START};
use self::left_out::LeftOut;
use self::names::Names;
use self::sequences::Sequences;
use self::table::PostgresTable;

const POSTGRESQL: &str = "PostgreSQL";
const MAX_COLUMNS: usize = 1600;

#[derive(Clone, Default)]
pub struct PostgresSettings {
    pub lower_case: bool,
    /// Each schema's name in the input, and the one that it is to have.
    pub renamed_schemas: Vec<(String, String)>,
    pub citext: bool,
    /// Whether the tables exist, and only get their rows.
    pub data_only: bool,
    /// Whether a table gets no more of its definition than keys and identities.
    pub keys_only: bool,
    /// Whether only some of a table's columns were asked for.
    pub selects_columns: bool,
}

pub struct Postgres<'a> {
    script: Script<'a>,
    settings: PostgresSettings,
    reporter: Reporter,
    names: Names,
    /// The statements that created a schema or an extension, which are written only once.
    created: HashSet<String>,
    /// The last is the one whose rows are being written.
    tables: Vec<PostgresTable>,
    /// The widest row of that table, in bytes, as far as it is measured.
    widest_row: usize,
    input: String,
    other_objects: Vec<OtherObject>,
    takes_other_objects: bool,
    left_out: LeftOut,
    existing: Existing,
}

/// The output. If it is dropped before its end, it gets a statement that makes psql fail.
struct Script<'a> {
    out: Option<OutputFile<'a>>,
    has_started: bool,
    is_in_rows: bool,
}

impl Script<'_> {
    fn put(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        let Some(out) = &mut self.out else { return Ok(()) };
        out.put(if std::mem::replace(&mut self.has_started, true) { "" } else { START })?;
        out.put(text)
    }
}

impl Drop for Script<'_> {
    fn drop(&mut self) {
        let end_of_rows = if self.is_in_rows { "\\.\n" } else { "" };
        // The error that has stopped the conversion matters more than one in saying so.
        let _ = self.put([end_of_rows, FAILURE].concat());
    }
}

impl<'a> Postgres<'a> {
    pub fn new(out: OutputFile<'a>, settings: PostgresSettings, reporter: Reporter) -> Self {
        Self {
            script: Script { out: Some(out), has_started: false, is_in_rows: false },
            names: Names::new(&settings),
            settings,
            reporter,
            created: HashSet::new(),
            tables: Vec::new(),
            widest_row: 0,
            input: String::new(),
            other_objects: Vec::new(),
            takes_other_objects: false,
            left_out: LeftOut::default(),
            existing: Existing::default(),
        }
    }

    fn after_all_rows(&mut self) -> String {
        let Self { names, left_out, settings, reporter, tables, .. } = self;
        let mut ending = Ending {
            sql: String::new(),
            routines: BTreeSet::new(),
            names,
            left_out,
            settings,
            reporter,
        };
        let mut sequences = Sequences::among(&self.other_objects, &self.input);
        if settings.data_only {
            ending.sql += self.existing.after_all_rows();
            tables.iter().for_each(|table| count_on(&mut ending, table, &mut sequences));
            return ending.finish();
        }
        let keys_left_out =
            tables.iter().map(|table| define(&mut ending, table, &mut sequences)).collect();
        ending.add_foreign_keys(tables, keys_left_out);
        if self.takes_other_objects && !settings.keys_only {
            sequences.add_the_rest(&mut ending);
        }
        ending.finish()
    }
}

/// Adds all of a table's definition but its foreign keys, and gives the other keys that it cannot have.
fn define(
    ending: &mut Ending<'_>,
    table: &PostgresTable,
    sequences: &mut Sequences,
) -> Vec<String> {
    ending.add_computed_columns(table);
    let keys_left_out = ending.add_unique_keys(table);
    for column in table.columns.iter() {
        if let Some(identity) = column.identity {
            ending.add_identity(table, column, identity);
        }
    }
    if !ending.settings.keys_only {
        ending.add_defaults(table, sequences);
        ending.add_checks(table);
        ending.add_indexes(table);
    }
    ending.add_gist_indexes(table);
    keys_left_out
}

/// Moves whatever numbers the rows of a table that exists past those that it has been given.
fn count_on(ending: &mut Ending<'_>, table: &PostgresTable, sequences: &mut Sequences) {
    for column in table.copied_columns() {
        let is_identity = column.holds_exact_numbers() && column.identity.is_some();
        if is_identity || column.is_row_version() {
            ending.count_on_from_own(table, column);
        }
        ending.count_on_from_default(table, column, sequences);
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
            takes_definitions: !self.settings.keys_only,
            fills_existing_tables: self.settings.data_only,
            used_options: &[OptionName::Into, OptionName::CreateTable, OptionName::OfPostgres],
            ..Needs::plain("PostGIS")
        }
    }

    fn expect(&mut self, contents: Contents<'_>) {
        self.names.learn_schemas(contents.all_tables);
        self.existing.coming =
            contents.coming.iter().map(|table| contents.all_tables[*table].key()).collect();
        self.input = contents.input.into();
        self.other_objects = contents.other_objects.into();
        self.takes_other_objects = contents.takes_other_objects;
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
        let mut table = PostgresTable::new(schema, &mut self.names, &self.settings, &self.reporter);
        if !self.settings.keys_only {
            table.add_computed_columns(&self.names, &self.settings, &mut self.left_out);
        }
        self.script.put("\n")?;
        if self.settings.data_only {
            self.script.put(self.existing.before_rows(&table))?;
        } else {
            for statement in table.requirements() {
                if self.created.insert(statement.clone()) {
                    self.script.put(statement)?;
                }
            }
            self.script.put(table.create_statement())?;
        }
        self.script.put(table.copy_statement(self.settings.data_only))?;
        self.script.is_in_rows = true;
        let lines = CopyLines::new(&table);
        self.tables.push(table);
        Ok(lines)
    }

    fn write(&mut self, lines: CopyText) -> Result<()> {
        let table = self.tables.last_mut().expect("rows come after their table's start");
        for (column, shapes) in lines.shapes {
            table.columns.add_shapes(column, shapes);
        }
        self.widest_row = self.widest_row.max(lines.widest_row);
        self.script.put(lines.text)
    }

    fn end(&mut self) -> Result<()> {
        let table = self.tables.last().expect("a table ends after its start");
        self.script.put("\\.\n")?;
        self.script.is_in_rows = false;
        advice::of_row_width(table, std::mem::take(&mut self.widest_row), &self.reporter);
        self.script.put(if self.settings.data_only {
            String::new()
        } else {
            table.final_types(&self.reporter)
        })
    }

    fn finish(mut self) -> Result<OutputFile<'a>> {
        let statements = self.after_all_rows();
        self.script.put(["\n", &statements].concat())?;
        advice::of_renamings(&self.names, &self.input, &self.reporter);
        if !self.settings.data_only {
            advice::of_tables(
                &self.tables,
                &self.names,
                &self.settings,
                &self.input,
                &self.reporter,
            );
        }
        if !self.settings.data_only && !self.settings.keys_only {
            self.left_out.tell(&self.input, &self.reporter);
            self.script.put(self.left_out.comment(if self.takes_other_objects {
                &self.other_objects
            } else {
                &[]
            }))?;
        }
        self.script.put(END)?;
        Ok(self.script.out.take().expect("only this takes it"))
    }
}
