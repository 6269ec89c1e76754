//! Times in text, and what they lose in an output that keeps less of them than SQL Server does.

use arrow_array::timezone::Tz;
use arrow_cast::parse::string_to_datetime;
use sqltypes_core::message::hint;

use crate::notice::Notice;

/// The microseconds from 1970 to a time in ISO 8601. A time with no zone is taken to be in UTC.
pub fn microseconds_in_utc(text: &str) -> Option<i64> {
    let utc: Tz = "+00:00".parse().ok()?;
    Some(string_to_datetime(&utc, text).ok()?.timestamp_micros())
}

/// A time in its standard spelling, such as `2024-03-04T05:06:07.1234567+01:00`, in three parts.
pub struct SpelledTime<'a> {
    /// All up to the seconds.
    pub whole: &'a str,
    /// The digits after the point.
    pub fraction: &'a str,
    /// Such as `+01:00` or `Z`, or empty.
    pub offset: &'a str,
}

impl<'a> SpelledTime<'a> {
    pub fn new(text: &'a str) -> Self {
        let seconds_end = text.find(':').map_or(text.len(), |colon| colon + ":00:00".len());
        let (whole, rest) = text.split_at_checked(seconds_end).unwrap_or((text, ""));
        let rest = rest.strip_prefix('.').unwrap_or(rest);
        let (fraction, offset) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
        Self { whole, fraction, offset }
    }

    /// A time with no zone counts as one in UTC.
    pub fn is_in_utc(&self) -> bool {
        matches!(self.offset, "" | "Z" | "+00:00")
    }

    /// Drops the digits after the first few, and notes what is lost. Rounding could carry the last
    /// moment of 9999 into the year 10000.
    pub fn cut(self, digits: usize, losses: &mut TimeLosses) -> Self {
        let (fraction, dropped) = self.fraction.split_at(digits.min(self.fraction.len()));
        losses.digits |= dropped.bytes().any(|digit| digit != b'0');
        losses.offset |= !self.is_in_utc();
        Self { fraction, ..self }
    }
}

/// What some time of a column has lost.
#[derive(Clone, Copy, Default)]
pub struct TimeLosses {
    pub(crate) digits: bool,
    pub(crate) offset: bool,
}

impl TimeLosses {
    pub fn warnings(self, output: &str, digits: usize) -> Vec<Notice> {
        let mut texts = Vec::new();
        if self.digits {
            texts.push(format!(
                "{output} keeps {digits} digits of a second here, and more are cut off"
            ));
        }
        if self.offset {
            texts.push(format!("{output} keeps each moment, but not its offset from UTC"));
        }
        let with_hint = |text| {
            Notice::doubtful(text).with_hint(hint("{} keeps the value whole", "times_as_text"))
        };
        texts.into_iter().map(with_hint).collect()
    }
}
