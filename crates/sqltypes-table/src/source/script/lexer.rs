//! T-SQL's tokens and names.

use std::borrow::Cow;

use memchr::{memchr, memchr2};
use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_till, take_while, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, recognize, value, verify};
use nom::multi::{many0_count, many1_count, separated_list1};
use nom::sequence::preceded;
use nom::{IResult, Parser};

pub(crate) type Parsed<'a, T> = IResult<&'a str, T, ()>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    /// A keyword, a plain name, a variable, or a number.
    Word,
    /// A string, or a name in quotes or brackets.
    Quoted,
    Mark(u8),
}

/// A string, comment or bracket that the input does not close.
fn unclosed<'a, T>() -> Parsed<'a, T> {
    Err(nom::Err::Failure(()))
}

/// Such comments nest.
fn block_comment(input: &str) -> Parsed<'_, &str> {
    let (mut at, mut depth) = (tag("/*")(input)?.1.len(), 1_usize);
    while depth > 0 {
        let Some(found) = memchr2(b'/', b'*', &input.as_bytes()[at..]) else {
            return unclosed();
        };
        (at, depth) = match input.as_bytes()[at + found..] {
            [b'/', b'*', ..] => (at + found + 2, depth + 1),
            [b'*', b'/', ..] => (at + found + 2, depth - 1),
            _ => (at + found + 1, depth),
        };
    }
    Ok((&input[at..], &input[..at]))
}

fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\x1A')
}

/// White space and comments.
#[inline]
pub(super) fn gap(input: &str) -> Parsed<'_, &str> {
    let line_comment = recognize((tag("--"), take_till(|it| it == '\n' || it == '\r')));
    match input.as_bytes() {
        [] | [b'\'' | b'(' | b')' | b',' | b'0'..=b'z', ..] => Ok((input, "")),
        [b' ', b'\'' | b'(' | b'0'..=b'z', ..] => Ok((&input[1..], " ")),
        _ => recognize(many0_count(alt((take_while1(is_space), line_comment, block_comment))))
            .parse(input),
    }
}

/// The text between two marks, in which the closing one is doubled.
fn enclosed<'a>(open: char, close: u8) -> impl Fn(&'a str) -> Parsed<'a, &'a str> {
    move |input| {
        let (inner, mut at) = (char(open)(input)?.0, 0);
        while let Some(found) = memchr(close, &inner.as_bytes()[at..]) {
            at += found + 2;
            if inner.as_bytes().get(at - 1) != Some(&close) {
                return Ok((&inner[at - 1..], &inner[..at - 2]));
            }
        }
        unclosed()
    }
}

#[inline]
pub(super) fn word(input: &str) -> Parsed<'_, &str> {
    take_while1(|it: char| it.is_alphanumeric() || matches!(it, '_' | '@' | '#' | '$'))(input)
}

/// Any token, after its gap.
#[inline]
pub(super) fn token(input: &str) -> Parsed<'_, Token> {
    match input.as_bytes().first() {
        Some(b'\'') => value(Token::Quoted, enclosed('\'', b'\'')).parse(input),
        Some(b'"') => value(Token::Quoted, enclosed('"', b'"')).parse(input),
        Some(b'[') => value(Token::Quoted, enclosed('[', b']')).parse(input),
        _ => alt((
            value(Token::Word, word),
            take(1_usize).map(|it: &str| Token::Mark(it.as_bytes()[0])),
        ))
        .parse(input),
    }
}

/// A mark, after a gap.
pub(super) fn mark<'a>(wanted: char) -> impl Parser<&'a str, Output = char, Error = ()> {
    preceded(gap, char(wanted))
}

/// A word in any letter case, after a gap.
pub(super) fn keyword<'a>(
    wanted: &'static str,
) -> impl Parser<&'a str, Output = &'a str, Error = ()> {
    preceded(gap, verify(word, move |it: &str| it.eq_ignore_ascii_case(wanted)))
}

/// `'it''s'` or `N'it''s'`. A backslash before a line break vanishes with it.
pub(super) fn string(input: &str) -> Parsed<'_, Cow<'_, str>> {
    let (rest, text) = preceded((gap, opt(one_of("Nn"))), enclosed('\'', b'\'')).parse(input)?;
    let is_plain = memchr2(b'\'', b'\\', text.as_bytes()).is_none();
    let joined = || text.split("\\\r\n").flat_map(|part| part.split("\\\n")).collect::<String>();
    Ok((rest, if is_plain { text.into() } else { joined().replace("''", "'").into() }))
}

pub(super) fn name(input: &str) -> Parsed<'_, String> {
    let bracketed = enclosed('[', b']').map(|it| it.replace("]]", "]"));
    let quoted = enclosed('"', b'"').map(|it| it.replace("\"\"", "\""));
    preceded(gap, alt((bracketed, quoted, word.map(String::from)))).parse(input)
}

/// `Shop.dbo.Sites`. `Shop..Sites` has the default schema.
pub(crate) fn name_parts(input: &str) -> Parsed<'_, Vec<String>> {
    let (rest, mut parts) = separated_list1(mark('.'), name).parse(input)?;
    let (rest, last) = opt(preceded((mark('.'), many1_count(mark('.'))), name)).parse(rest)?;
    parts.extend(last.into_iter().flat_map(|it| ["dbo".into(), it]));
    Ok((rest, parts))
}

/// Any text up to a comma or a closing parenthesis of this level.
pub(super) fn item(input: &str) -> Parsed<'_, &str> {
    let (start, _) = gap(input)?;
    let (mut rest, mut depth) = (start, 0_usize);
    loop {
        let (after, token) = preceded(gap, token).parse(rest)?;
        match token {
            Token::Mark(b',' | b')') if depth == 0 => {
                return Ok((rest, &start[..start.len() - rest.len()]));
            }
            Token::Mark(b'(') => depth += 1,
            Token::Mark(b')') => depth -= 1,
            _ => {}
        }
        rest = after;
    }
}

/// The digits after `0x`, which a backslash may continue on the next line.
pub(super) fn hex_digits(input: &str) -> Parsed<'_, &str> {
    let digits = || take_while(|it: char| it.is_ascii_hexdigit());
    let continued = many0_count((alt((tag("\\\r\n"), tag("\\\n"))), digits()));
    preceded((char('0'), one_of("xX")), recognize((digits(), continued))).parse(input)
}
