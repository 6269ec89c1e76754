//! Each token's bytes and meaning.

use sqltypes_core::message::excerpt;
use sqltypes_core::{Field, Result};

use crate::read::grammar::{Context, Item, token};
use crate::{Event, Reader, Text};

/// Reports the tokens up to the first fault, which it returns.
///
/// # Errors
///
/// Those of [`Reader::next_event`](crate::Reader::next_event).
pub fn inspect(bytes: &[u8], mut report: impl FnMut(Field)) -> Result<()> {
    let report: &mut dyn FnMut(Field) = &mut report;
    let mut reader = Reader::new(bytes);
    let meaning = format!("header, version {}", reader.version()? as u8);
    let mut listed = reader.offsets().end as usize;
    report(Field { bytes: 0..listed, meaning });
    loop {
        let next = reader.next_event().map(|event| event.map(describe));
        let offsets = reader.offsets();
        let start = offsets.start as usize;
        let end = offsets.end as usize;
        list_definitions(&bytes[..start.max(listed)], listed, report);
        let Some(meaning) = next? else { break };
        // An added declaration, or a part of a token ED, has no bytes of its own.
        report(Field { bytes: start.max(listed)..end.max(listed), meaning });
        listed = end.max(listed);
    }
    crate::to_text(bytes).map(drop)
}

/// Lists the tokens from `start` on that made no event. The reader has already checked them.
fn list_definitions(bytes: &[u8], mut start: usize, report: &mut dyn FnMut(Field)) {
    let context = Context { names: usize::MAX, qnames: 0, strict: false, more_may_come: false };
    while let Ok((rest, item)) = token(&bytes[start..], context) {
        let meaning = match item {
            Item::NameDef(name) => {
                format!("define name {}", short(Text::utf16(name.onwards(bytes), name.length)))
            }
            Item::QNameDef([namespace, prefix, local]) => {
                format!(
                    "define QName from names: namespace {namespace}, prefix {prefix}, local {local}"
                )
            }
            _ => "flush the names".into(),
        };
        let end = bytes.len() - rest.len();
        report(Field { bytes: start..end, meaning });
        start = end;
    }
}

fn short(text: Text<'_>) -> String {
    excerpt(&String::from_utf16_lossy(&text.code_units().take(80).collect::<Vec<_>>()))
}

fn describe(event: Event<'_>) -> String {
    let name = |name: crate::Name<'_>| match name.prefix() {
        "" => excerpt(name.local()),
        prefix => format!("{} with prefix {}", excerpt(name.local()), excerpt(prefix)),
    };
    match event {
        Event::Start(element) => format!("start element {}", name(element)),
        Event::Attribute(attribute) => format!("attribute {}", name(attribute)),
        Event::EndAttributes => "end of attributes".into(),
        Event::End(element) => format!("end element {}", name(element)),
        Event::Value(crate::Value::QName(value)) => format!("QName value {}", name(value)),
        Event::Value(value) => {
            let typed =
                || value.to_text().map_or_else(|error| error.to_string(), |text| excerpt(&text));
            let variant = format!("{value:?}");
            let variant = variant.split('(').next().unwrap_or_default();
            format!("{variant} value {}", value.unicode().map_or_else(typed, short))
        }
        Event::Declaration(declaration) => {
            format!("XML declaration, version {}", short(declaration.version))
        }
        Event::DocType(doctype) => format!("DOCTYPE {}", short(doctype.name)),
        Event::CData(text) => format!("CDATA {}", short(text)),
        Event::Comment(text) => format!("comment {}", short(text)),
        Event::ProcessingInstruction { target, data } => {
            format!("processing instruction {} {}", excerpt(target), short(data))
        }
        Event::Extension(data) => format!("extension of {} bytes", data.len()),
        Event::StartNested(version) => format!("nested document, version {}", version as u8),
        Event::EndNested => "end of nested document".into(),
    }
}
