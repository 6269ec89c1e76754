//! Advice as data. A library knows which option would help, and only a front end knows its spelling.

use alloc::format;
use alloc::string::String;
use core::fmt;

/// Advice to set an option, which comes with an error or a warning.
///
/// It prints with the option's own name, as in `raise the option max_row_size`. A front end words it
/// for its own users with [`Error::worded`](crate::Error::worded).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    /// The advice, with `{}` where the option is named.
    sentence: &'static str,
    option: &'static str,
    value: Option<String>,
}

impl Hint {
    /// The option's name, such as `max_row_size`.
    pub fn option(&self) -> &'static str {
        self.option
    }

    /// The value to give the option, if the advice names one.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }

    fn naming(&self, option: &str) -> String {
        self.sentence.replacen("{}", option, 1)
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let option = match self.value() {
            None => format!("the option {}", self.option),
            Some("") => format!("the option {} with empty text", self.option),
            Some(value) => format!("the option {} {value}", self.option),
        };
        f.write_str(&self.naming(&option))
    }
}

/// `sentence` has `{}` where the option is named.
pub const fn hint(sentence: &'static str, option: &'static str) -> Hint {
    Hint { sentence, option, value: None }
}

/// Makes a hint that also names a value for its option.
pub fn hint_with(sentence: &'static str, option: &'static str, value: impl Into<String>) -> Hint {
    Hint { sentence, option, value: Some(value.into()) }
}

/// A message and its hints, with each option as `spell` has it. A hint for which that gives `None`
/// is left out.
pub fn with_hints(
    message: impl Into<String>,
    hints: &[Hint],
    spell: impl Fn(&Hint) -> Option<String>,
) -> String {
    let mut text = message.into();
    for hint in hints {
        if let Some(option) = spell(hint) {
            text.push_str("; ");
            text.push_str(&hint.naming(&option));
        }
    }
    text
}
