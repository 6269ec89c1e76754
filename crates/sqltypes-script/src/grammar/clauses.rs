//! The long tail of statements that do no harm, such as those about logins, files and indexes' options.
//!
//! Each has clauses of its own, and what matters here is only where it ends. So this one grammar
//! serves them all: a statement goes on through the words of options, values and parentheses. It ends
//! where another starts, and at a name that no word of it has called for, which is then stray text.

use nom::Parser;
use nom::branch::alt;
use nom::character::complete::one_of;
use nom::combinator::{not, opt, peek, verify};
use nom::sequence::preceded;

use super::tokens::{
    Parsed, Token, any_keyword, any_phrase, gap, keyword, mark, string, token, word,
};
use super::words::{parenthesis, statement_start};

/// The words after which a name or a value may come, even on the next line.
#[rustfmt::skip]
const LEADING_WORDS: &[&str] = &[
    "ADD", "AS", "AUTHORIZATION", "BY", "CATALOG", "CERTIFICATE", "COLLATE", "DATABASE", "FILE",
    "FILEGROUP", "FOR", "FROM", "FUNCTION", "INDEX", "KEY", "LANGUAGE", "LOGIN", "MEMBER", "NAME",
    "OF", "PARTITION", "PREDICATE", "ROLE", "SCHEME", "STOPLIST", "TO", "TRANSFER", "USER", "USING",
    "WITH",
];

/// The other words of options. Any word with `_` in it counts as one too.
#[rustfmt::skip]
const OPTION_WORDS: &[&str] = &[
    "AFTER", "ALGORITHM", "ALL", "ASYMMETRIC", "ATTACH", "AUDIT", "AUTO", "BEFORE", "BLOCK",
    "CACHE", "CASCADE", "CHECK", "CLEAR", "COLUMN", "COLUMNS", "CONFIGURATION", "CONTAINS",
    "CONTRACT", "COPY", "CREDENTIAL", "CURRENT", "CYCLE", "DECRYPTION", "DEFAULT", "DISABLE",
    "DISK", "ENABLE", "ENCRYPTION", "EVENT", "EXTERNAL", "FILESTREAM", "FILTER", "FORCE", "FULL",
    "GB", "GLOBAL", "IMMEDIATE", "INCREMENTAL", "KB", "KEYS", "LEFT", "LOG", "MANUAL", "MASTER",
    "MB", "MODIFY", "NEXT", "NO", "NOT", "NULL", "OFF", "ON", "OPTION", "OVERRIDE",
    "PARAMETERIZATION", "PASSWORD", "PATH", "PAUSE", "PERCENT", "POPULATION", "PRIMARY", "PRIVATE",
    "PROPERTY", "PROVIDER", "QUEUE", "RANGE", "REBUILD", "RECOVERY", "REGENERATE", "REMOVE",
    "REORGANIZE", "REPLICATION", "RESUME", "RIGHT", "ROWS", "SAMPLE", "SECONDS", "SERVER",
    "SERVICE", "SPLIT", "START", "STOP", "SYMMETRIC", "TABLE", "TARGET", "TB", "TYPE", "UNLOCK",
    "USED", "VALUE", "WINDOWS", "WITHOUT", "XML",
];

/// Where a word that would start a statement is a part of a clause, or a leading word leads nothing.
#[rustfmt::skip]
const INNER_PHRASES: &[&str] = &[
    "AFTER INSERT", "AFTER UPDATE", "BEFORE UPDATE", "BEFORE DELETE", "ALTER BLOCK", "ALTER FILTER",
    "DROP BLOCK", "DROP FILTER", "DROP MEMBER", "DROP ENCRYPTION", "DROP FILE", "DROP TARGET",
    "FOR VALUES", "MERGE RANGE", "SET CHANGE_TRACKING", "SET STOPLIST", "UPDATE POPULATION",
    "WITH ROLLBACK", "WITHOUT LOGIN", "MASTER KEY", "AS DEFAULT", "ON DATABASE",
];

/// What the last part of a statement lets come next.
#[derive(Clone, Copy, PartialEq)]
enum Room {
    /// A name or a value must follow.
    Needed,
    /// A name may follow, on any line.
    Anywhere,
    /// A name may follow on the same line.
    OnThisLine,
    None,
}

/// The rest of a statement, which may begin with a name.
pub(super) fn named_clauses(input: &str) -> Parsed<'_, ()> {
    clauses_from(input, Room::Anywhere)
}

/// The rest of a statement, after a name or a parenthesis.
pub(super) fn clauses(input: &str) -> Parsed<'_, ()> {
    clauses_from(input, Room::None)
}

fn clauses_from(input: &str, mut room: Room) -> Parsed<'_, ()> {
    let mut rest = input;
    // The statement is whole only up to here, since it cannot end in a comma or `=`.
    let mut whole = input;
    while let (after, Some(next_room)) = opt(move |text| part(text, room)).parse(rest)? {
        rest = after;
        room = next_room;
        if room != Room::Needed {
            whole = rest;
        }
    }
    Ok((whole, ()))
}

fn part(input: &str, room: Room) -> Parsed<'_, Room> {
    let in_list = (any_keyword(&["SET", "DROP"]), peek(mark('(')));
    let inner = alt((any_phrase(INNER_PHRASES).map(drop), in_list.map(drop)));
    if let (rest, Some(())) = opt(inner).parse(input)? {
        return Ok((rest, Room::OnThisLine));
    }
    let common_table = (keyword("WITH"), super::query::common_tables);
    (not(statement_start), not(keyword("VALUES")), not(common_table)).parse(input)?;
    let (start, space) = gap(input)?;
    let has_room = match room {
        Room::Needed | Room::Anywhere => true,
        // A name in brackets is no misspelled statement.
        Room::OnThisLine => !space.contains('\n') || start.starts_with(['[', '"']),
        Room::None => false,
    };
    let is_option = |found: &str| found.contains('_') && (has_room || !space.contains('\n'));
    let name = verify(token, |(kind, _)| has_room && !matches!(kind, Token::Mark(_)));
    let number = (gap, opt(one_of("+-")), peek(one_of("0123456789")), word);
    alt((
        parenthesis.map(|_| Room::None),
        string.map(|_| Room::None),
        number.map(|_| Room::None),
        preceded(gap, one_of(",=.")).map(|_| Room::Needed),
        (mark(':'), mark(':')).map(|_| Room::Needed),
        any_keyword(LEADING_WORDS).map(|_| Room::Anywhere),
        any_keyword(OPTION_WORDS).map(|_| Room::OnThisLine),
        (token, mark('=')).map(|_| Room::Needed),
        preceded(gap, verify(word, is_option)).map(|_| Room::OnThisLine),
        name.map(|_| Room::None),
    ))
    .parse(input)
}
