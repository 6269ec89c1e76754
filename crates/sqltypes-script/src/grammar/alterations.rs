//! What ALTER TABLE does.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, value};
use nom::multi::separated_list1;
use nom::sequence::{preceded, terminated};

use super::clauses::{clauses, named_clauses};
use super::definitions::{ColumnDefinition, Element, column, element};
use super::expression::expression;
use super::query::hints;
use super::tokens::{Parsed, any_keyword, any_phrase, keyword, mark, name, phrase};
use super::words::{object_name, parenthesis, plain_name};

#[derive(Clone)]
pub(crate) enum Alteration {
    Add {
        elements: Vec<Element>,
        /// Whether the rows that the table has already are held to the new constraints.
        checks_rows: bool,
    },
    Drop(Vec<Dropped>),
    AlterColumn(ColumnDefinition),
    /// `CHECK CONSTRAINT` or `NOCHECK CONSTRAINT`.
    Enforce {
        /// `None` stands for ALL.
        names: Option<Vec<String>>,
        is_on: bool,
        checks_rows: bool,
    },
    /// The rows move to this table.
    Switch(Vec<String>),
    Harmless,
}

#[derive(Clone)]
pub(crate) enum Dropped {
    Column(String),
    /// A constraint or an index.
    Constraint(String),
}

/// After `ALTER TABLE name`.
pub(crate) fn alteration(input: &str) -> Parsed<'_, Alteration> {
    let (rest, checking) = opt(any_phrase(&["WITH CHECK", "WITH NOCHECK"])).parse(input)?;
    // The server checks the rows against a new constraint, and not against one that it turns on again.
    let add = preceded(keyword("ADD"), separated_list1(mark(','), element)).map(|elements| {
        Alteration::Add { elements, checks_rows: checking != Some("WITH NOCHECK") }
    });
    let names = alt((
        value(None, keyword("ALL")),
        separated_list1(mark(','), plain_name.map(String::from)).map(Some),
    ));
    let enforce =
        (any_phrase(&["CHECK CONSTRAINT", "NOCHECK CONSTRAINT"]), names).map(|(words, names)| {
            Alteration::Enforce {
                names,
                is_on: words == "CHECK CONSTRAINT",
                checks_rows: checking == Some("WITH CHECK"),
            }
        });
    let alter_column = preceded(phrase("ALTER COLUMN"), terminated(column, opt(hints)));
    let partition = || opt((keyword("PARTITION"), expression));
    let switch = preceded(
        (keyword("SWITCH"), partition(), keyword("TO")),
        terminated(object_name, (partition(), opt(hints))),
    );
    alt((
        value(Alteration::Harmless, harmless),
        add,
        enforce,
        alter_column.map(Alteration::AlterColumn),
        preceded(keyword("DROP"), dropped).map(Alteration::Drop),
        switch.map(Alteration::Switch),
    ))
    .parse(rest)
}

fn harmless(input: &str) -> Parsed<'_, ()> {
    #[rustfmt::skip]
    let property = any_phrase(&[
        "ROWGUIDCOL", "PERSISTED", "NOT FOR REPLICATION", "SPARSE", "HIDDEN", "MASKED",
    ]);
    let of_column =
        (phrase("ALTER COLUMN"), name, any_keyword(&["ADD", "DROP"]), property, clauses);
    alt((
        of_column.map(drop),
        (keyword("SET"), parenthesis).map(drop),
        (any_keyword(&["ENABLE", "DISABLE"]), name, named_clauses).map(drop),
        (any_phrase(&["REBUILD", "ALTER INDEX"]), named_clauses).map(drop),
        phrase("DROP PERIOD FOR SYSTEM_TIME"),
    ))
    .parse(input)
}

/// `COLUMN a, b, CONSTRAINT c`. A name with no word before it is of the kind before.
fn dropped(input: &str) -> Parsed<'_, Vec<Dropped>> {
    let word = opt(any_keyword(&["COLUMN", "CONSTRAINT", "INDEX"]));
    let one = (word, opt(phrase("IF EXISTS")), plain_name, opt(hints));
    let (rest, all) = separated_list1(mark(','), one).parse(input)?;
    let mut is_column = false;
    let mut found = Vec::new();
    for (word, _, name, _) in all {
        is_column = word.map_or(is_column, |word| word == "COLUMN");
        let dropped = if is_column { Dropped::Column } else { Dropped::Constraint };
        found.push(dropped(name.into()));
    }
    Ok((rest, found))
}
