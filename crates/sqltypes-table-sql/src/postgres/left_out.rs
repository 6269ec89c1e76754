//! What the script does not carry. It is counted in notes, and listed in a comment at the script's end.

use std::collections::{BTreeMap, HashSet};

use sqltypes_core::{ObjectKind, OtherObject};
use sqltypes_table_batch::notice::{Notice, NoticeKind};
use sqltypes_table_batch::reporter::Reporter;

/// The parts of a table that may be left out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    ComputedColumn,
    Default,
    Check,
    Index,
    Sequence,
}

impl Part {
    /// The part's name for one, and for several.
    fn words(self) -> [&'static str; 2] {
        match self {
            Self::ComputedColumn => ["computed column", "computed columns"],
            Self::Default => ["default", "defaults"],
            Self::Check => ["check", "checks"],
            Self::Index => ["index", "indexes"],
            Self::Sequence => ["sequence", "sequences"],
        }
    }
}

struct Entry {
    name: String,
    reason: &'static str,
    /// The part's T-SQL.
    text: String,
}

#[derive(Default)]
pub(super) struct LeftOut(BTreeMap<Part, Vec<Entry>>);

pub(super) const NOT_TRANSLATED: &str = "we cannot translate it";
pub(super) const DISABLED: &str = "it is disabled";

impl LeftOut {
    pub(super) fn add(&mut self, part: Part, name: String, reason: &'static str, text: &str) {
        self.0.entry(part).or_default().push(Entry { name, reason, text: text.into() });
    }

    pub(super) fn tell(&self, input: &str, reporter: &Reporter) {
        for (part, entries) in &self.0 {
            let [one, several] = part.words();
            let text = match entries.len() {
                1 => format!("1 {one} is left out, and listed at the script's end"),
                count => format!("{count} {several} are left out, and listed at the script's end"),
            };
            let names = entries.iter().map(|entry| printable(&entry.name)).collect();
            reporter.tell(&Notice::new(NoticeKind::LeftOut, text).listing(names).within(input));
        }
    }

    /// The comment, which also names those of the objects that we never carry.
    pub(super) fn comment(&self, objects: &[OtherObject]) -> String {
        let mut lines = Vec::new();
        for (part, entries) in &self.0 {
            for Entry { name, reason, text } in entries {
                lines.push(format!("The {} {name}, since {reason}:", part.words()[0]));
                lines.extend(text.lines().map(|line| format!("    {line}")));
            }
        }
        let views: HashSet<&str> = objects
            .iter()
            .filter(|it| it.kind == ObjectKind::View)
            .map(|it| it.name.as_str())
            .collect();
        let is_listed = |object: &&OtherObject| match object.kind {
            ObjectKind::Index => {
                object.name.rsplit_once('.').is_some_and(|(owner, _)| views.contains(owner))
            }
            ObjectKind::Check | ObjectKind::Default | ObjectKind::Sequence => false,
            // Descriptions and permissions are many, and their names say little.
            ObjectKind::ExtendedProperty | ObjectKind::Permission => false,
            _ => true,
        };
        lines.extend(
            objects
                .iter()
                .filter(is_listed)
                .map(|object| format!("The {} {}", object.kind.as_str(), object.name)),
        );
        let heading = if lines.is_empty() { "" } else { "\n-- These are left out.\n" };
        heading.to_owned()
            + &lines.iter().map(|line| format!("-- {}\n", printable(line))).collect::<String>()
    }
}

/// Only the end of its line ends a comment, so no character may stay that any program takes for one.
fn printable(text: &str) -> String {
    text.replace('\t', " ")
        .replace(|it: char| it.is_control() || matches!(it, '\u{2028}' | '\u{2029}'), "\u{FFFD}")
}
