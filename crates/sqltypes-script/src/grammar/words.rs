//! The reserved words. T-SQL needs no semicolon, so these are what ends a name, a list or a statement.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, one_of, space0, space1, u64 as whole_number};
use nom::combinator::{eof, not, opt, peek, verify};
use nom::sequence::{preceded, terminated};

use super::tokens::{
    Name, Parsed, Token, UNCLOSED, any_keyword, gap, keyword, mark, name, name_parts, string,
    token, word,
};

/// The reserved words that start statements.
#[rustfmt::skip]
pub(crate) const FIRST_WORDS: &[&str] = &[
    "ALTER", "BACKUP", "BEGIN", "BREAK", "BULK", "CHECKPOINT", "CLOSE", "COMMIT", "CONTINUE",
    "CREATE", "DBCC", "DEALLOCATE", "DECLARE", "DELETE", "DENY", "DROP", "ELSE", "END", "EXEC",
    "EXECUTE", "FETCH", "GOTO", "GRANT", "IF", "INSERT", "KILL", "MERGE", "OPEN", "PRINT",
    "RAISERROR", "READTEXT", "RECONFIGURE", "RESTORE", "RETURN", "REVERT", "REVOKE", "ROLLBACK",
    "SAVE", "SELECT", "SET", "SETUSER", "SHUTDOWN", "TRUNCATE", "UPDATE", "UPDATETEXT", "USE",
    "WAITFOR", "WHILE", "WRITETEXT",
];

/// The reserved words that go on with a statement.
#[rustfmt::skip]
const INNER_WORDS: &[&str] = &[
    "ALL", "AND", "AS", "ASC", "BETWEEN", "BY", "CASE", "CHECK", "COLLATE", "CONSTRAINT", "CROSS",
    "DEFAULT", "DESC", "DISTINCT", "ESCAPE", "EXCEPT", "EXISTS", "FOR", "FOREIGN", "FROM", "FULL",
    "GROUP", "HAVING", "IN", "INNER", "INTERSECT", "INTO", "IS", "JOIN", "LEFT", "LIKE", "NOT",
    "NULL", "ON", "OPTION", "OR", "ORDER", "OUTER", "OVER", "PIVOT", "PRIMARY", "REFERENCES",
    "RIGHT", "TABLESAMPLE", "THEN", "TOP", "UNION", "UNIQUE", "UNPIVOT", "VALUES", "WHEN", "WHERE",
    "WITH",
];

/// `GO [count]` at the end of its line. GO is not reserved, so anywhere else it may be a name.
pub(crate) fn batch_end(input: &str) -> Parsed<'_, u64> {
    let comment = alt((tag("--"), tag("/*")));
    let line_end = alt((one_of("\r\n;").map(drop), comment.map(drop), eof.map(drop)));
    terminated(preceded(keyword("GO"), batch_count), peek((space0, line_end))).parse(input)
}

/// After GO: how often the batch is run.
#[inline]
pub(crate) fn batch_count(input: &str) -> Parsed<'_, u64> {
    opt(preceded(space1, whole_number)).map(|count| count.unwrap_or(1)).parse(input)
}

/// `name:`, which a GOTO may jump to.
pub(crate) fn label(input: &str) -> Parsed<'_, &str> {
    terminated(preceded(gap, word), (char(':'), not(char(':')))).parse(input)
}

/// Looks at a place where the statement before it cannot go on.
pub(crate) fn statement_start(input: &str) -> Parsed<'_, ()> {
    let trigger_switch = (any_keyword(&["ENABLE", "DISABLE"]), keyword("TRIGGER"));
    peek(alt((
        any_keyword(FIRST_WORDS).map(drop),
        mark(';').map(drop),
        batch_end.map(drop),
        label.map(drop),
        trigger_switch.map(drop),
        (gap, eof).map(drop),
    )))
    .parse(input)
}

/// A name that is neither reserved nor a number.
pub(crate) fn plain_name(input: &str) -> Parsed<'_, Name<'_>> {
    let digit = preceded(gap, one_of("0123456789"));
    preceded((not(statement_start), not(any_keyword(INNER_WORDS)), not(digit)), name).parse(input)
}

/// The name of a table or another object, with its parts.
pub(crate) fn object_name(input: &str) -> Parsed<'_, Vec<String>> {
    let (rest, parts) = preceded(peek(plain_name), name_parts).parse(input)?;
    Ok((rest, parts.into_iter().map(Name::into_owned).collect()))
}

/// `@name`, with its `@`.
pub(crate) fn variable(input: &str) -> Parsed<'_, &str> {
    preceded(gap, verify(word, |found: &str| found.starts_with('@'))).parse(input)
}

/// `[AS] name`.
pub(crate) fn alias(input: &str) -> Parsed<'_, Name<'_>> {
    // These words are not reserved, but where an alias could stand they mean something else.
    let other_meaning = any_keyword(&["USING", "OUTPUT", "THROW", "WINDOW"]);
    let bare = preceded(not(other_meaning), plain_name);
    alt((preceded(keyword("AS"), alt((string, name))), string, bare)).parse(input)
}

/// A whole parenthesis, and the text inside it. It does not match one that has an INSERT statement
/// inside, so that a `(` with no `)` cannot hide rows.
pub(crate) fn parenthesis(input: &str) -> Parsed<'_, &str> {
    let (start, _) = mark('(').parse(input)?;
    let mut rest = start;
    let mut depth = 0_usize;
    let mut previous = Token::Mark(b'(');
    loop {
        // In a list of permissions, INSERT follows a mark.
        if !matches!(previous, Token::Mark(b'(' | b',' | b'.')) {
            not(keyword("INSERT")).parse(rest)?;
        }
        let (after, (kind, _)) = token(rest).map_err(|_| UNCLOSED)?;
        match kind {
            Token::Mark(b')') if depth == 0 => {
                return Ok((after, &start[..start.len() - rest.len()]));
            }
            Token::Mark(b'(') => depth += 1,
            Token::Mark(b')') => depth -= 1,
            _ => {}
        }
        previous = kind;
        rest = after;
    }
}

pub(crate) fn is_reserved(word: &str) -> bool {
    FIRST_WORDS.iter().chain(INNER_WORDS).any(|reserved| reserved.eq_ignore_ascii_case(word))
}

/// Looks at a line that is for sqlcmd, such as `:r more.sql`.
pub(crate) fn sqlcmd_line(input: &str) -> Parsed<'_, ()> {
    let line_break = verify(gap, |space: &str| space.contains(['\n', '\r']));
    peek((line_break, char(':'), word)).map(drop).parse(input)
}
