//! An expression as text that is safe to put into another script.

use nom::Parser;
use nom::combinator::{all_consuming, consumed};
use nom::sequence::terminated;
use sqltypes_core::text::push_text_literal;

use crate::grammar::expression::expression;
use crate::grammar::tokens::{gap, string, token};

/// Rewrites an expression with no comment, no line break and no `$(`, which sqlcmd would replace.
/// `None` means that the text is not one expression, or cannot be written so.
pub fn on_one_line(text: &str) -> Option<String> {
    if text.eq_ignore_ascii_case("DEFAULT") {
        return Some("DEFAULT".into());
    }
    all_consuming(terminated(expression, gap)).parse(text).ok()?;
    let is_unsafe = |text: &str| text.contains(char::is_control) || text.contains("$(");
    let mut line = String::with_capacity(text.len());
    let mut rest = text;
    loop {
        let (start, space) = gap(rest).ok()?;
        if start.is_empty() {
            return Some(line).filter(|line| !is_unsafe(line));
        }
        if !space.is_empty() && !line.is_empty() {
            line.push(' ');
        }
        rest = match consumed(string).parse(start) {
            Ok((after, (spelled, content))) if is_unsafe(spelled) => {
                line.push('(');
                push_text_literal(&mut line, &content);
                line.push(')');
                after
            }
            _ => {
                let (after, (_, spelled)) = token(start).ok()?;
                line.push_str(spelled);
                after
            }
        };
    }
}
