//! Quick ways through the heads, rows and dates that tools write. They give up on anything else, and
//! leave it and all errors to the grammar.

use sqltypes_core::kit::Marks;
use sqltypes_core::temporal::starts_with_loose_date;

use super::dates::{WrittenDate, WrittenMoment, WrittenTime};

/// What the first reading needs to know of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub(crate) length: usize,
    /// How many values it has.
    pub(crate) width: usize,
    pub(crate) signs: Signs,
}

/// What can be seen of some rows without evaluating them. Each may be set needlessly.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Signs {
    /// Whether a value may be a geometry, a geography or a hierarchyid.
    pub(crate) has_constructor: bool,
    /// Whether a string starts as `3/4/24` does.
    pub(crate) has_loose_date: bool,
    /// About how many more bytes the values have than their text.
    pub(crate) padding: usize,
}

impl Signs {
    /// The signs of any text.
    pub(crate) fn of(text: &str) -> Self {
        let bytes = text.as_bytes();
        let after = |mark| memchr::memchr_iter(mark, bytes).map(|at| at + 1);
        Self {
            has_constructor: text.contains("::"),
            has_loose_date: after(b'\'').any(|at| starts_with_loose_date(&bytes[at..])),
            padding: after(b'(').map(|at| padded_length(bytes, at)).sum(),
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, other: Self) {
        self.has_constructor |= other.has_constructor;
        self.has_loose_date |= other.has_loose_date;
        self.padding += other.padding;
    }
}

/// The length in `char(2000)` or `binary(2000)`, if its digits start at this offset.
#[inline]
fn padded_length(bytes: &[u8], at: usize) -> usize {
    let digits = bytes[at..].iter().take(4).take_while(|byte| byte.is_ascii_digit());
    let length = digits.fold(0, |length, digit| 10 * length + usize::from(digit - b'0'));
    let name = bytes[..at - 1].trim_ascii_end();
    let ends_in = |end: &[u8]| {
        name.len() >= end.len() && name[name.len() - end.len()..].eq_ignore_ascii_case(end)
    };
    let is_padded = || {
        (ends_in(b"char") || ends_in(b"binary")) && !ends_in(b"varchar") && !ends_in(b"varbinary")
    };
    if length > 0 && is_padded() { length } else { 0 }
}

/// The row that `text` starts with, if it has no comment, and no name in quotes or brackets.
#[inline]
pub(crate) fn row_extent(text: &str) -> Option<Extent> {
    let bytes = Some(text.as_bytes()).filter(|bytes| bytes.starts_with(b"("))?;
    let mut depth = 0_usize;
    let mut width = 1;
    let mut signs = Signs::default();
    let mut is_in_string = false;
    for at in Marks::new(text, 0, *b"'(),[\"-*") {
        match bytes[at] {
            b'\'' => {
                is_in_string = !is_in_string;
                signs.has_loose_date |= is_in_string && starts_with_loose_date(&bytes[at + 1..]);
            }
            _ if is_in_string => {}
            b',' => width += usize::from(depth == 1),
            b'(' => {
                depth += 1;
                signs.has_constructor |= depth > 1 && follows_two_colons(&bytes[..at]);
                signs.padding += if depth > 2 { padded_length(bytes, at + 1) } else { 0 };
            }
            b')' if depth == 1 => return Some(Extent { length: at + 1, width, signs }),
            b')' => depth -= 1,
            b'-' if bytes[at - 1] != b'-' => {}
            _ => return None,
        }
    }
    None
}

/// Whether the text ends in `::` and a method's name.
#[inline]
fn follows_two_colons(before: &[u8]) -> bool {
    let mut backwards = before.iter().rev();
    backwards.find(|byte| !byte.is_ascii_alphabetic() && !byte.is_ascii_whitespace()) == Some(&b':')
}

/// The length of an INSERT's head that has the same start as `last_head`, and a list of columns of its
/// own. Each name is passed to `take`, which gives up with `None`.
#[inline]
pub(crate) fn head_like(
    last_head: &str,
    text: &str,
    mut take: impl FnMut(&str) -> Option<()>,
) -> Option<usize> {
    let start = start_of_list(last_head).filter(|start| text.starts_with(start))?;
    let mut rest = &text[start.len()..];
    loop {
        let (name, after) = plain_name(rest.strip_prefix(' ').unwrap_or(rest))?;
        take(name)?;
        let Some(next) = after.strip_prefix(',') else {
            let after = after.strip_prefix(')')?.trim_ascii_start().strip_prefix("VALUES")?;
            return after.starts_with([' ', '(', '\r', '\n']).then_some(text.len() - after.len());
        };
        rest = next;
    }
}

/// A head up to the `(` of its columns, if that is its only one and it has no comment.
#[inline]
fn start_of_list(head: &str) -> Option<&str> {
    let mut marks = Marks::new(head, 0, *b"(-/");
    let start = &head[..=marks.next()?];
    let is_only_mark = start.ends_with('(') && marks.next().is_none();
    // The statement's only parenthesis may also be that of a hint, or inside the table's name.
    let before = start.strip_suffix('(')?.trim_ascii_end().as_bytes();
    let follows_hint =
        before.last_chunk().is_some_and(|word: &[u8; 4]| word.eq_ignore_ascii_case(b"WITH"));
    let ends_in_list =
        head.strip_suffix("VALUES").is_some_and(|list| list.trim_ascii_end().ends_with(')'));
    (is_only_mark && ends_in_list && !follows_hint).then_some(start)
}

/// `[Name]` or `Name`, and the text after it. A doubled bracket leaves a rest that no caller takes.
#[inline]
fn plain_name(text: &str) -> Option<(&str, &str)> {
    let Some(inside) = text.strip_prefix('[') else {
        let length =
            text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
        return (length > 0).then(|| text.split_at(length));
    };
    let close = Marks::new(inside, 0, *b"]").next()?;
    Some((&inside[..close], &inside[close + 1..]))
}

/// `2020-01-02T10:11:12`, with perhaps up to seven digits of a second.
#[inline]
pub(crate) fn iso_date_and_time(text: &str) -> Option<WrittenMoment> {
    let (fixed, fraction) = text.as_bytes().split_first_chunk::<19>()?;
    if [fixed[4], fixed[7], fixed[10], fixed[13], fixed[16]] != *b"--T::" {
        return None;
    }
    let number = |digits: &[u8]| {
        digits
            .iter()
            .try_fold(0, |number, byte| Some(10 * number + char::from(*byte).to_digit(10)?))
    };
    let two_at = |place: usize| number(&fixed[place..place + 2]);
    let (nanoseconds, digits) = match fraction {
        [] => (0, 0),
        [b'.', digits @ ..] if (1..=7).contains(&digits.len()) => {
            (number(digits)? * 10_u32.pow(9 - digits.len() as u32), digits.len())
        }
        _ => return None,
    };
    let date = WrittenDate::Fixed([number(&fixed[..4])?, two_at(5)?, two_at(8)?]);
    let time = WrittenTime {
        hour: two_at(11)?,
        minute: two_at(14)?,
        second: two_at(17)?,
        nanoseconds,
        digits,
    };
    Some(WrittenMoment { date: Some(date), time: Some(time), offset: None })
}

#[cfg(test)]
pub(crate) mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::grammar::dates::date_and_time;
    use crate::grammar::inserts::{Source, insert_head};
    use crate::grammar::tokens::{items, owned};

    #[rustfmt::skip]
    const VALUES: [&str; 18] = [
        "N'a, (b)'", "'it''s'", "'a\\\nb'", "''", "NULL", "0x", "0x5aC", "0x0x58", "-12", "1.", "0.50", "1e3", "[a)]",
        "CAST(N'2020-01-02' AS Date)", "CAST(1.555 AS Decimal(18, 2))", "CAST(N'abc' AS NChar(2))",
        "CAST(0x58 AS hierarchyid)", "f(1, 2)",
    ];
    #[rustfmt::skip]
    const DAMAGE: [&str; 22] =
        ["'", "(", ")", ",", " ", "-", "--", "/*", "*/", "\"", "\\\n", "N", "x", ".", "é", "+", "::", "\t", "0", "e", "[", "]"];

    fn damaged(mut text: String, random: &mut Rng) -> String {
        for _ in 0..random.usize(..3) {
            text.insert_str(
                text.floor_char_boundary(random.usize(1..text.len())),
                DAMAGE[random.usize(..DAMAGE.len())],
            );
        }
        text
    }

    fn list(items: &[&str], random: &mut Rng) -> String {
        (0..random.usize(1..6))
            .map(|_| items[random.usize(..items.len())])
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub(crate) fn random_row(random: &mut Rng) -> String {
        damaged(format!("({})\nGO", list(&VALUES, random)), random)
    }

    /// `compare` says whether the fast path took its case.
    pub(crate) fn takes_enough(mut compare: impl FnMut(&mut Rng) -> bool) {
        let mut random = Rng::with_seed(20);
        let taken = (0..60_000).filter(|_| compare(&mut random)).count();
        assert!(taken > 6000, "{taken}");
    }

    #[test]
    fn a_row_ends_where_the_grammar_says() {
        takes_enough(|random| {
            let row = random_row(random);
            let Some(quick) = row_extent(&row) else { return false };
            let found = items(&row).map(|(rest, all)| (row.len() - rest.len(), all.len()));
            assert_eq!(Ok((quick.length, quick.width)), found, "{row}");
            true
        });
    }

    #[test]
    fn a_head_has_the_names_that_the_grammar_finds() {
        takes_enough(|random| {
            let start = random
                .choice([
                    " [dbo].[T]",
                    " INTO T",
                    " [a(b]",
                    " T WITH (TABLOCK)",
                    " [T]WITH(TABLOCK)",
                ])
                .unwrap();
            let last = format!("{start} (a) VALUES");
            let text = damaged(
                format!(
                    "{start} ({}) VALUES (1)",
                    list(&["[Id]", "a_1", "[Id]", "[a b]", "x", "[a,b]"], random)
                ),
                random,
            );
            let mut names = Vec::new();
            let Some(length) = head_like(&last, &text, |name| {
                names.push(name.to_owned());
                Some(())
            }) else {
                return false;
            };
            let (rest, head) = insert_head(&text).unwrap();
            assert!(
                head.source == Source::Values
                    && head.target.name == insert_head(&last).unwrap().1.target.name,
                "{text}"
            );
            assert_eq!(
                (text.len() - rest.len(), head.columns.map(owned)),
                (length, Some(names)),
                "{text}"
            );
            true
        });
    }

    #[test]
    fn a_date_has_the_parts_that_the_grammar_finds() {
        takes_enough(|random| {
            let whole = "2020-01-02T10:11:12.123456789";
            let text = damaged(whole[..random.usize(18..=whole.len())].into(), random);
            iso_date_and_time(&text)
                .inspect(|quick| assert_eq!(Some(quick), date_and_time(&text).as_ref()))
                .is_some()
        });
    }
}
