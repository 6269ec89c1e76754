//! The library's named options as flags. Their names, help and values are all stated there.

use std::ffi::OsString;
use std::marker::PhantomData;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint, value_parser};
use sqltypes::{Direction, Hint, Setting, Settings, SqlType, Takes};
use sqltypes_table::Options;

use crate::failure::{Failure, Result};

/// Some of the library's options, which a subcommand takes together.
pub(crate) trait Group {
    fn settings() -> Vec<Setting>;
}

pub(crate) struct ForDecoding;
pub(crate) struct ForEncoding;
pub(crate) struct ForReading;
pub(crate) struct ForConverting;

impl Group for ForDecoding {
    fn settings() -> Vec<Setting> {
        Settings::all().filter(|setting| applies_to_some_type(setting, Direction::Decode)).collect()
    }
}

impl Group for ForEncoding {
    fn settings() -> Vec<Setting> {
        Settings::all().filter(|setting| applies_to_some_type(setting, Direction::Encode)).collect()
    }
}

impl Group for ForReading {
    fn settings() -> Vec<Setting> {
        Options::READING.into()
    }
}

impl Group for ForConverting {
    fn settings() -> Vec<Setting> {
        Options::CONVERTING.iter().chain(Options::READING).copied().chain(Settings::all()).collect()
    }
}

fn applies_to_some_type(setting: &Setting, direction: Direction) -> bool {
    [SqlType::Geography, SqlType::Xml]
        .into_iter()
        .any(|sql_type| Settings::applies(setting.name, direction, sql_type))
}

/// The flags of a group that were given, as the names and values that the library takes.
pub(crate) struct Flags<G> {
    given: Vec<(&'static str, OsString)>,
    group: PhantomData<G>,
}

impl<G> Flags<G> {
    pub(crate) fn table_options(&self) -> Result<Options> {
        let mut options = Options::new();
        for (name, value) in &self.given {
            options = options.set(name, value).map_err(Failure::of_call)?;
        }
        let tables = self.given.iter().filter(|(name, _)| *name == "table");
        Ok(options.tables(tables.map(|(_, value)| value.to_string_lossy())))
    }

    /// The options of single values. One that does not apply is a wrong call.
    pub(crate) fn value_settings(
        &self,
        direction: Direction,
        sql_type: SqlType,
    ) -> Result<Settings> {
        let mut settings = Settings::new();
        for (name, value) in &self.given {
            if !Settings::applies(name, direction, sql_type) {
                return Err(Failure::usage(format!(
                    "--{} does not apply to {sql_type}",
                    long_name(name)
                )));
            }
            settings.set(name, &value.to_string_lossy()).map_err(Failure::of_call)?;
        }
        Ok(settings)
    }
}

impl<G: Group> Args for Flags<G> {
    fn augment_args(command: Command) -> Command {
        command.args(G::settings().into_iter().flat_map(flags_of))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<G: Group> FromArgMatches for Flags<G> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for Setting { name, takes, .. } in G::settings() {
            let values: Vec<OsString> = match takes {
                Takes::Switch | Takes::YesOrNo if matches.get_flag(name) => vec!["true".into()],
                Takes::YesOrNo if matches.get_flag(&opposite_of(name).long_name) => {
                    vec!["false".into()]
                }
                Takes::Switch | Takes::YesOrNo => Vec::new(),
                _ => matches.get_many(name).into_iter().flatten().cloned().collect(),
            };
            let is_list = matches!(name, "select" | "names");
            let values = if is_list { values.iter().flat_map(items_of).collect() } else { values };
            given.extend(values.into_iter().map(|value| (name, value)));
        }
        Ok(Self { given, group: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

/// The items between commas, where two commas stand for one that is part of a name.
fn items_of(list: &OsString) -> Vec<OsString> {
    let escaped = list.to_string_lossy().replace(",,", "\0");
    escaped.split(',').map(|item| item.trim().replace('\0', ",").into()).collect()
}

/// The option that a hint advises, as it would be typed.
pub(crate) fn spelled(hint: &Hint) -> Option<String> {
    let name = hint.option();
    let is_yes_or_no =
        ForConverting::settings().iter().any(|it| it.name == name && it.takes == Takes::YesOrNo);
    Some(match hint.value() {
        Some("false") if is_yes_or_no => format!("--{}", opposite_of(name).long_name),
        None | Some("true") => format!("--{}", long_name(name)),
        Some("") => format!("--{} \"\"", long_name(name)),
        Some(value) => format!("--{} {value}", long_name(name)),
    })
}

fn long_name(name: &str) -> String {
    if name == "xy_only" { "2d".into() } else { name.replace('_', "-") }
}

/// The flag that answers a question with no.
struct Opposite {
    long_name: String,
    about: String,
}

fn opposite_of(name: &str) -> Opposite {
    match name {
        "base64" => Opposite { long_name: "hex".into(), about: "The values are hex".into() },
        _ => Opposite {
            long_name: format!("no-{}", long_name(name)),
            about: format!("The opposite of --{}", long_name(name)),
        },
    }
}

fn flags_of(setting: Setting) -> Vec<Arg> {
    let heading = heading_of(&setting);
    let flag = Arg::new(setting.name)
        .long(long_name(setting.name))
        .help(setting.about)
        .help_heading(heading);
    let with_value = flag.clone().value_parser(value_parser!(OsString));
    let flag = match setting.takes {
        Takes::Switch | Takes::YesOrNo => flag.action(ArgAction::SetTrue),
        Takes::Number(word) => with_value.value_name(word).allow_negative_numbers(true),
        Takes::Text(word) => with_value.value_name(word),
        Takes::Texts(word) => with_value.value_name(word).action(ArgAction::Append),
        Takes::Choice(words) => flag
            .value_name("WORD")
            .value_parser(PossibleValuesParser::new(words).map(OsString::from)),
        Takes::Paths => {
            with_value.value_name("FILE").value_hint(ValueHint::FilePath).action(ArgAction::Append)
        }
        _ => with_value.value_name("FILE").value_hint(ValueHint::FilePath),
    };
    let mut flags = vec![with_conveniences(flag, setting)];
    if setting.takes == Takes::YesOrNo {
        let Opposite { long_name, about } = opposite_of(setting.name);
        let no = Arg::new(long_name.clone()).long(long_name).help(about).help_heading(heading);
        flags.push(no.action(ArgAction::SetTrue).conflicts_with(setting.name));
    }
    flags
}

fn heading_of(setting: &Setting) -> Option<&'static str> {
    if Options::READING.iter().any(|reading| reading.name == setting.name) {
        return Some("Reading (each overrides a guess)");
    }
    match (
        applies_to_some_type(setting, Direction::Decode),
        applies_to_some_type(setting, Direction::Encode),
    ) {
        (true, false) => Some("Decoding"),
        (false, true) => Some("Encoding"),
        _ => None,
    }
}

/// Adds what only a command line has: short names, and the escapes that bcp's users know.
fn with_conveniences(flag: Arg, setting: Setting) -> Arg {
    let as_in_bcp = |flag: Arg| {
        let about = format!(
            "{}. It may have \\t, \\r, \\n and \\0, or be hex such as 0x09, as in bcp",
            setting.about
        );
        flag.help(about).value_parser(terminator).allow_hyphen_values(true)
    };
    match setting.name {
        "column" => flag.short('c'),
        "table" => flag.action(ArgAction::Append),
        "delimiter" => as_in_bcp(flag).short('t').visible_alias("field-terminator"),
        "row_terminator" => as_in_bcp(flag).short('r'),
        "select" | "names" => {
            flag.long_help(format!("{}. Two commas stand for one in a name", setting.about))
        }
        "null" => flag.allow_negative_numbers(true),
        "strict" | "document" | "lenient" | "analysis_services" => flag.hide_short_help(true),
        _ => flag,
    }
}

fn terminator(text: &str) -> Result<OsString, &'static str> {
    let unescape = |part: &str| {
        part.replace("\\t", "\t").replace("\\r", "\r").replace("\\n", "\n").replace("\\0", "\0")
    };
    let characters = match text {
        "" => return Err("expected at least one character"),
        "tab" => "\t".into(),
        _ => text_of_hex(text)
            .unwrap_or_else(|| text.split("\\\\").map(unescape).collect::<Vec<_>>().join("\\")),
    };
    Ok(characters.into())
}

fn text_of_hex(text: &str) -> Option<String> {
    let digits = text.strip_prefix("0x").filter(|digits| !digits.is_empty())?;
    String::from_utf8(const_hex::decode(digits).ok()?).ok()
}
