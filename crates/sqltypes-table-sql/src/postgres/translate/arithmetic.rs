//! The operators of numbers, and `+` on text and on days.

use sqltypes_core::Type;
use sqltypes_core::declared::DeclaredType;
use sqltypes_script::expressions::Expression;

use super::conversions::{MAX_PRECISION, common_type, decimal_sizes, is_number};
use super::term::{Term, text_type};
use super::{MAX_BYTES, Translator};

/// Each operator adds a level of parentheses, of which PostgreSQL's parser takes only so many.
const MAX_OPERATORS: usize = 200;

pub(super) fn negative(term: Term) -> Option<Term> {
    is_number(term.of.base).then(|| Term::typed(format!("(-{})", term.sql), term.of))
}

impl Translator<'_> {
    pub(super) fn chain(
        &mut self,
        first: &Expression<'_>,
        others: &[(char, Expression<'_>)],
    ) -> Option<Term> {
        let mut left = self.value(first).filter(|_| others.len() <= MAX_OPERATORS)?;
        for (operator, right) in others {
            let right = self.value(right)?;
            left = self
                .operate([left, right], *operator)
                .filter(|term| term.sql.len() <= MAX_BYTES)?;
        }
        Some(left)
    }

    fn operate(&mut self, both: [Term; 2], operator: char) -> Option<Term> {
        let of = common_type(&both)?;
        match (of.base, operator) {
            (Type::Text, '+') => joined(&both),
            (Type::SmallDateTime | Type::DateTime, '+' | '-') => self.with_days(both, operator, of),
            (Type::Decimal(_), '+' | '-' | '*' | '/' | '%') => self.decimals(both, operator, &of),
            (Type::SmallMoney | Type::Money, '+' | '-' | '*' | '/' | '%') => {
                let [left, right] = self.both_as(both, &of)?;
                let sql = match operator {
                    '*' => format!("round({left} * {right}, 4)"),
                    '/' => quotient(&left, &right, 4),
                    _ => format!("({left} {operator} {right})"),
                };
                Some(Term::typed(sql, of))
            }
            (Type::Bit, '&' | '|' | '^') => {
                let [left, right] = self.both_as(both, &DeclaredType::plain(Type::Int, ""))?;
                Some(Term::typed(format!("(({left} {} {right}) <> 0)", spelled(operator)), of))
            }
            // Both servers cut off the quotient of whole numbers towards zero.
            (Type::TinyInt | Type::SmallInt | Type::Int | Type::BigInt, _)
            | (Type::Real | Type::Float, '+' | '-' | '*' | '/') => {
                let [left, right] = self.both_as(both, &of)?;
                Some(Term::typed(format!("({left} {} {right})", spelled(operator)), of))
            }
            _ => None,
        }
    }

    fn both_as(&mut self, [left, right]: [Term; 2], of: &DeclaredType) -> Option<[String; 2]> {
        Some([self.convert(left, of, false)?.sql, self.convert(right, of, false)?.sql])
    }

    /// The two old types of time take a number as so many days.
    fn with_days(
        &mut self,
        [time, days]: [Term; 2],
        operator: char,
        of: DeclaredType,
    ) -> Option<Term> {
        let is_known = time.of.base == of.base && is_number(days.of.base);
        is_known.then(|| {
            Term::typed(format!("({} {operator} {} * interval '1 day')", time.sql, days.sql), of)
        })
    }

    /// PostgreSQL keeps every digit, and the server only as many as the result's type has.
    fn decimals(&mut self, both: [Term; 2], operator: char, common: &DeclaredType) -> Option<Term> {
        let [left, right] = both.map(|term| match term.of.base {
            Type::Text => self.convert(term, common, false),
            Type::Bit => {
                Some(Term::new(format!("{}::integer", term.sql), Type::Decimal(Some((1, 0)))))
            }
            _ => Some(term),
        });
        let (left, right) = (left?, right?);
        let (exact_scale, sizes @ (_, scale)) =
            result_sizes(decimal_sizes(&left)?, operator, decimal_sizes(&right)?);
        // A decimal that has no fraction would otherwise be read as an integer, which can overflow.
        let left = if left.constant.is_some() && !left.sql.contains('.') {
            format!("{}::numeric", left.sql)
        } else {
            left.sql
        };
        let right = if right.constant.is_some() && !right.sql.contains('.') {
            format!("{}::numeric", right.sql)
        } else {
            right.sql
        };
        let sql = match operator {
            '/' => quotient(&left, &right, scale),
            _ if scale < exact_scale => format!("round({left} {operator} {right}, {scale})"),
            _ => format!("({left} {operator} {right})"),
        };
        Some(Term::new(sql, Type::Decimal(Some(sizes))))
    }
}

fn spelled(operator: char) -> char {
    if operator == '^' { '#' } else { operator }
}

fn joined(both: &[Term; 2]) -> Option<Term> {
    let [left, right] = both.each_ref().map(|term| Some(term).filter(|term| term.is_text()));
    let (left, right) = (left?, right?);
    let length =
        left.of.length.zip(right.of.length).map(|(left, right)| left.saturating_add(right));
    let of = text_type(left.is_unicode() || right.is_unicode(), length);
    Term::from_parts(format!("({} || {})", left.sql, right.sql), of, both)
}

/// The quotient, cut off after so many decimals.
fn quotient(left: &str, right: &str, scale: u8) -> String {
    format!("(div({left} * 1e{scale}, {right}) * 1e-{scale})")
}

/// The scale that an exact result needs, and the precision and scale that the server gives it.
fn result_sizes(
    (left_precision, left_scale): (u8, u8),
    operator: char,
    (right_precision, right_scale): (u8, u8),
) -> (u8, (u8, u8)) {
    const KEPT_DECIMALS: u8 = 6;
    let (left_whole, right_whole) = (left_precision - left_scale, right_precision - right_scale);
    let (whole, exact_scale) = match operator {
        '*' => (left_whole + right_whole + 1, left_scale + right_scale),
        '/' => (left_whole + right_scale, KEPT_DECIMALS.max(left_scale + right_precision + 1)),
        '%' => (left_whole.min(right_whole), left_scale.max(right_scale)),
        _ => (left_whole.max(right_whole) + 1, left_scale.max(right_scale)),
    };
    let room = match operator {
        '*' | '/' => MAX_PRECISION.saturating_sub(whole).max(KEPT_DECIMALS),
        '%' => exact_scale,
        _ => MAX_PRECISION - left_whole.max(right_whole),
    };
    let scale = exact_scale.min(room);
    (exact_scale, ((whole + scale).clamp(1, MAX_PRECISION), scale))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first two are the examples of Microsoft's page on precision and scale. The next two lead to the
    /// `numeric(38, 6)` that AdventureWorks' `LineTotal` has.
    #[test]
    fn a_result_that_is_too_wide_loses_decimals() {
        for (left, operator, right, expected) in [
            ((30, 20), '*', (30, 20), (38, 17)),
            ((30, 10), '*', (30, 10), (38, 6)),
            ((2, 1), '-', (19, 4), (20, 4)),
            ((19, 4), '*', (20, 4), (38, 6)),
            ((2, 1), '/', (1, 0), (7, 6)),
            ((38, 10), '+', (38, 2), (38, 2)),
        ] {
            assert_eq!(result_sizes(left, operator, right).1, expected);
        }
    }
}
