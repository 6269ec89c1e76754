//! The writer.

use crate::events::{self, Trickle};
use crate::from_hex;
use crate::samples::every_type;
use proptest::collection::vec;
use proptest::prelude::*;
use sqltypes_binxml::ErrorKind;
use sqltypes_binxml::{
    CodePageText, Declaration, DocType, Event, Money, Name, ReadOptions, Reader, Value, Version,
    WriteOptions, Writer, to_text,
};
use time::macros::{date, datetime, offset, time};

fn write(events: &[Event<'_>], options: WriteOptions) -> sqltypes_binxml::Result<Vec<u8>> {
    let mut writer = Writer::new(Vec::new(), options);
    events.iter().try_for_each(|event| writer.write(*event))?;
    writer.finish()
}

#[test]
fn every_type_has_its_token_and_its_text() {
    let mut tokens = std::collections::BTreeSet::new();
    for (value, token, text) in every_type() {
        let bytes = write(&[Event::Value(value)], WriteOptions::new()).unwrap();
        // A QName's definitions come before its token.
        assert_eq!(bytes[if token == 0x8C { bytes.len() - 2 } else { 5 }], token);
        assert_eq!(Reader::new(&bytes).next_event().unwrap(), Some(Event::Value(value)));
        assert_eq!(to_text(&bytes).unwrap(), text);
        tokens.insert(token);
    }
    assert_eq!(tokens.len(), 42);
}

#[test]
fn a_value_that_would_round_or_overflow_is_refused() {
    let kind = |value| write(&[Event::Value(value)], WriteOptions::new()).unwrap_err().kind();
    for too_fine in [
        Value::DateTime(datetime!(2020-01-01 0:00:00.001)),
        Value::DateTime(datetime!(2020-01-01 23:59:59.999)),
        Value::SmallDateTime(datetime!(2020-01-01 0:00:30)),
        Value::Time2(time!(0:00:00.5), 0),
        Value::from(time!(0:00:00.000_000_001)),
        Value::XsdTime(time!(0:00:00.0001)),
        Value::DateOffset(date!(2020 - 01 - 01), offset!(+1:00:30)),
    ] {
        assert_eq!(kind(too_fine), ErrorKind::Unrepresentable, "{too_fine:?}");
    }
    for outside in [
        Value::SmallDateTime(datetime!(2079-06-07 0:00)),
        Value::Time2(time!(0:00), 8),
        Value::Date2(date!(0000 - 12 - 31)),
        Value::XsdDate(date!(2020 - 01 - 01), offset!(+14:01)),
        Value::from(datetime!(0001-01-01 0:00 +1)),
        Value::SmallMoney(Money::from_ten_thousandths(1 << 31)),
    ] {
        assert_eq!(kind(outside), ErrorKind::OutOfRange, "{outside:?}");
    }
}

#[test]
fn a_request_that_breaks_the_rules_fails() {
    use Event::{Attribute, End, EndAttributes, EndNested, Start, StartNested};
    let a = Name::new("a");
    let b = Name::new("b");
    let text = Event::Value("u".into());
    let in_u = Name::qualified("u", "p", "a");
    let in_v = Name::qualified("v", "p", "b");
    let broken: [&[Event<'_>]; _] = [
        &[End(a)],
        &[Attribute(a), EndAttributes],
        &[Start(a), EndAttributes, End(a)],
        &[Start(a), Attribute(b), End(a)],
        &[Start(a), text, Attribute(b), EndAttributes, End(a)],
        &[Start(a), Attribute(b), Attribute(b), EndAttributes, End(a)],
        &[Start(in_u), Attribute(in_v), EndAttributes, End(in_u)],
        &[Start(in_v), Attribute(Name::xmlns("p")), text, EndAttributes, End(in_v)],
        &[Start(a), Attribute(Name::xmlns("p")), EndAttributes, End(a)],
        &[Start(a), Attribute(Name::xmlns("p")), text, text, EndAttributes, End(a)],
        &[Start(a), Attribute(Name::qualified("u", "", "b")), EndAttributes, End(a)],
        &[Start(Name::qualified("", "p", "a")), End(Name::qualified("", "p", "a"))],
        &[Start(a), StartNested(Version::V1), End(a), EndNested],
        &[StartNested(Version::V1), Event::Value(date!(2020 - 01 - 01).into()), EndNested],
        &[EndNested],
    ];
    let kind = |events: &[Event<'_>]| write(events, WriteOptions::new()).unwrap_err().kind();
    for events in broken {
        assert_eq!(kind(events), ErrorKind::Malformed, "{events:?}");
    }
    assert_eq!(kind(&[Start(a)]), ErrorKind::Truncated);
    assert_eq!(kind(&[Start(a), End(b)]), ErrorKind::InvalidArgument);
    let mut writer = Writer::new(Vec::new(), WriteOptions::new());
    assert_eq!(writer.end_element().unwrap_err().kind(), ErrorKind::Malformed);
    assert_eq!(writer.text("after an error").unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn a_name_with_a_prefix_means_what_it_says_or_is_refused_at_once() {
    let mut writer = Writer::new(Vec::new(), WriteOptions::new());
    writer.start_element("a").unwrap();
    for (name, value) in [("xml:lang", "en"), ("xmlns:p", "u"), ("p:b", "1")] {
        writer.attribute(name, value).unwrap();
    }
    writer.start_element("p:c").and_then(|()| writer.write(Event::End("p:c".into()))).unwrap();
    writer.end_element().unwrap();
    let text = r#"<a xml:lang="en" xmlns:p="u" p:b="1"><p:c/></a>"#;
    assert_eq!(to_text(&writer.finish().unwrap()).unwrap(), text);
    for name in ["a b", "", "p:a", "a:", "a:b:c", "1a", "xmlns:p"] {
        let refused = Writer::new(Vec::new(), WriteOptions::new()).start_element(name);
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::Malformed, "{name}");
    }
}

#[test]
fn whatever_the_writer_accepts_can_be_printed() {
    let words =
        ["a", "b", "p", "", "xml", "xmlns", "xml:lang", "xmlns:p", "p:a", "a b", "--", "?>", "1.0"];
    let mut random = fastrand::Rng::with_seed(12);
    let mut accepted = 0;
    for _ in 0..30_000 {
        let mut writer = Writer::new(Vec::new(), WriteOptions::new());
        let mut depth = 0;
        let calls = (0..random.usize(1..5)).try_for_each(|_| {
            let [a, b, c] = [(); 3].map(|()| words[random.usize(..words.len())]);
            let name = if random.bool() { Name::new(a) } else { Name::qualified(b, c, a) };
            let version = a.into();
            let system = Some(b.into());
            match random.usize(..if depth == 0 { 10 } else { 16 }) {
                0 => writer.write(Event::Comment(a.into())),
                1 => writer.write(Event::ProcessingInstruction { target: a, data: b.into() }),
                2 => writer.write(Event::Declaration(Declaration {
                    version,
                    encoding: system,
                    standalone: None,
                })),
                3 => writer.write(Event::DocType(DocType {
                    name: a.into(),
                    system,
                    public: None,
                    subset: Some(c.into()),
                })),
                4 => writer
                    .value(Value::Char(CodePageText::new([1252, 7, 65001][a.len() % 3], b"\xFF"))),
                5..10 => writer.start_element(name).map(|()| depth += 1),
                _ => writer.attribute(name, b),
            }
        });
        let ended = calls.and_then(|()| (0..depth).try_for_each(|_| writer.end_element()));
        if let Ok(bytes) = ended.and_then(|()| writer.finish()) {
            to_text(&bytes)
                .unwrap_or_else(|error| panic!("{error}: {:?}", events::all(Reader::new(&bytes))));
            accepted += 1;
        }
    }
    assert!(accepted > 1000, "{accepted}");
}

#[test]
fn adjacent_text_is_one_token() {
    let mut writer = Writer::new(Vec::new(), WriteOptions::new());
    writer.text("a").and_then(|()| writer.text("b")).and_then(|()| writer.value("c")).unwrap();
    assert_eq!(writer.finish().unwrap(), from_hex("DFFF02B004 1104 6100 6200 2000 6300"));
}

#[test]
fn typed_xml_distances_are_measured_again() {
    // The name is defined early here, so the distance is 2; we define it on first use, 8 bytes more.
    let given = from_hex(
        "DFFF02B004 F0016900 EF000001 EA09 0171000013 02000000 F801 EA05 0071000013 0601 F7",
    );
    let expected = from_hex(
        "DFFF02B004 EA09 0171000013 0A000000 F0016900 EF000001 F801 EA05 0071000013 0601 F7",
    );
    assert_eq!(events::rewrite(&given, WriteOptions::new(), |_| true).unwrap(), expected);
    let without_target = |event: &Event<'_>| !matches!(event, Event::Extension([0, ..]));
    assert_eq!(
        events::rewrite(&given, WriteOptions::new(), without_target).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
}

fn name() -> impl Strategy<Value = Name<'static>> {
    let namespaces = proptest::sample::select(vec![("", ""), ("u", "p"), ("v", "q")]);
    let locals =
        proptest::sample::select(vec!["a", "b", "größe", "a-name-that-is-longer-than-one-block"]);
    (namespaces, locals)
        .prop_map(|((namespace, prefix), local)| Name::qualified(namespace, prefix, local))
}

fn value() -> impl Strategy<Value = Event<'static>> {
    proptest::sample::select(every_type()).prop_map(|(value, ..)| Event::Value(value))
}

fn content() -> impl Strategy<Value = Vec<Event<'static>>> {
    let leaf = prop_oneof![
        4 => value().prop_map(|value| vec![value, Event::Comment("parts it from the next".into())]),
        1 => Just(vec![Event::CData("]]>".into())]),
        1 => Just(vec![Event::ProcessingInstruction { target: "p", data: "d".into() }]),
        1 => Just(vec![Event::Extension(b"xyz")]),
    ];
    leaf.prop_recursive(4, 40, 5, |inner| {
        let children = || vec(inner.clone(), 0..5).prop_map(|all| all.concat());
        let element = (name(), proptest::collection::hash_set(name(), 0..3), value(), children())
            .prop_map(|(name, attributes, value, children)| {
                let declare = |prefix, namespace: &'static str| {
                    [Event::Attribute(Name::xmlns(prefix)), Event::Value(namespace.into())]
                };
                let mut attributes = Vec::from_iter(attributes);
                attributes.sort_by_key(Name::to_string);
                let attributes: Vec<_> = attributes
                    .into_iter()
                    .flat_map(|name| [Event::Attribute(name), value])
                    .collect();
                [
                    &[Event::Start(name)][..],
                    &attributes,
                    &declare("p", "u"),
                    &declare("q", "v"),
                    &[Event::EndAttributes],
                    &children,
                    &[Event::End(name)],
                ]
                .concat()
            });
        let nested = children().prop_map(|children| {
            [&[Event::StartNested(Version::V2)][..], &children, &[Event::EndNested]].concat()
        });
        prop_oneof![4 => element, 1 => nested]
    })
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn random_documents_read_back_as_the_same_events(document in content(), max_names in 0..12_usize, chunk in 1..9_usize) {
        let expected: Vec<_> = document.iter().map(|event| format!("{event:?}")).collect();
        let bytes = write(&document, WriteOptions::new().max_names(max_names)).unwrap();
        prop_assert_eq!(&events::all(Reader::with_options(&bytes, ReadOptions::new().strict(true))), &expected);
        let again = events::rewrite(&bytes, WriteOptions::new(), |_| true).unwrap();
        prop_assert_eq!(&events::all(Reader::from_reader(Trickle(&again, chunk), ReadOptions::new())), &expected);
    }
}
