//! Walking the elements of a document as a stream.

use std::io::{BufReader, Read};

use quick_xml::events::{BytesStart, Event};
use sqltypes_core::{Result, bail, error};

/// How long one tag or text may be, and how deep elements may nest.
const MAX_PIECE: u64 = 64 << 20;
const MAX_DEPTH: usize = 256;

pub(crate) enum Step<'a> {
    Open(Element<'a>),
    Text(&'a str),
    Close,
}

pub(crate) struct Element<'a>(&'a BytesStart<'a>);

impl Element<'_> {
    pub(crate) fn is(&self, name: &str) -> bool {
        self.0.local_name().into_inner() == name
    }

    /// Gives the value of the attribute with this local name.
    pub(crate) fn get(&self, name: &str) -> Option<String> {
        let attribute = self
            .0
            .attributes()
            .with_checks(false)
            .flatten()
            .find(|it| it.key.local_name().into_inner() == name)?;
        quick_xml::escape::unescape(&attribute.value).ok().map(String::from)
    }
}

/// Walks through the document's elements. No error quotes the document, since a model can hold
/// passwords.
pub(crate) fn walk(source: impl Read, what: &str, mut visit: impl FnMut(Step<'_>)) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(source).take(MAX_PIECE));
    let mut buffer = Vec::new();
    let mut depth = 0_usize;
    loop {
        buffer.clear();
        reader.get_mut().set_limit(MAX_PIECE);
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().limit() == 0 || depth > MAX_DEPTH {
            bail!(
                Limit,
                "{what} passes the limit of 64 MiB for one piece of text, or of {MAX_DEPTH} levels"
            );
        }
        match event.map_err(|_| {
            error!(Malformed, "{what} is damaged near byte {}", reader.buffer_position())
        })? {
            Event::Start(tag) => {
                depth += 1;
                visit(Step::Open(Element(&tag)));
            }
            Event::Empty(tag) => {
                visit(Step::Open(Element(&tag)));
                visit(Step::Close);
            }
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                visit(Step::Close);
            }
            Event::Text(text) => visit(Step::Text(&text)),
            Event::CData(text) => visit(Step::Text(&text)),
            Event::Eof if depth > 0 => bail!(Truncated, "{what} is cut short"),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
