//! CREATE TABLE and ALTER TABLE.

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::is_a;
use nom::combinator::{map_res, not, opt, recognize, value};
use nom::multi::{many0, many0_count, separated_list1};
use nom::sequence::{preceded, separated_pair, terminated};
use sqltypes_core::{
    Action, ComputedColumn, Identity, Index, IndexColumn, IndexKind, Key, KeyKind, Reference,
};

use super::select::expression_text;
use super::tokens::{
    Parsed, any_keyword, anything, gap, in_parentheses, items, keyword, mark, name, name_parts,
    owned, statement_end,
};
use super::types::{TypeName, type_name};

/// One of the things between the commas of a table's definition.
pub(crate) enum Element {
    Column(ColumnDefinition),
    Computed(ComputedColumn),
    Constraint(Constraint),
    /// A period, or anything else that says nothing about the rows.
    Other,
}

pub(crate) struct ColumnDefinition {
    pub(crate) name: String,
    pub(crate) type_name: TypeName,
    pub(crate) traits: Vec<Trait>,
}

/// What may follow a column's type.
#[derive(Clone)]
pub(crate) enum Trait {
    Identity(Identity),
    NotNull,
    Generated,
    Hidden,
    Collation(String),
    /// `WITH VALUES`: the rows that the table has already get the default too.
    FillsOldRows,
    Constraint(Constraint),
    Other,
}

#[derive(Clone)]
pub(crate) struct Constraint {
    pub(crate) name: Option<String>,
    pub(crate) rule: Rule,
}

#[derive(Clone)]
pub(crate) enum Rule {
    /// A key in a column's definition names no columns.
    Key(Key),
    Default {
        expression: String,
        column: Option<String>,
    },
    Check(String),
    Index(Index),
}

pub(crate) enum Alteration {
    Add(Vec<Element>),
    DropColumn(String),
    DropConstraint(String),
    AlterColumn(ColumnDefinition),
}

/// After CREATE: `TABLE name (elements)`.
pub(crate) fn create_table(input: &str) -> Parsed<'_, (Vec<String>, Vec<Element>)> {
    preceded(keyword("TABLE"), (name_parts.map(owned), elements)).parse(input)
}

/// After DECLARE: `@name [AS] TABLE (elements)`.
pub(crate) fn table_variable(input: &str) -> Parsed<'_, (Vec<String>, Vec<Element>)> {
    separated_pair(name_parts.map(owned), (opt(keyword("AS")), keyword("TABLE")), elements)
        .parse(input)
}

/// After CREATE: `TYPE name FROM type`.
pub(crate) fn alias_type(input: &str) -> Parsed<'_, (TypeName, TypeName)> {
    preceded(keyword("TYPE"), separated_pair(type_name, keyword("FROM"), type_name)).parse(input)
}

/// After CREATE: `[UNIQUE] INDEX name ON table (columns)`.
pub(crate) fn create_index(input: &str) -> Parsed<'_, (Vec<String>, Constraint)> {
    let (rest, (unique, kind, _, index, _, table)) =
        (opt(keyword("UNIQUE")), index_kind, keyword("INDEX"), name, keyword("ON"), name_parts)
            .parse(input)?;
    let (rest, rule) = index_rule(rest, &index, kind, unique.is_some())?;
    Ok((rest, (owned(table), Constraint { name: Some(index.into()), rule })))
}

fn index_kind(input: &str) -> Parsed<'_, IndexKind> {
    let words =
        any_keyword(&["CLUSTERED", "NONCLUSTERED", "COLUMNSTORE", "SPATIAL", "PRIMARY", "XML"]);
    let (rest, words) = many0(words).parse(input)?;
    let kind = match words.last() {
        None | Some(&"CLUSTERED" | &"NONCLUSTERED") => IndexKind::Plain,
        Some(&"SPATIAL") => IndexKind::Spatial,
        Some(_) => IndexKind::Other,
    };
    Ok((rest, kind))
}

/// `[(columns)] [INCLUDE (columns)] [WHERE filter]`.
fn index_rule<'a>(
    input: &'a str,
    name: &str,
    kind: IndexKind,
    is_unique: bool,
) -> Parsed<'a, Rule> {
    let filter_end =
        alt((statement_end, mark(',').map(drop), any_keyword(&["WITH", "ON"]).map(drop)));
    let filter =
        preceded((keyword("WHERE"), gap), recognize(many0_count((not(filter_end), anything))));
    let included = preceded(keyword("INCLUDE"), key_columns);
    let (rest, (columns, included, filter)) =
        (opt(index_columns), opt(included), opt(filter)).parse(input)?;
    let mut index = Index::default();
    index.name = name.into();
    index.kind = kind;
    index.is_unique = is_unique;
    index.columns = columns.unwrap_or_default();
    index.included_columns = included.unwrap_or_default();
    index.filter = filter.map(String::from);
    Ok((rest, Rule::Index(index)))
}

/// After ALTER: `TABLE name`, and what is done to its columns or constraints.
pub(crate) fn alter_table(input: &str) -> Parsed<'_, (Vec<String>, Vec<Alteration>)> {
    let checking = opt((keyword("WITH"), any_keyword(&["CHECK", "NOCHECK"])));
    let add = preceded(keyword("ADD"), separated_list1(mark(','), element))
        .map(|all| vec![Alteration::Add(all)]);
    let alter = preceded(
        (keyword("ALTER"), keyword("COLUMN"), not((name, any_keyword(&["ADD", "DROP"])))),
        column,
    );
    let alterations = alt((
        add,
        preceded(keyword("DROP"), dropped),
        alter.map(|it| vec![Alteration::AlterColumn(it)]),
    ));
    preceded(keyword("TABLE"), separated_pair(name_parts.map(owned), checking, alterations))
        .parse(input)
}

/// `COLUMN a, b, CONSTRAINT c`. A name with no word before it is of the last kind.
fn dropped(input: &str) -> Parsed<'_, Vec<Alteration>> {
    let if_exists = opt((keyword("IF"), keyword("EXISTS")));
    let one = separated_pair(opt(any_keyword(&["COLUMN", "CONSTRAINT"])), if_exists, name);
    let (rest, all) = separated_list1(mark(','), one).parse(input)?;
    let mut kind = "CONSTRAINT";
    let alteration = |(word, name): (Option<&'static str>, std::borrow::Cow<'_, str>)| {
        kind = word.unwrap_or(kind);
        if kind == "COLUMN" {
            Alteration::DropColumn(name.into())
        } else {
            Alteration::DropConstraint(name.into())
        }
    };
    Ok((rest, all.into_iter().map(alteration).collect()))
}

fn elements(input: &str) -> Parsed<'_, Vec<Element>> {
    let parsed = |text| element(text).map_or(Element::Other, |(_, element)| element);
    items.map(|all| all.into_iter().map(parsed).collect()).parse(input)
}

fn element(input: &str) -> Parsed<'_, Element> {
    let period = (keyword("PERIOD"), keyword("FOR"), traits).map(|_| Element::Other);
    let computed = (name, keyword("AS"), expression_text, traits).map(|(name, _, text, _)| {
        let mut column = ComputedColumn::default();
        column.name = name.into();
        column.expression = text.into();
        Element::Computed(column)
    });
    let of_table = terminated(constraint, traits).map(Element::Constraint);
    alt((of_table, period, computed, column.map(Element::Column))).parse(input)
}

fn column(input: &str) -> Parsed<'_, ColumnDefinition> {
    (name, type_name, traits)
        .map(|(name, type_name, traits)| ColumnDefinition { name: name.into(), type_name, traits })
        .parse(input)
}

fn traits(input: &str) -> Parsed<'_, Vec<Trait>> {
    let number = || map_res(preceded(gap, is_a("+-0123456789")), str::parse);
    let counting = in_parentheses(separated_pair(number(), mark(','), number()))
        .map(|(seed, step)| Identity::new(seed, step));
    let identity = preceded(keyword("IDENTITY"), opt(counting))
        .map(|it| Trait::Identity(it.unwrap_or(Identity::new(1, 1))));
    let generated = (keyword("GENERATED"), keyword("ALWAYS"), keyword("AS"), name, name);
    let known = alt((
        identity,
        value(Trait::NotNull, (keyword("NOT"), keyword("NULL"))),
        value(Trait::Generated, generated),
        preceded(keyword("COLLATE"), name).map(|it| Trait::Collation(it.into())),
        value(Trait::Hidden, keyword("HIDDEN")),
        value(Trait::FillsOldRows, (keyword("WITH"), keyword("VALUES"))),
        constraint.map(Trait::Constraint),
    ));
    let other = value(Trait::Other, (not(statement_end), not(mark(',')), anything));
    many0(alt((known, other))).parse(input)
}

fn constraint(input: &str) -> Parsed<'_, Constraint> {
    let clustering = || opt(any_keyword(&["CLUSTERED", "NONCLUSTERED"]));
    let columns = || {
        preceded((clustering(), opt(keyword("HASH"))), opt(key_columns))
            .map(Option::unwrap_or_default)
    };
    let primary = preceded((keyword("PRIMARY"), keyword("KEY")), columns())
        .map(|it| key(KeyKind::Primary, it));
    let unique = preceded(keyword("UNIQUE"), columns()).map(|it| key(KeyKind::Unique, it));
    let foreign = (opt(preceded((keyword("FOREIGN"), keyword("KEY")), columns())), reference)
        .map(|(columns, reference)| key(KeyKind::Foreign(reference), columns.unwrap_or_default()));
    let default =
        preceded(keyword("DEFAULT"), (expression_text, opt(preceded(keyword("FOR"), name)))).map(
            |(expression, column)| Rule::Default {
                expression: expression.into(),
                column: column.map(Into::into),
            },
        );
    let replication = (keyword("NOT"), keyword("FOR"), keyword("REPLICATION"));
    let check = preceded((keyword("CHECK"), opt(replication), gap), recognize(items))
        .map(|condition: &str| Rule::Check(condition.into()));
    let rule = alt((primary, unique, foreign, default, check));
    let named = (opt(preceded(keyword("CONSTRAINT"), name)), rule);
    alt((inner_index, named.map(|(name, rule)| Constraint { name: name.map(Into::into), rule })))
        .parse(input)
}

/// An index in a table's own definition.
fn inner_index(input: &str) -> Parsed<'_, Constraint> {
    let (rest, (_, index, unique, kind)) =
        (keyword("INDEX"), name, opt(keyword("UNIQUE")), index_kind).parse(input)?;
    let (rest, rule) = index_rule(rest, &index, kind, unique.is_some())?;
    Ok((rest, Constraint { name: Some(index.into()), rule }))
}

fn key(kind: KeyKind, columns: Vec<String>) -> Rule {
    let mut key = Key::default();
    key.kind = kind;
    key.columns = columns;
    Rule::Key(key)
}

fn key_columns(input: &str) -> Parsed<'_, Vec<String>> {
    index_columns.map(|all| all.into_iter().map(|column| column.name).collect()).parse(input)
}

/// `(name [ASC | DESC], ...)`.
fn index_columns(input: &str) -> Parsed<'_, Vec<IndexColumn>> {
    let column = (name, opt(any_keyword(&["ASC", "DESC"]))).map(|(name, order)| {
        let mut column = IndexColumn::default();
        column.name = name.into();
        column.is_descending = order == Some("DESC");
        column
    });
    in_parentheses(separated_list1(mark(','), column)).parse(input)
}

/// `REFERENCES table [(columns)] [ON DELETE action] [ON UPDATE action]`.
fn reference(input: &str) -> Parsed<'_, Reference> {
    let action = alt((
        value(Action::Cascade, keyword("CASCADE")),
        value(Action::SetNull, (keyword("SET"), keyword("NULL"))),
        value(Action::SetDefault, (keyword("SET"), keyword("DEFAULT"))),
        value(Action::Refuse, (keyword("NO"), keyword("ACTION"))),
    ));
    let actions = many0(preceded(keyword("ON"), (any_keyword(&["DELETE", "UPDATE"]), action)));
    let (rest, (mut table, columns, actions)) =
        preceded(keyword("REFERENCES"), (name_parts.map(owned), opt(key_columns), actions))
            .parse(input)?;
    let mut reference = Reference::default();
    reference.table = table.pop().unwrap_or_default();
    reference.schema = table.pop().unwrap_or_default();
    reference.columns = columns.unwrap_or_default();
    for (event, action) in actions {
        *if event == "DELETE" { &mut reference.on_delete } else { &mut reference.on_update } =
            action;
    }
    Ok((rest, reference))
}
