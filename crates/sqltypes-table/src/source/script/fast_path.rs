//! Quick ways through the rows that tools write. They give up on anything else, and leave it and
//! all errors to the grammar.

use super::value::Value;
use sqltypes_core::kit::Marks;

/// The length and the number of values of the row that `text` starts with, if it has no comment
/// and no name in quotes or brackets.
pub(super) fn row_extent(text: &str) -> Option<(usize, usize)> {
    let bytes = Some(text.as_bytes()).filter(|it| it.starts_with(b"("))?;
    let (mut depth, mut width, mut in_string) = (0_usize, 1, false);
    for at in Marks::new(text, 0, *b"'(),[\"-*") {
        match bytes[at] {
            b'\'' => in_string = !in_string,
            _ if in_string => {}
            b',' => width += usize::from(depth == 1),
            b'(' => depth += 1,
            b')' if depth == 1 => return Some((at + 1, width)),
            b')' => depth -= 1,
            b'-' if bytes[at - 1] != b'-' => {}
            _ => return None,
        }
    }
    None
}

/// A literal or a cast of one, spelled as SSMS does, before a comma or the row's end.
#[inline]
pub(super) fn value(input: &str) -> Option<(&str, Value<'_>)> {
    let input = input.strip_prefix(' ').unwrap_or(input);
    let (rest, value) = input.strip_prefix("CAST(").map_or_else(|| literal(input), cast)?;
    rest.starts_with([',', ')']).then_some((rest, value))
}

#[inline]
fn literal(input: &str) -> Option<(&str, Value<'_>)> {
    match input.as_bytes() {
        [b'N', b'\'', ..] => text(&input[2..]),
        [b'\'', ..] => text(&input[1..]),
        [b'N', b'U', b'L', b'L', ..] => Some((&input[4..], Value::Null)),
        [b'0', b'x', ..] => {
            let (digits, rest) = input[2..].split_at(Marks::new(input, 2, *b",) \\").next()? - 2);
            // Decoding would pass over a second prefix, even one that padding completes.
            let has_prefix = digits.bytes().take(2).any(|it| it.eq_ignore_ascii_case(&b'x'));
            let is_plain = !rest.starts_with('\\') && !has_prefix;
            Some((rest, Value::of_hex(digits).filter(|_| is_plain)?))
        }
        [b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..] => {
            let digits_end = |from: usize| {
                from + input.bytes().skip(from).take_while(u8::is_ascii_digit).count()
            };
            let whole = digits_end(1);
            let (number, rest) = input.split_at(if input[whole..].starts_with('.') {
                digits_end(whole + 1)
            } else {
                whole
            });
            Some((rest, Value::Number(number.into())))
        }
        _ => None,
    }
}

/// After the opening quote. A doubled quote leaves a rest that no caller takes.
#[inline]
fn text(input: &str) -> Option<(&str, Value<'_>)> {
    let (text, rest) = input.split_at(memchr::memchr2(b'\'', b'\\', input.as_bytes())?);
    Some((rest.strip_prefix('\'')?, Value::Text(text.into())))
}

/// After `CAST(`: `literal AS Name)` or `literal AS Name(18, 2))`.
fn cast(input: &str) -> Option<(&str, Value<'_>)> {
    let (rest, value) = literal(input)?;
    let rest = rest
        .strip_prefix(" AS ")
        .filter(|it| it.starts_with(|first: char| first.is_ascii_alphabetic()))?;
    let (mut name, mut length, mut in_size) = ([0; 32], 0, false);
    for (at, byte) in rest.bytes().enumerate() {
        match (byte, in_size) {
            (b')', false) => {
                return Some((&rest[at + 1..], value.cast(str::from_utf8(&name[..length]).ok()?)?));
            }
            (b' ', true) => continue,
            (b'(', false) => in_size = true,
            (b')', true) if rest[at + 1..].starts_with(')') => in_size = false,
            (b',', true) | (b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', _) => {}
            _ => return None,
        }
        *name.get_mut(length)? = byte.to_ascii_lowercase();
        length += 1;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::script::{grammar, literal};

    #[test]
    fn they_agree_with_the_grammar() {
        let values = [
            "N'a, (b)'",
            "'it''s'",
            "'a\\\nb'",
            "''",
            "NULL",
            "0x",
            "0x5aC",
            "0x0x58",
            "-12",
            "1.",
            "0.50",
            "1e3",
            "[a)]",
            "CAST(N'2020-01-02' AS Date)",
            "CAST(1.50 AS Decimal(18, 2))",
            "CAST(N'abc' AS NChar(2))",
            "CAST(0x58 AS hierarchyid)",
            "f(1, 2)",
        ];
        let damage = [
            "'", "(", ")", ",", " ", "-", "--", "/*", "*/", "\"", "\\\n", "N", "x", ".", "é", "+",
            "::", "\t", "0", "e",
        ];
        let (mut random, mut taken) = (fastrand::Rng::with_seed(20), [0; 2]);
        for _ in 0..60_000 {
            let row: Vec<_> =
                (0..random.usize(1..6)).map(|_| values[random.usize(..values.len())]).collect();
            let mut row = format!("({})\nGO", row.join(", "));
            for _ in 0..random.usize(..3) {
                row.insert_str(
                    row.floor_char_boundary(random.usize(1..row.len())),
                    damage[random.usize(..damage.len())],
                );
            }
            if let Some(quick) = row_extent(&row) {
                let found = grammar::row_text(&row).map(|(_, (text, width))| (text.len(), width));
                assert_eq!(Ok(quick), found, "{row}");
                taken[0] += 1;
            }
            if let Some(quick) = value(&row[1..]) {
                assert_eq!(
                    format!("{quick:?}"),
                    format!("{:?}", literal::value(&row[1..]).unwrap()),
                    "{row}"
                );
                taken[1] += 1;
            }
        }
        assert!(taken.iter().all(|count| *count > 20_000), "{taken:?}");
    }
}
