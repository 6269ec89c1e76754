//! Tokens as bytes: counts, name definitions, and the merging of text.

use std::collections::HashMap;
use std::mem;

use sqltypes_core::{Result, bail};

use crate::model::names::{Names, QName, Symbol};
use crate::model::token::{self, Payload, Token};
use crate::{CodePageText, Text, Value, Version};

#[derive(Default)]
struct DefinedNames {
    names: HashMap<Symbol, usize>,
    qnames: HashMap<QName, usize>,
    /// A cache of recently used QNames, which are found without hashing.
    recent: [Option<([Symbol; 3], usize)>; 32],
}

#[derive(Default)]
pub(super) struct Tokens {
    pub(super) bytes: Vec<u8>,
    tables: DefinedNames,
    outer_tables: Vec<DefinedNames>,
    /// The token of a text value in `payload`, held back since more text may follow.
    held_text: Option<Token>,
    payload: Vec<u8>,
}

impl Tokens {
    /// Writes a token's first byte.
    #[inline]
    pub(super) fn open(&mut self, token: Token) -> Result<()> {
        if self.holds_text() {
            self.release_text()?;
        }
        self.bytes.push(token.0);
        Ok(())
    }

    pub(super) fn header(&mut self, version: Version) {
        self.bytes.extend(token::SIGNATURE.into_iter().chain([version as u8]).chain(token::UTF_16));
    }

    #[inline]
    pub(super) fn number(&mut self, mut number: usize, long: bool) -> Result<()> {
        if !long && number > i32::MAX as usize {
            bail!(OutOfRange, "expected a length of at most 31 bits, found {number}");
        }
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
        Ok(())
    }

    pub(super) fn text_data(&mut self, text: Text<'_>) -> Result<()> {
        self.number(text.code_units().count(), false)?;
        text.push_utf16(&mut self.bytes);
        Ok(())
    }

    /// Writes a token and its text, if there is text.
    pub(super) fn text_token(&mut self, token: Token, text: Option<Text<'_>>) -> Result<()> {
        text.map_or(Ok(()), |text| self.open(token).and_then(|()| self.text_data(text)))
    }

    /// Writes any value but a QName. Text after text joins it, with `separator` between.
    pub(super) fn value(&mut self, value: &Value<'_>, separator: &str) -> Result<()> {
        if let Some(held) = self.held_text.filter(|_| value.is_text()) {
            if !matches!(held, Token::NCHAR | Token::NVAR_CHAR | Token::NTEXT) {
                let stored = mem::take(&mut self.payload);
                let (code_page, text) = stored.split_first_chunk().expect("it has its code page");
                let first = CodePageText::new(u32::from_le_bytes(*code_page), text);
                push_as_utf16(&Value::VarChar(first), &mut self.payload)?;
            }
            self.held_text = Some(Token::NVAR_CHAR);
            Text::from(separator).push_utf16(&mut self.payload);
            return push_as_utf16(value, &mut self.payload);
        }
        self.release_text()?;
        self.payload.clear();
        value.encode(&mut self.payload)?;
        self.held_text = Some(value.token());
        if value.is_text() { Ok(()) } else { self.release_text() }
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str) -> Result<()> {
        match self.held_text {
            None => self.payload.clear(),
            Some(Token::NVAR_CHAR) => {}
            Some(_) => return self.value(&text.into(), ""),
        }
        self.held_text = Some(Token::NVAR_CHAR);
        Text::from(text).push_utf16(&mut self.payload);
        Ok(())
    }

    pub(super) fn holds_text(&self) -> bool {
        self.held_text.is_some()
    }

    pub(super) fn release_text(&mut self) -> Result<()> {
        let Some(token) = self.held_text.take() else { return Ok(()) };
        self.bytes.push(token.0);
        if let Some(Payload::Counted { unit, long }) = token.payload() {
            self.number(self.payload.len() / usize::from(unit), long)?;
        }
        self.bytes.extend_from_slice(&self.payload);
        Ok(())
    }

    pub(super) fn flush_names_past(&mut self, max_names: usize) -> Result<()> {
        if self.tables.names.len() + self.tables.qnames.len() > max_names {
            self.open(Token::FLUSH)?;
            self.tables = DefinedNames::default();
        }
        Ok(())
    }

    /// Gives a name's number. At its first use, this also writes its definition.
    pub(super) fn name(&mut self, symbol: Symbol, names: &Names) -> Result<usize> {
        if symbol == Symbol::EMPTY {
            return Ok(0);
        }
        if let Some(&index) = self.tables.names.get(&symbol) {
            return Ok(index);
        }
        self.text_token(Token::DEFINE_NAME, Some((*names[symbol].text).into()))?;
        self.tables.names.insert(symbol, self.tables.names.len() + 1);
        Ok(self.tables.names.len())
    }

    /// Writes a token that refers to a QName.
    pub(super) fn named(&mut self, token: Token, name: QName, names: &Names) -> Result<()> {
        let slot = name.local.slot(self.tables.recent.len());
        let index = match self.tables.recent[slot] {
            Some((recent, index)) if recent == name.symbols() => index,
            _ => {
                let index = self.qname(name, names)?;
                self.tables.recent[slot] = Some((name.symbols(), index));
                index
            }
        };
        self.open(token)?;
        self.number(index, false)
    }

    /// Gives a QName's number. At its first use, this also writes its definition.
    fn qname(&mut self, name: QName, names: &Names) -> Result<usize> {
        if let Some(&index) = self.tables.qnames.get(&name) {
            return Ok(index);
        }
        let parts = [
            self.name(name.namespace, names)?,
            self.name(name.prefix, names)?,
            self.name(name.local, names)?,
        ];
        self.open(Token::DEFINE_QNAME)?;
        parts.into_iter().try_for_each(|part| self.number(part, false))?;
        self.tables.qnames.insert(name, self.tables.qnames.len() + 1);
        Ok(self.tables.qnames.len())
    }

    pub(super) fn start_nested(&mut self, version: Version) -> Result<()> {
        self.open(Token::NEST)?;
        self.header(version);
        self.outer_tables.push(mem::take(&mut self.tables));
        Ok(())
    }

    pub(super) fn end_nested(&mut self) -> Result<()> {
        self.tables = self.outer_tables.pop().unwrap_or_default();
        self.open(Token::END_NEST)
    }

    pub(super) fn defined_names(&self) -> impl Iterator<Item = Symbol> {
        self.outer_tables
            .iter()
            .chain([&self.tables])
            .flat_map(|tables| tables.names.keys().copied())
    }
}

fn push_as_utf16(value: &Value<'_>, out: &mut Vec<u8>) -> Result<()> {
    match value.unicode().or_else(|| value.code_page_text()?.as_utf16()) {
        Some(text) => text.push_utf16(out),
        None => Text::from(&*value.decoded().expect("it is text")?).push_utf16(out),
    }
    Ok(())
}
