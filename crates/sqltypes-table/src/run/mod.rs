//! A call's work on an input: its tables are planned in turn, and its options accounted for.

pub(crate) mod file_names;
mod key_order;
pub(crate) mod look_ahead;
mod other_objects;
pub(crate) mod pipeline;
pub(crate) mod rejects;

use std::sync::Arc;

use sqltypes::{Direction, Result, Settings, SqlType};
use sqltypes_core::message::{excerpt, hint};
use sqltypes_core::{bail, error};
use sqltypes_table_batch::batch::field::find_column;
use sqltypes_table_batch::files::input::Input;
use sqltypes_table_batch::files::output::{Output, OutputFile};
use sqltypes_table_batch::needs::{Needs, Reading, Typing};
use sqltypes_table_batch::notice::Notice;
use sqltypes_table_batch::reporter::Reporter;
use sqltypes_table_batch::sink::{Contents, Sink};
use sqltypes_table_batch::source::Types;
use sqltypes_table_plan::draft::Draft;
use sqltypes_table_plan::request::name_and_type;
use sqltypes_table_plan::settings::PlanSettings;
use sqltypes_table_plan::survey::{Surveyed, survey};

use self::look_ahead::Ahead;
use self::pipeline::Planned;
use crate::form::Form;
use crate::open::Opened;
use crate::options::Options;
use crate::options::unused::Unused;

pub(crate) struct Run {
    pub(crate) opened: Opened,
    pub(crate) options: Arc<Options>,
    pub(crate) reporter: Reporter,
    plan_settings: Arc<PlanSettings>,
    /// The options that were given, and that no table so far has had a use for.
    unused: Unused,
    /// How many tables are to be planned, and how many have been.
    expected: usize,
    planned: usize,
    /// Whether a whole database is converted, and no output has stood for its other objects yet.
    takes_other_objects: bool,
}

impl Run {
    pub(crate) fn new(input: Input, options: &Options) -> Result<Self> {
        let reporter = options.reporter();
        let options = Arc::new(options.clone());
        let is_only_for_decoding =
            |name: &&str| !Settings::applies(name, Direction::Encode, SqlType::Geography);
        if let Some(name) =
            options.values.given().find(is_only_for_decoding).filter(|_| options.listed.encode)
        {
            return Err(error!(
                InvalidArgument,
                "the options for decoding do not go with encoding"
            )
            .with_hint(hint("leave out {}", name)));
        }
        let opened = Opened::new(input, options.clone(), &reporter)?;
        Ok(Self {
            opened,
            unused: Unused::new(&options),
            plan_settings: Arc::new(options.plan_settings()),
            options,
            reporter,
            expected: 1,
            planned: 0,
            takes_other_objects: false,
        })
    }

    /// The tables that are to be written in this form: with `takes_all` those that the options name
    /// or all of them, and otherwise the one that they name or the only one.
    pub(crate) fn pick_tables(&mut self, form: Form, takes_all: bool) -> Result<Vec<usize>> {
        let names_output = form.names_its_table() && self.options.listed.into.is_none();
        let tables = match takes_all {
            true => self.opened.all_chosen(names_output)?,
            false => vec![self.opened.chosen(names_output)?],
        };
        self.expected = tables.len();
        if tables.len() > 1 {
            self.refuse_options_for_one_table()?;
            self.check_requests(&tables)?;
        }
        self.takes_other_objects = form.is_database() && self.options.listed.table.is_none();
        Ok(tables)
    }

    /// Tells a sink what the input has, and gives its tables in the order that it needs. The first sink
    /// of a whole database also stands for the objects that are no tables.
    pub(crate) fn introduce<'a>(
        &mut self,
        sink: &mut impl Sink<'a>,
        mut tables: Vec<usize>,
    ) -> Vec<usize> {
        let needs = sink.needs();
        if needs.fills_existing_tables {
            tables = key_order::parents_first(&mut self.opened, &tables, &self.reporter.quiet());
        }
        let takes_other_objects =
            std::mem::take(&mut self.takes_other_objects) && !needs.fills_existing_tables;
        let (input, other_objects) = (self.opened.input_name(), self.opened.other_objects());
        if takes_other_objects {
            for note in other_objects::notes(other_objects, needs.takes_definitions) {
                self.reporter.tell(&note.within(input));
            }
        }
        sink.expect(Contents {
            input,
            all_tables: self.opened.names(),
            coming: &tables,
            other_objects,
            takes_other_objects,
        });
        tables
    }

    /// Does the work on the tables that were picked. If those are several, a thing that holds for many
    /// of them is said once, at the end.
    pub(crate) fn for_tables<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        if self.expected == 1 {
            return work(self);
        }
        let input = self.opened.input_name().to_owned();
        self.reporter.clone().merging(&input, || work(self))
    }

    fn refuse_options_for_one_table(&self) -> Result<()> {
        let options = &self.options;
        let given = [
            ("one name", options.listed.into.is_some()),
            ("one choice of columns", !options.listed.select.is_empty()),
            ("one list of names", !options.listed.names.is_empty()),
            ("one file of rejects", options.listed.rejects.is_some()),
        ];
        match given.into_iter().find(|(_, is_given)| *is_given) {
            Some((what, _)) => {
                Err(error!(InvalidArgument, "{what} cannot serve {} tables", self.expected)
                    .with_hint(hint("pick one with {}", "table")))
            }
            None => Ok(()),
        }
    }

    /// Fails for a request that none of the tables has a column for.
    fn check_requests(&mut self, tables: &[usize]) -> Result<()> {
        let mut unmet: Vec<&str> =
            self.options.listed.column.iter().map(|it| name_and_type(it).0).collect();
        let quiet = self.reporter.quiet();
        for &table in tables {
            if unmet.is_empty() {
                break;
            }
            let Ok(source) = self.opened.source(table, Reading::default(), &quiet) else {
                continue;
            };
            let has = |name: &str| find_column(&source.fields, name).is_ok();
            unmet.retain(|name| !has(name) && !name.split('.').next().is_some_and(has));
        }
        match unmet.first() {
            Some(name) => bail!(InvalidArgument, "no table has a column {}", excerpt(name)),
            None => Ok(()),
        }
    }

    /// Reads the start of a table, and settles what becomes of each column.
    pub(crate) fn plan(&mut self, table: usize, needs: Needs) -> Result<Planned> {
        self.planned += 1;
        let surveyed = self.survey(table, &needs)?;
        let reading =
            Reading { keeps_originals: self.options.listed.rejects.is_some(), ..needs.reading() };
        let source = self.opened.source(table, reading, &self.reporter)?;
        let mut ahead = Ahead::sampling(source, self.options.limits())?;
        let draft = Draft {
            source: &ahead.source,
            sample: &ahead.batches(),
            surveyed: &surveyed,
            needs,
            asked_name: self.options.asked_name(&ahead.source.table.name),
            settings: &self.plan_settings,
            reporter: &self.reporter,
            is_one_of_many: self.expected > 1,
        };
        let mut plan = draft.into_plan().map_err(|error| ahead.only_fault().unwrap_or(error))?;
        ahead.settle_spellings(&mut plan)?;
        self.unused.strike_off(|option| {
            let is_for_form =
                [ahead.source.used_options, needs.used_options].concat().contains(&option);
            is_for_form || plan.uses(option)
        });
        self.unused.strike_off_for_values(|name| plan.uses_for_values(name));
        if self.planned == self.expected {
            self.report_unused(&needs)?;
        }
        Ok(Planned { ahead, plan, options: self.options.clone(), reporter: self.reporter.clone() })
    }

    /// Reads the whole table for the types of its text, if the output needs those and the input does
    /// not settle them.
    fn survey(&mut self, table: usize, needs: &Needs) -> Result<Vec<Surveyed>> {
        let is_needed = match (self.opened.types(), needs.typing) {
            (Types::OfEveryValue, _) => false,
            (Types::Declared, Typing::Arrow | Typing::Declared)
            | (Types::OfCells, Typing::Declared) => true,
            _ => self.options.listed.infer_types,
        };
        if !is_needed {
            return Ok(Vec::new());
        }
        self.opened.keep()?;
        let quiet = self.reporter.quiet();
        survey(
            self.opened.source(table, needs.reading(), &quiet)?,
            needs.typing,
            self.options.listed.infer_types,
            self.options.listed.threads,
            &quiet,
        )
    }

    fn report_unused(&self, needs: &Needs) -> Result<()> {
        let may_encode = self.options.listed.encode
            || !self.options.listed.point.is_empty()
            || needs.takes_stored_bytes;
        for name in self.unused.names() {
            let is_only_for_encoding =
                Settings::applies(name, Direction::Encode, SqlType::Geography)
                    && !Settings::applies(name, Direction::Decode, SqlType::Geography);
            if is_only_for_encoding && !may_encode {
                return Err(error!(InvalidArgument, "no column is encoded")
                    .with_hint(hint("leave out {}", name))
                    .with_hint(hint("or add {}", "encode")));
            }
            self.reporter
                .tell(&Notice::unused_option(name, &format!("this input as {}", needs.name)));
        }
        Ok(())
    }
}

/// Opens an output, which must not be anything that is read.
pub(crate) fn create_output<'a>(
    output: Output<'a>,
    input: Option<&Input>,
    options: &Options,
) -> Result<OutputFile<'a>> {
    if let Some(format_file) = &options.listed.format_file {
        output.check_apart_from(&format_file.into(), "the format file")?;
    }
    for other in &options.listed.with {
        output.check_apart_from(&other.into(), "a file that is read with the input")?;
    }
    OutputFile::create(output, input)
}

pub(crate) fn create_rejects(
    input: &Input,
    options: &Options,
) -> Result<Option<OutputFile<'static>>> {
    let create = |path| create_output(Output::from(path), Some(input), options);
    options.listed.rejects.as_ref().map(create).transpose()
}
