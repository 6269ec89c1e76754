//! Text that is no statement.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::opt;
use sqltypes_core::message::excerpt;
use sqltypes_core::{Result, error};

use super::session::Session;
use super::window::Window;
use crate::grammar::tokens::{Parsed, Token, keyword, token};
use crate::grammar::words::{FIRST_WORDS, batch_end, is_reserved, sqlcmd_line, statement_start};
use crate::warning::{Warning, WarningKind};

/// Warns of the text at which the scan stands, and moves on to the next statement.
pub(super) fn report(window: &mut Window<'_>, session: &mut Session) -> Result<()> {
    let start = window.at;
    let line = window.line_at(start);
    let text = window.excerpt_at(start);
    let first = token(&text).map_or(String::new(), |(_, (_, first))| first.to_ascii_uppercase());
    let begins_statement = FIRST_WORDS.iter().any(|word| word.starts_with(&first));
    Passing { has_to_move: true, is_inside_statement: begins_statement }.run(window)?;
    warn(session, line, &text);
    Ok(())
}

/// Warns that `text` is no statement.
pub(super) fn warn(session: &mut Session, line: u64, text: &str) {
    let cause = if text.contains('\0') {
        "it has NUL characters, as when text in UTF-16 is appended to a file in another encoding"
    } else {
        "any rows in it are missing"
    };
    let text = excerpt(text);
    let words =
        format!("line {line}: {text} is no statement that we know, and was passed over; {cause}");
    session.warnings.add(Warning::new(WarningKind::NotUnderstood, words));
    session.segments.close();
}

/// Moves past the rest of a statement that has been reported already.
pub(super) fn pass_rest(window: &mut Window<'_>) -> Result<()> {
    Passing { has_to_move: false, is_inside_statement: true }.run(window)
}

struct Passing {
    /// Whether the first token is taken even if a statement could start with it.
    has_to_move: bool,
    /// Whether the text began as a statement, so that the file's end would cut it short.
    is_inside_statement: bool,
}

/// What a token means for the tokens after it.
#[derive(Clone, Copy, PartialEq)]
enum Effect {
    Opens,
    Closes,
    /// `THEN`, after which INSERT and its kin are a part of a MERGE.
    LeadsOn,
    /// No whole script ends in this token.
    NeedsMore,
    None,
}

impl Passing {
    fn run(self, window: &mut Window<'_>) -> Result<()> {
        let mut depth = 0_usize;
        let mut last = None;
        loop {
            let may_stop = (last.is_some() || !self.has_to_move) && last != Some(Effect::LeadsOn);
            let stops_at_rows = !self.has_to_move;
            let stop = |text: &str| -> bool {
                let found = match depth {
                    0 => next_statement(text, stops_at_rows),
                    _ => alt((keyword("INSERT").map(drop), batch_end.map(drop))).parse(text),
                };
                may_stop && found.is_ok()
            };
            let before = window.at;
            let next = window.take(|text| match stop(text) {
                true => Ok((text, None)),
                false => opt(effect).parse(text),
            })?;
            let Some(effect) = next.flatten() else { break };
            check_brackets(window, before)?;
            match effect {
                Effect::Opens => depth += 1,
                Effect::Closes => depth = depth.saturating_sub(1),
                _ => {}
            }
            last = Some(effect);
            window.slide();
        }
        let lacks_line_end = self.is_inside_statement && !window.rest().contains('\n');
        let is_unfinished = depth > 0 || matches!(last, Some(Effect::NeedsMore | Effect::LeadsOn));
        if window.is_used_up() && (is_unfinished || lacks_line_end && self.has_to_move) {
            return Err(window.cut_short(window.at));
        }
        Ok(())
    }
}

/// Looks at a place where reading can go on. Rows that follow an unreadable statement may be those of a
/// misspelled INSERT, which is to be reported by itself.
fn next_statement(text: &str, stops_at_rows: bool) -> Parsed<'_, ()> {
    if stops_at_rows && keyword("VALUES").parse(text).is_ok() {
        return Ok((text, ()));
    }
    alt((statement_start, sqlcmd_line)).parse(text)
}

fn effect(text: &str) -> Parsed<'_, Effect> {
    let (rest, (kind, spelled)) = token(text)?;
    let is = |word: &str| spelled.eq_ignore_ascii_case(word);
    let effect = match kind {
        Token::Mark(b'(') => Effect::Opens,
        Token::Mark(b')') => Effect::Closes,
        Token::Mark(b',' | b'=' | b'+' | b'.' | b'<' | b'>') => Effect::NeedsMore,
        Token::Word if is("CASE") => Effect::Opens,
        Token::Word if is("END") => Effect::Closes,
        Token::Word if is("THEN") => Effect::LeadsOn,
        Token::Word if is_reserved(spelled) && !is("NULL") => Effect::NeedsMore,
        _ => Effect::None,
    };
    Ok((rest, effect))
}

/// Fails if a `[` that is not closed has made a name of an INSERT, up to some later `]`.
pub(super) fn check_brackets(window: &mut Window<'_>, start: usize) -> Result<()> {
    let mut text = &window.text()[start..window.at];
    if !text.contains('[') {
        return Ok(());
    }
    while let Ok((rest, (_, spelled))) = token(text) {
        let is_odd = spelled.strip_prefix('[').is_some_and(|name| name.contains(['[', '\n']));
        if is_odd && ["INSERT", "MERGE"].iter().any(|word| has_word(spelled, word)) {
            let offset = window.at - rest.len() - spelled.len();
            let cause = "a `[` is not closed before the next statement; a terminal's colour code may have left it";
            return Err(window.placed(error!(Syntax, "{cause}"), offset));
        }
        text = rest;
    }
    Ok(())
}

/// Whether a text has this word in any letter case, and not only as a part of a longer one.
pub(super) fn has_word(text: &str, word: &str) -> bool {
    let is_between_words = |it: char| !it.is_alphanumeric() && it != '_';
    text.split(is_between_words).any(|own| own.eq_ignore_ascii_case(word))
}
