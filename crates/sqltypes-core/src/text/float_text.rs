//! Floating-point numbers as GEOS, SQL Server and .NET spell them.

use alloc::format;
use alloc::string::String;
use core::fmt::Write;

use crate::text::append::Append;
use crate::text::degrees::{self, ROOM};

/// The smallest magnitude that all three write without an exponent.
const SMALLEST_PLAIN: f64 = 1e-4;

#[derive(Clone, Copy)]
enum Exponent {
    /// `1e-5`, `1e+17`
    Geos,
    /// `1E-05`, `1E+17`
    Microsoft,
}

/// Appends the shortest digits that read back exactly, laid out as GEOS does.
#[inline]
pub fn push_shortest(out: &mut String, value: f64) {
    if (SMALLEST_PLAIN..1e15).contains(&value.abs()) {
        out.push_str(plain(&mut zmij::Buffer::new(), value));
    } else if value == 0.0 {
        out.push('0');
    } else {
        push_laid_out(out, &format!("{value:e}"), 17, Exponent::Geos);
    }
}

/// Appends each point as `x y`, with `, ` between them. The text is gathered in a buffer, so that
/// the `String` grows less often.
pub fn push_shortest_points(out: &mut String, points: impl Iterator<Item = [f64; 2]>) {
    let mut staged = [0; 1024];
    let mut length = 0;
    for [x, y] in points {
        if length > staged.len() - 2 * ROOM {
            push_ascii(out, &staged[..core::mem::take(&mut length)]);
        }
        stage(out, &mut staged, &mut length, x, b" ");
        stage(out, &mut staged, &mut length, y, b", ");
    }
    push_ascii(out, &staged[..length.saturating_sub(", ".len())]);
}

#[inline(always)]
fn stage<const N: usize>(
    out: &mut String,
    staged: &mut [u8],
    length: &mut usize,
    value: f64,
    after: &[u8; N],
) {
    *length = match staged[*length..].first_chunk_mut().and_then(|room| degrees::write(room, value))
    {
        Some(count) => *length + count,
        None => {
            push_ascii(out, &staged[..*length]);
            push_shortest(out, value);
            0
        }
    };
    staged[*length..][..N].copy_from_slice(after);
    *length += N;
}

fn push_ascii(out: &mut String, text: &[u8]) {
    out.push_str(core::str::from_utf8(text).expect("digits and marks"));
}

/// Appends a coordinate as SQL Server does: 15 digits if they read back, else 17.
pub fn push_server_ordinate(out: &mut String, value: f64) {
    if value == 0.0 {
        return out.push('0');
    }
    let fifteen = format!("{value:.14e}");
    if fifteen.parse() == Ok(value) {
        push_laid_out(out, &fifteen, 15, Exponent::Microsoft);
    } else {
        push_laid_out(out, &format!("{value:.16e}"), 17, Exponent::Microsoft);
    }
}

/// Appends an `xs:double` as .NET does.
#[inline]
pub fn push_xml_double(out: &mut impl Append, value: f64) {
    if (SMALLEST_PLAIN..1e15).contains(&value.abs()) {
        out.append(plain(&mut zmij::Buffer::new(), value));
    } else {
        out.append(&unusual_xml_float(&format!("{value:e}"), 17));
    }
}

/// Appends an `xs:float` as .NET does.
#[inline]
pub fn push_xml_float(out: &mut impl Append, value: f32) {
    if (SMALLEST_PLAIN..1e9).contains(&f64::from(value.abs())) {
        out.append(plain(&mut zmij::Buffer::new(), value));
    } else {
        out.append(&unusual_xml_float(&format!("{value:e}"), 9));
    }
}

#[inline]
fn plain(buffer: &mut zmij::Buffer, value: impl zmij::Float) -> &str {
    let text = buffer.format_finite(value);
    text.strip_suffix(".0").unwrap_or(text)
}

fn unusual_xml_float(scientific: &str, plain_digits: i32) -> String {
    let mut text = String::new();
    push_laid_out(&mut text, &scientific.replace("inf", "INF"), plain_digits, Exponent::Microsoft);
    text
}

/// Respells Rust's `-1.25e3`, without an exponent if that takes at most `plain_digits` whole digits.
fn push_laid_out(out: &mut String, scientific: &str, plain_digits: i32, style: Exponent) {
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return out.push_str(scientific);
    };
    let exponent: i32 = exponent.parse().expect("Rust prints a whole exponent");
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let fraction = fraction.trim_end_matches('0');
    let (sign, first) = whole.split_at(whole.len() - 1);
    let places = exponent.unsigned_abs() as usize;
    let point = |fraction: &str| if fraction.is_empty() { "" } else { "." };
    // Writing to a String cannot fail.
    let _ = if (-4..0).contains(&exponent) {
        write!(out, "{sign}0.{first:0>places$}{fraction}")
    } else if (0..plain_digits).contains(&exponent) {
        let (moved, fraction) = fraction.split_at(places.min(fraction.len()));
        write!(out, "{whole}{moved:0<places$}{}{fraction}", point(fraction))
    } else {
        match style {
            Exponent::Geos => write!(out, "{whole}{}{fraction}e{exponent:+}", point(fraction)),
            Exponent::Microsoft => {
                write!(out, "{whole}{}{fraction}E{exponent:+03}", point(fraction))
            }
        }
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortest_matches_geos() {
        for (value, expected) in [
            (2.5, "2.5"),
            (-3.0, "-3"),
            (-0.0, "0"),
            (0.0001, "0.0001"),
            (1e-5, "1e-5"),
            (1e16, "10000000000000000"),
            (1.5e17, "1.5e+17"),
            (f64::NAN, "NaN"),
        ] {
            let mut text = String::new();
            push_shortest(&mut text, value);
            assert_eq!(text, expected);
        }
    }
}
