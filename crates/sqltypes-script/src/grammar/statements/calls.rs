//! EXEC of a string or a procedure.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt, peek, value, verify};
use nom::multi::{separated_list0, separated_list1};
use nom::sequence::{preceded, terminated};

use super::kinds::{Argument, Call, Callee, Statement};
use crate::grammar::expression::expression;
use crate::grammar::tokens::{
    Parsed, any_keyword, any_phrase, in_parentheses, keyword, mark, name, phrase, string,
};
use crate::grammar::tree::Expression;
use crate::grammar::words::{object_name, parenthesis, variable};

/// After EXEC.
pub(crate) fn execute(input: &str) -> Parsed<'_, Statement> {
    alt((text, procedure)).map(Statement::Call).parse(input)
}

/// The first statement of a batch needs no EXEC. Only the server's own procedures are taken so,
/// since any stray word would pass for the name of another.
pub(super) fn system_procedure(input: &str) -> Parsed<'_, Statement> {
    let is_system = |parts: &Vec<String>| is_system_procedure(parts);
    preceded(peek(verify(object_name, is_system)), procedure).map(Statement::Call).parse(input)
}

pub(crate) fn is_system_procedure(name: &[String]) -> bool {
    let own = name.last().map(|own| own.to_ascii_lowercase()).unwrap_or_default();
    own.starts_with("sp_") || own.starts_with("xp_")
}

/// `('statements')`.
fn text(input: &str) -> Parsed<'_, Call> {
    let literal = in_parentheses(separated_list1(mark('+'), string));
    let callee = alt((
        literal.map(|parts| Callee::Text(parts.concat())),
        value(Callee::Dynamic, parenthesis),
    ));
    let runs_as = opt((any_phrase(&["AS LOGIN", "AS USER"]), mark('='), string));
    let (rest, (callee, _, server)) = (callee, runs_as, opt((keyword("AT"), name))).parse(input)?;
    // What another server runs is not this script's database.
    let callee = if server.is_some() { Callee::Dynamic } else { callee };
    Ok((options(rest)?.0, Call { callee, outputs: Vec::new() }))
}

/// `[@status =] procedure [argument, ...]`.
fn procedure(input: &str) -> Parsed<'_, Call> {
    let status = opt(terminated(variable, mark('=')));
    let (rest, (status, name, arguments, ())) =
        (status, object_name, separated_list0(mark(','), argument), options).parse(input)?;
    let (arguments, outputs): (Vec<Argument>, Vec<Option<&str>>) = arguments.into_iter().unzip();
    let outputs = outputs.into_iter().chain([status]).flatten().map(String::from).collect();
    let runs_text = name.last().is_some_and(|own| own.eq_ignore_ascii_case("sp_executesql"));
    let callee = match arguments.first() {
        Some(Argument { text: Some(text), .. }) if runs_text => Callee::Text(text.clone()),
        _ if runs_text => Callee::Dynamic,
        _ => Callee::Procedure(name, arguments),
    };
    Ok((rest, Call { callee, outputs }))
}

/// An argument, and its variable if that gets a result.
fn argument(input: &str) -> Parsed<'_, (Argument, Option<&str>)> {
    let (rest, parameter) = opt(terminated(variable, mark('='))).parse(input)?;
    let joined = terminated(separated_list1(mark('+'), string), not(mark('+')));
    let given = alt((
        joined.map(|parts| Expression::Text { text: parts.concat().into(), is_unicode: true }),
        value(Expression::Other, keyword("DEFAULT")),
        preceded(not(keyword("THROW")), expression),
    ));
    let (rest, (given, is_output)) = (given, opt(any_keyword(&["OUTPUT", "OUT"]))).parse(rest)?;
    let (text, output) = match given {
        Expression::Text { text, .. } => (Some(text.into()), None),
        Expression::Name(parts) => (Some(parts.join(".")), None),
        Expression::Variable(name) => (None, is_output.and(Some(name))),
        _ => (None, None),
    };
    Ok((rest, (Argument { parameter: parameter.map(String::from), text }, output)))
}

fn options(input: &str) -> Parsed<'_, ()> {
    let results = alt((parenthesis.map(drop), any_keyword(&["NONE", "UNDEFINED"]).map(drop)));
    let option = alt((phrase("RECOMPILE"), preceded(phrase("RESULT SETS"), results)));
    opt((keyword("WITH"), separated_list1(mark(','), option))).map(drop).parse(input)
}
