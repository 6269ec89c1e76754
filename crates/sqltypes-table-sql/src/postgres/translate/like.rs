//! LIKE as a regular expression, since PostgreSQL's own has no classes such as `[0-9]`.

use std::iter::Peekable;
use std::str::Chars;

use sqltypes_core::text::single_quoted;
use sqltypes_script::expressions::Expression;

use super::Translator;
use super::conditions::other_case;
use super::term::text_type;
use crate::postgres::collation::Collation;

/// The server sorts a letter with an accent right after the plain one, so a range of letters has it.
#[rustfmt::skip]
const ACCENTED: [(char, &str); 17] = [
    ('a', "àáâãäåæāăą"), ('c', "çćč"), ('d', "ðďđ"), ('e', "èéêëēėęě"), ('g', "ğģ"), ('i', "ìíîïīį"),
    ('k', "ķ"), ('l', "ĺļľł"), ('n', "ñńņň"), ('o', "òóôõöøōőœ"), ('r', "ŕř"), ('s', "ßśşš"),
    ('t', "þţť"), ('u', "ùúûüūůűų"), ('w', "ŵ"), ('y', "ýÿ"), ('z', "źżž"),
];

impl Translator<'_> {
    pub(super) fn like(
        &mut self,
        value: &Expression<'_>,
        pattern: &Expression<'_>,
        escape: Option<&Expression<'_>>,
    ) -> Option<String> {
        let mut value = self.value(value)?;
        if value.is_integer() {
            value = self.convert(value, &text_type(false, None), false)?;
        }
        let both = [Some(value).filter(|value| value.is_text())?, self.value(pattern)?];
        let escape = match escape {
            Some(tree) => Some(self.value(tree)?.constant_text()?.parse().ok()?),
            None => None,
        };
        let collation = self.collation_of(&both)?;
        let [value, pattern] = &both;
        let body = regular_expression(pattern.constant_text()?, escape, collation)?;
        // Spaces at the end of the value count only if one of the two is Unicode.
        let spare_spaces = if value.is_unicode() || pattern.is_unicode() { "" } else { " *" };
        let operator = if collation.ignores_case { "~*" } else { "~" };
        Some(format!(
            "{} {operator} {}",
            value.sql,
            single_quoted(&format!("^{body}{spare_spaces}$"))
        ))
    }
}

fn regular_expression(pattern: &str, escape: Option<char>, collation: Collation) -> Option<String> {
    if collation.ignores_accents && pattern.contains(char::is_alphabetic) {
        return None;
    }
    let mut regex = String::new();
    let mut rest = pattern.chars().peekable();
    while let Some(character) = rest.next() {
        let plain = match character {
            _ if Some(character) == escape => rest.next()?,
            '%' | '_' => {
                regex += if character == '%' { ".*" } else { "." };
                continue;
            }
            '[' => {
                regex += &class(&mut rest, escape, collation)?;
                continue;
            }
            _ => character,
        };
        match in_each_case(plain, collation) {
            both if both.chars().count() > 1 && !plain.is_ascii() => regex += &format!("[{both}]"),
            one => regex += &one,
        }
    }
    Some(regex)
}

/// A character that stands for itself. `~*` may know the case of ASCII alone, so any other letter is
/// given in both.
fn in_each_case(character: char, collation: Collation) -> String {
    match other_case(character).filter(|_| collation.ignores_case && !character.is_ascii()) {
        Some(other) => [character, other].iter().collect(),
        None if character.is_ascii_punctuation() => format!("\\{character}"),
        None => character.into(),
    }
}

/// The rest of a class, after its bracket.
fn class(
    rest: &mut Peekable<Chars<'_>>,
    escape: Option<char>,
    collation: Collation,
) -> Option<String> {
    let negation = rest.next_if_eq(&'^').map_or("", |_| "^");
    let mut members = String::new();
    loop {
        let first = match rest.next()? {
            character if Some(character) == escape => rest.next()?,
            ']' => break,
            character => character,
        };
        let mut ahead = rest.clone();
        match (ahead.next(), ahead.next()) {
            (Some('-'), Some(last)) if last != ']' && Some(last) != escape => {
                members += &range(first, last, collation)?;
                *rest = ahead;
            }
            _ => members += &in_each_case(first, collation),
        }
    }
    (!members.is_empty()).then(|| format!("[{negation}{members}]"))
}

/// A range has what sorts between its ends. We know that for digits, for letters where case is
/// ignored, and for all under a binary collation.
fn range(first: char, last: char, collation: Collation) -> Option<String> {
    if collation.is_binary || first.is_ascii_digit() && last.is_ascii_digit() {
        return (first <= last).then(|| {
            format!("{}-{}", in_each_case(first, collation), in_each_case(last, collation))
        });
    }
    let [first, last] = [first, last].map(|letter| letter.to_ascii_lowercase());
    let is_of_letters = first.is_ascii_lowercase() && last.is_ascii_lowercase() && first <= last;
    let between = ACCENTED.iter().filter(|(plain, _)| (first..last).contains(plain));
    let accented: String = between
        .flat_map(|(_, letters)| letters.chars())
        .map(|letter| in_each_case(letter, collation))
        .collect();
    (is_of_letters && collation.ignores_case).then(|| format!("{first}-{last}{accented}"))
}
