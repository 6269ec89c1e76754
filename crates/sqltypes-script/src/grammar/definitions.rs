//! The columns, constraints and indexes of CREATE TABLE.

use nom::branch::alt;
use nom::character::complete::u32 as whole_number;
use nom::combinator::{not, opt, recognize, value};
use nom::multi::{many0, many0_count, separated_list1};
use nom::sequence::{preceded, separated_pair, terminated};
use nom::{Offset, Parser};
use sqltypes_core::{
    Action, ComputedColumn, Enforcement, Identity, Index, IndexColumn, IndexKind, Key, KeyKind,
    Reference,
};

use super::expression::{condition_text, expression_text};
use super::tokens::{
    Parsed, any_keyword, any_phrase, gap, in_parentheses, integer, items, keyword, mark, name,
    phrase, string, token,
};
use super::types::{TypeName, type_name};
use super::words::{object_name, parenthesis, plain_name};

/// What stands between the parentheses of a table's definition.
#[derive(Clone, Default)]
pub(crate) struct Elements {
    pub(crate) all: Vec<Element>,
    /// The first text that could not be read, and how many lines after the `(` it is.
    pub(crate) unread: Option<(String, usize)>,
}

/// An item between the commas of a table's definition.
#[derive(Clone)]
pub(crate) enum Element {
    Column(ColumnDefinition),
    Computed(ComputedColumn, Vec<Trait>),
    /// A table's constraints need no commas between them.
    Constraints(Vec<Trait>),
}

#[derive(Clone)]
pub(crate) struct ColumnDefinition {
    pub(crate) name: String,
    pub(crate) type_name: TypeName,
    pub(crate) traits: Vec<Trait>,
}

/// What may follow a column's type.
#[derive(Clone)]
pub(crate) enum Trait {
    Identity(Identity),
    Null,
    NotNull,
    Generated,
    Hidden,
    Collation(String),
    /// `WITH VALUES`: the rows that the table has already get the default too.
    FillsOldRows,
    Constraint(Constraint),
    /// Something that changes no value, such as `SPARSE`.
    Harmless,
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

/// `(element, ...)`.
pub(crate) fn elements(input: &str) -> Parsed<'_, Elements> {
    let (rest, texts) = items(input)?;
    let mut elements = Elements::default();
    // The server allows a comma after the last element.
    for text in texts.into_iter().filter(|text| !text.is_empty()) {
        let (element, unread) = salvaged(text);
        elements.all.extend(element);
        if let (None, Some(unread)) = (&elements.unread, unread) {
            let lines = input[..input.offset(unread)].matches('\n').count();
            elements.unread = Some((unread.into(), lines));
        }
    }
    Ok((rest, elements))
}

/// Reads as much of an element as can be read, and gives the text from the first word that cannot.
fn salvaged(text: &str) -> (Option<Element>, Option<&str>) {
    let Ok((mut rest, mut element)) = element(text) else { return (None, Some(text)) };
    let unread = gap(rest).map(|(unread, _)| unread).ok().filter(|unread| !unread.is_empty());
    while let Ok((after, more)) =
        preceded(alt((parenthesis.map(drop), token.map(drop))), traits).parse(rest)
    {
        let (Element::Column(ColumnDefinition { traits, .. })
        | Element::Computed(_, traits)
        | Element::Constraints(traits)) = &mut element;
        traits.extend(more);
        rest = after;
    }
    (Some(element), unread)
}

pub(super) fn element(input: &str) -> Parsed<'_, Element> {
    let computed = (name, keyword("AS"), expression_text, traits).map(|(name, _, text, traits)| {
        let mut column = ComputedColumn::default();
        column.name = name.into();
        column.expression = text.into();
        Element::Computed(column, traits)
    });
    let period = value(Trait::Harmless, (phrase("PERIOD FOR SYSTEM_TIME"), parenthesis));
    let of_table = (alt((constraint.map(Trait::Constraint), period)), traits)
        .map(|(first, others)| Element::Constraints([vec![first], others].concat()));
    alt((of_table, computed, column.map(Element::Column))).parse(input)
}

pub(super) fn column(input: &str) -> Parsed<'_, ColumnDefinition> {
    let named = preceded(not(any_keyword(&["CONSTRAINT", "PRIMARY", "FOREIGN"])), name);
    // A column of the type timestamp needs no name, and is then named after its type.
    let unnamed = (nom::combinator::peek(keyword("timestamp").map(Into::into)), type_name);
    let typed = (named, preceded(nom::combinator::peek(plain_name), type_name));
    let (rest, ((name, type_name), traits)) = (alt((typed, unnamed)), traits).parse(input)?;
    Ok((rest, ColumnDefinition { name: name.into(), type_name, traits }))
}

fn traits(input: &str) -> Parsed<'_, Vec<Trait>> {
    let counting = in_parentheses(separated_pair(integer, mark(','), integer))
        .map(|(seed, step)| Identity::new(seed, step));
    let identity = preceded(keyword("IDENTITY"), opt(counting))
        .map(|counting| Trait::Identity(counting.unwrap_or(Identity::new(1, 1))));
    let nullability = preceded(
        opt((keyword("CONSTRAINT"), name)),
        alt((value(Trait::NotNull, phrase("NOT NULL")), value(Trait::Null, keyword("NULL")))),
    );
    #[rustfmt::skip]
    let harmless_word = any_phrase(&[
        "NOT FOR REPLICATION", "ROWGUIDCOL", "SPARSE", "FILESTREAM", "PERSISTED",
        "COLUMN_SET FOR ALL_SPARSE_COLUMNS",
    ]);
    let protection = (any_phrase(&["MASKED WITH", "ENCRYPTED WITH"]), parenthesis);
    many0(alt((
        identity,
        nullability,
        value(Trait::Generated, (phrase("GENERATED ALWAYS AS"), name, name)),
        preceded(keyword("COLLATE"), name).map(|name| Trait::Collation(name.into())),
        value(Trait::Hidden, keyword("HIDDEN")),
        value(Trait::FillsOldRows, phrase("WITH VALUES")),
        constraint.map(Trait::Constraint),
        value(Trait::Harmless, alt((harmless_word.map(drop), protection.map(drop)))),
    )))
    .parse(input)
}

fn constraint(input: &str) -> Parsed<'_, Constraint> {
    let default =
        preceded(keyword("DEFAULT"), (expression_text, opt(preceded(keyword("FOR"), name)))).map(
            |(expression, column)| Rule::Default {
                expression: expression.into(),
                column: column.map(Into::into),
            },
        );
    let check = preceded(
        (keyword("CHECK"), opt(phrase("NOT FOR REPLICATION")), gap),
        recognize(parenthesis),
    );
    let check = check.map(|condition: &str| Rule::Check(condition.into()));
    let named =
        (opt(preceded(keyword("CONSTRAINT"), name)), alt((key.map(Rule::Key), default, check)));
    alt((inner_index, named.map(|(name, rule)| Constraint { name: name.map(Into::into), rule })))
        .parse(input)
}

fn key(input: &str) -> Parsed<'_, Key> {
    let columns = || {
        let kind = many0_count(any_keyword(&["CLUSTERED", "NONCLUSTERED", "HASH"]));
        preceded(kind, opt(key_columns)).map(Option::unwrap_or_default)
    };
    let word = alt((
        value(KeyKind::Primary, phrase("PRIMARY KEY")),
        value(KeyKind::Unique, keyword("UNIQUE")),
    ));
    let foreign = (opt(preceded(phrase("FOREIGN KEY"), columns())), reference)
        .map(|(columns, reference)| (KeyKind::Foreign(reference), columns.unwrap_or_default()));
    let mut key = Key::default();
    let (rest, (found, is_not_enforced)) =
        (alt((terminated((word, columns()), storage), foreign)), opt(phrase("NOT ENFORCED")))
            .parse(input)?;
    (key.kind, key.columns) = found;
    if is_not_enforced.is_some() {
        key.enforcement = Enforcement::Disabled;
    }
    Ok((rest, key))
}

/// Where and how a table or an index is stored.
pub(super) fn storage(input: &str) -> Parsed<'_, ()> {
    let place = (
        any_keyword(&["ON", "TEXTIMAGE_ON", "FILESTREAM_ON"]),
        not(any_keyword(&["DELETE", "UPDATE"])),
        alt((string, name)),
        opt(parenthesis),
    );
    // Before SQL Server 2005, options had no parentheses.
    #[rustfmt::skip]
    let old_word = any_keyword(&[
        "FILLFACTOR", "PAD_INDEX", "IGNORE_DUP_KEY", "DROP_EXISTING", "STATISTICS_NORECOMPUTE",
        "SORT_IN_TEMPDB",
    ]);
    let old_options = separated_list1(mark(','), (old_word, opt((mark('='), gap, whole_number))));
    let options = (keyword("WITH"), alt((parenthesis.map(drop), old_options.map(drop))));
    many0_count(alt((place.map(drop), options.map(drop)))).map(drop).parse(input)
}

/// An index in a table's own definition.
fn inner_index(input: &str) -> Parsed<'_, Constraint> {
    let (rest, (_, name, kind)) = (keyword("INDEX"), name, index_kind).parse(input)?;
    index_after_name(rest, &name, kind)
}

/// The words before INDEX, or after its name in a table's definition. They give an index with no name
/// and no columns yet.
pub(super) fn index_kind(input: &str) -> Parsed<'_, Index> {
    #[rustfmt::skip]
    let word = any_keyword(&[
        "UNIQUE", "CLUSTERED", "NONCLUSTERED", "HASH", "COLUMNSTORE", "SPATIAL", "PRIMARY", "XML",
        "SELECTIVE", "JSON", "VECTOR",
    ]);
    let (rest, words) = many0(word).parse(input)?;
    let mut index = Index::default();
    index.is_unique = words.contains(&"UNIQUE");
    index.kind = match words.last() {
        None | Some(&"UNIQUE" | &"CLUSTERED" | &"NONCLUSTERED" | &"HASH") => IndexKind::Plain,
        Some(&"SPATIAL") => IndexKind::Spatial,
        Some(_) => IndexKind::Other,
    };
    Ok((rest, index))
}

/// `[(columns)] [INCLUDE (columns)] [WHERE filter] [options]`.
pub(super) fn index_after_name<'a>(
    input: &'a str,
    name: &str,
    mut index: Index,
) -> Parsed<'a, Constraint> {
    let included = preceded(keyword("INCLUDE"), key_columns);
    let order = opt((keyword("ORDER"), parenthesis));
    let filter = preceded(keyword("WHERE"), condition_text);
    let (rest, (columns, included, _, filter, ())) =
        (opt(index_columns), opt(included), order, opt(filter), storage).parse(input)?;
    index.name = name.into();
    index.columns = columns.unwrap_or_default();
    index.included_columns = included.unwrap_or_default();
    index.filter = filter.map(String::from);
    Ok((rest, Constraint { name: Some(name.into()), rule: Rule::Index(index) }))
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
        value(Action::SetNull, phrase("SET NULL")),
        value(Action::SetDefault, phrase("SET DEFAULT")),
        value(Action::Refuse, phrase("NO ACTION")),
    ));
    let actions = many0(preceded(keyword("ON"), (any_keyword(&["DELETE", "UPDATE"]), action)));
    let (rest, (mut table, columns, actions)) =
        preceded(keyword("REFERENCES"), (object_name, opt(key_columns), actions)).parse(input)?;
    let mut reference = Reference::default();
    reference.table = table.pop().unwrap_or_default();
    reference.schema = table.pop().unwrap_or_default();
    reference.columns = columns.unwrap_or_default();
    for (event, action) in actions {
        match event {
            "DELETE" => reference.on_delete = action,
            _ => reference.on_update = action,
        }
    }
    Ok((rest, reference))
}
