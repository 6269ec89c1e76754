//! Telling of the views, procedures and the like that a database loses on its way to another.

use std::collections::BTreeMap;

use crate::notice::{Notice, NoticeKind};

/// How many names of one kind are listed.
const MAX_LISTED: usize = 100;

/// Nothing of these is lost: a schema comes with its tables, and an alias becomes its base type.
const NOT_MISSED: &[&str] =
    &["schema", "database", "database options", "filegroup", "user defined data type"];

/// Descriptions are many, and their names say little.
const ONLY_COUNTED: &[&str] = &["extended property", "permission statement"];

/// One note for each kind among these objects, which are given by kind and name.
pub(crate) fn notes(objects: &[(&str, &str)]) -> Vec<Notice> {
    let mut by_kind: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for (kind, name) in objects.iter().filter(|(kind, _)| !NOT_MISSED.contains(kind)) {
        by_kind.entry(kind).or_default().push(name);
    }
    by_kind.into_iter().map(|(kind, names)| note(kind, &names)).collect()
}

fn note(kind: &str, names: &[&str]) -> Notice {
    let mut text = match names.len() {
        1 => format!("1 {kind} is left out"),
        count => format!("{count} {} are left out", plural(kind)),
    };
    if !ONLY_COUNTED.contains(&kind) {
        text += ": ";
        text += &names[..names.len().min(MAX_LISTED)].join(", ");
        text += if names.len() > MAX_LISTED { ", ..." } else { "" };
    }
    Notice::new(NoticeKind::LeftOut, text.replace(char::is_control, "\u{FFFD}"))
}

fn plural(noun: &str) -> String {
    match noun.strip_suffix('y').filter(|stem| !stem.ends_with('e')) {
        Some(stem) => format!("{stem}ies"),
        None if noun.ends_with(['x', 's']) => format!("{noun}es"),
        None => format!("{noun}s"),
    }
}
