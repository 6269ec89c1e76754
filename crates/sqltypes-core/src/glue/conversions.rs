//! What the conversions of a row's values and of Binary XML's have in common.

use alloc::format;
use core::any::type_name;
use core::fmt::{Debug, Display};
use core::str::FromStr;

use crate::error::excerpt;
use crate::{Decimal, Error, Result, error};

/// The error for a value whose variant cannot become what is `wanted`.
pub fn wrong_type(wanted: &str, value: &impl Debug) -> Error {
    let described = format!("{value:?}");
    let variant = described.split('(').next().unwrap_or_default();
    error!(Unrepresentable, "expected {wanted}, found a value of type {variant}")
}

/// The number as an integer, if it is whole and fits.
pub fn whole_number<T: TryFrom<i128>>(number: Decimal) -> Result<T> {
    let number = rust_decimal::Decimal::try_from(number)?.normalize();
    match T::try_from(number.mantissa()) {
        Ok(whole) if number.scale() == 0 => Ok(whole),
        _ => Err(error!(
            Unrepresentable,
            "{number} is not a whole number that fits {}",
            type_name::<T>()
        )),
    }
}

/// Parses a value's text. SQL Server and XML allow spellings that Rust's parsers do not, so if the
/// text fails as it is, it is tried without white space, without a fraction of zeros, and as a boolean.
pub fn parse_text<T: FromStr<Err: Display>>(text: &str) -> Result<T> {
    let cause = match text.parse() {
        Ok(parsed) => return Ok(parsed),
        Err(cause) => cause,
    };
    let trimmed = text.trim_matches([' ', '\t', '\r', '\n']);
    let whole = trimmed.trim_end_matches('0').strip_suffix('.');
    let truth = match trimmed {
        "0" => Some("false"),
        "1" => Some("true"),
        _ => None,
    };
    let mut spellings = [Some(trimmed), whole, truth].into_iter().flatten();
    spellings.find_map(|spelling| spelling.parse().ok()).ok_or_else(|| {
        error!(Syntax, "expected a value of {}, found {}: {cause}", type_name::<T>(), excerpt(text))
    })
}
