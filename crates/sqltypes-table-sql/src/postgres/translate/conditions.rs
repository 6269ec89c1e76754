//! Comparisons, and the logic that joins them.

use sqltypes_core::Type;
use sqltypes_core::declared::DeclaredType;
use sqltypes_core::text::single_quoted;
use sqltypes_script::expressions::{Comparator, Expression};

use super::conversions::decimal_sizes;
use super::term::Term;
use super::{MAX_BYTES, Translator};
use crate::postgres::collation::Collation;

fn symbol(comparator: Comparator) -> &'static str {
    match comparator {
        Comparator::Equal => "=",
        Comparator::Unequal => "<>",
        Comparator::Less => "<",
        Comparator::AtMost => "<=",
        Comparator::Greater => ">",
        Comparator::AtLeast => ">=",
    }
}

impl Translator<'_> {
    /// The result has no parentheses around it.
    pub(super) fn condition(&mut self, tree: &Expression<'_>) -> Option<String> {
        let sql = match tree {
            Expression::And(all) => joined(all.iter().map(|each| self.condition(each)), " AND ")?,
            Expression::Or(all) => joined(all.iter().map(|each| self.condition(each)), " OR ")?,
            Expression::Not(inner) => match &**inner {
                Expression::IsNull(value) => format!("{} IS NOT NULL", self.anything(value)?),
                other => format!("NOT ({})", self.condition(other)?),
            },
            Expression::IsNull(value) => format!("{} IS NULL", self.anything(value)?),
            Expression::Comparison(left, comparator, right) => {
                self.comparison(left, *comparator, right)?
            }
            Expression::Between { value, least, most } => {
                let sides = [(Comparator::AtLeast, least), (Comparator::AtMost, most)];
                joined(
                    sides
                        .into_iter()
                        .map(|(comparator, side)| self.comparison(value, comparator, side)),
                    " AND ",
                )?
            }
            Expression::In(value, list) => {
                joined(list.iter().map(|item| self.equality(value, item)), " OR ")?
            }
            Expression::Like { value, pattern, escape } => {
                self.like(value, pattern, escape.as_deref())?
            }
            _ => return None,
        };
        (sql.len() <= MAX_BYTES).then_some(sql)
    }

    pub(super) fn equality(
        &mut self,
        left: &Expression<'_>,
        right: &Expression<'_>,
    ) -> Option<String> {
        self.comparison(left, Comparator::Equal, right)
    }

    fn comparison(
        &mut self,
        left: &Expression<'_>,
        comparator: Comparator,
        right: &Expression<'_>,
    ) -> Option<String> {
        let both = [self.value(left)?, self.value(right)?];
        self.compare(both, comparator)
    }

    pub(super) fn compare(&mut self, both: [Term; 2], comparator: Comparator) -> Option<String> {
        let is_equality = matches!(comparator, Comparator::Equal | Comparator::Unequal);
        let is_exact_number =
            |term: &Term| term.of.base != Type::Bit && decimal_sizes(term).is_some();
        let is_like_a_bit =
            |term: &Term| term.of.base == Type::Bit || matches!(term.whole_number(), Some(0 | 1));
        let [left, right] = if both.iter().all(is_exact_number) || both.iter().any(Term::is_null) {
            both.map(|term| term.sql)
        } else if both.iter().all(Term::is_text) {
            self.comparable_texts(&both, is_equality)?
        } else if both.iter().all(is_like_a_bit) {
            let bit = DeclaredType::plain(Type::Bit, "");
            let [left, right] = both;
            [self.convert(left, &bit, false)?.sql, self.convert(right, &bit, false)?.sql]
        } else {
            let (converted, of) = self.as_one_type(both.into())?;
            match of.base {
                Type::Geometry | Type::Geography | Type::Binary | Type::Text => return None,
                // The two servers sort these in different ways.
                Type::Uuid | Type::HierarchyId if !is_equality => return None,
                _ => [converted[0].sql.clone(), converted[1].sql.clone()],
            }
        };
        Some(format!("{left} {} {right}", symbol(comparator)))
    }

    /// The collation under which these texts are compared.
    pub(super) fn collation_of(&self, texts: &[Term]) -> Option<Collation> {
        Some(Term::text_from(String::new(), texts)?.collation.unwrap_or(self.collation))
    }

    /// The server ignores spaces at the end, and often case. Its order of texts is one that PostgreSQL
    /// lacks, but in both the empty text comes first.
    fn comparable_texts(&self, both: &[Term; 2], is_equality: bool) -> Option<[String; 2]> {
        let constants = || both.iter().filter_map(Term::constant_text);
        let is_with_empty_text = constants().any(|text| text.trim_end_matches(' ').is_empty());
        let collation = self.collation_of(both)?;
        let is_without_letters = constants().any(|text| !text.contains(char::is_alphabetic));
        if !is_with_empty_text && (!is_equality || collation.ignores_accents && !is_without_letters)
        {
            return None;
        }
        if !collation.ignores_case || is_without_letters {
            return Some(both.each_ref().map(Term::trimmed));
        }
        let constant = constants().next().unwrap_or_default();
        Some(both.each_ref().map(|term| match term.constant_text() {
            Some(text) => single_quoted(&in_lower_case(text.trim_end_matches(' '))),
            None => folded(&term.trimmed(), constant),
        }))
    }
}

/// Conditions with one operator between them. A list that grows too long ends the work early.
fn joined(conditions: impl Iterator<Item = Option<String>>, operator: &str) -> Option<String> {
    let mut sql = String::new();
    for condition in conditions {
        let joint = if sql.is_empty() { "" } else { operator };
        sql += &format!("{joint}({})", condition?);
        (sql.len() <= MAX_BYTES).then_some(())?;
    }
    Some(sql).filter(|sql| !sql.is_empty())
}

/// A letter in the other case, if that is one letter too.
pub(super) fn other_case(letter: char) -> Option<char> {
    let other: Vec<char> = if letter.is_lowercase() {
        letter.to_uppercase().collect()
    } else {
        letter.to_lowercase().collect()
    };
    other.first().copied().filter(|first| other.len() == 1 && *first != letter)
}

pub(super) fn in_lower_case(text: &str) -> String {
    text.chars()
        .map(|letter| other_case(letter).filter(|_| letter.is_uppercase()).unwrap_or(letter))
        .collect()
}

/// The SQL for a text in lower case, as far as that matters for a comparison with a constant. In some
/// locales `lower` knows only ASCII, so the constant's other letters are named.
pub(super) fn folded(text: &str, constant: &str) -> String {
    let lower_case = in_lower_case(constant);
    let pairs = lower_case
        .chars()
        .filter(|letter| !letter.is_ascii())
        .filter_map(|letter| Some((other_case(letter)?, letter)));
    let (upper, lower): (String, String) = pairs.unzip();
    match upper.is_empty() {
        true => format!("lower({text})"),
        false => format!(
            "translate(lower({text}), {}, {})",
            single_quoted(&upper),
            single_quoted(&lower)
        ),
    }
}
