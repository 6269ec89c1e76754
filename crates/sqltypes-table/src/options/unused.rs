//! Keeping track of the options that were given, and have had no effect.

use sqltypes_table_batch::option_name::OptionName;

use super::Options;

pub(crate) struct Unused {
    of_tables: Vec<(&'static str, OptionName)>,
    /// The options of single values, which `sqltypes::Settings` knows only by name.
    of_values: Vec<&'static str>,
}

impl Unused {
    /// Starts with every option that is set, and that only some tables have a use for.
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            of_tables: options.listed.given_for_some(),
            of_values: options.values.given().collect(),
        }
    }

    pub(crate) fn strike_off(&mut self, is_used: impl Fn(OptionName) -> bool) {
        self.of_tables.retain(|(_, option)| !is_used(*option));
    }

    pub(crate) fn strike_off_for_values(&mut self, is_used: impl Fn(&str) -> bool) {
        self.of_values.retain(|name| !is_used(name));
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.of_tables.iter().map(|(name, _)| *name).chain(self.of_values.iter().copied())
    }
}
