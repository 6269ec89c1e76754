//! The statements that do no harm, after their first words.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt};
use nom::multi::{many1_count, separated_list1};

use crate::grammar::clauses::{clauses, named_clauses};
use crate::grammar::expression::{condition, expression};
use crate::grammar::tokens::{Parsed, any_keyword, any_phrase, keyword, mark, name, phrase};
use crate::grammar::words::{batch_end, object_name, parenthesis};

/// What CREATE, ALTER and DROP take that has no bearing on a table's rows.
#[rustfmt::skip]
const OBJECTS: &[&str] = &[
    "AGGREGATE", "APPLICATION ROLE", "ASSEMBLY", "ASYMMETRIC KEY", "AUTHORIZATION",
    "AVAILABILITY GROUP", "BROKER PRIORITY", "CERTIFICATE", "COLUMN ENCRYPTION KEY",
    "COLUMN MASTER KEY", "CONTRACT", "COUNTER SIGNATURE", "CREDENTIAL", "CRYPTOGRAPHIC PROVIDER",
    "DATABASE AUDIT SPECIFICATION", "DATABASE ENCRYPTION KEY", "DATABASE SCOPED CREDENTIAL",
    "DEFAULT", "ENDPOINT", "EVENT NOTIFICATION", "EVENT SESSION", "EXTERNAL DATA SOURCE",
    "EXTERNAL FILE FORMAT", "EXTERNAL LANGUAGE", "EXTERNAL LIBRARY", "EXTERNAL MODEL",
    "EXTERNAL RESOURCE POOL", "EXTERNAL TABLE", "FULLTEXT CATALOG", "FULLTEXT INDEX",
    "FULLTEXT STOPLIST", "LOGIN", "MASTER KEY", "MESSAGE TYPE", "PARTITION FUNCTION",
    "PARTITION SCHEME", "QUEUE", "REMOTE SERVICE BINDING", "RESOURCE GOVERNOR", "RESOURCE POOL",
    "ROLE", "ROUTE", "RULE", "SCHEMA", "SEARCH PROPERTY LIST", "SECURITY POLICY",
    "SENSITIVITY CLASSIFICATION", "SERVER AUDIT SPECIFICATION", "SERVER AUDIT", "SERVER ROLE",
    "SERVICE MASTER KEY", "SERVICE", "SIGNATURE", "STATISTICS", "SYMMETRIC KEY", "TYPE", "USER",
    "WORKLOAD GROUP", "XML SCHEMA COLLECTION",
];

pub(super) fn nothing(input: &str) -> Parsed<'_, ()> {
    Ok((input, ()))
}

/// After CREATE, ALTER or DROP.
pub(super) fn object(input: &str) -> Parsed<'_, ()> {
    let rule = (any_keyword(&["DEFAULT", "RULE"]), object_name, keyword("AS"), condition);
    let filter = opt((keyword("WHERE"), condition, clauses));
    let other = (any_phrase(OBJECTS), opt(phrase("IF EXISTS")), named_clauses, filter);
    alt((rule.map(drop), other.map(drop))).parse(input)
}

/// After ADD.
pub(super) fn addition(input: &str) -> Parsed<'_, ()> {
    let kind = any_phrase(&["SIGNATURE", "COUNTER SIGNATURE", "SENSITIVITY CLASSIFICATION"]);
    (kind, clauses).map(drop).parse(input)
}

/// After GRANT, DENY or REVOKE. Many permissions are named after statements.
pub(super) fn permission(input: &str) -> Parsed<'_, ()> {
    let permission_end =
        alt((any_keyword(&["ON", "TO", "FROM", "VALUES"]).map(drop), batch_end.map(drop)));
    let words = nom::multi::many_m_n(1, 8, (not(permission_end), name));
    let permissions = separated_list1(mark(','), (words, opt(parenthesis)));
    let class = (nom::multi::many_m_n(1, 4, name), mark(':'), mark(':'));
    let securable = (keyword("ON"), opt(class), object_name, opt(parenthesis));
    let principals = (any_keyword(&["TO", "FROM"]), separated_list1(mark(','), object_name));
    let options =
        (opt(phrase("WITH GRANT OPTION")), opt(keyword("CASCADE")), opt((keyword("AS"), name)));
    (permissions, opt(securable), principals, options).map(drop).parse(input)
}

pub(super) fn print(input: &str) -> Parsed<'_, ()> {
    expression.map(drop).parse(input)
}

/// After WAITFOR.
pub(super) fn wait(input: &str) -> Parsed<'_, ()> {
    (any_keyword(&["DELAY", "TIME"]), expression).map(drop).parse(input)
}

/// After READTEXT: a column, a pointer, an offset and a size.
pub(super) fn read_text(input: &str) -> Parsed<'_, ()> {
    (object_name, many1_count(expression)).map(drop).parse(input)
}
