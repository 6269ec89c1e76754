//! The body of a procedure or a trigger. The script does not run it by defining it, so all that is
//! looked for is what a call of it could write.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value, verify};
use nom::sequence::{preceded, terminated};

use super::kinds::ObjectName;
use crate::grammar::inserts::target;
use crate::grammar::query::{Change, delete, update};
use crate::grammar::tokens::{Parsed, any_keyword, gap, keyword, mark, owned, phrase, token};
use crate::grammar::words::{batch_end, object_name, variable};

#[derive(Clone)]
pub(crate) enum BodyPart {
    /// The GO after the body, which is left unread.
    End,
    Inserts(ObjectName),
    Changes(Change),
    Calls(ObjectName),
    /// EXEC of a string, which may write anything.
    RunsText,
    Other,
}

/// Takes one token, and says what starts at it.
pub(crate) fn body_part(input: &str) -> Parsed<'_, BodyPart> {
    let line_break = verify(gap, |space: &str| space.contains(['\n', '\r']));
    if let (_, Some(_)) = opt((line_break, batch_end)).parse(input)? {
        return Ok((input, BodyPart::End));
    }
    let truncation = object_name.map(|target| Change { target, ..Change::default() });
    let procedure = preceded(opt(terminated(variable, mark('='))), object_name);
    let execute = || any_keyword(&["EXEC", "EXECUTE"]);
    let start = alt((
        preceded(any_keyword(&["INSERT", "MERGE", "INTO"]), target)
            .map(|target| BodyPart::Inserts(owned(target.name))),
        preceded(keyword("UPDATE"), update).map(BodyPart::Changes),
        preceded(keyword("DELETE"), delete).map(BodyPart::Changes),
        preceded(phrase("TRUNCATE TABLE"), truncation).map(BodyPart::Changes),
        value(BodyPart::RunsText, (execute(), alt((mark('(').map(drop), phrase("sp_executesql"))))),
        preceded(execute(), procedure).map(BodyPart::Calls),
    ));
    let (_, part) = opt(start).parse(input)?;
    Ok((token(input)?.0, part.unwrap_or(BodyPart::Other)))
}
