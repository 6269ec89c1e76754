//! The reader's options, its events and its streaming.

use std::io::{self, Read};

use crate::events;
use crate::{from_hex, golden};
use sqltypes_binxml::ErrorKind;
use sqltypes_binxml::{
    Event, Name, ReadOptions, Reader, TextOptions, Value, WriteOptions, Writer, from_text, to_text,
};
use time::macros::datetime;

fn vector(id: &str) -> Vec<u8> {
    golden(|own| own == id).remove(0).0
}

fn text(bytes: &[u8], read: ReadOptions, options: TextOptions) -> sqltypes_binxml::Result<String> {
    let mut text = String::new();
    Reader::with_options(bytes, read).write_text(&mut text, options).map(|()| text)
}

fn first_value<T: for<'a> TryFrom<Value<'a>, Error = sqltypes_binxml::Error>>(
    id: &str,
) -> sqltypes_binxml::Result<T> {
    let bytes = vector(id);
    let mut reader = Reader::new(&bytes);
    loop {
        if let Event::Value(value) = reader.next_event()?.unwrap() {
            return value.try_into();
        }
    }
}

#[test]
fn strict_refuses_what_is_otherwise_let_through() {
    let strict = |id| text(&vector(id), ReadOptions::new().strict(true), TextOptions::new());
    for id in [
        "header/version0",
        "embedded-text/element",
        "bad/xsd-time/tag1",
        "bad/xsd-date/tag3",
        "bad/decimal/digits_above_precision",
        "bad/namespace/dom_style_prefix",
        "bad/namespace/xmlns_as_local",
        "bad/namespace/declaration_with_uri",
    ] {
        let kind =
            if id.contains("decimal") { ErrorKind::OutOfRange } else { ErrorKind::Malformed };
        assert_eq!(strict(id).unwrap_err().kind(), kind, "{id}");
        assert!(to_text(&vector(id)).is_ok(), "{id}");
    }
    for id in [
        "spec/3.1",
        "spec/3.2",
        "namespace/default_declared",
        "xsd-date/2003_11_9_0",
        "adjacent/root",
    ] {
        assert!(strict(id).is_ok(), "{id}");
    }
}

#[test]
fn a_document_has_one_root_and_no_text_beside_it() {
    for (xml, is_document) in [
        ("<!--c--> <a>x</a>\n", true),
        ("<a/><b/>", false),
        ("<a/>x", false),
        ("", false),
        ("<![CDATA[]]><a/>", false),
    ] {
        let read =
            text(&from_text(xml).unwrap(), ReadOptions::new().document(true), TextOptions::new());
        assert_eq!(read.is_ok(), is_document, "{xml}");
    }
}

#[test]
fn analysis_services_swaps_the_signs_of_bytes() {
    let bytes = from_hex("DFFF01B004 07FF 88FF");
    assert_eq!(to_text(&bytes).unwrap(), "255 -1");
    assert_eq!(
        text(&bytes, ReadOptions::new(), TextOptions::new().analysis_services(true)).unwrap(),
        "-1 255"
    );
}

#[test]
fn values_convert_exactly_or_not_at_all() {
    assert_eq!(
        first_value::<time::PrimitiveDateTime>("datetime/tick2").unwrap(),
        datetime!(1900-01-01 0:00:00.007)
    );
    let zoned: time::OffsetDateTime = first_value("datetimeoffset/p1").unwrap();
    assert_eq!(
        (zoned, zoned.offset().whole_minutes()),
        (datetime!(2020-02-29 8:34:05.5 +5:30), 330)
    );
    assert_eq!(
        first_value::<rust_decimal::Decimal>("decimal/spec_example").unwrap().to_string(),
        "20.0030"
    );
    assert_eq!(first_value::<i64>("extension/typed_xml_shape").unwrap(), 123);
    assert_eq!(
        first_value::<uuid::Uuid>("uuid/order").unwrap().to_string(),
        "33221100-5544-7766-8899-aabbccddeeff"
    );
    assert_eq!(
        first_value::<rust_decimal::Decimal>("decimal/max38").unwrap_err().kind(),
        ErrorKind::Unrepresentable
    );
    assert_eq!(
        first_value::<i64>("decimal/spec_example").unwrap_err().kind(),
        ErrorKind::Unrepresentable
    );
    assert_eq!(
        first_value::<time::PrimitiveDateTime>("datetimeoffset/p1").unwrap_err().kind(),
        ErrorKind::Unrepresentable
    );
}

#[test]
fn events_have_namespaces_and_the_missing_declarations() {
    assert_eq!(
        events::all(Reader::new(&vector("namespace/prefix_missing"))),
        [
            "Start({u}p:a)",
            "Attribute({http://www.w3.org/2000/xmlns/}xmlns:p)",
            "Value(NVarChar(\"u\"))",
            "EndAttributes",
            "End({u}p:a)"
        ]
    );
}

#[test]
fn errors_have_a_kind_and_the_offset_of_their_token() {
    for (hex, kind, offset) in [
        ("DFFF01B004 0201000000 11FFFFFFFF07", ErrorKind::Truncated, 10),
        ("DFFF01B004 F801", ErrorKind::Malformed, 5),
        ("DFFF02B004 0601 7FFFFFFF", ErrorKind::OutOfRange, 7),
        ("3C612F3E", ErrorKind::TextXml, 0),
        ("3C0061002F003E00", ErrorKind::TextXml, 0),
        ("0800000000000000 3C0061002F003E00", ErrorKind::TextXml, 0),
    ] {
        let error = to_text(&from_hex(hex)).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (kind, Some(offset)), "{hex}");
    }
}

#[test]
fn a_failing_stream_is_an_io_error() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::ConnectionReset.into())
        }
    }
    let source = [0xDF, 0xFF, 1, 0xB0, 4].chain(Broken);
    assert_eq!(
        Reader::from_reader(source, ReadOptions::new()).next_event().unwrap_err().kind(),
        ErrorKind::Io
    );
}

#[test]
fn text_needs_an_unread_reader() {
    let bytes = from_text("<a><b/></a>").unwrap();
    let mut reader = Reader::new(&bytes);
    reader.next_event().unwrap();
    assert_eq!(
        reader.write_text(&mut String::new(), TextOptions::new()).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
}

/// Enough names pass to have unused ones freed several times.
#[test]
fn open_elements_and_namespaces_outlive_flushes() {
    let mut writer = Writer::new(Vec::new(), WriteOptions::new().max_names(10));
    let mut expected = String::from("<p:root xmlns:p=\"outer\"><p:inner xmlns:p=\"inner\">");
    writer.start_element(Name::qualified("outer", "p", "root")).unwrap();
    writer.start_element(Name::qualified("inner", "p", "inner")).unwrap();
    for index in 0..30_000 {
        writer
            .start_element(Name::qualified(&format!("u{index}"), "q", &format!("n{index}")))
            .unwrap();
        writer.end_element().unwrap();
        expected += &format!("<q:n{index} xmlns:q=\"u{index}\"/>");
    }
    writer.end_element().unwrap();
    writer.write_xml("<p:last/>").unwrap();
    writer.end_element().unwrap();
    let bytes = writer.finish().unwrap();
    let mut streamed = Vec::new();
    Reader::from_reader(&bytes[..], ReadOptions::new())
        .stream_text(&mut streamed, TextOptions::new())
        .unwrap();
    assert!(streamed == (expected + "</p:inner><p:last/></p:root>").as_bytes());
}

#[test]
fn bytes_after_a_whole_document_are_named_as_such() {
    let whole = sqltypes_binxml::from_text("<a><b>1</b><b/></a>").unwrap();
    let hint = format!("the first {} bytes are a whole document", whole.len());
    for rest in [&[0, 0, 0][..], &[2, 1, 0, 0, 0, 0xF7], &[0x11, 0x70]] {
        let bytes = [&whole, rest].concat();
        let mut reader = Reader::new(&bytes);
        let by_events =
            std::iter::from_fn(|| reader.next_event().map(|it| it.map(drop)).transpose());
        for error in [to_text(&bytes).unwrap_err(), by_events.last().unwrap().unwrap_err()] {
            assert!(error.message().contains(&hint), "{error}");
        }
    }
    assert!(!to_text(&whole[..whole.len() - 1]).unwrap_err().message().contains("whole document"));
}

/// The answers are those of Python's codecs.
#[test]
fn dos_and_iso_code_pages_are_read() {
    for (page, bytes, text) in [
        (866, &b"\x86"[..], "Ж"),
        (852, b"\x9D", "Ł"),
        (28592, b"\xA3", "Ł"),
        (28599, b"\x80\xF0", "\u{80}ğ"),
        (28605, b"\xA4", "€"),
        (20866, b"\xF6", "Ж"),
    ] {
        assert_eq!(sqltypes_binxml::CodePageText::new(page, bytes).to_str().unwrap(), text);
    }
    assert_eq!(
        sqltypes_binxml::CodePageText::new(37, b"a").to_str().unwrap_err().kind(),
        ErrorKind::Malformed
    );
}

#[test]
fn the_older_for_xml_stream_is_named() {
    let error = to_text(&from_hex("440249006400")).unwrap_err();
    assert!(error.kind() == ErrorKind::Malformed && error.message().contains("FOR XML"), "{error}");
}
