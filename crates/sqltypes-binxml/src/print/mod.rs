//! Events to text XML.

mod escape;
mod indent;
mod markup;

use std::io::{Read, Write};

use sqltypes_core::{Error, Result, bail, error};

use self::escape::Escape;
use self::indent::Indenter;
use crate::names::{Names, QName, Symbol};
use crate::read::Step;
use crate::{Event, Reader, Text, TextOptions, Value, code_page, syntax};

/// How much text is made between two looks at the limit, and two writes to a stream.
const BLOCK: usize = 64 * 1024;

/// The text of a document or fragment, with the default options.
pub fn to_text(bytes: &[u8]) -> Result<String> {
    let mut text = String::with_capacity(bytes.len());
    Reader::new(bytes).write_text(&mut text, TextOptions::new()).map(|()| text)
}

impl<R: Read> Reader<'_, R> {
    /// Appends the document's text to `out`, or nothing if there is an error.
    ///
    /// This and [`stream_text`](Self::stream_text) need a reader that has given no event yet.
    pub fn write_text(mut self, out: &mut String, options: TextOptions) -> Result<()> {
        let start = out.len();
        let result = match options.pretty {
            true => self.print_pretty(out, options),
            false => self.print(out, options, None, &mut |_| Ok(())),
        };
        result.inspect_err(|_| out.truncate(start))
    }

    /// Writes the document's text as UTF-8, in blocks, as it is read.
    pub fn stream_text(mut self, mut sink: impl Write, options: TextOptions) -> Result<()> {
        let mut send = |text: &mut String| {
            sink.write_all(text.as_bytes()).map(|()| text.clear()).map_err(Error::io)
        };
        let mut text = String::new();
        match options.pretty {
            true => self.print_pretty(&mut text, options)?,
            false => self.print(&mut text, options, None, &mut send)?,
        }
        send(&mut text)
    }

    fn print_pretty(&mut self, out: &mut String, options: TextOptions) -> Result<()> {
        let (mut compact, mut indenter) = (String::new(), Indenter::default());
        self.print(&mut compact, options, Some(&mut indenter), &mut |_| Ok(()))?;
        self.check_length(compact.len() as u64 + indenter.added_length(), options)?;
        indenter.apply(&compact, out);
        Ok(())
    }

    /// Calls `drain` after each block, which may empty `out`.
    fn print(
        &mut self,
        out: &mut String,
        options: TextOptions,
        mut indenter: Option<&mut Indenter>,
        drain: &mut dyn FnMut(&mut String) -> Result<()>,
    ) -> Result<()> {
        self.version()?;
        if self.has_begun() {
            bail!(InvalidArgument, "text needs a reader that has given no event and no error");
        }
        let mut printer = Printer { options, place: Place::Content, after_value: false };
        let mut length = 0;
        loop {
            let start = out.len();
            let more = match indenter.as_deref_mut() {
                None => self.print_block(&mut printer, out, |_, _, _| Ok(())),
                Some(indenter) => self.print_block(&mut printer, out, |reader, step, offset| {
                    reader.note(indenter, step, offset)
                }),
            };
            let more = more.map_err(|error| self.fail(error))?;
            length += (out.len() - start) as u64;
            self.check_length(length, options)?;
            if !more {
                return Ok(());
            }
            drain(out)?;
        }
    }

    /// Prints steps rather than events, which spares building each name from its three strings.
    fn print_block(
        &mut self,
        printer: &mut Printer,
        out: &mut String,
        mut watch: impl FnMut(&Self, Step, usize) -> Result<()>,
    ) -> Result<bool> {
        let end = out.len() + BLOCK;
        while out.len() < end {
            let step = self.step()?;
            watch(self, step, out.len() + usize::from(printer.place == Place::Tag))?;
            match step {
                Step::Start(name) => printer.start(out, self.names(), name)?,
                Step::Attribute(name) => printer.attribute(out, self.names(), name)?,
                Step::EndAttributes => printer.end_attributes(out),
                Step::End(name) => printer.end(out, self.names(), name),
                Step::Text(span) => printer.before_value(out).text(out, self.text(span))?,
                Step::Value(token, span) => printer.value(out, &self.value(token, span)?)?,
                Step::Rare => printer.rare(out, self.rare_event(), self.is_nested())?,
                Step::Finished => return Ok(false),
            }
        }
        Ok(true)
    }

    fn note(&self, indenter: &mut Indenter, step: Step, offset: usize) -> Result<()> {
        match self.event(step)? {
            Some(Event::DocType(_)) if self.is_nested() => {}
            event => event.into_iter().for_each(|event| indenter.note(&event, offset)),
        }
        Ok(())
    }

    fn check_length(&self, length: u64, options: TextOptions) -> Result<()> {
        let read = self.offsets();
        if length <= options.max_length(read.end) {
            return Ok(());
        }
        Err(
            error!(Limit at read.start, "the text passes the limit of {} times its input plus 1 MiB", options.max_expansion),
        )
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Content,
    /// In a start tag, which is not yet known to end in `>` or in `/>`.
    Tag,
    Attribute,
}

struct Printer {
    options: TextOptions,
    place: Place,
    after_value: bool,
}

impl Printer {
    #[inline(always)]
    fn before_markup(&mut self, out: &mut String) {
        if self.place == Place::Tag {
            out.push('>');
        }
        (self.place, self.after_value) = (Place::Content, false);
    }

    #[inline(always)]
    fn start(&mut self, out: &mut String, names: &Names, name: QName) -> Result<()> {
        self.before_markup(out);
        out.push('<');
        self.place = Place::Tag;
        checked_name(out, names, name)
    }

    #[inline(always)]
    fn attribute(&mut self, out: &mut String, names: &Names, name: QName) -> Result<()> {
        if self.place == Place::Attribute {
            out.push('"');
        }
        (self.place, self.after_value) = (Place::Attribute, false);
        out.push(' ');
        checked_name(out, names, name)?;
        out.push_str("=\"");
        Ok(())
    }

    #[inline(always)]
    fn end_attributes(&mut self, out: &mut String) {
        out.push('"');
        (self.place, self.after_value) = (Place::Tag, false);
    }

    #[inline(always)]
    fn end(&mut self, out: &mut String, names: &Names, name: QName) {
        if self.place == Place::Tag {
            out.push_str("/>");
        } else {
            out.push_str("</");
            push_name(out, names, name);
            out.push('>');
        }
        (self.place, self.after_value) = (Place::Content, false);
    }

    #[inline(always)]
    fn before_value(&mut self, out: &mut String) -> Escape {
        if self.place == Place::Tag {
            self.before_markup(out);
        } else if self.after_value {
            out.push(' ');
        }
        self.after_value = true;
        Escape { in_attribute: self.place == Place::Attribute, lenient: self.options.lenient }
    }

    #[inline(always)]
    fn value(&mut self, out: &mut String, value: &Value<'_>) -> Result<()> {
        let escape = self.before_value(out);
        match *value {
            Value::NChar(text) | Value::NVarChar(text) | Value::NText(text) => {
                escape.text(out, text)
            }
            Value::Char(text) | Value::VarChar(text) | Value::Text(text) => match text.as_bytes() {
                bytes if text.code_page() == code_page::UTF_16 && bytes.len() % 2 == 0 => {
                    escape.text(out, Text::utf16(bytes, bytes.len()))
                }
                _ => escape.utf8(out, &text.to_str()?),
            },
            Value::QName(name) => escape.utf8(out, &name.to_string()),
            Value::TinyInt(byte) if self.options.analysis_services => {
                Value::Byte(byte.cast_signed()).write_text(out)
            }
            Value::Byte(byte) if self.options.analysis_services => {
                Value::TinyInt(byte.cast_unsigned()).write_text(out)
            }
            _ => value.write_text(out),
        }
    }

    #[inline(never)]
    fn rare(&mut self, out: &mut String, event: Event<'_>, is_nested: bool) -> Result<()> {
        match event {
            Event::Extension(_) => return Ok(()),
            Event::Value(value) => return self.value(out, &value),
            _ => self.before_markup(out),
        }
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

#[inline(always)]
fn checked_name(out: &mut String, names: &Names, name: QName) -> Result<()> {
    if !(names[name.local].is_simple_name
        && (name.prefix == Symbol::EMPTY || names[name.prefix].is_simple_name))
    {
        return Err(syntax::bad_name(&names.name(name).to_string()));
    }
    push_name(out, names, name);
    Ok(())
}

#[inline(always)]
fn push_name(out: &mut String, names: &Names, name: QName) {
    if name.prefix != Symbol::EMPTY {
        out.push_str(&names[name.prefix].text);
        out.push(':');
    }
    out.push_str(&names[name.local].text);
}
