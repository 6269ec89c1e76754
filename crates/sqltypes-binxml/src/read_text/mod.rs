//! Text XML to events, which go straight to a writer.

mod encoding;
mod parser;
mod references;

use std::io::Write;

use sqltypes_core::Result;
use sqltypes_core::message::before;

use self::parser::{Parser, inherit};
use crate::model::names::{Names, Symbol};
use crate::model::syntax;
use crate::model::token::Token;
use crate::{Version, WriteOptions, Writer};

pub use self::encoding::decode_text;
pub(crate) use self::encoding::looks_like_text;

/// Binary XML from a document or fragment, as an untyped column holds it: version 1, with all
/// values as `nvarchar`. Use [`decode_text`] first if you have bytes.
///
/// ```
/// let stored = sqltypes_binxml::from_text("hi")?;
/// assert_eq!(stored, b"\xDF\xFF\x01\xB0\x04\x11\x02h\0i\0");
/// # Ok::<(), sqltypes_binxml::Error>(())
/// ```
///
/// # Errors
///
/// `Syntax`, `Truncated` or `Malformed` if the text is not well-formed XML, `Unrepresentable` for
/// an entity or a character that Binary XML cannot hold, and `Limit` if elements nest too deep.
pub fn from_text(xml: &str) -> Result<Vec<u8>> {
    let mut writer = Writer::new(Vec::new(), WriteOptions::new().version(Version::V1));
    writer.write_xml(xml)?;
    writer.finish()
}

impl<W: Write> Writer<W> {
    /// Writes text XML at this place, with the prefixes that are in scope here.
    ///
    /// Its elements must balance. White space is kept, and nothing is ever fetched: an entity other
    /// than the five predefined ones is an error.
    ///
    /// # Errors
    ///
    /// Those of [`from_text`] and of [`write`](Self::write).
    pub fn write_xml(&mut self, xml: &str) -> Result<()> {
        self.parse(xml, None)
    }

    fn parse(&mut self, xml: &str, outer: Option<&Names>) -> Result<()> {
        let text = xml.strip_prefix('\u{FEFF}').unwrap_or(xml);
        let mut parser = Parser::new(text, outer);
        let mut result = self.run(|_| syntax::check_chars(text));
        while result.is_ok() && !parser.finished {
            result = self.run(|document| parser.advance(document));
        }
        result.map_err(|error| {
            let offset =
                error.offset().map_or(parser.start, |offset| offset as usize).min(text.len());
            let before = before(text, offset);
            let line = before.split('\n').count();
            let column = before.rsplit('\n').next().map_or(0, |it| it.chars().count()) + 1;
            error
                .at(offset + xml.len() - text.len())
                .explained(format_args!("see line {line}, column {column}"))
        })
    }
}

/// Turns the text of a token ED into the tokens of a nested document. `outer` has the prefixes in
/// scope.
pub(crate) fn embedded(xml: &str, outer: &Names) -> Result<Vec<u8>> {
    // The reader applies its own limit.
    let options = WriteOptions::new().version(Version::V1).max_depth(usize::MAX);
    let mut writer = Writer::new(vec![Token::NEST.0], options);
    writer.run(|document| {
        inherit(document.names(), Symbol::EMPTY, outer);
        Ok(())
    })?;
    writer.parse(xml, Some(outer))?;
    let mut tokens = writer.finish()?;
    tokens.push(Token::END_NEST.0);
    Ok(tokens)
}
