//! The expressions of a table's definition, for those who translate them: a tree, and its constants.

use sqltypes_core::declared::DeclaredType;
use sqltypes_core::{Type, Value};

use crate::evaluate::context::Context;
pub use crate::grammar::expression::tree_of;
pub use crate::grammar::tree::{Case, Comparator, Expression};
pub use crate::grammar::types::TypeName;
use crate::value::{Conversion, Known};
use crate::variables::{Scope, Variables};

/// A value that is known with no server, and that the server would not refuse.
#[derive(Clone)]
pub struct Constant(Known<'static>);

impl Constant {
    /// The value of a tree that has no column, clock or sequence.
    pub fn of(tree: &Expression<'_>) -> Option<Self> {
        let variables = Variables::default();
        Self::unless_refused(Context::new(Scope::default(), &variables).known(tree)?.into_static())
    }

    fn unless_refused(known: Known<'static>) -> Option<Self> {
        let awaits_server = matches!(&known, Known::Object(object) if object.awaits_make_valid);
        (known.as_value().is_ok() && !awaits_server).then_some(Self(known))
    }

    /// The value.
    pub fn value(&self) -> Value<'_> {
        self.0.as_value().unwrap_or(Value::Null)
    }

    /// The constant's type, which for NULL is `Unknown`.
    pub fn base_type(&self) -> Type {
        match (&self.0, self.value()) {
            // A literal is held with room for any number, and its type has only its own digits.
            (Known::Scalar(scalar), Value::Decimal(number)) if scalar.of == Type::Decimal(None) => {
                let digits = number.magnitude().max(1).ilog10() as u8 + 1;
                Type::Decimal(Some((digits.max(number.scale()), number.scale())))
            }
            (Known::Scalar(scalar), _) => scalar.of,
            (Known::Object(object), _) => object.of,
            (Known::Text(_), _) => Type::Text,
            (Known::Bytes(_), _) => Type::Binary,
            (Known::Null | Known::Refused(_), _) => Type::Unknown,
        }
    }

    /// Whether it is `nchar` or `nvarchar`.
    pub fn is_unicode(&self) -> bool {
        matches!(&self.0, Known::Text(text) if text.is_unicode)
    }

    /// What the server makes of it as another type. A cast cuts what is too long, where a column refuses it.
    pub fn converted(mut self, to: &DeclaredType, is_cast: bool) -> Option<Self> {
        self.0.convert(to, Conversion { is_cast, date_order: None }).then_some(())?;
        Self::unless_refused(self.0)
    }
}
