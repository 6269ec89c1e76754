//! Listing an input's tables and columns.

mod json;

use std::sync::Arc;

use sqltypes::{Error, Result};
use sqltypes_core::{Definition, Key, OtherObject};
use sqltypes_table_batch::batch::Batch;
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::needs::Reading;
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::source::Source;
use sqltypes_table_batch::workers::InOrder;
use sqltypes_table_plan::detect::{self, Likeness};

use crate::open::Opened;
use crate::options::Options;
use crate::options::unused::Unused;
use crate::run::look_ahead::Ahead;

/// A table of an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TableInfo {
    /// With its schema, if it has one. An input that is one table gives it the file's name.
    pub name: String,
    /// The table's columns, as far as they could be read.
    pub columns: Vec<ColumnInfo>,
    /// Why its first rows, or those that are counted, cannot be read; for the last table, also why no more could be found.
    pub error: Option<Error>,
    /// The table's primary, unique and foreign keys, as far as the input declares them.
    pub keys: Vec<Key>,
    /// How many rows it has, if [`counted_tables`] made this and they could all be read.
    pub rows: Option<u64>,
    definition: Arc<Definition>,
    /// The first table of a list also has the objects of its database that are no tables.
    other_objects: Vec<OtherObject>,
}

impl TableInfo {
    fn named(name: String) -> Self {
        Self {
            name,
            columns: Vec::new(),
            error: None,
            keys: Vec::new(),
            rows: None,
            definition: Arc::default(),
            other_objects: Vec::new(),
        }
    }
}

/// A column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnInfo {
    /// The column's name, or `column1` and so on.
    pub name: String,
    /// The column's type, as the input declares it.
    pub declared: Option<String>,
    /// What its first values look like, in words for people, such as `geography or geometry`.
    pub likely: Option<String>,
    /// Whether it takes NULL. That is assumed where the input does not say.
    pub is_nullable: bool,
    /// Whether the server numbers its rows.
    pub is_identity: bool,
}

/// The input's tables, or the one that the options name.
///
/// # Errors
///
/// `Io`, `InvalidArgument` if it has no table of that name, and `Malformed` if it is in no form that we
/// read. An error in one table is in that table's [`error`](TableInfo::error).
pub fn tables(input: impl Into<Input>, options: &Options) -> Result<Vec<TableInfo>> {
    list(input.into(), options, false)
}

/// Lists the tables as [`tables`] does, but reads every table to its end in order to count its
/// [`rows`](TableInfo::rows).
///
/// # Errors
///
/// Those of [`tables`].
pub fn counted_tables(input: impl Into<Input>, options: &Options) -> Result<Vec<TableInfo>> {
    list(input.into(), options, true)
}

fn list(input: Input, options: &Options, counts_rows: bool) -> Result<Vec<TableInfo>> {
    let reporter = options.reporter();
    let mut opened = Opened::new(input, Arc::new(options.clone()), &reporter)?;
    let tables = opened.all_chosen(false)?;
    let quiet = reporter.quiet();
    let mut unused = Unused::new(options);
    let mut all = Vec::new();
    for table in tables {
        let name = opened.name(table).to_string();
        all.push(match opened.source(table, Reading::default(), &quiet) {
            Ok(source) => {
                unused.strike_off(|option| source.used_options.contains(&option));
                describe(name, source, counts_rows, options, &quiet)
            }
            Err(error) => TableInfo { error: Some(error), ..TableInfo::named(name) },
        });
    }
    for name in unused.names().filter(|_| all.iter().all(|table| table.error.is_none())) {
        reporter.tell(&Notice::unused_option(name, "a list of this input's tables"));
    }
    if let Some(first) = all.first_mut().filter(|_| options.listed.table.is_none()) {
        first.other_objects = opened.other_objects().into();
    }
    if let Some(last) = all.last_mut().filter(|last| last.error.is_none()) {
        last.error = opened.damage();
    }
    Ok(all)
}

fn describe(
    name: String,
    source: Source,
    counts_rows: bool,
    options: &Options,
    reporter: &Reporter,
) -> TableInfo {
    let fields = source.fields.clone();
    let definition = source.table.definition.clone();
    let ahead = Ahead::sampling(source, options.limits());
    let sample = ahead.as_ref().map(Ahead::batches).unwrap_or_default();
    let column = |(index, field): (usize, &Field)| ColumnInfo {
        name: field.name().into(),
        declared: field.type_for_people(),
        likely: likely_type(field, index, &sample),
        is_nullable: !field.is_required(),
        is_identity: field.declared.as_ref().is_some_and(|declared| declared.identity.is_some()),
    };
    let columns = fields.iter().enumerate().map(column).collect();
    let count = ahead
        .and_then(|ahead| counts_rows.then(|| count_rows(ahead, options, reporter)).transpose());
    let table =
        TableInfo { columns, keys: definition.keys.clone(), definition, ..TableInfo::named(name) };
    match count {
        Ok(rows) => TableInfo { rows, ..table },
        Err(error) => TableInfo { error: Some(error), ..table },
    }
}

/// A row that cannot be read is an error, since it may stand for any number of rows.
fn count_rows(mut ahead: Ahead, options: &Options, reporter: &Reporter) -> Result<u64> {
    let mut workers = InOrder::new(options.listed.threads)?;
    let mut rows = 0;
    while let Some(batch) = workers.next(|| ahead.next())? {
        reporter.check_cancelled()?;
        if let Some(error) = batch.first_fault(&ahead.source.table.place) {
            return Err(error);
        }
        rows += batch.rows as u64;
    }
    Ok(rows)
}

fn likely_type(field: &Field, index: usize, sample: &[&Batch]) -> Option<String> {
    if field.sql_type().is_some() || field.arrow.data_type().is_primitive() {
        return None;
    }
    let cells = detect::sampled(sample, index);
    match detect::likeness(&cells) {
        Likeness::Sure(sql_type) => return Some(sql_type.to_string()),
        Likeness::GeographyByItsAxes => return Some("geography".into()),
        Likeness::EitherShape(_) => return Some("geography or geometry".into()),
        Likeness::LostBytes | Likeness::Nothing => {}
    }
    match detect::type_to_encode(field, &cells) {
        Some(sql_type) if sql_type.is_spatial() => {
            Some("geometry or geography, not as the server's bytes".into())
        }
        Some(sql_type) => Some(format!("{sql_type}, not as the server's bytes")),
        None if field.declared.is_none() && detect::may_be_hierarchyid(&cells) => {
            Some("hierarchyid".into())
        }
        None => None,
    }
}
