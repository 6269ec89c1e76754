//! Telling of the views, procedures and the like that a database loses on its way to another.

use std::collections::BTreeMap;

use sqltypes_core::{ObjectKind, OtherObject};
use sqltypes_table_batch::notice::{Notice, NoticeKind};

/// How many names of one kind are listed.
const MAX_LISTED: usize = 100;

/// One note for each kind among these objects.
pub(crate) fn notes(objects: &[OtherObject]) -> Vec<Notice> {
    let mut by_kind: BTreeMap<&ObjectKind, Vec<&str>> = BTreeMap::new();
    for object in objects {
        by_kind.entry(&object.kind).or_default().push(&object.name);
    }
    by_kind.into_iter().map(|(kind, names)| note(kind, &names)).collect()
}

fn note(kind: &ObjectKind, names: &[&str]) -> Notice {
    let mut text = match names.len() {
        1 => format!("1 {} is left out", kind.as_str()),
        count => format!("{count} {} are left out", plural(kind.as_str())),
    };
    // Descriptions and permissions are many, and their names say little.
    if !matches!(kind, ObjectKind::ExtendedProperty | ObjectKind::Permission) {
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
