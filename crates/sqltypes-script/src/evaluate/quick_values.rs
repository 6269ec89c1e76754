//! A quick way through the values that SSMS writes. It gives up on anything else, and leaves that and
//! all errors to the grammar.
//!
//! A value is large, so each function writes it in its place, and gives only the text after it.

use sqltypes_core::kit::Marks;

use crate::grammar::types::cast_target;
use crate::value::{Conversion, Known};

/// A literal or a cast of one, before a comma or the row's end.
#[inline]
pub(super) fn value<'a>(input: &'a str, how: Conversion, out: &mut Known<'a>) -> Option<&'a str> {
    let input = input.strip_prefix(' ').unwrap_or(input);
    let rest = match input.strip_prefix("CAST(") {
        Some(inside) => cast(inside, how, out)?,
        None => literal(input, out)?,
    };
    matches!(rest.as_bytes(), [b',' | b')', ..]).then_some(rest)
}

#[inline(always)]
fn literal<'a>(input: &'a str, out: &mut Known<'a>) -> Option<&'a str> {
    match input.as_bytes() {
        [b'N', b'\'', ..] => text(&input[2..], true, out),
        [b'\'', ..] => text(&input[1..], false, out),
        [b'N', b'U', b'L', b'L', ..] => {
            *out = Known::Null;
            Some(&input[4..])
        }
        [b'0', b'x', ..] => hex(&input[2..], out),
        [b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..] => number(input, out),
        _ => None,
    }
}

/// Reads a string from just after its opening quote. It stops at a doubled quote, and the caller
/// then gives up.
#[inline]
fn text<'a>(input: &'a str, is_unicode: bool, out: &mut Known<'a>) -> Option<&'a str> {
    let (text, rest) = input.split_at(Marks::new(input, 0, *b"'\\").next()?);
    *out = Known::text(text, is_unicode);
    rest.strip_prefix('\'')
}

fn hex<'a>(input: &'a str, out: &mut Known<'a>) -> Option<&'a str> {
    let (digits, rest) = input.split_at(Marks::new(input, 0, *b",) \\").next()?);
    // The decoder would skip a second `0x` without complaint, even one that the padding zero
    // completes.
    let has_prefix = digits.bytes().take(2).any(|byte| byte.eq_ignore_ascii_case(&b'x'));
    if has_prefix || rest.starts_with('\\') {
        return None;
    }
    *out = Known::hex(digits)?;
    Some(rest)
}

#[inline]
fn number<'a>(input: &'a str, out: &mut Known<'a>) -> Option<&'a str> {
    let digits_end =
        |from: usize| from + input.bytes().skip(from).take_while(u8::is_ascii_digit).count();
    let whole_end = digits_end(1);
    let end =
        if input[whole_end..].starts_with('.') { digits_end(whole_end + 1) } else { whole_end };
    let (literal, rest) = input.split_at(end);
    match literal.parse() {
        Ok(number @ 1..) if !literal.starts_with('0') => *out = Known::spelled_int(number, literal),
        _ => *out = Known::number(literal.into())?,
    }
    Some(rest)
}

/// After `CAST(`: `literal AS Name)`, `literal AS Name(5))` or `literal AS Name(18, 2))`.
fn cast<'a>(input: &'a str, how: Conversion, out: &mut Known<'a>) -> Option<&'a str> {
    let rest = literal(input, out)?.strip_prefix(" AS ")?;
    let (name, mut rest) =
        rest.split_at(rest.bytes().take_while(u8::is_ascii_alphanumeric).count());
    let mut sizes = [None; 2];
    let mut size_count = 0;
    if let Some(inside) = rest.strip_prefix('(') {
        let (listed, after) = inside.split_once(')')?;
        for size in listed.split(',') {
            *sizes.get_mut(size_count)? = Some(size.trim_ascii_start().parse().ok()?);
            size_count += 1;
        }
        rest = after;
    }
    let mut room = [0; 20];
    let lower_case = room.get_mut(..name.len()).filter(|_| !name.is_empty())?;
    for (lower, byte) in lower_case.iter_mut().zip(name.bytes()) {
        *lower = byte.to_ascii_lowercase();
    }
    let to = cast_target(str::from_utf8(lower_case).ok()?, &sizes[..size_count]);
    rest.strip_prefix(')').filter(|_| out.convert(&to, how))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evaluate::context::Context;
    use crate::grammar::fast_path::tests::{random_row, takes_enough};

    #[test]
    fn a_value_is_the_one_that_the_grammar_gives() {
        takes_enough(|random| {
            let row = random_row(random);
            let mut quick = Known::Null;
            let Some(rest) =
                value(&row[1..], Conversion { is_cast: true, date_order: None }, &mut quick)
            else {
                return false;
            };
            let (after, cell) =
                Context::new(Default::default(), &Default::default()).value(&row[1..]).unwrap();
            assert_eq!(format!("{rest} {quick:?}"), format!("{after} {:?}", cell.value), "{row}");
            true
        });
    }
}
