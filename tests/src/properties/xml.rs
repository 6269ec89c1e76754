use std::io::Read;

use sqltypes::ErrorKind;
use sqltypes::binxml::{
    Event, ReadOptions, Reader, TextOptions, WriteOptions, decode_text, from_text, inspect, to_text,
};

use super::accepted;
use crate::events::{self, Trickle};

fn printed(reader: Reader<'_, impl Read>, options: TextOptions) -> Result<String, String> {
    let mut text = String::new();
    reader.write_text(&mut text, options).map(|()| text).map_err(|error| format!("{error:?}"))
}

pub(super) fn bytes(input: &[u8]) {
    let trickled = |size| Reader::from_reader(Trickle(input, size), ReadOptions::new());
    assert_eq!(events::all(trickled(1 + input.len() % 5)), events::all(Reader::new(input)));
    // A byte at a time, printing can take none of its shortcuts.
    let lenient = TextOptions::new().lenient(true);
    assert_eq!(printed(trickled(1), lenient), printed(Reader::new(input), lenient));

    let text = accepted(to_text(input));
    assert_eq!(
        inspect(input, |field| assert!(field.bytes.end <= input.len())).is_ok(),
        text.is_some()
    );
    let Some(text) = text else { return };
    assert_well_formed(&text);
    printed(Reader::new(input), TextOptions::new().pretty(true))
        .iter()
        .for_each(|pretty| assert_well_formed(pretty));
    // The writer refuses a distance that leads nowhere.
    let is_no_distance =
        |event: &Event<'_>| !matches!(event, Event::Extension(data @ [1, ..]) if data.len() == 9);
    let written = events::rewrite(input, WriteOptions::new().max_names(3), is_no_distance)
        .expect("what was read can be written");
    assert_eq!(to_text(&written).expect("and read again"), text);
    match from_text(&text) {
        Ok(bytes) => assert_well_formed(&to_text(&bytes).expect("our own bytes")),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{error}"),
    }
}

pub(super) fn text(input: &[u8]) {
    let Some(given) = accepted(decode_text(input)) else { return };
    let Some(bytes) = accepted(from_text(&given)) else { return };
    let text = to_text(&bytes).expect("what was written can be printed");
    assert_well_formed(&text);
    // Only a byte-order mark that stood behind another is not kept a second time.
    if !text.starts_with('\u{FEFF}') && !text.contains('\r') {
        assert_eq!(to_text(&from_text(&text).expect("our own text")).expect("our own bytes"), text);
    }
}

/// By another parser, which takes no fragments, and so no DOCTYPE before one.
fn assert_well_formed(text: &str) {
    let body = text
        .strip_prefix("<?xml ")
        .and_then(|rest| rest.split_once("?>"))
        .map_or(text, |(_, body)| body);
    if !body.contains("<!DOCTYPE") {
        let wrapped = format!("<wrapper>{body}</wrapper>");
        roxmltree::Document::parse(&wrapped).unwrap_or_else(|error| panic!("{error}: {text}"));
    }
}
