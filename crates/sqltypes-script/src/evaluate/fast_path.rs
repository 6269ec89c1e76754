//! Quick ways through the rows that tools write. They give up on anything else, and leave it and
//! all errors to the grammar.

use sqltypes_core::kit::Marks;

use crate::grammar::types::cast_target;
use crate::value::{Conversion, Known};

/// What the first reading needs to know of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub(crate) length: usize,
    /// How many values it has.
    pub(crate) width: usize,
    pub(crate) has_constructor: bool,
}

/// The row that `text` starts with, if it has no comment, and no name in quotes or brackets.
#[inline]
pub(crate) fn row_extent(text: &str) -> Option<Extent> {
    let bytes = Some(text.as_bytes()).filter(|bytes| bytes.starts_with(b"("))?;
    let mut depth = 0_usize;
    let mut width = 1;
    let mut has_constructor = false;
    let mut is_in_string = false;
    for at in Marks::new(text, 0, *b"'(),[\"-*") {
        match bytes[at] {
            b'\'' => is_in_string = !is_in_string,
            _ if is_in_string => {}
            b',' => width += usize::from(depth == 1),
            b'(' => {
                depth += 1;
                has_constructor |= depth > 1 && follows_two_colons(&bytes[..at]);
            }
            b')' if depth == 1 => return Some(Extent { length: at + 1, width, has_constructor }),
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

/// A literal or a cast of one, spelled as SSMS does, before a comma or the row's end.
#[inline]
pub(super) fn value(input: &str, how: Conversion) -> Option<(&str, Known<'_>)> {
    let input = input.strip_prefix(' ').unwrap_or(input);
    let (rest, value) = match input.strip_prefix("CAST(") {
        Some(inside) => cast(inside, how)?,
        None => literal(input)?,
    };
    rest.starts_with([',', ')']).then_some((rest, value))
}

#[inline(always)]
fn literal(input: &str) -> Option<(&str, Known<'_>)> {
    match input.as_bytes() {
        [b'N', b'\'', ..] => text(&input[2..], true),
        [b'\'', ..] => text(&input[1..], false),
        [b'N', b'U', b'L', b'L', ..] => Some((&input[4..], Known::Null)),
        [b'0', b'x', ..] => hex(&input[2..]),
        [b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..] => number(input),
        _ => None,
    }
}

/// After the opening quote. A doubled quote leaves a rest that no caller takes.
#[inline]
fn text(input: &str, is_unicode: bool) -> Option<(&str, Known<'_>)> {
    let (text, rest) = input.split_at(Marks::new(input, 0, *b"'\\").next()?);
    Some((rest.strip_prefix('\'')?, Known::text(text, is_unicode)))
}

fn hex(input: &str) -> Option<(&str, Known<'_>)> {
    let (digits, rest) = input.split_at(Marks::new(input, 0, *b",) \\").next()?);
    // Decoding would pass over a second prefix, even one that padding completes.
    let has_prefix = digits.bytes().take(2).any(|byte| byte.eq_ignore_ascii_case(&b'x'));
    if has_prefix || rest.starts_with('\\') {
        return None;
    }
    Some((rest, Known::hex(digits)?))
}

#[inline]
fn number(input: &str) -> Option<(&str, Known<'_>)> {
    let digits_end =
        |from: usize| from + input.bytes().skip(from).take_while(u8::is_ascii_digit).count();
    let whole_end = digits_end(1);
    let end =
        if input[whole_end..].starts_with('.') { digits_end(whole_end + 1) } else { whole_end };
    Some((&input[end..], Known::number(input[..end].into())?))
}

/// After `CAST(`: `literal AS Name)`, `literal AS Name(5))` or `literal AS Name(18, 2))`.
fn cast(input: &str, how: Conversion) -> Option<(&str, Known<'_>)> {
    let (rest, mut value) = literal(input)?;
    let rest = rest.strip_prefix(" AS ")?;
    let (name, mut rest) =
        rest.split_at(rest.bytes().take_while(u8::is_ascii_alphanumeric).count());
    let mut room = [0; 20];
    let lower_case = room.get_mut(..name.len()).filter(|_| !name.is_empty())?;
    lower_case.copy_from_slice(name.as_bytes());
    lower_case.make_ascii_lowercase();
    let mut sizes = [None; 2];
    let mut size_count = 0;
    if let Some(inside) = rest.strip_prefix('(') {
        let (listed, after) = inside.split_once(')')?;
        for size in listed.split(", ") {
            *sizes.get_mut(size_count)? = Some(size.parse().ok()?);
            size_count += 1;
        }
        rest = after;
    }
    let to = cast_target(str::from_utf8(lower_case).ok()?, &sizes[..size_count]);
    let rest = rest.strip_prefix(')')?;
    value.convert(&to, how).then_some((rest, value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evaluate::expression::{self, Context};
    use crate::grammar::tokens::items;

    #[rustfmt::skip]
    const VALUES: [&str; 18] = [
        "N'a, (b)'", "'it''s'", "'a\\\nb'", "''", "NULL", "0x", "0x5aC", "0x0x58", "-12", "1.", "0.50", "1e3", "[a)]",
        "CAST(N'2020-01-02' AS Date)", "CAST(1.555 AS Decimal(18, 2))", "CAST(N'abc' AS NChar(2))",
        "CAST(0x58 AS hierarchyid)", "f(1, 2)",
    ];
    const DAMAGE: [&str; 20] = [
        "'", "(", ")", ",", " ", "-", "--", "/*", "*/", "\"", "\\\n", "N", "x", ".", "é", "+",
        "::", "\t", "0", "e",
    ];

    #[test]
    fn they_agree_with_the_grammar() {
        let mut random = fastrand::Rng::with_seed(20);
        let (mut rows_taken, mut values_taken) = (0, 0);
        for _ in 0..60_000 {
            let values: Vec<_> =
                (0..random.usize(1..6)).map(|_| VALUES[random.usize(..VALUES.len())]).collect();
            let mut row = format!("({})\nGO", values.join(", "));
            for _ in 0..random.usize(..3) {
                row.insert_str(
                    row.floor_char_boundary(random.usize(1..row.len())),
                    DAMAGE[random.usize(..DAMAGE.len())],
                );
            }
            if let Some(quick) = row_extent(&row) {
                let found = items(&row).map(|(rest, all)| (row.len() - rest.len(), all.len()));
                assert_eq!(Ok((quick.length, quick.width)), found, "{row}");
                rows_taken += 1;
            }
            if let Some(quick) = value(&row[1..], Conversion { is_cast: true, date_order: None }) {
                let (rest, cell) =
                    expression::value(&row[1..], &Context { date_order: None, source_row: None })
                        .unwrap();
                assert_eq!(format!("{quick:?}"), format!("{:?}", (rest, cell.value)), "{row}");
                values_taken += 1;
            }
        }
        assert!(rows_taken > 20_000 && values_taken > 20_000, "{rows_taken} and {values_taken}");
    }
}
