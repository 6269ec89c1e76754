//! The server's conversions from one type to another.

use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_core::text::single_quoted;
use sqltypes_core::{Type, Value};

use super::Translator;
use super::term::{Term, text_type};
use crate::postgres::types::type_name;

pub(super) const MAX_PRECISION: u8 = 38;

/// Of two types, the server converts to the one with the higher rank.
fn rank(of: Type) -> u8 {
    match of {
        Type::Unknown => 0,
        Type::Binary => 1,
        Type::Text => 2,
        Type::Uuid => 3,
        Type::Bit => 4,
        Type::TinyInt => 5,
        Type::SmallInt => 6,
        Type::Int => 7,
        Type::BigInt => 8,
        Type::SmallMoney => 9,
        Type::Money => 10,
        Type::Decimal(_) => 11,
        Type::Real => 12,
        Type::Float => 13,
        Type::Time(_) => 14,
        Type::Date => 15,
        Type::SmallDateTime => 16,
        Type::DateTime => 17,
        Type::DateTime2(digits) => 18 + digits,
        Type::DateTimeOffset(digits) => 26 + digits,
        _ => u8::MAX,
    }
}

pub(super) fn is_number(of: Type) -> bool {
    (rank(Type::TinyInt)..=rank(Type::Float)).contains(&rank(of))
}

/// The precision and the scale that an exact number has among decimals.
pub(super) fn decimal_sizes(term: &Term) -> Option<(u8, u8)> {
    Some(match (term.of.base, term.whole_number()) {
        // A literal counts with its own digits, and not with those of an `int`.
        (Type::Int, Some(number)) => (number.unsigned_abs().max(1).ilog10() as u8 + 1, 0),
        (Type::Bit, _) => (1, 0),
        (Type::TinyInt, _) => (3, 0),
        (Type::SmallInt, _) => (5, 0),
        (Type::Int, _) => (10, 0),
        (Type::BigInt, _) => (19, 0),
        (Type::SmallMoney, _) => (10, 4),
        (Type::Money, _) => (19, 4),
        (Type::Decimal(sizes), _) => sizes?,
        _ => return None,
    })
}

/// The type that the server converts all these terms to.
pub(super) fn common_type(terms: &[Term]) -> Option<DeclaredType> {
    let highest = terms.iter().max_by_key(|term| rank(term.of.base))?;
    let base = match highest.of.base {
        Type::Text => {
            let mut lengths = terms.iter().filter(|term| term.is_text()).map(|term| term.of.length);
            let longest = lengths.try_fold(0, |longest, length| Some(length?.max(longest)));
            return Some(text_type(terms.iter().any(Term::is_unicode), longest));
        }
        Type::Decimal(_) => {
            let sizes = || terms.iter().filter_map(decimal_sizes);
            let whole_digits = sizes().map(|(precision, scale)| precision - scale).max()?;
            let scale = sizes().map(|(_, scale)| scale).max()?.min(MAX_PRECISION - whole_digits);
            Type::Decimal(Some((whole_digits + scale, scale)))
        }
        other => other,
    };
    Some(DeclaredType::plain(base, ""))
}

impl Translator<'_> {
    /// CAST, or CONVERT with a style.
    pub(super) fn cast(&mut self, term: Term, to: &DeclaredType, style: i64) -> Option<Term> {
        let has_day = matches!(
            term.of.base,
            Type::Date | Type::SmallDateTime | Type::DateTime | Type::DateTime2(_)
        );
        match (term.of.base, to.base) {
            (_, Type::Unknown | Type::Variant) => None,
            (_, Type::Text) if has_day && (style != 0 || term.constant.is_none()) => {
                let text = self.time_as_text(&term, style)?;
                self.convert(text, to, true)
            }
            (Type::Text, _) if style != 0 && term.is_styled_day(style) => {
                self.day_of_text(&term, style, to)
            }
            // A style has a bearing only on what becomes text, or is made from it.
            (Type::Text | Type::Binary, _) | (_, Type::Text | Type::Binary) if style != 0 => None,
            _ => self.convert(term, to, true),
        }
    }

    /// A cast cuts text that is too long, where a column refuses it.
    pub(super) fn convert(&mut self, term: Term, to: &DeclaredType, is_cast: bool) -> Option<Term> {
        if let Some(constant) = &term.constant {
            let converted = constant.clone().converted(to, is_cast)?;
            return match (converted.value(), to.base) {
                (Value::Null, _) if is_cast => {
                    Some(Term::typed(format!("NULL::{}", type_name(to)), to.clone()))
                }
                // A sql_variant is loaded as its text.
                (value, Type::Variant) if value != Value::Null => {
                    Some(Term::typed(single_quoted(&value.to_string()), to.clone()))
                }
                _ => Term::constant(converted).map(|constant| constant.in_place_of(&term, to)),
            };
        }
        let sql = match to.base {
            Type::Text if matches!(to.family, Family::Xml | Family::Json) => return None,
            Type::Text => return self.as_text(term, to, is_cast),
            Type::Binary if is_cast => return None,
            same if same == term.of.base => return Some(term),
            Type::Bit if is_number(term.of.base) => format!("({} <> 0)", term.sql),
            number if is_number(number) => as_number(&term, to)?,
            _ => super::times::converted(&term, to)?,
        };
        Some(Term::typed(sql, to.clone()))
    }

    fn as_text(&mut self, term: Term, to: &DeclaredType, is_cast: bool) -> Option<Term> {
        let value = &term.sql;
        let (text, longest) = match term.of.base {
            Type::Text => (value.clone(), term.of.length),
            Type::Bit => (format!("{value}::integer::text"), Some(1)),
            Type::Uuid => (format!("upper({value}::text)"), Some(36)),
            Type::SmallMoney | Type::Money => (format!("round({value}, 2)::text"), Some(19)),
            Type::Decimal(Some((precision, scale))) => {
                (format!("round({value}, {scale})::text"), Some(u32::from(precision) + 3))
            }
            _ if term.is_integer() => (
                format!("{value}::text"),
                decimal_sizes(&term).map(|(digits, _)| u32::from(digits) + 1),
            ),
            _ => {
                let text = self.time_as_text(&term, 0)?;
                return self.as_text(text, to, is_cast);
            }
        };
        let limit =
            to.length.filter(|limit| is_cast && longest.is_none_or(|longest| longest > *limit));
        let fitted = match limit {
            None => text,
            Some(limit) if term.is_text() => format!("left({text}, {limit})"),
            // The server gives a star for a whole number that does not fit a `varchar`, and fails otherwise.
            Some(limit) => format!("CASE WHEN length({text}) > {limit} THEN '*' ELSE {text} END"),
        };
        let padded = match to.length.filter(|_| is_cast && to.is_padded()) {
            Some(length) => format!("rpad({fitted}, {length})"),
            None => fitted,
        };
        Term::from_parts(padded, to.clone(), &[term])
    }
}

impl Term {
    /// A converted constant keeps the collation of the old one, and takes the sizes of its new type.
    fn in_place_of(mut self, old: &Self, to: &DeclaredType) -> Self {
        if self.of.base == to.base {
            self.of = to.clone();
        }
        self.collation = old.collation;
        self
    }
}

fn as_number(term: &Term, to: &DeclaredType) -> Option<String> {
    let value = match term.of.base {
        Type::Bit => format!("{}::integer", term.sql),
        number if is_number(number) => term.sql.clone(),
        _ => return None,
    };
    let is_to_integer = rank(to.base) <= rank(Type::BigInt);
    Some(match term.of.base {
        // The server cuts off a fraction, where PostgreSQL rounds. Only money is rounded by both.
        Type::Decimal(_) | Type::Real | Type::Float if is_to_integer => {
            format!("trunc({value})::{}", type_name(to))
        }
        _ if is_to_integer && to.base != Type::BigInt && rank(term.of.base) < rank(Type::Int) => {
            value
        }
        _ => format!("{value}::{}", type_name(to)),
    })
}
