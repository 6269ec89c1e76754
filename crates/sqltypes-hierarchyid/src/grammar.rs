//! The grammars of hierarchyid: its bytes, its path, and that path as an `ltree`.
//!
//! MS-SSCLRT 2.2 has the first two. Every error in reading any of them comes from here.
//!
//! ```text
//! value   = *label padding           ; 2.2.2, in bits. The last label ends its level
//! label   = prefix body end-bit      ; code.rs has the prefixes and their bodies
//! padding = 0*7"0"
//!
//! path    = "/" *(number ("/" / "."))        ; 2.2.1. It ends in "/"
//! ltree   = [number *(("." / "_") number)]   ; with "n" for "-"
//! number  = "0" / ["-"] %x31-39 *DIGIT
//! ```

use nom::bits::complete::take;
use nom::branch::alt;
use nom::character::complete::{char, digit1};
use nom::combinator::{eof, opt, value, verify};
use nom::multi::many_till;
use nom::sequence::preceded;
use nom::{IResult, Parser};
use sqltypes_core::kit::parse::{Fault, Parsed, checked, expect};
use sqltypes_core::{Result, bail, error};

use crate::code::{Label, MAX_BYTES, Range, check_length};
use crate::packer::{Bytes, Packer};

/// Some bytes, and how many bits of the first have been read.
type Bits<'a> = (&'a [u8], usize);

/// `value`. Calls `visit` with each label and the bits that it takes.
pub(crate) fn bytes(
    input: &[u8],
    mut visit: impl FnMut(Label, core::ops::Range<usize>),
) -> Result<()> {
    let mut rest = (&input[..input.len().min(MAX_BYTES)], 0);
    let mut position = 0;
    while padding(rest).is_err() {
        // The length and the last byte are checked first, since a fault there explains more than
        // the bad labels that it causes.
        let (after, (label, length)) =
            label(rest, position).or_else(|error| ends(input).and(Err(error.at(position / 8))))?;
        visit(label, position..position + length);
        rest = after;
        position += length;
    }
    ends(input)
}

fn ends(input: &[u8]) -> Result<()> {
    check_length(input.len()).map_err(|error| error.at(MAX_BYTES))?;
    if input.last() == Some(&0) {
        bail!(Malformed at input.len() - 1, "expected the end of a label, found a zero byte");
    }
    Ok(())
}

fn bits_left((bytes, read): Bits<'_>) -> usize {
    8 * bytes.len() - read
}

/// `count` bits, from 1 to 64, at the top of a word.
fn bits<'a>(count: usize) -> impl Parser<Bits<'a>, Output = u64, Error = ()> {
    take(count).map(move |bits: u64| bits << (64 - count))
}

fn padding(input: Bits<'_>) -> IResult<Bits<'_>, u64, ()> {
    verify(take(bits_left(input).min(8)), |zeros| *zeros == 0 && input.0.len() <= 1).parse(input)
}

/// A label and its length. `position` is for messages.
fn label(input: Bits<'_>, position: usize) -> Result<(Bits<'_>, (Label, usize))> {
    let prefix = bits(bits_left(input).min(6)).parse(input).map_or(0, |(_, prefix)| prefix);
    let range = Range::of(prefix);
    if !range.is_assigned() {
        bail!(
            Malformed,
            "expected a label at bit {position}, found the prefix {:06b}",
            prefix >> 58
        );
    }
    let length = range.bits as usize;
    let (rest, whole) = bits(length)
        .parse(input)
        .map_err(|_| error!(Truncated, "expected {length} bits for the label at bit {position}"))?;
    if !range.matches(whole) {
        bail!(Malformed, "the label at bit {position} has a wrong constant bit");
    }
    let label = range.decode(whole);
    if !label.ends_level && padding(rest).is_ok() {
        bail!(Truncated, "expected another label after the dotted one at bit {position}");
    }
    Ok((rest, (label, length)))
}

/// `path`.
pub(crate) fn path(text: &str) -> Result<Bytes> {
    let mut packer = Packer::default();
    let separator = alt((value(true, char('/')), value(false, char('.'))));
    let label = (number('-'), expect("`/` or `.` after a label", separator));
    let end = verify(eof, |_: &str| !text.ends_with('.'));
    let labels = many_till(checked(label, |label| pack(&mut packer, label)), end);
    preceded(expect("`/` to start the path", char('/')), labels)
        .parse(text)
        .map_err(|fault| Fault::in_text(fault, text))?;
    packer.finish().map_err(|error| error.at(text.len()))
}

/// `ltree`.
pub(crate) fn ltree(text: &str) -> Result<Bytes> {
    let mut packer = Packer::default();
    let separator = alt((value(true, char('.')), value(false, char('_')), value(true, eof)));
    let label = (number('n'), expect("`.` or `_` after a label", separator));
    let end = verify(eof, |_: &str| !text.ends_with(['.', '_']));
    many_till(checked(label, |label| pack(&mut packer, label)), end)
        .parse(text)
        .map_err(|fault| Fault::in_text(fault, text))?;
    packer.finish()
}

fn pack(packer: &mut Packer, (number, ends_level): (i64, bool)) -> Result<()> {
    packer.push(Label { number, ends_level })
}

/// `number`. One that overflows comes out too large for a label.
fn number<'a>(minus: char) -> impl Fn(&'a str) -> Parsed<&'a str, i64> {
    move |input| {
        let (rest, (sign, digits)) = (opt(char(minus)), expect("a digit", digit1)).parse(input)?;
        let has_one_spelling = |_: &()| !digits.starts_with('0') || (sign, digits) == (None, "0");
        let spelling = verify(nom::combinator::success(()), has_one_spelling);
        expect("a number with no leading zero and no sign on zero", spelling)(input)?;
        let magnitude = digits.parse().unwrap_or(i64::MAX);
        Ok((rest, if sign.is_some() { -magnitude } else { magnitude }))
    }
}
