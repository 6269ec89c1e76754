//! A value of a row, and what is doubtful about it.

use sqltypes_core::declared::name_of_type;
use sqltypes_core::{Error, Type, Value};

use crate::value::Known;
use crate::warning::WarningKind;

/// A value, and what is doubtful about it.
#[derive(Clone, Debug, Default)]
pub struct Cell<'a> {
    pub(crate) value: Known<'a>,
    /// Set if the server might store something else.
    pub doubt: Option<WarningKind>,
}

impl<'a> Cell<'a> {
    #[inline]
    pub(super) fn known(value: Known<'a>) -> Self {
        let awaits_make_valid = matches!(&value, Known::Object(object) if object.awaits_make_valid);
        Self { value, doubt: awaits_make_valid.then_some(WarningKind::NotMended) }
    }

    pub(super) fn expression(text: &'a str) -> Self {
        Self { value: Known::text(text, true), doubt: Some(WarningKind::Expression) }
    }

    /// The text of its expression, if only a server knows the value of that.
    #[inline]
    pub fn expression_text(&self) -> Option<&str> {
        match (self.doubt, &self.value) {
            (Some(WarningKind::Expression), Known::Text(text)) => Some(&text.text),
            _ => None,
        }
    }

    /// The cell's value.
    ///
    /// # Errors
    ///
    /// Why the server would refuse to make it.
    #[inline]
    pub fn value(&self) -> Result<Value<'_>, &Error> {
        self.value.as_value()
    }

    /// The type of its value as T-SQL, unless a plain literal of the value has that type.
    pub fn type_name(&self) -> Option<String> {
        let Known::Text(text) = &self.value else {
            let Known::Scalar(scalar) = &self.value else { return None };
            return name_of_type(scalar.of).filter(|_| scalar.of != Type::Int);
        };
        let name = match (text.is_unicode, text.is_padded) {
            (true, true) => "nchar",
            (true, false) => "nvarchar",
            (false, true) => "char",
            (false, false) => "varchar",
        };
        Some(format!("{name}({})", text.text.encode_utf16().count().max(1)))
    }

    /// How the script wrote it, if it is neither text nor bytes there and no conversion has changed it.
    #[inline]
    pub fn spelling(&self) -> Option<&str> {
        match &self.value {
            Known::Scalar(scalar) => scalar.spelling.as_deref(),
            Known::Object(object) => object.spelling.as_deref(),
            _ => None,
        }
    }
}
