//! Binary XML's events in a form that can be kept and compared.
#![allow(clippy::missing_errors_doc, reason = "these are helpers of tests")]

use std::io::{self, Read};

use sqltypes_binxml::Result;
use sqltypes_binxml::{Event, Reader, Text, Value, WriteOptions, Writer};

/// Each event as it prints with `{:?}`, and the error if there was one.
pub fn all(mut reader: Reader<'_, impl Read>) -> Vec<String> {
    let mut events = Vec::new();
    loop {
        match reader.next_event() {
            Ok(Some(event)) => events.push(format!("{event:?}")),
            Ok(None) => return events,
            Err(error) => events.push(format!("{error:?}")),
        }
    }
}

/// The events with adjacent text joined, as the writer must join it.
pub fn merged(bytes: &[u8]) -> Result<Vec<String>> {
    let mut reader = Reader::new(bytes);
    let mut events = Vec::new();
    let mut run: Option<String> = None;
    while let Some(event) = reader.next_event()? {
        let escaped = |text: Text<'_>| {
            format!("{text:?}")
                .strip_prefix('"')
                .and_then(|it| it.strip_suffix('"'))
                .map(String::from)
        };
        let text = match event {
            Event::Value(Value::NChar(text) | Value::NVarChar(text) | Value::NText(text)) => {
                escaped(text)
            }
            Event::Value(Value::Char(text) | Value::VarChar(text) | Value::Text(text)) => {
                text.to_str().ok().and_then(|text| escaped((*text).into()))
            }
            _ => None,
        };
        run = match (run, text) {
            (Some(before), Some(text)) => {
                events.pop();
                events.push(format!("Value(NVarChar(\"{before} {text}\"))"));
                Some(format!("{before} {text}"))
            }
            (_, text) => {
                events.push(format!("{event:?}"));
                text
            }
        };
    }
    Ok(events)
}

/// Pipes a reader into a writer, leaving out the events that `keep` refuses.
pub fn rewrite(
    bytes: &[u8],
    options: WriteOptions,
    keep: impl Fn(&Event<'_>) -> bool,
) -> Result<Vec<u8>> {
    let mut reader = Reader::new(bytes);
    let mut writer = Writer::new(Vec::new(), options.version(reader.version()?));
    while let Some(event) = reader.next_event()? {
        if keep(&event) {
            writer.write(event)?;
        }
    }
    writer.finish()
}

/// Gives its bytes at most this many at a time.
pub struct Trickle<'a>(pub &'a [u8], pub usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = buffer.len().min(self.1);
        self.0.read(&mut buffer[..count])
    }
}
