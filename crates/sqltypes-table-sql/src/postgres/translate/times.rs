//! Dates and times: their conversions, their parts and their text.

use sqltypes_core::Type;
use sqltypes_core::declared::DeclaredType;

use super::Translator;
use super::conversions::is_number;
use super::term::{Term, text_type};
use crate::postgres::types::type_name;

pub(super) const CLOCK_WITH_OFFSET: &str = "statement_timestamp()";

/// Each part of a time, and the server's names for it.
#[rustfmt::skip]
const PARTS: [(&str, &[&str]); 10] = [
    ("year", &["year", "yy", "yyyy"]), ("quarter", &["quarter", "qq", "q"]), ("month", &["month", "mm", "m"]),
    ("doy", &["dayofyear", "dy", "y"]), ("day", &["day", "dd", "d"]), ("week", &["week", "wk", "ww"]),
    ("hour", &["hour", "hh"]), ("minute", &["minute", "mi", "n"]), ("second", &["second", "ss", "s"]),
    ("millisecond", &["millisecond", "ms"]),
];

/// CONVERT's styles, as patterns of `to_char`.
#[rustfmt::skip]
const STYLES: [(&[i64], &str); 14] = [
    (&[1], "MM/DD/YY"), (&[101], "MM/DD/YYYY"), (&[102], "YYYY.MM.DD"), (&[3], "DD/MM/YY"),
    (&[103], "DD/MM/YYYY"), (&[104], "DD.MM.YYYY"), (&[105], "DD-MM-YYYY"), (&[110], "MM-DD-YYYY"),
    (&[111], "YYYY/MM/DD"), (&[12], "YYMMDD"), (&[112], "YYYYMMDD"), (&[23], "YYYY-MM-DD"),
    (&[8, 24, 108], "HH24:MI:SS"), (&[20, 120], "YYYY-MM-DD HH24:MI:SS"),
];

fn pattern_of(style: i64) -> Option<&'static str> {
    STYLES.iter().find(|(numbers, _)| numbers.contains(&style)).map(|(_, pattern)| *pattern)
}

fn is_old(of: Type) -> bool {
    matches!(of, Type::SmallDateTime | Type::DateTime)
}

/// Whether the type has a day, and no offset.
fn is_local(of: Type) -> bool {
    is_old(of) || matches!(of, Type::Date | Type::DateTime2(_))
}

/// The SQL for a term as another type of time.
pub(super) fn converted(term: &Term, to: &DeclaredType) -> Option<String> {
    let local = match (term.of.base, to.base) {
        (Type::Time(_), Type::Time(_)) | (Type::DateTimeOffset(_), Type::DateTimeOffset(_)) => {
            return Some(format!("{}::{}", term.sql, type_name(to)));
        }
        // PostgreSQL keeps no offset, so we know the local time only of the clock.
        (Type::DateTimeOffset(_), _) if term.sql == CLOCK_WITH_OFFSET => {
            format!("{}::timestamp", term.sql)
        }
        (Type::Date, Type::Time(_)) => return None,
        (Type::Date, _) => format!("{}::timestamp", term.sql),
        (from, _) if is_local(from) => term.sql.clone(),
        (from, old) if is_number(from) && is_old(old) => {
            format!("(timestamp '1900-01-01' + {} * interval '1 day')", term.sql)
        }
        _ => return None,
    };
    Some(match to.base {
        Type::SmallDateTime => format!("date_trunc('minute', {local} + interval '30 seconds')"),
        // The server gives such a time the offset 0, whatever its own zone is.
        Type::DateTimeOffset(_) => format!("({local} AT TIME ZONE 'UTC')"),
        Type::Date | Type::Time(_) | Type::DateTime | Type::DateTime2(_) => {
            format!("{local}::{}", type_name(to))
        }
        _ => return None,
    })
}

impl Term {
    /// Whether it is a day that has just been made text in this style, as people do to cut off its time.
    pub(super) fn is_styled_day(&self, style: i64) -> bool {
        let is_of_a_day = |pattern: &&str| !pattern.contains("HH");
        let is_its_own = |pattern: &str| {
            self.sql.starts_with("to_char(") && self.sql.ends_with(&format!(", '{pattern}')"))
        };
        pattern_of(style).filter(is_of_a_day).is_some_and(is_its_own)
    }
}

impl Translator<'_> {
    pub(super) fn time_as_text(&mut self, time: &Term, style: i64) -> Option<Term> {
        let value = Some(&time.sql).filter(|_| is_local(time.of.base))?;
        let with_pattern = |pattern: &str| format!("to_char({value}, '{pattern}')");
        let sql = match (style, time.of.base) {
            (0, Type::Date) => with_pattern("YYYY-MM-DD"),
            // The old types have a space in place of a leading zero, as in `Mar  4 2024  5:06AM`.
            (0 | 100, old) if is_old(old) => {
                format!("replace({}, ' 0', '  ')", with_pattern("Mon DD YYYY HH12:MIAM"))
            }
            (21 | 121, old) if is_old(old) => with_pattern("YYYY-MM-DD HH24:MI:SS.MS"),
            (20 | 120, Type::Date) => with_pattern("YYYY-MM-DD"),
            _ => with_pattern(pattern_of(style)?),
        };
        // PostgreSQL takes `to_char` to depend on the session.
        self.is_steady = false;
        Some(Term::typed(sql, text_type(false, Some(23))))
    }

    pub(super) fn day_of_text(
        &mut self,
        text: &Term,
        style: i64,
        to: &DeclaredType,
    ) -> Option<Term> {
        let day = Term::new(format!("to_date({}, '{}')", text.sql, pattern_of(style)?), Type::Date);
        self.convert(day, to, true).filter(|_| is_local(to.base))
    }

    /// DATEPART, DATEADD or DATEDIFF, with the arguments after the part's name.
    pub(super) fn of_part(
        &mut self,
        function: &str,
        part: &str,
        arguments: Vec<Term>,
    ) -> Option<Term> {
        let (part, _) =
            PARTS.iter().find(|(_, names)| names.contains(&part.to_ascii_lowercase().as_str()))?;
        match (function, &arguments[..]) {
            ("datepart", [time]) if !matches!(*part, "week" | "millisecond") => {
                let time = self.local_time(time)?;
                Some(Term::new(
                    format!("floor(extract({part} FROM {}::timestamp))::integer", time.sql),
                    Type::Int,
                ))
            }
            ("dateadd", [count, time]) if count.is_integer() => {
                let time = self.local_time(time)?;
                let step = match *part {
                    "quarter" => "3 month".into(),
                    "doy" => "1 day".into(),
                    part => format!("1 {part}"),
                };
                let sum = Term::new(
                    format!("({} + {} * interval '{step}')", time.sql, count.sql),
                    Type::DateTime2(7),
                );
                self.convert(sum, &time.of, true)
            }
            ("datediff", [start, end]) => {
                let [start, end] = [self.local_time(start)?, self.local_time(end)?]
                    .map(|time| format!("{}::timestamp", time.sql));
                Some(Term::new(
                    format!("({})::integer", boundaries_between(part, &start, &end)?),
                    Type::Int,
                ))
            }
            _ => None,
        }
    }

    /// The server takes a number or a text here as a `datetime`.
    fn local_time(&mut self, term: &Term) -> Option<Term> {
        match term.of.base {
            local if is_local(local) => Some(term.clone()),
            other if is_number(other) || other == Type::Text => {
                self.convert(term.clone(), &DeclaredType::plain(Type::DateTime, ""), false)
            }
            _ => None,
        }
    }
}

/// DATEDIFF counts the boundaries between two times, and not whole periods.
fn boundaries_between(part: &str, start: &str, end: &str) -> Option<String> {
    let difference =
        |part: &str| format!("(extract({part} FROM {end}) - extract({part} FROM {start}))");
    let in_steps_of = |seconds: u32| {
        format!(
            "extract(epoch FROM date_trunc('{part}', {end}) - date_trunc('{part}', {start})) / {seconds}"
        )
    };
    Some(match part {
        "year" => difference("year"),
        "quarter" => format!("4 * {} + {}", difference("year"), difference("quarter")),
        "month" => format!("12 * {} + {}", difference("year"), difference("month")),
        "day" | "doy" => format!("{end}::date - {start}::date"),
        "hour" => in_steps_of(3600),
        "minute" => in_steps_of(60),
        "second" => in_steps_of(1),
        _ => return None,
    })
}
