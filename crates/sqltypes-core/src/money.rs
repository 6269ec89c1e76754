//! SQL Server's `money` and `smallmoney`.

use alloc::string::String;
use core::fmt;
use core::str::FromStr;

use crate::decimal::{stored_decimal, write_decimal};
use crate::{Decimal, Error, Result, error};

const SCALE: u8 = 4;

/// An amount with four decimals. It prints with two to four.
///
/// ```
/// use sqltypes_core::Money;
///
/// let price = Money::try_from(rust_decimal::Decimal::new(125, 1))?;
/// assert_eq!((price.ten_thousandths(), price.to_string().as_str()), (125_000, "12.50"));
/// assert!(Money::try_from(rust_decimal::Decimal::new(1, 5)).is_err()); // It would round.
/// assert!(Money::try_from(rust_decimal::Decimal::MAX).is_err());
/// # Ok::<(), sqltypes_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Money(i64);

impl Money {
    /// The amount `count / 10_000`.
    pub const fn from_ten_thousandths(count: i64) -> Self {
        Self(count)
    }

    /// The amount times 10,000, which is how it is stored.
    pub const fn ten_thousandths(self) -> i64 {
        self.0
    }

    /// The nearest `f64`. `f64::try_from` fails where this would round.
    pub fn to_f64(self) -> f64 {
        Decimal::from(self).to_f64()
    }
}

/// Reads a plain decimal number, and fails rather than round.
impl FromStr for Money {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number: Decimal = text.parse()?;
        rust_decimal::Decimal::try_from(number)
            .map_err(|_| error!(OutOfRange, "{number} does not fit money"))?
            .try_into()
    }
}

/// Fails unless the `f64` prints as the same amount.
impl TryFrom<Money> for f64 {
    type Error = Error;

    fn try_from(money: Money) -> Result<Self> {
        Decimal::from(money).try_into()
    }
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.precision().is_some() {
            return fmt::Display::fmt(&Decimal::from(*self), f);
        }
        let mut text = String::new();
        write_decimal(Decimal::from(*self), 2, &mut text);
        f.pad_integral(self.0 >= 0, "", text.trim_start_matches('-'))
    }
}

impl From<Money> for Decimal {
    #[inline]
    fn from(money: Money) -> Self {
        stored_decimal(money.0 < 0, money.0.unsigned_abs().into(), 19, SCALE)
            .expect("decimal(19, 4) is a valid type")
    }
}

impl From<Money> for rust_decimal::Decimal {
    fn from(money: Money) -> Self {
        Self::new(money.0, SCALE.into())
    }
}

impl TryFrom<rust_decimal::Decimal> for Money {
    type Error = Error;

    fn try_from(value: rust_decimal::Decimal) -> Result<Self> {
        let exact = value.normalize();
        let missing = u32::from(SCALE).checked_sub(exact.scale()).ok_or_else(|| {
            error!(Unrepresentable, "{value} has more than money's four decimals")
        })?;
        let count = exact.mantissa() * 10_i128.pow(missing);
        count.try_into().map(Self).map_err(|_| error!(OutOfRange, "{value} does not fit money"))
    }
}
