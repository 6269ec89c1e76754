//! The one table of the functions that are translated.

use sqltypes_core::Type;
use sqltypes_core::declared::DeclaredType;
use sqltypes_core::text::single_quoted;
use sqltypes_script::expressions::{Comparator, Expression};

use super::Translator;
use super::conditions::{folded, in_lower_case};
use super::conversions::{MAX_PRECISION, decimal_sizes, is_number};
use super::term::{Term, text_type};
use super::times;

/// The functions that have no arguments, and depend on the moment or the session. The clock is that of
/// the statement, since a transaction may have begun long before.
#[rustfmt::skip]
const SURROUNDINGS: &[(&[&str], &str, Type)] = &[
    (&["getdate", "current_timestamp"], "statement_timestamp()::timestamp(3)", Type::DateTime),
    (&["getutcdate"], "(statement_timestamp() AT TIME ZONE 'UTC')::timestamp(3)", Type::DateTime),
    (&["sysdatetime"], "statement_timestamp()::timestamp", Type::DateTime2(7)),
    (&["sysutcdatetime"], "(statement_timestamp() AT TIME ZONE 'UTC')", Type::DateTime2(7)),
    (&["sysdatetimeoffset"], times::CLOCK_WITH_OFFSET, Type::DateTimeOffset(7)),
    (&["current_date"], "statement_timestamp()::date", Type::Date),
    (&["newid", "newsequentialid"], "gen_random_uuid()", Type::Uuid),
    (&["rand"], "random()", Type::Float),
    (&["suser_sname", "suser_name", "original_login", "system_user"], "session_user::text", Type::Text),
    (&["user_name", "current_user", "session_user", "user"], "current_user::text", Type::Text),
    (&["db_name"], "current_database()::text", Type::Text),
    (&["app_name"], "current_setting('application_name')", Type::Text),
];

const WITHOUT_PARENTHESES: [&str; 6] =
    ["current_timestamp", "current_date", "system_user", "current_user", "session_user", "user"];

impl Translator<'_> {
    pub(super) fn bare_function(&mut self, name: &str) -> Option<Term> {
        WITHOUT_PARENTHESES
            .iter()
            .find(|own| own.eq_ignore_ascii_case(name))
            .and_then(|name| self.call(name, &[]))
    }

    pub(super) fn call(&mut self, name: &str, arguments: &[Expression<'_>]) -> Option<Term> {
        let name = name.to_ascii_lowercase();
        match (name.as_str(), arguments) {
            (name, []) => {
                let (_, sql, of) = SURROUNDINGS.iter().find(|(names, ..)| names.contains(&name))?;
                self.is_steady = false;
                let of = if *of == Type::Text {
                    text_type(true, Some(128))
                } else {
                    DeclaredType::plain(*of, "")
                };
                Some(Term::typed((*sql).into(), of))
            }
            ("iif", [condition, then, otherwise]) => {
                let branch = (self.condition(condition)?, self.value(then)?);
                let otherwise = self.value(otherwise)?;
                self.choice(vec![branch], otherwise)
            }
            ("datepart" | "dateadd" | "datediff", [Expression::Name(part), others @ ..]) => {
                let others = self.values(others)?;
                self.of_part(&name, &part.join("."), others)
            }
            _ => {
                let arguments = self.values(arguments)?;
                self.of_values(&name, &arguments)
            }
        }
    }

    fn of_values(&mut self, name: &str, arguments: &[Term]) -> Option<Term> {
        match (name, arguments) {
            ("isnull", [value, otherwise]) => {
                let both = [
                    value.clone(),
                    self.convert(otherwise.clone(), &value.of, true)
                        .filter(|_| !value.is_null())?,
                ];
                Term::from_parts(
                    format!("coalesce({}, {})", both[0].sql, both[1].sql),
                    value.of.clone(),
                    &both,
                )
            }
            ("coalesce", _) => {
                let (all, of) = self.as_one_type(arguments.into())?;
                let listed: Vec<&str> = all.iter().map(|term| term.sql.as_str()).collect();
                Term::from_parts(format!("coalesce({})", listed.join(", ")), of, &all)
            }
            ("nullif", [value, other]) => {
                let is_same = self.compare([value.clone(), other.clone()], Comparator::Equal)?;
                Term::from_parts(
                    format!("CASE WHEN {is_same} THEN NULL ELSE {} END", value.sql),
                    value.of.clone(),
                    &arguments[..1],
                )
            }
            ("concat", _) => {
                let as_text = |term: &Term| {
                    self.convert(term.clone(), &text_type(term.is_unicode(), None), false)
                };
                let all: Vec<Term> = arguments.iter().map(as_text).collect::<Option<_>>()?;
                let listed: Vec<_> =
                    all.iter().map(|term| format!("coalesce({}, '')", term.sql)).collect();
                Term::text_from(format!("({})", listed.join(" || ")), &all)
            }
            ("year" | "month" | "day", _) => self.of_part("datepart", name, arguments.into()),
            ("datefromparts", [year, month, day]) if arguments.iter().all(Term::is_integer) => {
                Some(Term::new(
                    format!(
                        "make_date({}::integer, {}::integer, {}::integer)",
                        year.sql, month.sql, day.sql
                    ),
                    Type::Date,
                ))
            }
            ("datalength", [value]) => data_length(value),
            ("charindex", [wanted, text]) => self.place_in(wanted, text),
            ("replace", [text, old, new]) if arguments.iter().all(Term::is_text) => {
                let collation = self.collation_of(arguments)?;
                let has_letters =
                    old.constant_text().is_none_or(|old| old.contains(char::is_alphabetic));
                let is_literal =
                    !has_letters || !collation.ignores_case && !collation.ignores_accents;
                Term::text_from(
                    format!("replace({}, {}, {})", text.sql, old.sql, new.sql),
                    arguments,
                )
                .filter(|_| is_literal)
            }
            ("space", [count]) if count.is_integer() => {
                Term::text_from(repeated("' '", count), &[])
            }
            ("abs" | "ceiling" | "floor" | "sign" | "sqrt" | "round", [number, others @ ..])
                if is_number(number.of.base) =>
            {
                of_number(name, number, others)
            }
            (_, [text, counts @ ..]) if counts.iter().all(Term::is_integer) => {
                let text = self
                    .convert(text.clone(), &text_type(text.is_unicode(), None), false)
                    .filter(|_| !text.is_text())
                    .unwrap_or_else(|| text.clone());
                of_text(name, Some(&text).filter(|text| text.is_text())?, counts)
            }
            _ => None,
        }
    }

    /// CHARINDEX, of a constant that is not empty.
    fn place_in(&self, wanted: &Term, text: &Term) -> Option<Term> {
        let constant =
            wanted.constant_text().filter(|constant| !constant.is_empty() && text.is_text())?;
        let collation = self.collation_of(&[wanted.clone(), text.clone()])?;
        let sql = match constant.contains(char::is_alphabetic) {
            true if collation.ignores_accents => return None,
            true if collation.ignores_case => format!(
                "strpos({}, {})",
                folded(&text.sql, constant),
                single_quoted(&in_lower_case(constant))
            ),
            _ => format!("strpos({}, {})", text.sql, wanted.sql),
        };
        Some(Term::new(sql, Type::Int))
    }
}

fn of_text(name: &str, text: &Term, counts: &[Term]) -> Option<Term> {
    let value = &text.sql;
    let sql = match (name, counts) {
        ("len", []) => return Some(Term::new(format!("length({})", text.trimmed()), Type::Int)),
        ("upper" | "lower" | "ltrim" | "rtrim" | "reverse", []) => format!("{name}({value})"),
        ("trim", []) => format!("btrim({value})"),
        ("left" | "right", [count]) => format!("{name}({value}, {}::integer)", count.sql),
        ("substring", [start, count]) => {
            format!("substr({value}, {}::integer, {}::integer)", start.sql, count.sql)
        }
        ("replicate", [count]) => {
            return Term::text_from(repeated(value, count), std::slice::from_ref(text));
        }
        _ => return None,
    };
    Term::from_parts(sql, text_type(text.is_unicode(), text.of.length), std::slice::from_ref(text))
}

/// The server gives NULL for a count below zero.
fn repeated(text: &str, count: &Term) -> String {
    format!("CASE WHEN {0} >= 0 THEN repeat({text}, {0}::integer) END", count.sql)
}

/// We take a character for one byte, or for two in Unicode.
fn data_length(value: &Term) -> Option<Term> {
    let sql = match value.of.base {
        Type::Text if value.is_unicode() => format!("(2 * length({}))", value.sql),
        Type::Text => format!("length({})", value.sql),
        Type::Binary => format!("octet_length({})", value.sql),
        _ => return None,
    };
    Some(Term::new(sql, Type::Int))
}

fn of_number(name: &str, number: &Term, others: &[Term]) -> Option<Term> {
    let (value, is_float) = (&number.sql, decimal_sizes(number).is_none());
    let own_type = match number.of.base {
        Type::TinyInt | Type::SmallInt => Type::Int,
        Type::Real => Type::Float,
        other => other,
    };
    let (sql, of) = match (name, others, own_type) {
        ("sqrt", [], _) => (format!("sqrt({value}::double precision)"), Type::Float),
        ("ceiling" | "floor", [], _) if number.is_integer() => (value.clone(), own_type),
        ("ceiling" | "floor", [], Type::Decimal(Some((precision, _)))) => {
            (format!("{name}({value})"), Type::Decimal(Some((precision, 0))))
        }
        ("sign", [], _) if number.is_integer() => (format!("sign({value})::integer"), own_type),
        ("abs" | "ceiling" | "floor" | "sign", [], _) => (format!("{name}({value})"), own_type),
        // A float is rounded by its binary value on the server, and PostgreSQL has nothing like that.
        ("round", [digits, cuts @ ..], _) if !is_float && cuts.len() <= 1 => {
            let digits = digits
                .whole_number()
                .filter(|digits| digits.unsigned_abs() <= MAX_PRECISION.into())?;
            let cuts = cuts.first().map_or(Some(0), Term::whole_number)? != 0;
            let rounded =
                format!("{}({value}::numeric, {digits})", if cuts { "trunc" } else { "round" });
            (if number.is_integer() { format!("{rounded}::bigint") } else { rounded }, own_type)
        }
        _ => return None,
    };
    Some(Term::new(sql, of))
}
