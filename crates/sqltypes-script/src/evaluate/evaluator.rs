//! The expressions whose values are known with no server.

use sqltypes_core::declared::{DeclaredType, Family};
use sqltypes_core::temporal::DateOrder;
use sqltypes_core::{Decimal, Type, Value};
use time::PrimitiveDateTime;

use super::cell::Cell;
use crate::grammar::tokens::Name;
use crate::grammar::tree::Expression;
use crate::grammar::types::cast_target;
use crate::names::{is_same, key_of};
use crate::segment::{Derived, Draw};
use crate::value::{Conversion, Known, constructors, styles};
use crate::variables::{LAST_IDENTITY, Scope, Variables};

#[derive(Clone, Copy)]
pub(super) struct Surroundings<'r, 'a> {
    pub(super) scope: Scope,
    pub(super) variables: &'r Variables,
    /// Set if our own time and GUIDs may stand in for the server's.
    pub(super) clock: Option<PrimitiveDateTime>,
    pub(super) draws: &'r [Draw],
    /// How many rows of the segment come before this one.
    pub(super) row: u32,
    pub(super) source_row: Option<SourceRow<'r, 'a>>,
}

/// A row of a derived table, whose values an expression can name.
#[derive(Clone, Copy)]
pub(super) struct SourceRow<'r, 'a> {
    pub(super) derived: &'r Derived,
    pub(super) values: &'r [Cell<'a>],
}

impl<'r, 'a> Surroundings<'r, 'a> {
    /// The cell that `name` or `alias.name` means, in the derived table's row.
    pub(super) fn source_cell(&self, parts: &[Name<'_>]) -> Option<&'r Cell<'a>> {
        let SourceRow { derived, values } = self.source_row?;
        let column = match parts {
            [column] => column,
            [alias, column] if is_same(alias, &derived.alias) => column,
            _ => return None,
        };
        let names = || derived.source_columns.iter();
        let exact = names().position(|name| name == column);
        values.get(exact.or_else(|| names().position(|name| is_same(name, column)))?)
    }
}

/// The evaluation of one tree.
pub(super) struct Evaluator<'e, 'r, 'a> {
    around: &'e Surroundings<'r, 'a>,
    /// Whether the value depends on our own clock, or on a GUID that we made.
    pub(super) has_stand_in: bool,
}

impl<'e, 'r, 'a> Evaluator<'e, 'r, 'a> {
    pub(super) fn new(around: &'e Surroundings<'r, 'a>) -> Self {
        Self { around, has_stand_in: false }
    }

    /// `None` if only a server knows.
    pub(super) fn value(&mut self, tree: &Expression<'a>) -> Option<Known<'a>> {
        match tree {
            Expression::Null => Some(Known::Null),
            Expression::Text { text, is_unicode } => Some(Known::text(text.clone(), *is_unicode)),
            Expression::Number(digits) => Known::number((*digits).into()),
            Expression::Money(digits) => {
                self.cast(Known::number((*digits).into())?, &cast_target("money", &[]))
            }
            Expression::Bytes(digits) => Known::hex(digits),
            Expression::Variable(name) => self.variable(name),
            Expression::Name(parts) => self.named(parts),
            Expression::Call { name, arguments } => self.call(&name.join("."), arguments),
            Expression::StaticCall { of, method, arguments } => {
                constructors::call(of.cast_target().base, method, &self.values(arguments)?)
            }
            Expression::Member { of, name, arguments } if arguments.is_empty() => {
                self.member(of, name)
            }
            Expression::Cast { value, to, style } => {
                let value = self.value(value)?;
                match style {
                    Some(style) => self.convert(value, &to.cast_target(), style),
                    None => self.cast(value, &to.cast_target()),
                }
            }
            Expression::Escape { kind, text } => escape(kind, Known::text(text.clone(), false)),
            Expression::NextValue(name) => self.next_value(name),
            Expression::Negative(inner) => self.value(inner)?.negated(),
            Expression::Chain(first, others) => {
                let first = self.value(first)?;
                others.iter().try_fold(first, |left, (operator, right)| {
                    left.operated(*operator, self.value(right)?)
                })
            }
            _ => None,
        }
    }

    fn values(&mut self, trees: &[Expression<'a>]) -> Option<Vec<Known<'a>>> {
        trees.iter().map(|tree| self.value(tree)).collect()
    }

    fn cast(&self, mut value: Known<'a>, to: &DeclaredType) -> Option<Known<'a>> {
        let how = Conversion { is_cast: true, date_order: self.around.scope.date_order };
        value.convert(to, how).then_some(value)
    }

    /// CONVERT with a style.
    fn convert(
        &mut self,
        value: Known<'a>,
        to: &DeclaredType,
        style: &Expression<'a>,
    ) -> Option<Known<'a>> {
        match self.value(style)?.as_value() {
            Ok(Value::Integer(0)) => self.cast(value, to),
            // The styles of xml are about white space and DTDs, and text is kept as it is.
            Ok(Value::Integer(_)) if to.family == Family::Xml => self.cast(value, to),
            Ok(Value::Integer(style)) => styles::convert(value, to, style),
            _ => None,
        }
    }

    fn variable(&mut self, name: &str) -> Option<Known<'a>> {
        let held = self.around.variables.get(name, self.around.scope)?;
        if held.is_stand_in {
            self.stand_in()?;
        }
        Some(held.value.clone())
    }

    /// Gives the clock, if stand-ins are allowed.
    fn stand_in(&mut self) -> Option<PrimitiveDateTime> {
        self.has_stand_in = true;
        self.around.clock
    }

    fn named(&mut self, parts: &[Name<'_>]) -> Option<Known<'a>> {
        let Some(cell) = self.around.source_cell(parts) else {
            let word = parts.join(".");
            return is_same(&word, "CURRENT_TIMESTAMP")
                .then(|| self.call("GETDATE", &[]))
                .flatten();
        };
        match cell.doubt {
            Some(crate::WarningKind::StandIn) => self.has_stand_in = true,
            Some(_) => return None,
            None => {}
        }
        Some(cell.value.clone())
    }

    fn call(&mut self, name: &str, arguments: &[Expression<'a>]) -> Option<Known<'a>> {
        let now_as = |now, of| Some(Known::scalar(Value::DateTime(now, 7), of));
        match (name.to_ascii_uppercase().as_str(), &self.values(arguments)?[..]) {
            ("CHAR", [code]) => character(code, false),
            ("NCHAR", [code]) => character(code, true),
            ("SCOPE_IDENTITY", []) => self.variable(LAST_IDENTITY),
            ("GETDATE" | "GETUTCDATE", []) => {
                let now = now_as(self.stand_in()?, Type::DateTime2(7))?;
                self.cast(now, &DeclaredType::plain(Type::DateTime, ""))
            }
            ("SYSDATETIME" | "SYSUTCDATETIME" | "SYSDATETIMEOFFSET", []) => {
                let of = if is_same(name, "SYSDATETIMEOFFSET") {
                    Type::DateTimeOffset(7)
                } else {
                    Type::DateTime2(7)
                };
                let now = now_as(self.stand_in()?, Type::Unknown)?;
                self.cast(now, &DeclaredType::plain(of, ""))
            }
            ("NEWID" | "NEWSEQUENTIALID", []) => self.stand_in().map(|_| random_guid()),
            _ => None,
        }
    }

    fn member(&mut self, of: &Expression<'a>, name: &str) -> Option<Known<'a>> {
        let Known::Object(object) = self.value(of)? else { return None };
        is_same(name, "MakeValid").then_some(())?;
        object.made_valid().map(Known::Object)
    }

    fn next_value(&self, name: &[String]) -> Option<Known<'a>> {
        let key = key_of(name);
        let draw = self.around.draws.iter().find(|draw| draw.sequence == key)?;
        let number = draw.for_row(self.around.row)?;
        Some(match i64::try_from(number) {
            Ok(number) => Known::scalar(Value::Integer(number), Type::BigInt),
            Err(_) => Known::scalar(
                Value::Decimal(Decimal::new(number, 38, 0).ok()?),
                Type::Decimal(None),
            ),
        })
    }
}

/// ODBC's `{ts '...'}` and its kin. `{t '...'}` is a time of the day on which the server runs it.
fn escape<'a>(kind: &str, mut text: Known<'a>) -> Option<Known<'a>> {
    let to = match kind {
        "guid" => Type::Uuid,
        "ts" | "d" => Type::DateTime,
        _ => return None,
    };
    let how = Conversion { is_cast: true, date_order: Some(DateOrder::YearMonthDay) };
    text.convert(&DeclaredType::plain(to, ""), how).then_some(text)
}

/// `NCHAR(n)`, or `CHAR(n)` where no code page changes it.
fn character(code: &Known<'_>, is_unicode: bool) -> Option<Known<'static>> {
    let Ok(Value::Integer(code)) = code.as_value() else { return None };
    let character =
        char::from_u32(code.try_into().ok()?).filter(|it| it.is_ascii() || is_unicode)?;
    Some(Known::text(character.to_string(), is_unicode))
}

/// A GUID of version 4, as NEWID makes.
fn random_guid() -> Known<'static> {
    let mut bytes = fastrand::u128(..).to_be_bytes();
    bytes[6] = bytes[6] & 0x0F | 0x40;
    bytes[8] = bytes[8] & 0x3F | 0x80;
    Known::scalar(Value::Uuid(bytes), Type::Uuid)
}
