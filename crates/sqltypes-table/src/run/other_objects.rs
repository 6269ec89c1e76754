//! Telling of the views, procedures and the like that a database loses on its way to another.

use std::collections::BTreeMap;

use sqltypes_core::{ObjectKind, OtherObject};
use sqltypes_table_batch::notice::{Notice, NoticeKind};

/// Makes a note for each kind among these objects. An output that takes definitions tells of their
/// parts itself.
pub(crate) fn notes(objects: &[OtherObject], takes_definitions: bool) -> Vec<Notice> {
    use ObjectKind::{Check, Default, Index, Sequence};
    let is_taken = |object: &OtherObject| {
        takes_definitions && matches!(object.kind, Check | Default | Index | Sequence)
    };
    let mut by_kind: BTreeMap<&ObjectKind, Vec<&str>> = BTreeMap::new();
    for object in objects.iter().filter(|object| !is_taken(object)) {
        by_kind.entry(&object.kind).or_default().push(&object.name);
    }
    by_kind.into_iter().map(|(kind, names)| note(kind, &names)).collect()
}

fn note(kind: &ObjectKind, names: &[&str]) -> Notice {
    let printable = |text: &str| text.replace(char::is_control, "\u{FFFD}");
    let kind_in_words = printable(kind.as_str());
    let text = match names.len() {
        1 => format!("1 {kind_in_words} is left out"),
        count => format!("{count} {} are left out", plural(&kind_in_words)),
    };
    let note = Notice::new(NoticeKind::LeftOut, text);
    match kind {
        // Descriptions and permissions are many, and their names say little.
        ObjectKind::ExtendedProperty | ObjectKind::Permission => note,
        _ => note.listing(names.iter().map(|name| printable(name)).collect()),
    }
}

fn plural(noun: &str) -> String {
    match noun.strip_suffix('y').filter(|stem| !stem.ends_with('e')) {
        Some(stem) => format!("{stem}ies"),
        None if noun.ends_with(['x', 's']) => format!("{noun}es"),
        None => format!("{noun}s"),
    }
}
