//! Text XML in and out.

use crate::{from_hex, golden};
use proptest::prelude::*;
use sqltypes_binxml::{Reader, TextOptions, WriteOptions, Writer, decode_text, from_text, to_text};

fn again(xml: &str) -> String {
    to_text(&from_text(xml).unwrap()).unwrap()
}

fn pretty(xml: &str) -> String {
    let mut text = String::new();
    Reader::new(&from_text(xml).unwrap())
        .write_text(&mut text, TextOptions::new().pretty(true))
        .unwrap();
    text
}

#[test]
fn the_specifications_examples_are_written_byte_for_byte() {
    let examples = golden(|id| id.starts_with("spec/"));
    assert_eq!(examples.len(), 2);
    for (bytes, xml) in examples {
        assert_eq!(from_text(&xml).unwrap(), bytes);
    }
}

#[test]
fn text_and_references_become_one_token() {
    assert_eq!(from_text("a&amp;&#x62;").unwrap(), from_hex("DFFF01B004 1103 6100 2600 6200"));
}

#[test]
fn line_ends_and_attributes_are_normalised() {
    assert_eq!(
        again("<a b='1\r\n2\t3&#9;&#13;'>x\r\ny\rz&#13;</a>"),
        "<a b=\"1 2 3&#x9;&#xD;\">x\ny\nz&#xD;</a>"
    );
    assert_eq!(
        again("<?xml version='1.0'?>\n<!--c-->\n<!DOCTYPE a [<!ENTITY e ']>'>]>\n<a/>"),
        "<?xml version=\"1.0\"?><!--c--><!DOCTYPE a [<!ENTITY e ']>'>]>\n<a/>"
    );
}

#[test]
fn what_is_not_xml_is_refused() {
    for xml in [
        "<a>",
        "</a>",
        "<a></b>",
        "<a b/>",
        "<a b=1/>",
        "<a b='1'c='2'/>",
        "<a b='1' b='2'/>",
        "<a b='<'/>",
        "<a b='&'/>",
        "<1/>",
        "<p:a/>",
        "<a xmlns:p=''/>",
        "<a xmlns:xml='u'/>",
        "<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>",
        "a & b",
        "]]>",
        "&#0;",
        "&#xD800;",
        "\u{1}",
        "<!--a--b-->",
        " <?xml version='1.0'?>",
        "<?xml?>",
        "<?xml version='1.0' standalone='maybe'?>",
        "<a/><!DOCTYPE a>",
        "<!doctype a>",
        "<![CDATA[x",
        "<?p",
    ] {
        assert!(from_text(xml).is_err_and(|error| error.offset().is_some()), "{xml}");
    }
}

#[test]
fn an_entity_is_named_and_never_fetched() {
    let error = from_text("<!DOCTYPE a [<!ENTITY secret SYSTEM 'secret.txt'>]>\n<a>&secret;</a>")
        .unwrap_err();
    assert!(
        error.message().contains("&secret;") && error.message().contains("line 2, column 4"),
        "{error}"
    );
}

#[test]
fn bytes_are_decoded_as_they_are_marked() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    for bytes in [
        utf16("\u{FEFF}<é/>", u16::to_le_bytes),
        utf16("<é/>", u16::to_be_bytes),
        "\u{FEFF}<é/>".into(),
    ] {
        assert_eq!(decode_text(&bytes).unwrap(), "<é/>");
    }
    assert!(
        decode_text(b"<?xml version='1.0' encoding='windows-1251'?>\xC6").unwrap().ends_with('Ж')
    );
    assert!(
        decode_text(b"<?xml version='1.0' encoding='ISO-8859-1'?>\x80")
            .unwrap()
            .ends_with('\u{80}')
    );
    assert_eq!(decode_text(b"<a>\xE9</a>").unwrap_err().offset(), Some(3));
}

#[test]
fn pretty_text_leaves_mixed_content_alone() {
    assert_eq!(
        pretty(
            "<?xml version=\"1.0\"?><a x=\"1\"><b><c/></b><p><i><j/></i>late</p><!--n--><s xml:space=\"preserve\"><t/></s></a>"
        ),
        "<?xml version=\"1.0\"?>\n<a x=\"1\">\n  <b>\n    <c/>\n  </b>\n  <p><i><j/></i>late</p>\n  <!--n-->\n  <s xml:space=\"preserve\"><t/></s>\n</a>"
    );
    for unchanged in ["<a><b/></a>text", "<a>\n <b><c/></b></a>", "<a><b/><![CDATA[]]></a>"] {
        assert_eq!(pretty(unchanged), unchanged);
    }
    assert_eq!(pretty("<!--c-->\n<a><b/></a>\n"), "<!--c-->\n<a>\n  <b/>\n</a>\n");
}

proptest! {
    #![proptest_config(crate::seeded(600))]

    /// Long enough, and mixed enough, for every path of the block-wise escaping.
    #[test]
    fn any_text_is_escaped_the_same_at_every_position(text in "([a-z ]{0,20}|[é-я]{1,9}|[€日\u{FFFD}\u{7FF}\u{800}\u{7F}\u{80}]{1,9}|[&<>\"\r\n\t😀]){0,12}") {
        let mut writer = Writer::new(Vec::new(), WriteOptions::new());
        writer.start_element("a").and_then(|()| writer.attribute("b", text.as_str())).unwrap();
        writer.text(&text).and_then(|()| writer.end_element()).unwrap();
        let content = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('\r', "&#xD;");
        let attribute = content.replace('"', "&quot;").replace('\n', "&#xA;").replace('\t', "&#x9;");
        prop_assert_eq!(to_text(&writer.finish().unwrap()).unwrap(), format!("<a b=\"{attribute}\">{content}</a>"));
    }
}
