//! An input whose form is known, and the way to each of its tables.

mod choose;
#[cfg(feature = "compression")]
pub(crate) mod compressed;
mod limited;
pub(crate) mod names;
pub(crate) mod recognize;

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use sqltypes::{Error, Result};
use sqltypes_core::message::hint;
use sqltypes_core::{OtherObject, error};
use sqltypes_table_batch::batch::field::Field;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::needs::Reading;
use sqltypes_table_batch::notice::counted;
use sqltypes_table_batch::option_name::OptionName;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::schema::TableFacts;
use sqltypes_table_batch::source::{Opening, Source, TableFile, Types};
use sqltypes_table_batch::table_name::TableName;

use self::choose::Choices;
use self::limited::Limited;
use crate::options::Options;

pub(crate) struct Opened {
    input: Input,
    file: Box<dyn TableFile>,
    choices: Choices,
    options: Arc<Options>,
}

impl Opened {
    pub(crate) fn new(
        mut input: Input,
        options: Arc<Options>,
        reporter: &Reporter,
    ) -> Result<Self> {
        if let Some(Err(error)) = input.path().map(Path::metadata) {
            return Err(Error::io(error).within(format_args!("cannot read {}", input.name())));
        }
        let file = recognize::table_file(&mut input, &options, reporter)
            .map_err(|error| error.within(input.name()))?;
        let choices = Choices::new(file.tables(&input));
        Ok(Self { input, file, choices, options })
    }

    /// The tables that are read without being named.
    fn offered(&self) -> Vec<usize> {
        self.choices.offered.clone()
    }

    /// Finds the one table that is wanted. With `names_output`, a name that the only table does not
    /// have is taken to name the output.
    pub(crate) fn chosen(&self, names_output: bool) -> Result<usize> {
        match self.options.wanted_tables()[..] {
            [] => self.choices.choose(self.input.name(), None, names_output),
            [wanted] => self.choices.choose(self.input.name(), Some(wanted), names_output),
            _ => Err(error!(
                InvalidArgument,
                "several tables need a database or a folder as their output"
            )
            .with_hint(hint("pick one with {}", "table"))),
        }
    }

    /// The tables that the options name, each once, or else all that are offered.
    pub(crate) fn all_chosen(&self, names_output: bool) -> Result<Vec<usize>> {
        let wanted = self.options.wanted_tables();
        if wanted.len() < 2 {
            return Ok(if wanted.is_empty() {
                self.offered()
            } else {
                vec![self.chosen(names_output)?]
            });
        }
        let mut seen = HashSet::new();
        let chosen =
            wanted.iter().map(|name| self.choices.choose(self.input.name(), Some(name), false));
        chosen.filter(|table| table.as_ref().map_or(true, |table| seen.insert(*table))).collect()
    }

    pub(crate) fn names(&self) -> &[TableName] {
        &self.choices.names
    }

    pub(crate) fn name(&self, table: usize) -> &TableName {
        &self.choices.names[table]
    }

    /// Why the input may have more tables than were found.
    pub(crate) fn damage(&self) -> Option<Error> {
        Some(self.file.damage()?.clone().within(self.input.name()))
    }

    pub(crate) fn types(&self) -> Types {
        self.file.types()
    }

    pub(crate) fn other_objects(&self) -> &[OtherObject] {
        self.file.other_objects()
    }

    pub(crate) fn input_name(&self) -> &str {
        self.input.name()
    }

    /// Makes sure that the input can be read again.
    pub(crate) fn keep(&mut self) -> Result<()> {
        self.input.keep()
    }

    /// Starts to read a table, with the names and the limit that the options give it.
    pub(crate) fn source(
        &mut self,
        table: usize,
        reading: Reading,
        reporter: &Reporter,
    ) -> Result<Source> {
        let name = self.name(table).clone();
        let place = match self.choices.names.len() {
            1 => self.input.name().into(),
            _ => format!("{}, table {name}", self.input.name()),
        };
        let facts = TableFacts { place, name, has_header: true, definition: Arc::default() };
        let opening = Opening { table: facts, reading, reporter: reporter.clone() };
        let mut source = self.file.source(table, &mut self.input, opening)?;
        if !self.options.listed.names.is_empty() && source.used_options.contains(&OptionName::Names)
        {
            rename_columns(&mut source, &self.options.listed.names)?;
        }
        if let Some(limit) = self.options.listed.limit {
            source.pieces = Box::new(Limited::new(source.pieces, limit));
        }
        Ok(source)
    }
}

fn rename_columns(source: &mut Source, names: &[String]) -> Result<()> {
    // An empty file has as many columns as it is said to have.
    if source.fields.is_empty() {
        source.fields = names.iter().map(Field::text).collect();
    }
    if names.len() != source.fields.len() {
        let columns = counted(source.fields.len() as u64, "column");
        let names = counted(names.len() as u64, "name");
        return Err(error!(InvalidArgument, "{}: found {columns} for {names}", source.table.place)
            .with_hint(hint("give one for each column in {}", "names")));
    }
    for (field, name) in source.fields.iter_mut().zip(names) {
        field.arrow.set_name(name);
    }
    source.table.has_header = true;
    Ok(())
}
