//! quick-xml finds the markup; what it leaves unchecked is checked here.

use std::borrow::Cow;

use quick_xml::events::Event as Markup;
use sqltypes_core::message::{excerpt, found};
use sqltypes_core::{Error, Result, bail, error};

use super::references::{attribute_value, line_ends, reference};
use crate::model::names::{Names, QName, Symbol};
use crate::model::syntax;
use crate::write::Document;
use crate::{Declaration, Event};

/// Gives `prefix` the namespace that it has in `outer`, if any.
pub(super) fn inherit(names: &mut Names, prefix: Symbol, outer: &Names) -> Option<Symbol> {
    let namespace = outer[outer.find(&names[prefix].text)?].binding?;
    names[prefix].binding = Some(names.intern(&outer[namespace].text));
    names[prefix].binding
}

pub(super) struct Parser<'a> {
    text: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    outer: Option<&'a Names>,
    /// Where the present piece of markup starts.
    pub(super) start: usize,
    open: Vec<&'a str>,
    /// The attributes of the present tag. The next field has their names.
    attributes: Vec<Attribute<'a>>,
    resolved: Vec<QName>,
    /// Binary XML has no place for white space before a DOCTYPE.
    awaits_doctype: bool,
    just_started: bool,
    pub(super) finished: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, outer: Option<&'a Names>) -> Self {
        let mut reader = quick_xml::Reader::from_str(text);
        // We check end tags ourselves, since quick-xml's errors would quote names of any length.
        reader.config_mut().check_end_names = false;
        reader.config_mut().allow_unmatched_ends = true;
        let awaits_doctype = has_doctype(reader.clone());
        Self {
            text,
            reader,
            outer,
            start: 0,
            open: Vec::new(),
            attributes: Vec::new(),
            resolved: Vec::new(),
            awaits_doctype,
            just_started: false,
            finished: false,
        }
    }

    pub(super) fn advance(&mut self, document: &mut Document) -> Result<()> {
        // quick-xml would drop a second byte-order mark, which is a character.
        if self.start == 0
            && self.reader.buffer_position() == 0
            && self.text.starts_with('\u{FEFF}')
        {
            let rest = self.text.trim_start_matches('\u{FEFF}');
            document.text(&self.text[..self.text.len() - rest.len()])?;
            *self = Self::new(rest, self.outer);
        }
        self.start = self.reader.buffer_position() as usize;
        let markup = self
            .reader
            .read_event()
            .map_err(|error| syntax_error(&error, self.reader.error_position()))?;
        let source = &self.text[self.start..self.reader.buffer_position() as usize];
        let just_started =
            std::mem::replace(&mut self.just_started, matches!(markup, Markup::Start(_)));
        // quick-xml gives bytes, so each piece's text is cut from the source.
        let within = |open: &str, close: &str| &source[open.len()..source.len() - close.len()];
        match markup {
            Markup::Start(tag) => {
                let (name, attributes) = within("<", ">").split_at(tag.name().0.len());
                self.open.push(name);
                self.start_tag(document, name, attributes)
            }
            Markup::Empty(tag) => {
                let (name, attributes) = within("<", "/>").split_at(tag.name().0.len());
                self.start_tag(document, name, attributes).and_then(|()| document.end().map(drop))
            }
            Markup::End(tag) => self.end_tag(document, &source[2..][..tag.len()], just_started),
            Markup::Text(_) if self.awaits_doctype => Ok(()),
            Markup::Text(_)
                if !source.bytes().fold(false, |any, it| any | matches!(it, b']' | b'\r')) =>
            {
                document.text(source)
            }
            Markup::Text(_) if source.contains("]]>") => {
                bail!(Syntax, "`]]>` must be escaped in text")
            }
            Markup::Text(_) => document.text(&line_ends(source)),
            Markup::GeneralRef(_) => {
                let character = reference(within("&", ";"))?;
                document.text(character.encode_utf8(&mut [0; 4]))
            }
            Markup::CData(_) => {
                document.event(Event::CData((*line_ends(within("<![CDATA[", "]]>"))).into()))
            }
            Markup::Comment(_) => {
                let text = within("<!--", "-->");
                syntax::check_comment(text)?;
                document.event(Event::Comment((*line_ends(text)).into()))
            }
            Markup::PI(instruction) => {
                let (target, data) = within("<?", "?>").split_at(instruction.target().len());
                let data = line_ends(data.trim_ascii_start());
                syntax::check_instruction(target, &data)?;
                document.event(Event::ProcessingInstruction { target, data: (*data).into() })
            }
            Markup::Decl(_) => {
                document.event(Event::Declaration(parse_declaration(within("<?", "?>"))?))
            }
            Markup::DocType(_) => {
                self.awaits_doctype = false;
                document.event(Event::DocType(syntax::doctype(&line_ends(source))?))
            }
            Markup::Eof => {
                self.finished = true;
                match self.open.last() {
                    Some(name) => {
                        bail!(Truncated, "expected the end of the element {}", excerpt(name))
                    }
                    None => Ok(()),
                }
            }
        }
    }

    fn end_tag(&mut self, document: &mut Document, name: &str, just_started: bool) -> Result<()> {
        match self.open.pop() {
            Some(open) if open == name => {}
            Some(open) => bail!(
                Syntax,
                "expected the end of {}, found that of {}",
                excerpt(open),
                excerpt(name)
            ),
            None => bail!(Syntax, "found the end of {}, which is not open", excerpt(name)),
        }
        // An empty value keeps `<a></a>` apart from `<a/>`.
        if just_started {
            document.text("")?;
        }
        document.end().map(drop)
    }

    fn start_tag(&mut self, document: &mut Document, name: &str, rest: &'a str) -> Result<()> {
        document.end_start_tag()?;
        document.collect_names();
        let element = syntax::split_name(name)?;
        let Self { attributes, resolved, outer, .. } = self;
        read_attributes(rest, attributes)?;
        // The tag's own declarations hold for all its names, so they are lent to the scope first.
        let names = document.names();
        let mut lent = Vec::new();
        for (name, value) in &*attributes {
            if let ("xmlns", prefix) | (prefix @ "", "xmlns") = *name {
                let prefix = names.intern(prefix);
                let namespace = names.intern(value);
                lent.push((prefix, names[prefix].binding.replace(namespace)));
            }
        }
        let element = resolve(names, *outer, element, true)?;
        resolved.clear();
        for (name, _) in &*attributes {
            resolved.push(resolve(names, *outer, *name, false)?);
        }
        lent.into_iter().rev().for_each(|(prefix, outer)| names[prefix].binding = outer);

        document.start(element)?;
        for (name, (_, value)) in resolved.iter().zip(&*attributes) {
            document.attribute(*name)?;
            document.text(value)?;
        }
        if attributes.is_empty() { Ok(()) } else { document.end_attributes() }
    }
}

#[inline]
fn resolve(
    names: &mut Names,
    outer: Option<&Names>,
    (prefix_text, local): (&str, &str),
    is_element: bool,
) -> Result<QName> {
    let prefix = names.intern(prefix_text);
    let local = names.intern(local);
    let namespace = match prefix {
        Symbol::XMLNS if !is_element => Some(Symbol::XMLNS_NAMESPACE),
        Symbol::EMPTY if !is_element && local == Symbol::XMLNS => Some(Symbol::XMLNS_NAMESPACE),
        Symbol::EMPTY if !is_element => Some(Symbol::EMPTY),
        _ => names[prefix].binding.or_else(|| inherit(names, prefix, outer?)),
    };
    let undeclared = || error!(Malformed, "the prefix {} is not declared", excerpt(prefix_text));
    Ok(QName { namespace: namespace.ok_or_else(undeclared)?, prefix, local })
}

fn has_doctype(mut reader: quick_xml::Reader<&[u8]>) -> bool {
    loop {
        match reader.read_event() {
            Ok(Markup::Decl(_) | Markup::Comment(_) | Markup::PI(_)) => {}
            Ok(Markup::Text(text)) if text.iter().all(|byte| b" \t\r\n".contains(byte)) => {}
            other => return matches!(other, Ok(Markup::DocType(_))),
        }
    }
}

#[cold]
fn syntax_error(error: &quick_xml::Error, offset: u64) -> Error {
    let message: String = error.to_string().chars().take(160).collect();
    error!(Syntax at offset, "{message}")
}

/// A prefix and local name, and the value.
type Attribute<'a> = ((&'a str, &'a str), Cow<'a, str>);

fn read_attributes<'a>(mut rest: &'a str, attributes: &mut Vec<Attribute<'a>>) -> Result<()> {
    attributes.clear();
    while !syntax::is_white_space(rest) {
        let (after, (name, value)) =
            plain_attribute(rest).or_else(|| syntax::attribute(rest).ok()).ok_or_else(|| {
                error!(Syntax, "expected a space and name=\"value\", found {}", found(rest))
            })?;
        attributes.push((syntax::split_name(name)?, attribute_value(value)?));
        rest = after;
    }
    Ok(())
}

/// The fast path: exactly ` name="value"`. All else is left to the grammar.
#[inline]
fn plain_attribute(input: &str) -> Option<(&str, (&str, &str))> {
    let input = input.strip_prefix(' ')?;
    let (name, rest) = input.split_at(input.bytes().position(|it| it <= b' ' || it == b'=')?);
    let rest = rest.strip_prefix("=\"").filter(|_| !name.is_empty())?;
    let (value, rest) = rest.split_at(rest.bytes().position(|it| it == b'"')?);
    Some((&rest[1..], (name, value)))
}

/// `text` is what stands between `<?` and `?>`.
fn parse_declaration(text: &str) -> Result<Declaration<'_>> {
    let mut rest = &text["xml".len()..];
    let mut optional = |wanted: &str| {
        let (after, (_, value)) =
            syntax::attribute(rest).ok().filter(|(_, (name, _))| *name == wanted)?;
        rest = after;
        Some(value)
    };
    let version = optional("version").unwrap_or("");
    let encoding = optional("encoding");
    let standalone = optional("standalone");
    syntax::check_declaration(version, encoding)?;
    if !syntax::is_white_space(rest) || !matches!(standalone, None | Some("yes" | "no")) {
        bail!(
            Syntax,
            "expected version, encoding and standalone (yes or no) in the declaration, in that order"
        );
    }
    Ok(Declaration {
        version: version.into(),
        encoding: encoding.map(Into::into),
        standalone: standalone.map(|it| it == "yes"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_path_takes_attributes_as_the_grammar_does() {
        let pieces = [" ", " a", "=\"", "\"", "=", "'", "\t", "\n", "é", ":", "\u{1}"];
        let mut random = fastrand::Rng::with_seed(20);
        let mut taken = 0;
        for _ in 0..50_000 {
            let mut text = vec![" ", "a", "=\"", "b", "\""];
            for _ in 0..random.usize(..4) {
                text.insert(random.usize(..=text.len()), pieces[random.usize(..pieces.len())]);
            }
            let text = text.concat();
            if let Some(quick) = plain_attribute(&text) {
                assert_eq!(Ok(quick), syntax::attribute(&text), "{text:?}");
                taken += 1;
            }
        }
        assert!(taken > 15_000, "{taken}");
    }
}
