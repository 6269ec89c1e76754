//! Text says the truth about itself, or a warning says what it leaves out.

use sqltypes::binxml::{
    Event, Name, Reader, TextOptions, Value, WriteOptions, Writer, from_text, to_text,
};
use sqltypes::{Decoder, SqlType, Warning};
use sqltypes_tests::command::sqltypes;
use sqltypes_tests::vectors::to_hex;

fn pretty(xml: &str) -> String {
    let mut text = String::new();
    Reader::new(&from_text(xml).unwrap())
        .write_text(&mut text, TextOptions::new().pretty(true))
        .unwrap();
    text
}

#[test]
fn a_document_that_leaves_as_utf_8_says_so() {
    for label in ["iso-8859-1", "utf-16"] {
        let text = format!("<?xml version=\"1.0\" encoding=\"{label}\"?><a>é</a>");
        let bytes = from_text(&text).unwrap();
        let document = text.replace(label, "UTF-8") + "\n";
        assert_eq!(to_text(&bytes).unwrap(), text);
        assert_eq!(sqltypes(&["decode", "xml", &to_hex(&bytes)], "").ok(), document);
        assert_eq!(sqltypes(&["decode", "xml", "--file=-"], &bytes).ok(), document);
        assert!(
            sqltypes(&["decode", "xml", "--file=-", "--pretty"], &bytes).ok().contains("UTF-8")
        );
        assert!(sqltypes(&["decode", "xml", "--jsonl", &to_hex(&bytes)], "").ok().contains(label));
        let cast: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(sqltypes(&["decode", "xml", &to_hex(&cast)], "").ok(), document);
    }
}

#[test]
fn what_text_loses_is_a_warning() {
    let qname = Event::Value(Value::QName(Name::qualified("u", "p", "x")));
    let attribute = Event::Attribute("b".into());
    let declare = Event::Attribute(Name::xmlns("p"));
    let [u, v] = ["u", "v"].map(|it| Event::Value(it.into()));
    for (events, expected) in [
        (&[Event::CData("\r".into())][..], Some(Warning::CarriageReturnLost)),
        (&[Event::Comment("\r\n".into())], Some(Warning::CarriageReturnLost)),
        (&[Event::Value("\r".into())], None),
        (&[qname], Some(Warning::NamespaceLost)),
        (&[attribute, qname, declare, v, Event::EndAttributes], Some(Warning::NamespaceLost)),
        (&[attribute, qname, declare, u, Event::EndAttributes], None),
        (&[declare, u, Event::EndAttributes, qname], None),
    ] {
        let mut writer = Writer::new(Vec::new(), WriteOptions::new());
        writer.start_element("a").unwrap();
        events.iter().for_each(|event| writer.write(*event).unwrap());
        writer.end_element().unwrap();
        let bytes = writer.finish().unwrap();
        let mut decoder = Decoder::new(SqlType::Xml);
        assert_eq!(decoder.decode(&bytes).unwrap().warnings, expected.as_slice(), "{events:?}");
        let streamed = sqltypes(&["decode", "xml", "--file=-"], &bytes);
        assert_eq!(streamed.err.contains("warning"), expected.is_some());
    }
}

/// The command reads such a file twice, and holds back only a megabyte of it.
#[test]
fn pretty_text_is_the_same_however_late_text_comes() {
    let leaf = format!("<b>{}</b>", "é".repeat(500));
    let long = leaf.repeat(2400);
    let indented = format!("\n    {leaf}").repeat(2400);
    for (xml, expected) in [
        (
            format!("<a><p><q>{long}</q><r>{long}x</r>y</p><p>{long}</p><p>{leaf}z</p></a>"),
            format!(
                "<a>\n  <p><q>{long}</q><r>{long}x</r>y</p>\n  <p>{indented}\n  </p>\n  <p>{leaf}z</p>\n</a>"
            ),
        ),
        (format!("<a>{long}</a>text"), format!("<a>{long}</a>text")),
        (
            format!("<!--c--><a><p>{long}</p></a> "),
            format!("<!--c--><a>\n  <p>{indented}\n  </p>\n</a> "),
        ),
    ] {
        assert!(pretty(&xml) == expected);
        let streamed =
            sqltypes(&["decode", "xml", "--pretty", "--file", "-"], from_text(&xml).unwrap());
        assert!(streamed.ok() == expected + "\n");
    }
}
