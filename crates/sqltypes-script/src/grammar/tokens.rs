//! T-SQL's tokens and names.

use std::borrow::Cow;

use memchr::{memchr, memchr2};
use nom::branch::alt;
use nom::bytes::complete::{tag, take, take_till, take_while, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, recognize, value, verify};
use nom::multi::{many0_count, many1_count, separated_list1};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

pub(crate) type Parsed<'a, T> = IResult<&'a str, T, ()>;
/// A name without its quotes or brackets.
pub(crate) type Name<'a> = Cow<'a, str>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Token {
    /// A keyword, a plain name, a variable, or a number.
    Word,
    /// A string, or a name in quotes or brackets.
    Quoted,
    /// Any other character, by its first byte.
    Mark(u8),
}

/// The text is something else than the parser looks for.
pub(crate) const MISMATCH: nom::Err<()> = nom::Err::Error(());
/// The text ends inside a string, a comment or a parenthesis.
pub(crate) const UNCLOSED: nom::Err<()> = nom::Err::Failure(());

/// Reads a `/* */` comment. In T-SQL, such comments nest.
fn block_comment(input: &str) -> Parsed<'_, &str> {
    let (mut rest, _) = tag("/*")(input)?;
    let mut depth = 1_usize;
    while depth > 0 {
        let mark = memchr2(b'/', b'*', rest.as_bytes()).ok_or(UNCLOSED)?;
        let (length, change) = match rest.as_bytes()[mark..] {
            [b'/', b'*', ..] => (2, 1),
            [b'*', b'/', ..] => (2, -1),
            _ => (1, 0),
        };
        depth = depth.saturating_add_signed(change);
        rest = &rest[mark + length..];
    }
    Ok((rest, &input[..input.len() - rest.len()]))
}

/// Joined files have byte order marks inside, and DOS tools end a file with Ctrl-Z.
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\x1A')
}

/// Skips white space and comments.
#[inline]
pub(crate) fn gap(input: &str) -> Parsed<'_, &str> {
    let spaces = input.bytes().take_while(|byte| matches!(byte, b' ' | b'\r' | b'\n')).count();
    match input.as_bytes().get(spaces) {
        // None of these can go on with a gap, and they follow nearly every one.
        None | Some(b'\'' | b'(' | b')' | b',' | b'.' | b'0'..=b'z') => {
            Ok((&input[spaces..], &input[..spaces]))
        }
        _ => gap_with_comments(input),
    }
}

fn gap_with_comments(input: &str) -> Parsed<'_, &str> {
    let line_comment = recognize((tag("--"), take_till(|it| it == '\n' || it == '\r')));
    recognize(many0_count(alt((take_while1(is_space), line_comment, block_comment)))).parse(input)
}

/// Reads the text between two marks. A closing mark inside the text is written twice.
#[inline]
fn enclosed<'a>(open: char, close: u8) -> impl Fn(&'a str) -> Parsed<'a, &'a str> {
    move |input| {
        let (inner, _) = char(open)(input)?;
        let mut from = 0;
        loop {
            let end = from + memchr(close, &inner.as_bytes()[from..]).ok_or(UNCLOSED)?;
            if inner.as_bytes().get(end + 1) != Some(&close) {
                return Ok((&inner[end + 1..], &inner[..end]));
            }
            from = end + 2;
        }
    }
}

#[inline]
pub(crate) fn word(input: &str) -> Parsed<'_, &str> {
    take_while1(|it: char| it.is_alphanumeric() || matches!(it, '_' | '@' | '#' | '$'))(input)
}

/// Any token and its text.
#[inline]
pub(crate) fn token(input: &str) -> Parsed<'_, (Token, &str)> {
    let (start, _) = gap(input)?;
    let one_character = take(1_usize).map(|it: &str| Token::Mark(it.as_bytes()[0]));
    let (rest, kind) = match start.as_bytes().first() {
        Some(b'\'') => value(Token::Quoted, enclosed('\'', b'\'')).parse(start),
        Some(b'"') => value(Token::Quoted, enclosed('"', b'"')).parse(start),
        Some(b'[') => value(Token::Quoted, enclosed('[', b']')).parse(start),
        _ => alt((value(Token::Word, word), one_character)).parse(start),
    }?;
    Ok((rest, (kind, &start[..start.len() - rest.len()])))
}

pub(crate) fn mark<'a>(wanted: char) -> impl Parser<&'a str, Output = char, Error = ()> {
    preceded(gap, char(wanted))
}

/// A word in any letter case.
pub(crate) fn keyword<'a>(
    wanted: &'static str,
) -> impl Parser<&'a str, Output = &'a str, Error = ()> {
    preceded(gap, verify(word, move |found: &str| found.eq_ignore_ascii_case(wanted)))
}

/// Takes any of some words in any letter case. It gives the word as `wanted` has it.
pub(crate) fn any_keyword<'a>(
    wanted: &'static [&'static str],
) -> impl Fn(&'a str) -> Parsed<'a, &'static str> {
    move |input| {
        let (rest, found) = preceded(gap, word).parse(input)?;
        Ok((rest, wanted.iter().find(|one| one.eq_ignore_ascii_case(found)).ok_or(MISMATCH)?))
    }
}

/// Words in any letter case, such as `"NOT FOR REPLICATION"`.
pub(crate) fn phrase<'a>(words: &'static str) -> impl Fn(&'a str) -> Parsed<'a, ()> {
    move |mut input| {
        for wanted in words.split(' ') {
            (input, _) = keyword(wanted).parse(input)?;
        }
        Ok((input, ()))
    }
}

/// The first of some phrases that matches. It gives the phrase as `wanted` has it.
pub(crate) fn any_phrase<'a>(
    wanted: &'static [&'static str],
) -> impl Fn(&'a str) -> Parsed<'a, &'static str> {
    move |input| {
        for words in wanted {
            if let (rest, Some(())) = opt(phrase(words)).parse(input)? {
                return Ok((rest, words));
            }
        }
        Err(MISMATCH)
    }
}

/// A whole number, with any sign.
pub(crate) fn integer(input: &str) -> Parsed<'_, i128> {
    let (rest, (minus, magnitude)) =
        (opt(mark('-')), preceded(gap, nom::character::complete::i128)).parse(input)?;
    Ok((rest, if minus.is_some() { magnitude.saturating_neg() } else { magnitude }))
}

/// `'it''s'` or `N'it''s'`. A backslash before a line break vanishes with it.
pub(crate) fn string(input: &str) -> Parsed<'_, Cow<'_, str>> {
    let (rest, text) = preceded((gap, opt(one_of("Nn"))), enclosed('\'', b'\'')).parse(input)?;
    if memchr2(b'\'', b'\\', text.as_bytes()).is_none() {
        return Ok((rest, text.into()));
    }
    let joined: String = text.split("\\\r\n").flat_map(|part| part.split("\\\n")).collect();
    Ok((rest, joined.replace("''", "'").into()))
}

#[inline]
pub(crate) fn name(input: &str) -> Parsed<'_, Name<'_>> {
    let (start, _) = gap(input)?;
    let undoubled = |text, close: &str| -> Name<'_> {
        let has_pair = str::bytes(text).any(|byte| byte == close.as_bytes()[0]);
        if has_pair { str::replace(text, &close.repeat(2), close).into() } else { Name::from(text) }
    };
    match start.as_bytes().first() {
        Some(b'[') => enclosed('[', b']').map(|text| undoubled(text, "]")).parse(start),
        Some(b'"') => enclosed('"', b'"').map(|text| undoubled(text, "\"")).parse(start),
        _ => word.map(Name::from).parse(start),
    }
}

/// `Shop.dbo.Sites`. `Shop..Sites` has the default schema.
pub(crate) fn name_parts(input: &str) -> Parsed<'_, Vec<Name<'_>>> {
    let (rest, mut parts) = separated_list1(mark('.'), name).parse(input)?;
    let (rest, last) = opt(preceded((mark('.'), many1_count(mark('.'))), name)).parse(rest)?;
    if let Some(last) = last {
        parts.extend(["dbo".into(), last]);
    }
    Ok((rest, parts))
}

/// The parts of a name such as `[dbo].[Sites]`, if that is all that the text has.
pub fn parts_of_name(text: &str) -> Option<Vec<String>> {
    let has_comment = text.contains("--") || text.contains("/*");
    match name_parts(text.trim()) {
        Ok(("", parts)) if !has_comment => Some(owned(parts)),
        _ => None,
    }
}

pub(crate) fn owned(names: Vec<Name<'_>>) -> Vec<String> {
    names.into_iter().map(Name::into_owned).collect()
}

/// Reads any text up to a comma or a closing parenthesis that is not inside other parentheses.
pub(crate) fn item(input: &str) -> Parsed<'_, &str> {
    let (start, _) = gap(input)?;
    let mut rest = start;
    let mut depth = 0_usize;
    loop {
        let (after, (kind, _)) = token(rest).map_err(|_| UNCLOSED)?;
        match kind {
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

/// The texts between the commas of a parenthesis.
pub(crate) fn items(input: &str) -> Parsed<'_, Vec<&str>> {
    in_parentheses(separated_list1(mark(','), item)).parse(input)
}

pub(crate) fn in_parentheses<'a, T>(
    inner: impl Parser<&'a str, Output = T, Error = ()>,
) -> impl Parser<&'a str, Output = T, Error = ()> {
    delimited(mark('('), inner, mark(')'))
}

/// The digits after `0x`, which a backslash may continue on the next line.
pub(crate) fn hex_digits(input: &str) -> Parsed<'_, &str> {
    let digits = || take_while(|it: char| it.is_ascii_hexdigit());
    let continued = many0_count((alt((tag("\\\r\n"), tag("\\\n"))), digits()));
    preceded((gap, char('0'), one_of("xX")), recognize((digits(), continued))).parse(input)
}
