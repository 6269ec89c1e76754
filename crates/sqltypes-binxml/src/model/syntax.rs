//! What text XML allows in names and markup. Both directions between text and events check this.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take_till, take_till1, take_until, take_while1};
use nom::character::complete::{char, multispace0, multispace1};
use nom::combinator::{all_consuming, opt, recognize, verify};
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};
use sqltypes_core::message::{before, excerpt};
use sqltypes_core::{Error, Result, bail, error};

use crate::{DocType, Text};

#[inline]
pub(crate) fn is_xml_char(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

pub(crate) fn is_white_space(text: &str) -> bool {
    text.bytes().all(|byte| b" \t\r\n".contains(&byte))
}

fn is_name_start(character: char) -> bool {
    matches!(character,
        'A'..='Z' | '_' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}' | '\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

fn is_name_char(character: char) -> bool {
    is_name_start(character)
        || matches!(character, '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}')
}

/// Whether the text is an XML name without a colon.
pub(crate) fn is_simple_name(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_char)
}

/// Splits a name into its prefix, which may be empty, and its local part.
pub(crate) fn split_name(text: &str) -> Result<(&str, &str)> {
    // Most names are only letters.
    if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return Ok(("", text));
    }
    match text.split_once(':') {
        None if is_simple_name(text) => Ok(("", text)),
        Some((prefix, local)) if is_simple_name(prefix) && is_simple_name(local) => {
            Ok((prefix, local))
        }
        _ => Err(bad_name(text)),
    }
}

#[cold]
pub(crate) fn bad_name(text: &str) -> Error {
    error!(Malformed, "{} is not a name that XML allows", excerpt(text))
}

#[cold]
pub(crate) fn forbidden(code: u32) -> Error {
    error!(Unrepresentable, "XML does not allow the character U+{code:04X}")
}

/// Fails for a character that XML does not allow. The error has its offset in `text`.
pub(crate) fn check_chars(text: &str) -> Result<()> {
    // Plain blocks are skipped with no branch. A block with the byte EF is not plain, since U+FFFE
    // and U+FFFF start with it.
    let is_plain = |block: &&[u8]| {
        let is_odd = |byte: u8| {
            (byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r') | (byte == 0xEF)
        };
        !block.iter().fold(false, |any, &byte| any | is_odd(byte))
    };
    let start =
        before(text, 64 * text.as_bytes().chunks_exact(64).take_while(is_plain).count()).len();
    match text[start..].char_indices().find(|(_, character)| !is_xml_char(*character)) {
        Some((offset, character)) => Err(forbidden(character.into()).at(start + offset)),
        None => Ok(()),
    }
}

pub(crate) fn check_comment(text: &str) -> Result<()> {
    if text.contains("--") || text.ends_with('-') {
        bail!(Malformed, "an XML comment cannot hold `--` or end in `-`");
    }
    Ok(())
}

pub(crate) fn check_instruction(target: &str, data: &str) -> Result<()> {
    if !is_simple_name(target) || target.eq_ignore_ascii_case("xml") {
        bail!(Malformed, "{} cannot be the target of a processing instruction", excerpt(target));
    }
    if data.contains("?>") {
        bail!(Malformed, "a processing instruction cannot hold `?>`");
    }
    Ok(())
}

pub(crate) fn check_declaration(version: &str, encoding: Option<&str>) -> Result<()> {
    let minor = version.strip_prefix("1.").unwrap_or_default();
    if minor.is_empty() || !minor.bytes().all(|digit| digit.is_ascii_digit()) {
        bail!(Malformed, "expected an XML version such as 1.0, found {}", excerpt(version));
    }
    let is_label = |label: &str| {
        label.starts_with(|first: char| first.is_ascii_alphabetic())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    };
    match encoding {
        Some(label) if !is_label(label) => {
            bail!(Malformed, "{} cannot name an encoding", excerpt(label))
        }
        _ => Ok(()),
    }
}

type Parsed<'a, T = &'a str> = IResult<&'a str, T, ()>;

fn quoted(input: &str) -> Parsed<'_> {
    let between = |quote| delimited(char(quote), take_till(move |it| it == quote), char(quote));
    alt((between('"'), between('\''))).parse(input)
}

/// `name = "value"`, after the white space that it needs.
pub(crate) fn attribute(input: &str) -> Parsed<'_, (&str, &str)> {
    let equals = (multispace0, char('='), multispace0);
    (
        preceded(multispace1, take_till1(|it| matches!(it, '=' | ' ' | '\t' | '\r' | '\n'))),
        preceded(equals, quoted),
    )
        .parse(input)
}

/// The encoding that the declaration at the start of `text` names.
pub(crate) fn declared_encoding(text: &str) -> Option<&str> {
    let mut attributes = nom::combinator::iterator(text.strip_prefix("<?xml")?, attribute);
    attributes.by_ref().take(2).find(|(name, _)| *name == "encoding").map(|(_, label)| label)
}

/// The outline of an internal subset: enough to find its end, not the grammar of each declaration.
fn subset(input: &str) -> Parsed<'_> {
    let keyword = alt((tag("ELEMENT"), tag("ATTLIST"), tag("ENTITY"), tag("NOTATION")));
    let body = many0_count(alt((is_not("<>\"'[]"), quoted)));
    let target = |text: &str| {
        check_instruction(text.split_ascii_whitespace().next().unwrap_or(""), "").is_ok()
    };
    let item = alt((
        multispace1,
        delimited(tag("<!--"), take_until("--"), tag("-->")),
        delimited(tag("<?"), verify(take_until("?>"), target), tag("?>")),
        delimited(char('%'), take_while1(is_name_char), char(';')),
        recognize((tag("<!"), keyword, multispace1, body, char('>'))),
    ));
    recognize(many0_count(item)).parse(input)
}

/// Reads a whole `<!DOCTYPE ...>`.
pub(crate) fn doctype(text: &str) -> Result<DocType<'_>> {
    let literal = || preceded(multispace1, quoted);
    let public_id = |id: &str| {
        id.bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b" \r\n-'()+,./:=?;!*#@$_%".contains(&byte))
    };
    let external = alt((
        preceded(tag("SYSTEM"), literal()).map(|system| (None, system)),
        preceded(tag("PUBLIC"), (verify(literal(), public_id).map(Some), literal())),
    ));
    let parts = (
        preceded(multispace1, verify(is_not("[> \t\r\n"), |name: &str| split_name(name).is_ok())),
        opt(preceded(multispace1, external)),
        opt(delimited((multispace0, char('[')), subset, char(']'))),
    );
    let (_, (name, external, subset)) =
        all_consuming(delimited(tag("<!DOCTYPE"), parts, (multispace0, char('>'))))
            .parse(text)
            .map_err(|_| error!(Malformed, "{} is not a DOCTYPE that XML allows", excerpt(text)))?;
    Ok(DocType {
        name: name.into(),
        system: external.map(|(_, system)| system.into()),
        public: external.and_then(|(public, _)| public).map(Text::from),
        subset: subset.map(Text::from),
    })
}
