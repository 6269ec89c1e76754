//! T-SQL expressions as PostgreSQL's, with the meaning that they had.
//!
//! Each part of a tree becomes a `term` that has the server's type, since that decides what an operator
//! does. Every function here gives `None` for what it does not know, and nothing is guessed.

mod arithmetic;
mod conditions;
mod conversions;
mod functions;
mod like;
mod members;
mod term;
mod times;

use sqltypes_core::Type;
use sqltypes_core::declared::DeclaredType;
use sqltypes_core::text::{double_quoted, single_quoted};
use sqltypes_script::expressions::{Case, Constant, Expression, tree_of};

use self::conversions::common_type;
pub(super) use self::term::Term;
use super::collation::Collation;
use super::columns::{Columns, PostgresColumn};

/// No translation is longer than this. Some repeat their operands, so they could grow without bound.
const MAX_BYTES: usize = 100_000;

/// Gives PostgreSQL's name for the sequence that has this name on the server.
pub(super) type SequenceNames<'a> = &'a mut dyn FnMut(&[String]) -> Option<String>;

pub(super) struct Translator<'a> {
    /// A default can name no column, and nothing else can draw from a sequence.
    columns: Option<&'a Columns>,
    sequences: Option<SequenceNames<'a>>,
    /// How text is compared that comes from no column.
    collation: Collation,
    /// False once the result may depend on more than its row, as on the clock.
    is_steady: bool,
    /// Whether the expression is that of a computed column.
    is_computing: bool,
}

/// A check's condition.
pub(super) fn check(text: &str, columns: &Columns) -> Option<String> {
    Translator::of_row(columns).condition(&tree_of(text)?)
}

/// An index's filter.
pub(super) fn filter(text: &str, columns: &Columns) -> Option<String> {
    let mut translator = Translator::of_row(columns);
    translator.condition(&tree_of(text)?).filter(|_| translator.is_steady)
}

/// A computed column's expression. PostgreSQL stores its values, so they may depend on the row alone.
pub(super) fn computed(text: &str, columns: &Columns) -> Option<Term> {
    let mut translator = Translator { is_computing: true, ..Translator::of_row(columns) };
    translator.value(&tree_of(text)?).filter(|term| translator.is_steady && !term.is_null())
}

/// A column's default.
pub(super) fn default(
    text: &str,
    column: &PostgresColumn,
    collation: Collation,
    sequences: SequenceNames<'_>,
) -> Option<String> {
    let mut translator = Translator {
        columns: None,
        sequences: Some(sequences),
        collation,
        is_steady: true,
        is_computing: false,
    };
    let term = translator.value(&tree_of(text)?)?;
    Some(
        translator
            .convert(term, column.server_type.as_ref()?, false)?
            .unpadded_if(column.is_citext),
    )
}

impl<'a> Translator<'a> {
    fn of_row(columns: &'a Columns) -> Self {
        Self {
            columns: Some(columns),
            sequences: None,
            collation: columns.default_collation,
            is_steady: true,
            is_computing: false,
        }
    }

    fn value(&mut self, tree: &Expression<'_>) -> Option<Term> {
        let term = match Constant::of(tree) {
            Some(constant) => Term::constant(constant)?,
            None => self.varying(tree)?,
        };
        (term.sql.len() <= MAX_BYTES).then_some(term)
    }

    fn values(&mut self, trees: &[Expression<'_>]) -> Option<Vec<Term>> {
        trees.iter().map(|tree| self.value(tree)).collect()
    }

    fn varying(&mut self, tree: &Expression<'_>) -> Option<Term> {
        match tree {
            Expression::Name(parts) => match (self.column(tree), &parts[..]) {
                // PostgreSQL computes no column from another that is computed, and nor does the server.
                (Some(column), _) if column.generated.is_some() && self.is_computing => None,
                (Some(column), _) => Term::column(column),
                (None, [name]) => self.bare_function(name),
                (None, [column, property]) => self.member_of_column(column, property, &[]),
                (None, _) => None,
            },
            Expression::Call { name, arguments } if name.len() == 2 => {
                self.member_of_column(&name[0], &name[1], arguments)
            }
            Expression::Call { name, arguments } => self.call(&name.join("."), arguments),
            Expression::StaticCall { of, method, arguments } => {
                let arguments = self.values(arguments)?;
                self.static_call(of.cast_target().base, method, arguments)
            }
            Expression::Member { of, name, arguments } => {
                members::member(&self.value(of)?, name, &self.values(arguments)?)
            }
            Expression::Cast { value, to, style } => {
                let style = match style {
                    Some(style) => self.value(style)?.whole_number()?,
                    None => 0,
                };
                let term = self.value(value)?;
                self.cast(term, &to.cast_target(), style)
            }
            Expression::NextValue(name) => {
                let sequence = (self.sequences.as_mut()?)(name)?;
                Some(Term::new(format!("nextval({})", single_quoted(&sequence)), Type::BigInt))
            }
            Expression::Negative(inner) => arithmetic::negative(self.value(inner)?),
            Expression::Chain(first, others) => self.chain(first, others),
            Expression::Case(case) => self.case(case),
            Expression::Collate(inner, name) => self.value(inner)?.collated(Collation::named(name)),
            _ => None,
        }
    }

    /// The column that a tree names.
    fn column(&self, tree: &Expression<'_>) -> Option<&'a PostgresColumn> {
        match tree {
            Expression::Name(parts) if parts.len() == 1 => self.columns?.named(&parts[0]),
            _ => None,
        }
    }

    /// The grammar cannot tell `Node.GetLevel()` from a function in a schema.
    fn member_of_column(
        &mut self,
        column: &str,
        name: &str,
        arguments: &[Expression<'_>],
    ) -> Option<Term> {
        let column = self.value(&Expression::Name(vec![column.into()]))?;
        members::member(&column, name, &self.values(arguments)?)
    }

    /// Any column can be tested for NULL, whatever has become of its type.
    fn anything(&mut self, tree: &Expression<'_>) -> Option<String> {
        match self.column(tree) {
            Some(column) if column.generated.is_none() => Some(double_quoted(&column.name)),
            _ => Some(self.value(tree)?.sql),
        }
    }

    fn case(&mut self, case: &Case<'_>) -> Option<Term> {
        let mut branches = Vec::new();
        for (when, then) in &case.branches {
            let condition = match &case.subject {
                Some(subject) => self.equality(subject, when)?,
                None => self.condition(when)?,
            };
            branches.push((condition, self.value(then)?));
        }
        let otherwise = self.value(&case.otherwise)?;
        self.choice(branches, otherwise)
    }

    /// The value of the first branch whose condition holds.
    fn choice(&mut self, branches: Vec<(String, Term)>, otherwise: Term) -> Option<Term> {
        let (conditions, mut values): (Vec<_>, Vec<_>) = branches.into_iter().unzip();
        values.push(otherwise);
        let (mut values, of) = self.as_one_type(values)?;
        let otherwise = values.pop()?;
        let mut sql = "CASE".to_owned();
        for (condition, value) in conditions.iter().zip(&values) {
            sql += &format!(" WHEN {condition} THEN {}", value.sql);
        }
        values.push(otherwise.clone());
        Term::from_parts(format!("{sql} ELSE {} END", otherwise.sql), of, &values)
    }

    /// Converts the terms to the type that the server picks for them all.
    fn as_one_type(&mut self, terms: Vec<Term>) -> Option<(Vec<Term>, DeclaredType)> {
        let of = common_type(&terms)?;
        let converted =
            terms.into_iter().map(|term| self.convert(term, &of, false)).collect::<Option<_>>()?;
        Some((converted, of))
    }
}
