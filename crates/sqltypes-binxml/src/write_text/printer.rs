//! The text of each step.

use sqltypes_core::Result;
use sqltypes_core::text::Append;

use super::escape::Escape;
use super::spell::base64;
use super::text_buffer::{LINE_ROOM, Line, TextBuffer, WINDOW};
use crate::model::names::{Names, QName, Short, Symbol};
use crate::model::token::{Payload, Token};
use crate::model::{markup, syntax};
use crate::read::Visitor;
use crate::read::values::Unchecked;
use crate::{Event, Text, TextOptions, Value};

/// What the text so far ends in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Markup,
    /// A start tag, which is not yet known to end in `>` or in `/>`.
    Tag,
    Value,
    AttributeName,
    AttributeValue,
}

pub(super) struct Printer<'a> {
    pub(super) out: TextBuffer<'a>,
    pub(super) ending: Ending,
    pub(super) options: TextOptions,
    pub(super) strict: bool,
    /// The length at which this block is full.
    pub(super) full_at: usize,
}

impl Visitor for Printer<'_> {
    #[inline]
    fn wants_more(&self) -> bool {
        self.out.flushed_len() < self.full_at
    }

    #[inline(always)]
    fn start(&mut self, names: &Names, name: QName) -> Result<()> {
        if self.ending == Ending::Tag {
            self.out.push(b"><")
        } else {
            self.out.push(b"<")
        }
        self.ending = Ending::Tag;
        self.name(names, name)
    }

    #[inline(always)]
    fn attribute(&mut self, names: &Names, name: QName) -> Result<()> {
        if self.ending == Ending::Tag {
            self.out.push(b" ")
        } else {
            self.out.push(b"\" ")
        }
        self.ending = Ending::AttributeName;
        self.name(names, name)?;
        self.out.push(b"=\"");
        Ok(())
    }

    #[inline]
    fn end_attributes(&mut self) {
        self.out.push(b"\"");
        self.ending = Ending::Tag;
    }

    #[inline(always)]
    fn value(&mut self, value: Unchecked<'_>) -> Result<()> {
        let escape = self.before_value();
        self.bare_value(value, escape)
    }

    #[inline]
    fn leaf(&mut self, name: &Short, value: Unchecked<'_>) -> Result<()> {
        if std::mem::replace(&mut self.ending, Ending::Markup) == Ending::Tag {
            self.out.push(b">");
        }
        let text = self.out.line_room();
        let length = usize::from(name.length.get()) % WINDOW;
        text[0] = b'<';
        text[1..][..name.bytes.len()].copy_from_slice(&name.bytes);
        text[1 + length] = b'>';
        self.out.advance(length + 2);

        self.bare_value(
            value,
            Escape {
                in_attribute: false,
                lenient: self.options.lenient,
                uses_vectors: self.options.uses_vectors,
            },
        )?;

        let text = self.out.line_room();
        text[..2].copy_from_slice(b"</");
        text[2..][..name.bytes.len()].copy_from_slice(&name.bytes);
        text[2 + length] = b'>';
        self.out.advance(length + 3);
        Ok(())
    }

    #[inline(always)]
    fn end(&mut self, names: &Names, name: QName) -> Result<()> {
        if std::mem::replace(&mut self.ending, Ending::Markup) == Ending::Tag {
            self.out.push(b"/>");
        } else {
            self.out.push(b"</");
            self.name(names, name)?;
            self.out.push(b">");
        }
        Ok(())
    }
}

impl Printer<'_> {
    #[inline(always)]
    fn bare_value(
        &mut self,
        Unchecked { token, padded, length }: Unchecked<'_>,
        escape: Escape,
    ) -> Result<()> {
        let strict = self.strict;
        let swap_signs = self.options.analysis_services;
        if token == Token::NVAR_CHAR {
            return escape.text(&mut self.out, Text::utf16(padded, length));
        }
        match PRINT_SHORT[usize::from(token.0)] {
            Some(print) => print(self.out.line_room(), &padded[..length], strict)
                .map(|length| self.out.advance(length)),
            None if token == Token::BASE64 => {
                self.out.lend(|out| base64(out, &padded[..length]));
                Ok(())
            }
            None => self.out.lend(|out| {
                print_any(out, Unchecked { token, padded, length }, escape, strict, swap_signs)
            }),
        }
    }

    pub(super) fn is_in_attribute(&self) -> bool {
        matches!(self.ending, Ending::AttributeName | Ending::AttributeValue)
    }

    #[inline]
    fn before_value(&mut self) -> Escape {
        let in_attribute = self.is_in_attribute();
        match self.ending {
            Ending::Tag => self.out.push(b">"),
            Ending::Value | Ending::AttributeValue => self.out.push(b" "),
            _ => {}
        }
        self.ending = if in_attribute { Ending::AttributeValue } else { Ending::Value };
        Escape {
            in_attribute,
            lenient: self.options.lenient,
            uses_vectors: self.options.uses_vectors,
        }
    }

    #[inline(always)]
    fn name(&mut self, names: &Names, name: QName) -> Result<()> {
        if name.prefix != Symbol::EMPTY {
            self.name_part(names, name, name.prefix)?;
            self.out.push(b":");
        }
        self.name_part(names, name, name.local)
    }

    #[inline(always)]
    fn name_part(&mut self, names: &Names, whole: QName, part: Symbol) -> Result<()> {
        let Some(short) = &names[part].short else {
            return self
                .out
                .lend(|out| long_name_part(out, names, whole.prefix, whole.local, part));
        };
        self.out.window()[..short.bytes.len()].copy_from_slice(&short.bytes);
        self.out.advance(short.length.get().into());
        Ok(())
    }

    pub(super) fn other_event(&mut self, event: Event<'_>, is_nested: bool) -> Result<()> {
        match event {
            Event::Extension(_) => return Ok(()),
            Event::Value(value) => {
                return checked(self.before_value(), &mut self.out, &value, false);
            }
            _ if std::mem::replace(&mut self.ending, Ending::Markup) == Ending::Tag => {
                self.out.push(b">")
            }
            _ => {}
        }
        let out = self.out.flush();
        match event {
            Event::CData(text) => markup::cdata(out, text),
            Event::Comment(text) => markup::comment(out, text),
            Event::ProcessingInstruction { target, data } => markup::instruction(out, target, data),
            Event::Declaration(declaration) if !is_nested => markup::declaration(out, declaration),
            Event::DocType(doctype) if !is_nested => markup::doctype(out, doctype),
            _ => Ok(()),
        }
    }
}

#[cold]
#[inline(never)]
fn long_name_part(
    out: &mut TextBuffer<'_>,
    names: &Names,
    prefix: Symbol,
    local: Symbol,
    part: Symbol,
) -> Result<()> {
    if !names[part].is_simple_name {
        return Err(syntax::bad_name(
            &names.name(QName { namespace: Symbol::EMPTY, prefix, local }).to_string(),
        ));
    }
    out.append(&names[part].text);
    Ok(())
}

/// Decodes and spells a value of one type, and gives the length of its text.
type PrintShort = fn(&mut [u8; LINE_ROOM], &[u8], bool) -> Result<usize>;

/// Each common type has its own copy of `print_short`, so that the compiler can merge its decoding
/// and spelling.
static PRINT_SHORT: [Option<PrintShort>; 256] = {
    let mut table = [None::<PrintShort>; 256];
    macro_rules! copies {
        ($($name:ident)+) => { $(table[Token::$name.0 as usize] = Some(print_short::<{ Token::$name.0 }>);)+ };
    }
    copies!(INT BIG_INT REAL FLOAT MONEY BOOLEAN UUID DECIMAL XSD_DECIMAL);
    copies!(DATE_TIME DATE2 DATE_TIME2 DATE_TIME_OFFSET);
    table
};

fn print_short<const TOKEN: u8>(
    room: &mut [u8; LINE_ROOM],
    mut bytes: &[u8],
    strict: bool,
) -> Result<usize> {
    // The reader has checked the size already. Saying it again lets the compiler drop its bounds
    // checks.
    if let Some(Payload::Fixed(size)) = const { Token(TOKEN).payload() } {
        bytes = &bytes[..size.into()];
    }
    let mut line = Line::new(room);
    Unchecked { token: Token(TOKEN), padded: bytes, length: bytes.len() }
        .decode(strict)?
        .spell_short(&mut line);
    Ok(line.len())
}

#[inline(never)]
fn print_any(
    out: &mut TextBuffer<'_>,
    value: Unchecked<'_>,
    escape: Escape,
    strict: bool,
    swap_signs: bool,
) -> Result<()> {
    checked(escape, out, &value.decode(strict)?, swap_signs)
}

fn checked(
    escape: Escape,
    out: &mut TextBuffer<'_>,
    value: &Value<'_>,
    swap_signs: bool,
) -> Result<()> {
    match *value {
        Value::NChar(text) | Value::NVarChar(text) | Value::NText(text) => escape.text(out, text),
        Value::Char(text) | Value::VarChar(text) | Value::Text(text) => match text.as_utf16() {
            Some(unicode) => escape.text(out, unicode),
            None => escape.utf8(out, &text.to_str()?),
        },
        Value::QName(name) => escape.utf8(out, &name.to_string()),
        Value::TinyInt(byte) if swap_signs => escape.utf8(out, &(byte as i8).to_string()),
        Value::Byte(byte) if swap_signs => escape.utf8(out, &(byte as u8).to_string()),
        _ => value.spell(out),
    }
}
