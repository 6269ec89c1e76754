//! Expressions and conditions, from the loosest operator to the tightest.
//!
//! ```text
//! condition := conjunction { OR conjunction }
//! conjunction := negation { AND negation }
//! negation  := NOT negation | EXISTS (query) | sum [ test ]
//! sum       := product { (+ | - | & | ^ | '|') product }
//! product   := signed { (* | / | %) signed }
//! signed    := (+ | - | ~) signed | primary { .member | COLLATE name | AT TIME ZONE primary }
//! ```

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{all_consuming, not, opt, peek, recognize, value};
use nom::multi::{
    many_m_n, many0, many0_count, many1, many1_count, separated_list0, separated_list1,
};
use nom::number::complete::recognize_float;
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::tokens::{
    MISMATCH, Name, Parsed, any_keyword, any_phrase, gap, hex_digits, in_parentheses, keyword,
    mark, name, name_parts, phrase, string,
};
use super::tree::{Case, Comparator, Expression};
use super::types::type_name;
use super::words::{object_name, parenthesis, plain_name, variable};

/// How deep a tree may be. A parenthesis that lies deeper is taken whole, as `Expression::Other`.
const MAX_DEPTH: u8 = 20;

type Tree<'a> = Parsed<'a, Expression<'a>>;

/// An expression that gives a value.
pub(crate) fn expression(input: &str) -> Tree<'_> {
    Depth(MAX_DEPTH).sum(input)
}

pub(crate) fn condition(input: &str) -> Tree<'_> {
    Depth(MAX_DEPTH).condition(input)
}

pub(crate) fn expression_text(input: &str) -> Parsed<'_, &str> {
    preceded(gap, recognize(expression)).parse(input)
}

pub(crate) fn condition_text(input: &str) -> Parsed<'_, &str> {
    preceded(gap, recognize(condition)).parse(input)
}

/// The tree of a text that is one expression or condition, and nothing else.
pub fn tree_of(text: &str) -> Option<Expression<'_>> {
    all_consuming(terminated(condition, gap)).parse(text).ok().map(|(_, tree)| tree)
}

/// Whether money may be written with this symbol before it.
pub(crate) fn is_currency(symbol: char) -> bool {
    matches!(symbol, '$' | '¢'..='¥' | '৲' | '৳' | '฿' | '៛' | '₠'..='₱' | '﷼' | '﹩' | '＄')
        || matches!(symbol, '￠' | '￡' | '￥' | '￦')
}

/// The values that BETWEEN, IN or LIKE tests for. A list is `None` if it is a query.
enum Set<'a> {
    Between(Box<Expression<'a>>, Box<Expression<'a>>),
    List(Option<Vec<Expression<'a>>>),
    Pattern(Box<Expression<'a>>, Option<Box<Expression<'a>>>),
}

/// How many more levels the tree may have.
#[derive(Clone, Copy)]
struct Depth(u8);

impl Depth {
    fn deeper(self) -> Result<Self, nom::Err<()>> {
        self.0.checked_sub(1).map(Self).ok_or(MISMATCH)
    }

    fn condition(self, input: &str) -> Tree<'_> {
        let conjunction = separated_list1(keyword("AND"), |text| self.negation(text))
            .map(|all| joined(all, Expression::And));
        separated_list1(keyword("OR"), conjunction)
            .map(|all| joined(all, Expression::Or))
            .parse(input)
    }

    fn negation(self, input: &str) -> Tree<'_> {
        match opt(any_keyword(&["NOT", "EXISTS"])).parse(input)? {
            (rest, Some("NOT")) => {
                let (rest, inner) = self.deeper()?.negation(rest)?;
                Ok((rest, Expression::Not(inner.into())))
            }
            (rest, Some(_)) => parenthesis.map(Expression::Exists).parse(rest),
            (_, None) => {
                let (rest, left) = self.sum(input)?;
                self.test(rest, left)
            }
        }
    }

    /// What may follow a value to make a condition of it.
    fn test<'a>(self, input: &'a str, left: Expression<'a>) -> Tree<'a> {
        let sum = |text| self.sum(text);
        let quantified = (any_keyword(&["ALL", "ANY", "SOME"]), parenthesis);
        let right = alt((value(Expression::Other, quantified), sum));
        if let (rest, Some((comparator, right))) = opt((comparator, right)).parse(input)? {
            return Ok((rest, Expression::Comparison(left.into(), comparator, right.into())));
        }
        let negated = || opt(keyword("NOT"));
        let is_null = delimited(keyword("IS"), negated(), keyword("NULL"));
        if let (rest, Some(negation)) = opt(is_null).parse(input)? {
            let test = Expression::IsNull(left.into());
            return Ok((
                rest,
                if negation.is_some() { Expression::Not(test.into()) } else { test },
            ));
        }
        let distinct = (keyword("IS"), negated(), phrase("DISTINCT FROM"), sum);
        if let (rest, Some(_)) = opt(distinct).parse(input)? {
            return Ok((rest, Expression::Other));
        }
        let (rest, found) = opt((negated(), |text| self.membership(text))).parse(input)?;
        let Some((negation, set)) = found else { return Ok((rest, left)) };
        let value = left.into();
        let test = match set {
            Set::Between(least, most) => Expression::Between { value, least, most },
            Set::List(Some(items)) => Expression::In(value, items),
            Set::List(None) => Expression::Other,
            Set::Pattern(pattern, escape) => Expression::Like { value, pattern, escape },
        };
        Ok((rest, if negation.is_some() { Expression::Not(test.into()) } else { test }))
    }

    fn membership(self, input: &str) -> Parsed<'_, Set<'_>> {
        let sum = || (|text| self.sum(text)).map(Box::new);
        let between = separated_pair(sum(), keyword("AND"), sum());
        let like = (sum(), opt(preceded(keyword("ESCAPE"), sum())));
        alt((
            preceded(keyword("BETWEEN"), between).map(|(least, most)| Set::Between(least, most)),
            preceded(keyword("IN"), |text| self.arguments(text)).map(Set::List),
            preceded(keyword("LIKE"), like).map(|(pattern, escape)| Set::Pattern(pattern, escape)),
        ))
        .parse(input)
    }

    fn sum(self, input: &str) -> Tree<'_> {
        let product = |text| chain(text, "*/%", |text| self.signed(text));
        chain(input, "+-&|^", product)
    }

    fn signed(self, input: &str) -> Tree<'_> {
        let (rest, sign) = opt(preceded(gap, one_of("+-~"))).parse(input)?;
        let Some(sign) = sign else { return self.with_members(input) };
        let (rest, inner) = self.deeper()?.signed(rest)?;
        let signed = match sign {
            '+' => inner,
            '-' => Expression::Negative(inner.into()),
            _ => Expression::Other,
        };
        Ok((rest, signed))
    }

    fn with_members(self, input: &str) -> Tree<'_> {
        let (rest, mut tree) = self.primary(input)?;
        let member = preceded(mark('.'), (name, opt(|text| self.arguments(text))));
        let (rest, members) = many_m_n(0, MAX_DEPTH.into(), member).parse(rest)?;
        for (name, arguments) in members {
            tree = match arguments.unwrap_or(Some(Vec::new())) {
                Some(arguments) => Expression::Member { of: tree.into(), name, arguments },
                None => Expression::Other,
            };
        }
        let (rest, first_collation) = opt(preceded(keyword("COLLATE"), name)).parse(rest)?;
        if let Some(collation) = first_collation {
            tree = Expression::Collate(tree.into(), collation);
        }
        let collation = (keyword("COLLATE"), name).map(drop);
        let zone = (phrase("AT TIME ZONE"), |text| self.primary(text)).map(drop);
        let (rest, suffixes) = many0_count(alt((collation, zone))).parse(rest)?;
        Ok((rest, if suffixes > 0 { Expression::Other } else { tree }))
    }

    fn primary(self, input: &str) -> Tree<'_> {
        alt((
            literal,
            variable.map(Expression::Variable),
            |text| self.in_parentheses(text),
            |text| self.cast(text),
            |text| self.case(text),
            escape,
            preceded(phrase("NEXT VALUE FOR"), terminated(object_name, opt(window)))
                .map(Expression::NextValue),
            |text| self.named(text),
        ))
        .parse(input)
    }

    fn in_parentheses(self, input: &str) -> Tree<'_> {
        let inner = |text| self.deeper()?.condition(text);
        let whole = |text| match any_keyword(&["SELECT"])(text) {
            Ok(_) => Expression::Subquery(text),
            Err(_) => Expression::Other,
        };
        alt((in_parentheses(inner), parenthesis.map(whole))).parse(input)
    }

    fn cast(self, input: &str) -> Tree<'_> {
        let inner = |text| self.deeper()?.sum(text);
        let cast = separated_pair(inner, keyword("AS"), type_name)
            .map(|(value, to)| Expression::Cast { value: value.into(), to, style: None });
        let style = opt(preceded(mark(','), inner.map(Box::new)));
        let convert = (type_name, mark(','), inner, style)
            .map(|(to, _, value, style)| Expression::Cast { value: value.into(), to, style });
        let (rest, word) = any_keyword(&["CAST", "CONVERT"])(input)?;
        let whole = value(Expression::Other, parenthesis);
        match word {
            "CAST" => alt((in_parentheses(cast), whole)).parse(rest),
            _ => alt((in_parentheses(convert), whole)).parse(rest),
        }
    }

    fn case(self, input: &str) -> Tree<'_> {
        let inner = |text| self.deeper()?.condition(text);
        let branches = many1((preceded(keyword("WHEN"), inner), preceded(keyword("THEN"), inner)));
        let otherwise =
            opt(preceded(keyword("ELSE"), inner)).map(|tree| tree.unwrap_or(Expression::Null));
        delimited(keyword("CASE"), (opt(inner), branches, otherwise), keyword("END"))
            .map(|(subject, branches, otherwise)| {
                Expression::Case(Case { subject, branches, otherwise }.into())
            })
            .parse(input)
    }

    /// A column, a function or a static method.
    fn named(self, input: &str) -> Tree<'_> {
        let reserved_function = (any_keyword(&["LEFT", "RIGHT"]), mark('(')).map(drop);
        peek(alt((plain_name.map(drop), reserved_function))).parse(input)?;
        let (rest, parts) = name_parts(input)?;
        let arguments = || opt(|text| self.arguments(text));
        if let (rest, Some(method)) = opt(preceded((gap, tag("::")), name)).parse(rest)? {
            let (_, of) = type_name(input)?;
            let (rest, arguments) = arguments().parse(rest)?;
            let call = |arguments| Expression::StaticCall { of, method, arguments };
            return Ok((rest, arguments.flatten().map_or(Expression::Other, call)));
        }
        let (rest, Some(arguments)) = arguments().parse(rest)? else {
            return Ok((rest, Expression::Name(parts)));
        };
        let (rest, windows) = many0_count(window).parse(rest)?;
        let call = |arguments| Expression::Call { name: parts, arguments };
        Ok((rest, arguments.filter(|_| windows == 0).map_or(Expression::Other, call)))
    }

    /// `None` stands for a parenthesis that is no list of expressions, such as that of `COUNT(*)`.
    fn arguments(self, input: &str) -> Parsed<'_, Option<Vec<Expression<'_>>>> {
        let list = separated_list0(mark(','), |text| self.deeper()?.condition(text));
        alt((in_parentheses(list).map(Some), parenthesis.map(|_| None))).parse(input)
    }
}

fn joined<'a>(
    mut all: Vec<Expression<'a>>,
    join: fn(Vec<Expression<'a>>) -> Expression<'a>,
) -> Expression<'a> {
    if all.len() == 1 { all.remove(0) } else { join(all) }
}

fn chain<'a>(input: &'a str, operators: &str, operand: impl Fn(&'a str) -> Tree<'a>) -> Tree<'a> {
    let (rest, first) = operand(input)?;
    let (rest, others) = many0((preceded(gap, one_of(operators)), &operand)).parse(rest)?;
    Ok((rest, if others.is_empty() { first } else { Expression::Chain(first.into(), others) }))
}

fn comparator(input: &str) -> Parsed<'_, Comparator> {
    let two = |first, second| (mark(first), mark(second));
    alt((
        value(Comparator::Unequal, alt((two('<', '>'), two('!', '=')))),
        value(Comparator::AtMost, alt((two('<', '='), two('!', '>')))),
        value(Comparator::AtLeast, alt((two('>', '='), two('!', '<')))),
        value(Comparator::Equal, mark('=')),
        value(Comparator::Less, mark('<')),
        value(Comparator::Greater, mark('>')),
    ))
    .parse(input)
}

fn literal(input: &str) -> Tree<'_> {
    let (start, _) = gap(input)?;
    let is_unicode = !start.starts_with('\'');
    alt((
        string.map(|text| Expression::Text { text, is_unicode }),
        hex_digits.map(Expression::Bytes),
        digits.map(Expression::Number),
        preceded((satisfy(is_currency), gap), digits).map(Expression::Money),
        value(Expression::Null, keyword("NULL")),
    ))
    .parse(start)
}

/// nom takes an `e` with no exponent for a failure, which here would mean that the text is cut short.
fn digits(input: &str) -> Parsed<'_, &str> {
    let whole = recognize(many1_count(one_of("0123456789")));
    recognize_float(input).or_else(|_: nom::Err<()>| terminated(whole, not(char('.'))).parse(input))
}

fn escape(input: &str) -> Tree<'_> {
    let constant = (any_keyword(&["ts", "d", "t", "guid"]), string)
        .map(|(kind, text): (_, Name<'_>)| Expression::Escape { kind, text });
    let function = value(Expression::Other, (keyword("fn"), name, parenthesis));
    delimited(mark('{'), alt((constant, function)), mark('}')).parse(input)
}

/// What makes an aggregate or a ranking of a function.
fn window(input: &str) -> Parsed<'_, ()> {
    alt((
        (any_phrase(&["OVER", "WITHIN GROUP"]), parenthesis).map(drop),
        (keyword("OVER"), plain_name).map(drop),
        any_phrase(&["IGNORE NULLS", "RESPECT NULLS"]).map(drop),
    ))
    .parse(input)
}
